// Finds the pupils in a list that has been typed, pasted or saved by a spreadsheet.
//
// Columns are known by their headings, and a lone column holds whole names. Anything else is left for the user to say.
// A line that may be a title or a total is marked as doubtful, and never dropped.

import Papa from "papaparse";
import { textAt } from "../../base/bytes.ts";
import { withoutAccents } from "../../base/text.ts";
import { TransferError } from "../../formats/item.ts";

export const MAX_LIST_BYTES = 1024 * 1024;
const MAX_ROWS = 2000;
const MAX_COLUMNS = 200;
const MAX_CELL_LENGTH = 200;
/** How far down a header is looked for. */
const TITLE_ROWS = 20;
const SEPARATORS = ["\t", ";", ",", "|"];
/** How a zip (.xlsx, .ods, .numbers) and an .xls begin. */
const WORKBOOK_MARKS = ["PK\x03\x04", "\xd0\xcf\x11\xe0"];

/** Headings, as `keyOf` gives them. */
const WHOSE = "(legal|preferred|pupils?|students?|childs?|learners?)*";
const FIRST = `${WHOSE}((first|fore|given|christian)(names?)?|knownas|vorname|prenoms?|nombres?|voornaam|imie|fornavn|fornamn|enwcyntaf|имя)`;
const LAST = `${WHOSE}((last|sur|family|second)(names?)?|nachname|familienname|nom(defamille)?|apellidos?|cognome|achternaam|nazwisko|ett?ernavn|efternamn|cyfenw|фамилия)`;
const WHOLE = `${WHOSE}(full|display)?names?(of(pupil|student|child))?|pupils?|students?|child|children|learners?|nome?|naam|navn|namn|enw|eleves?|schuler(in)?|alumnos?`;
const HEADINGS = [
  FIRST,
  LAST,
  `${WHOLE}|${FIRST}${LAST}`,
  `${LAST}${FIRST}|фио`,
  "(user|log[io]n|account)(name)?",
  "password|pass|passwort|motdepasse",
].map((heading) => RegExp(`^(${heading})$`));

const LETTER = /\p{L}/u;
const NAME = /^\p{L}[\p{L}\p{M}\s.,'’`()-]*$/u;
const LIST_MARKER = /^(\d+[.)]?|[-*•])\s+/;
const SIGNS_OF_TITLES = [
  /\d/,
  /:/,
  /\b(class|form|year|group|register|list|school|pupils|students|club|term|report|export(ed)?|total)\b/i,
];

/** Which column holds each thing, from 0. */
export interface Columns {
  /** Undefined if the list does not say. */
  first?: number;
  /** Or where the surname stands in the column of first names. A comma there always follows a surname. */
  last: number | "before" | "after";
  user?: number;
  password?: number;
}

export interface Sheet {
  /** The header's, or else empty. */
  headings: string[];
  rows: string[][];
  columns: Columns;
  /** The lines above the header. */
  titles: string[];
}

export interface Pupil {
  first: string;
  last: string;
  /** What the list asks for, or else empty. */
  user: string;
  password: string;
  /** It may be a title or a total, and is left out unless the user says otherwise. */
  doubtful: boolean;
}

const filledIn = (row: string[]): string[] => row.filter(Boolean);
const isMost = (found: boolean[]): boolean => found.filter(Boolean).length * 2 > found.length;

export function checkIsText(bytes: Uint8Array): void {
  if (!WORKBOOK_MARKS.includes(textAt(bytes, 0, 4))) return;
  throw new TransferError("It is a spreadsheet's own file. Save it as CSV, or copy its cells and paste them here");
}

function tidy(cell: string): string {
  const text = cell
    .slice(0, MAX_CELL_LENGTH)
    .normalize("NFC")
    .replace(/\p{Cf}/gu, "")
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim();
  return text.replace(/^=?"(.*)"$/, "$1").trim();
}

function split(text: string, delimiter: string): string[][] {
  // Papa Parse takes a quotation mark after a space for part of the cell.
  const tight = text.replace(RegExp(`(^|[${delimiter}]) +"`, "gm"), '$1"');
  const read = (quoteChar: string): Papa.ParseResult<string[]> =>
    Papa.parse<string[]>(tight, { delimiter, quoteChar, newline: "\n", skipEmptyLines: "greedy" });
  const quoted = read('"');
  // A stray quotation mark must not swallow the pupils after it.
  return (quoted.errors.length > 0 ? read("\0") : quoted).data;
}

function rowsIn(text: string): { rows: string[][]; separator: string } {
  const tries = SEPARATORS.map((separator) => {
    const rows = split(text, separator);
    return { rows, separator, divided: rows.filter((row) => row.length > 1).length };
  });
  // "Smith, Anna" has a comma in every row of a list that is separated by something else.
  const most = Math.max(...tries.map(({ divided }) => divided));
  const { rows, separator } = tries.find(({ divided }) => divided >= most * 0.8)!;
  const line = rows.length === 1 ? filledIn(rows[0].map(tidy)) : [];
  const lines =
    line.length > 2 && line.every((cell) => NAME.test(cell) && !isHeading(cell)) ? line.map((name) => [name]) : rows;
  if (lines.length > MAX_ROWS) throw new TransferError(`A class list may have at most ${MAX_ROWS} lines`);
  return {
    rows: lines.map((row) => row.slice(0, MAX_COLUMNS).map(tidy)).filter((row) => row.some(Boolean)),
    separator,
  };
}

