// Who is where, as the gateway prints it and tells its pages.

import { type Address, formatAddress } from "../econet/address.ts";

export const STATUS_VERSION = 1;

/** What each state of a station's line means, in words for a table. */
export const LINE_STATES = {
  room: "in the browser",
  free: "free for a browser station or another program",
  held: "another program on this computer",
  remote: "reached by UDP",
  learned: "learned from its traffic",
  unreachable: "out of reach until the gateway is given --host",
  unlisted: "in the browser, but not listed: most peers ignore it",
} as const;
export type LineState = keyof typeof LINE_STATES;

export interface StatusRow {
  /** `101`, `1.254`, `1.*` or `*.*`. */
  name: string;
  place: string;
  state: LineState;
}

export interface GatewayStatus {
  version: number;
  /** What the far side calls the room's net; 0 if it has no other name. */
  net: number;
  rows: StatusRow[];
}

const MAX_ROWS = 2048;
const MAX_TEXT_LENGTH = 64;

export function rowFor(status: GatewayStatus, address: Address): StatusRow | undefined {
  return status.rows.find(({ name }) => name === formatAddress(address));
}

function isRow(value: unknown): value is StatusRow {
  const { name, place, state } = (value ?? {}) as Record<string, unknown>;
  const short = [name, place, state].every((text) => typeof text === "string" && text.length <= MAX_TEXT_LENGTH);
  return short && Object.hasOwn(LINE_STATES, state as string);
}

/** Null for anything but a status of this version. */
export function checkStatus(value: unknown): GatewayStatus | null {
  const { version, net, rows } = (value ?? {}) as Record<string, unknown>;
  if (version !== STATUS_VERSION || typeof net !== "number") return null;
  if (!Array.isArray(rows) || rows.length > MAX_ROWS || !rows.every(isRow)) return null;
  return { version, net, rows: rows.map(({ name, place, state }) => ({ name, place, state })) };
}

export function formatRows(rows: StatusRow[]): string[] {
  const cells = [
    ["Station", "UDP address", "Who"],
    ...rows.map((row) => [row.name, row.place, LINE_STATES[row.state]]),
  ];
  const [first, second] = [0, 1].map((column) => Math.max(...cells.map((line) => line[column].length)));
  return cells.map(([name, place, who]) => `  ${name.padEnd(first)}  ${place.padEnd(second)}  ${who}`);
}
