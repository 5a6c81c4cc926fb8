// Finds the pupils in a list that has been typed, pasted or saved by a spreadsheet.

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

/** Headings, in lower case with nothing but their letters. */
const WHOSE = "(legal|preferred|pupils?|students?|childs?|learners?)?";
const HEADINGS = {
  first: RegExp(
    `^${WHOSE}((first|fore|given|christian)(names?)?|vorname|prenoms?|nombres?|voornaam|imie|fornavn|fornamn|enwcyntaf|имя)$`,
  ),
  last: RegExp(
    `^${WHOSE}((last|sur|family|second)(names?)?|nachname|familienname|nomdefamille|apellidos?|cognome|achternaam|nazwisko|ett?ernavn|efternamn|cyfenw|фамилия)$`,
  ),
  whole: RegExp(
    `^(${WHOSE}(full|display)?names?(of(pupil|student|child))?|pupils?|students?|child|children|learners?|nome?|naam|navn|namn|enw|eleves?|schuler(in)?|alumnos?|фио)$`,
  ),
  user: /^(user|log[io]n|account)(name)?$/,
  password: /^(password|pass|passwort|motdepasse)$/,
};
const NAME = /^\p{L}[\p{L}\p{M}\s.,'’`()-]*$/u;
const TITLE = /:$|\b(class|form|year|group|register|list|school|pupils|students|club|term|report|export(ed)?|total)\b/i;
const LIST_MARKER = /^(\d+[.)]?|[-*•])\s+/;

/** Which column holds each thing, from 0. With no `last`, `first` may hold the whole name. */
export type Columns = Partial<Record<"first" | "last" | "user" | "password", number>>;

export interface Sheet {
  /** The header's, or else empty. */
  headings: string[];
  rows: string[][];
  /** A guess, which the user may correct. */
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
    Papa.parse<string[]>(tight, {
      delimiter,
      quoteChar,
      newline: "\n",
      skipEmptyLines: "greedy",
      preview: MAX_ROWS + 1,
    });
  const quoted = read('"');
  // A stray quotation mark must not swallow the pupils after it.
  const { data } = quoted.errors.length > 0 ? read("\0") : quoted;
  return data.map((row) => row.slice(0, MAX_COLUMNS).map(tidy)).filter((row) => row.some(Boolean));
}

function splitBest(text: string): { rows: string[][]; separator: string } {
  const tries = SEPARATORS.map((separator) => {
    const rows = split(text, separator);
    return { rows, separator, divided: rows.filter((row) => row.length > 1).length };
  });
  // "Smith, Anna" has a comma in every row of a list that is separated by something else.
  const most = Math.max(...tries.map(({ divided }) => divided));
  const isQuotedColumn = most === 0;
  return isQuotedColumn ? tries[0] : tries.find(({ divided }) => divided >= most * 0.8)!;
}

function columnsIn(row: string[]): Columns | null {
  const keys = row.map((cell) =>
    withoutAccents(cell)
      .toLowerCase()
      .replace(/\(.*\)|[^\p{L}\d]/gu, ""),
  );
  const [first, last, whole, user, password] = Object.values(HEADINGS).map((heading) => {
    const index = keys.findIndex((key) => heading.test(key));
    return index < 0 ? undefined : index;
  });
  // Beside "Prénom", "Nom" is the surname; beside "Surname", "Name" is the first name.
  if (first !== undefined) return { first, last: last ?? whole, user, password };
  const name = whole ?? last ?? user;
  return name === undefined ? null : { first: name, last: name === last ? undefined : last, user, password };
}

function guessColumns(rows: string[][], isSurnameFirst: boolean): Columns {
  const width = Math.max(...rows.map((row) => row.length));
  const isName = (cell = ""): boolean => NAME.test(cell) && !/^([a-z]|yes|no|(fe)?male|boy|girl)$/i.test(cell);
  const [first = 0, second] = Array.from({ length: width }, (_, column) => column).filter(
    (column) => rows.filter((row) => isName(row[column])).length * 2 >= rows.length,
  );
  if (isSurnameFirst && second !== undefined) return { first: second, last: first };
  const holdsWholeNames = rows.filter((row) => row[first]?.includes(" ")).length * 2 > rows.length;
  return { first, last: holdsWholeNames ? undefined : second };
}

