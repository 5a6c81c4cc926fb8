// A logic analyser's CSV, as sigrok and Saleae write it: a column for each channel, and a row for each sample or change.

import Papa from "papaparse";
import { counted } from "../../base/text.ts";
import { CaptureError } from "./capture-error.ts";

export interface Channel {
  name: string;
  firstLevel: number;
  /** The lines of the text at which its level changes. */
  changes: number[];
}

export interface Samples {
  channels: Channel[];
  /** Undefined if the file has no times. It is never given an earlier line than the time before. */
  secondsAt(line: number): number | undefined;
}

interface Layout {
  separator: string;
  /** Empty if there is no heading. */
  heading: string[];
  /** The first rows of samples, and the line of the first. */
  rows: string[][];
  firstLine: number;
}

/** The layout is decided from this much of the text. */
const HEAD = { characters: 64 * 1024, lines: 200 };
const MOST_TITLE_ROWS = 20;
const MOST_CHANNELS = 64;
const MAX_NAME_LENGTH = 40;
const SEPARATORS = [",", ";", "\t"];
/** sigrok's remarks start with a semicolon, and it prints META and FRAME lines among the rows. */
const NOT_A_ROW = /^(?:"?(?:[;#]|META |FRAME-)|[\s,]*$)/;
const SIGROK_CHANNELS = /Channels \(\d+\/\d+\): (.*)/;
const SIGROK_RATE = /samplerate: ([\d.]+) ?([kMG]?)/i;
const MULTIPLES: Record<string, number> = { k: 1e3, M: 1e6, G: 1e9 };
/** Saleae writes X where a channel has no data. */
const LEVEL = /^[01x]$/i;
const NUMBER = /^[-+]?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?$/i;
const ISO_TIME = /^(\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d)([.,]\d+)?(Z|[-+][\d:]+)?$/i;
const TIME_HEADING = /^(?:time(?:stamp|_\w{1,2})?|samples?)\b|seconds$/i;
const SECONDS_IN: [unit: RegExp, seconds: number][] = [
  [/milli|ms\b/i, 1e-3],
  [/micro|[uµ]s\b/i, 1e-6],
  [/nano|ns\b/i, 1e-9],
  [/pico|ps\b/i, 1e-12],
  [/seconds|(?:\b|_)s\b/i, 1],
];

const isTimeHeading = (cell: string): boolean => TIME_HEADING.test(cell);
const isValue = (cell: string): boolean => [LEVEL, NUMBER, ISO_TIME].some((form) => form.test(cell));
/** Without what a spreadsheet or a script may have added. */
const bare = (cell: string = ""): string => (cell.length > 1 ? cell.replace(/"|\.0\s*$/g, "") : cell).trim();

function layoutWith(separator: string, head: string[], names?: string[]): Layout | undefined {
  const table = head.flatMap((text, index) => {
    const [cells] = NOT_A_ROW.test(text) ? [] : Papa.parse<string[]>(text, { delimiter: separator }).data;
    return cells ? { cells: cells.map(bare), line: index + 1 } : [];
  });
  // sigrok's channels may have numbers for names.
  const isRow = ({ cells }: { cells: string[] }): boolean =>
    cells.filter(isValue).length >= Math.min(cells.length, 2) &&
    !cells.some(isTimeHeading) &&
    `${cells}` !== `${names}`;
  const first = table.findIndex(isRow);
  if (first < 0 || first > MOST_TITLE_ROWS) return undefined;
  const rows = table.slice(first).flatMap((row) => (isRow(row) ? [row.cells] : []));
  const above = table[first - 1]?.cells ?? [];
  const heading = above.length >= rows[0].length ? above : [];
  // Hex may be written with commas too.
  const isLevels = rows.length > 1 && rows.every((cells) => cells.slice(1).every((cell) => !cell || LEVEL.test(cell)));
  const isAnalysers = isLevels || names !== undefined || heading.some(isTimeHeading);
  const isTable = rows[0].length > 1 || names?.length === 1;
  return isTable && isAnalysers ? { separator, heading, rows, firstLine: table[first].line } : undefined;
}

/** Gives the text of a line. It is never given an earlier line than the time before. */
function lineReader(text: string): (line: number) => string | undefined {
  let [reached, start] = [1, 0];
  const end = (): number => text.indexOf("\n", start) + 1 || text.length + 1;
  return (line) => {
    for (; reached < line; reached++) start = end();
    return start < text.length ? text.slice(start, end() - 1) : undefined;
  };
}

/** What a 1 in the column of times stands for. */
function unitOf(heading: string, rate?: number): number | undefined {
  const named = SECONDS_IN.find(([unit]) => unit.test(heading))?.[1];
  if (named || !rate) return named;
  // Under "Time", sigrok counts in the longest of seconds, milliseconds and so on that is no longer than a sample.
  return /^sample/i.test(heading) ? 1 / rate : 1000 ** -Math.ceil(Math.log10(rate) / 3);
}

function timesOf(text: string, layout: Layout, column: number): Samples["secondsAt"] {
  const { separator, heading, rows, firstLine } = layout;
  const [, figure, multiple] = SIGROK_RATE.exec(text.slice(0, HEAD.characters)) ?? [];
  const rate = Number(figure) * (MULTIPLES[multiple] ?? 1) || undefined;
  // sigrok gives every sample the time 0 if it hears of the rate too late.
  if (column < 0 || rows.every((cells) => cells[column] === "0")) return (line) => rate && (line - firstLine) / rate;
  const numberIn = (cell: string): number => Number(cell.replace(",", "."));
  const dateIn = (cell: string): number[] | null => {
    const [, whole, fraction = "", zone = ""] = ISO_TIME.exec(cell) ?? [];
    return whole ? [Date.parse(whole + zone) / 1000, numberIn(fraction)] : null;
  };
  const [unit, began, textOf] = [unitOf(heading[column] ?? "", rate) ?? NaN, dateIn(rows[0][column]), lineReader(text)];
  return (line) => {
    const cell = bare(textOf(line)!.split(separator)[column]);
    const date = dateIn(cell);
    const seconds = date && began ? date[0] - began[0] + (date[1] - began[1]) : numberIn(cell) * unit;
    return Number.isFinite(seconds) ? seconds : undefined;
  };
}

function followLevels(text: string, { separator, firstLine }: Layout, channels: Map<number, Channel>): void {
  const textOf = lineReader(text);
  const followed = Array.from(channels, ([column, channel]) => ({ column, channel, level: `${channel.firstLevel}` }));
  for (let line = firstLine, last = "", row; (row = textOf(line)) !== undefined; line++) {
    if (row === last || NOT_A_ROW.test(row)) continue;
    last = row;
    const cells = row.split(separator);
    for (const each of followed) {
      if (cells[each.column] === each.level) continue;
      const cell = bare(cells[each.column]);
      if (cell === each.level || cell === "X" || cell === "x") continue;
      if (cell === "0" || cell === "1") {
        each.level = cell;
        each.channel.changes.push(line);
      } else if (cell !== "" || textOf(line + 1) !== undefined) {
        // Only the last row may stop short, as it does when the analyser is interrupted.
        const column = cells.slice(0, each.column).reduce((sum, { length }) => sum + length + 1, 1);
        const place = { line, column: Math.min(column, row.length + 1), length: cells[each.column]?.length ?? 0 };
        throw new CaptureError(`expected 0 or 1 for ${each.channel.name}.`, place);
      }
    }
  }
}

/** Null if the text is not a table of samples. Its lines end with LF. */
export function readSamples(text: string): Samples | null {
  const head = text.slice(0, HEAD.characters);
  const names = SIGROK_CHANNELS.exec(head)?.[1]
    .split(/[,;\t]/)
    .map(bare)
    .filter(Boolean);
  const lines = head.split("\n", HEAD.lines + 1);
  if (head.length < text.length || lines.length > HEAD.lines) lines.pop();
  const layout = SEPARATORS.map((separator) => layoutWith(separator, lines, names)).find(Boolean);
  if (!layout) return null;
  const { heading, rows } = layout;
  const isDigital = (column: number): boolean =>
    LEVEL.test(rows[0][column]) && rows.every((cells) => !cells[column] || LEVEL.test(cells[column]));
  const timeColumn = heading.some(isTimeHeading) ? heading.findIndex(isTimeHeading) : isDigital(0) ? -1 : 0;
  const channels = new Map<number, Channel>();
  for (const column of rows[0].keys()) {
    if (column === timeColumn || !isDigital(column)) continue;
    // Unless it is asked for names, sigrok heads every channel "logic".
    const name = heading[column]?.replace(/^logic$/i, "") || names?.[column - Number(timeColumn === 0)];
    const shown = name ? `“${name.slice(0, MAX_NAME_LENGTH)}”` : `column ${column + 1}`;
    channels.set(column, { name: shown, firstLevel: Number(rows[0][column] === "1"), changes: [] });
  }
  if (channels.size < 2 || channels.size > MOST_CHANNELS) {
    throw new CaptureError(
      `These samples have ${counted(channels.size, "column")} of 0 and 1. ` +
        `Export the clock and the data as digital channels, a column each, among at most ${MOST_CHANNELS}.`,
    );
  }
  followLevels(text, layout, channels);
  return { channels: [...channels.values()], secondsAt: timesOf(text, layout, timeColumn) };
}
