// Who is where, as the gateway prints it and tells its pages.

/** What each state of a station's line means, in words for a table. */
const LINE_STATES = {
  room: "in the browser",
  elsewhere: "in another browser",
  free: "free for a browser station or another program",
  held: "another program on the gateway's computer",
  remote: "reached by UDP",
  learned: "learned from its traffic",
  unreachable: "out of reach until the gateway is given --host",
  unlisted: "in the browser, but not listed",
} as const;
export type LineState = keyof typeof LINE_STATES;
export type LineWords = Record<LineState, string>;

/** The same, where the gateway's own stations are on a hosted network. */
export const HOSTED_LINE_STATES: LineWords = {
  ...LINE_STATES,
  room: "on the hosted network",
  free: "free for a hosted station or another program",
  unlisted: "on the hosted network, but not listed",
};

export interface StatusRow {
  /** `101`, `1.254`, `1.*` or `*.*`. */
  name: string;
  place: string;
  state: LineState;
}

const HEADINGS = ["Station", "UDP address", "Who"];
export const MAX_ROWS = 2048;
const MAX_TEXT_LENGTH = 64;

export function isRow(value: unknown): value is StatusRow {
  const { name, place, state } = (value ?? {}) as Record<string, unknown>;
  const short = [name, place, state].every((text) => typeof text === "string" && text.length <= MAX_TEXT_LENGTH);
  return short && Object.hasOwn(LINE_STATES, state as string);
}

export function cellsOf({ name, place, state }: StatusRow, words: LineWords = LINE_STATES): string[] {
  return [name, place, words[state]];
}

export function formatRows(rows: StatusRow[], words?: LineWords): string[] {
  const cells = [HEADINGS, ...rows.map((row) => cellsOf(row, words))];
  const [first, second] = [0, 1].map((column) => Math.max(...cells.map((line) => line[column].length)));
  return cells.map(([name, place, who]) => `  ${name.padEnd(first)}  ${place.padEnd(second)}  ${who}`);
}