export function readSheet(text: string): Sheet {
  const body = text.replace(/^"?sep=.*\n/i, "");
  const best = splitBest(body);
  let { rows } = best;
  if (rows.length > MAX_ROWS) throw new TransferError(`A class list may have at most ${MAX_ROWS} lines`);
  if (rows.length === 0) return { headings: [], rows, columns: {}, titles: [] };
  const headers = rows.slice(0, TITLE_ROWS).map(columnsIn);
  const filled = rows.slice(0, TITLE_ROWS).map((row, at) => (headers[at] ? row.filter(Boolean).length : 0));
  // A title such as "Pupils" may stand above a fuller header.
  const at = filled.indexOf(Math.max(1, ...filled));
  if (at >= 0) {
    const [headings, titles] = [rows[at], rows.slice(0, at).map((row) => row.filter(Boolean).join(" "))];
    rows = rows.slice(at + 1).filter((row) => row.join() !== headings.join());
    // Under one heading, the comma of "Smith, Anna" is part of the name.
    if (headings.length === 1 && best.separator === ",") rows = rows.map((row) => [row.filter(Boolean).join(", ")]);
    return { headings, rows, columns: headers[at]!, titles };
  }
  const isOneLineOfNames = rows.length === 1 && rows[0].length > 2 && rows[0].every((cell) => !cell || NAME.test(cell));
  if (isOneLineOfNames) rows = rows[0].filter(Boolean).map((cell) => [cell]);
  rows = rows.map(([start, ...rest]) => [start.replace(LIST_MARKER, ""), ...rest]);
  const isTyped = best.separator === "," && /\p{L}, \p{L}/u.test(body) && rows.every((row) => row.length <= 2);
  const isMixed = isTyped && rows.some((row) => row.length === 1);
  if (isMixed) rows = rows.map((row) => [row.filter(Boolean).join(", ")]);
  return { headings: [], rows, columns: guessColumns(rows, isTyped), titles: [] };
}

/** "Anna Smith" or "Smith, Anna". */
function divide(whole: string): [first: string, last: string] {
  const [, before, after] = /^([^,]+),(.+)$/.exec(whole) ?? [];
  if (before) return [after.trim(), before.trim()];
  const [first, ...rest] = whole.split(" ");
  return [first, rest.join(" ")];
}

function pupilIn(row: string[], columns: Columns): Pupil {
  const cell = (column?: number): string => row[column ?? -1] ?? "";
  const [first, last] =
    columns.last === undefined ? divide(cell(columns.first)) : [cell(columns.first), cell(columns.last)];
  const [user, password] = [cell(columns.user), cell(columns.password)];
  if (!(first || last || user))
    return { first: row.filter(Boolean).join(" "), last: "", user, password, doubtful: true };
  return { first: first || last, last: first && last, user, password, doubtful: !/\p{L}/u.test(first + last + user) };
}

export function pupilsIn({ rows, headings }: Sheet, columns: Columns): Pupil[] {
  const pupils = rows.map((row) => pupilIn(row, columns));
  const isShort = rows.map((row) => row.filter(Boolean).length === 1);
  const firstFull = headings.length > 0 ? 0 : isShort.indexOf(false);
  const readsAsTitle = (text: string): boolean => TITLE.test(text) || (headings.length === 0 && /\d/.test(text));
  const isTitle = pupils.map(
    ({ first, last, user }, at) => at < firstFull || (!user && readsAsTitle(`${first} ${last}`.trim())),
  );
  // If most lines look like titles, as "Pupil 1" to "Pupil 30" do, then they are not.
  const hasTitles = isTitle.filter(Boolean).length * 2 <= pupils.length;
  return pupils.map((pupil, at) => ({ ...pupil, doubtful: pupil.doubtful || (hasTitles && isTitle[at]) }));
}