/** In lower case, without a remark in brackets, or any punctuation but the `#` that makes it a number. */
function keyOf(heading: string): string {
  return withoutAccents(heading)
    .toLowerCase()
    .replace(/\(.*\)|\[.*\]|[^\p{L}\d#]/gu, "");
}

function isHeading(cell: string): boolean {
  const key = keyOf(cell);
  return HEADINGS.some((heading) => heading.test(key));
}

/** The fullest line with a heading that we know, since a title such as "Pupils" may stand above it. -1 if none. */
function headerAmong(rows: string[][]): number {
  const widths = rows.slice(0, TITLE_ROWS).map((row) => (row.some(isHeading) ? filledIn(row).length : 0));
  return widths.indexOf(Math.max(1, ...widths));
}

function columnsUnder(headings: string[], rows: string[][]): Columns {
  const keys = headings.map(keyOf);
  // Totals stand at the foot, so the upper half shows what a column holds.
  const upper = rows.slice(0, Math.ceil(rows.length / 2));
  const holdsWords = (column: number): boolean => isMost(upper.map((row) => LETTER.test(row[column] ?? "")));
  const headed = HEADINGS.map((heading) => [...keys.keys()].filter((column) => heading.test(keys[column])));
  const [first, last, whole, backwards, user] = headed.map((columns) => columns.find(holdsWords) ?? columns.at(0));
  const logon = { user, password: headed.at(-1)!.at(0) };
  // Beside "Vorname", "Name" is the surname; beside "Surname", it is the first name.
  const readings: Columns[] = [
    { first, last: last ?? whole ?? "after" },
    { first: backwards, last: "before" },
    { first: whole, last: last === undefined || last === whole ? "after" : last },
    { first: last === undefined ? user : undefined, last: "after" },
  ];
  const reading = readings.find(({ first }) => first !== undefined && holdsWords(first));
  return { ...(reading ?? { last: last ?? "after" }), ...logon };
}

export function readSheet(text: string): Sheet {
  const body = text.replace(/^"?sep=.*\n/i, "");
  const { rows, separator } = rowsIn(body);
  const at = headerAmong(rows);
  const titles = rows.slice(0, Math.max(at, 0)).map((row) => filledIn(row).join(" "));
  const headings = rows[at] ?? [];
  const below = rows.slice(at + 1).filter((row) => row.join() !== headings.join());
  if (filledIn(headings).length > 1) return { headings, rows: below, columns: columnsUnder(headings, below), titles };

  const cells = below.map(filledIn);
  const isTyped = separator === "," && /\p{L}, \p{L}/u.test(body) && cells.every((row) => row.length <= 2);
  if (!isTyped && isMost(cells.map((row) => row.length > 1))) {
    return { headings: [], rows: below, columns: { last: "after" }, titles: [...titles, ...filledIn(headings)] };
  }
  // There is one column, and the comma of "Smith, Anna" is part of the name.
  const names = cells.map((row) => [row.join(", ").replace(LIST_MARKER, "")]);
  const heading = filledIn(headings);
  return { headings: heading, rows: names, columns: { ...columnsUnder(heading, names), first: 0 }, titles };
}

function divide(whole: string, surname: "before" | "after"): [first: string, last: string] {
  const [, before, after] = /^([^,]+),(.+)$/.exec(whole) ?? [];
  if (before) return [after.trim(), before.trim()];
  const words = whole.split(" ");
  if (surname === "before") return [words.at(-1)!, words.slice(0, -1).join(" ")];
  return [words[0], words.slice(1).join(" ")];
}

function pupilIn(row: string[], columns: Columns): Pupil {
  const cell = (column?: number): string => row[column ?? -1] ?? "";
  const [name, user, password] = [cell(columns.first), cell(columns.user), cell(columns.password)];
  // A column of whole names may stand beside one of surnames.
  const [first, last] =
    typeof columns.last === "string"
      ? divide(name, columns.last)
      : [name.split(",").at(-1)!.trim(), cell(columns.last)];
  if (!(first || last || user)) return { first: filledIn(row).join(" "), last: "", user, password, doubtful: true };
  return { first: first || last, last: first && last, user, password, doubtful: !LETTER.test(first + last + user) };
}

/** Nobody, until it is known which column holds the first names. */
export function pupilsIn({ rows }: Sheet, columns: Columns): Pupil[] {
  if (columns.first === undefined) return [];
  const pupils = rows.map((row) => pupilIn(row, columns));
  const names = pupils.map(({ first, last, user }) => (first === user ? "" : `${first} ${last}`));
  const isFull = rows.map((row) => filledIn(row).length > 1);
  const [top, foot] = [isFull.indexOf(true), isFull.lastIndexOf(true)];
  const signs = [
    rows.map((_, at) => at < top || at > foot),
    ...SIGNS_OF_TITLES.map((sign) => names.map((name) => sign.test(name))),
  ];
  // What most lines show, as "Pupil 1" to "Pupil 30" show a number, is no sign.
  const rare = signs.filter((shown) => !isMost(shown));
  return pupils.map((pupil, at) => ({ ...pupil, doubtful: pupil.doubtful || rare.some((shown) => shown[at]) }));
}
