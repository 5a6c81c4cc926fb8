// Which rows of a listing are lines of the program, and what number each has.

import { TransferError } from "../item.ts";
import { MAX_LINE_NUMBER, MAX_LINE_TOKENS } from "./program.ts";
import { KEYWORDS } from "./tokens.ts";

export interface Row {
  /** Counted from 1 in the text file. */
  row: number;
  text: string;
}

export interface Line extends Row {
  number: number;
}

export const NUMBERED = /^\s*(\d+)(.*)$/s;
/** What a `*SPOOL` or `*EXEC` file has around the listing. */
export const COMMAND = /^\s*(>.*|NEW|RUN|LIST|L\.|SAVE ?".*|\*SPOOL.*)$/;
/** What is typed before lines that are pasted into an emulator without numbers. */
const PREAMBLE = /^\s*(NEW|AUTO)$/;
/** An abbreviation, an assignment, a star command, assembler, a poke, or one of Owlet's tokens. */
const WITHOUT_KEYWORD = /^([A-Z]+\.|[\w@`]+[%$]? *([?!]\S+|\(.*\))? *=|\* *[A-Za-z./]|[[\].?!$]|=[^=]|[\xc6-\xff])/;
const JUMP = /(?:GOTO|GOSUB|THEN|ELSE|RESTORE|G\.) *(\d+)/g;
const LINE_STEP = 10;

const isNumbered = ({ text }: Row): boolean => NUMBERED.test(text);

function isStatement({ text }: Row): boolean {
  const start = text.trimStart().slice(0, MAX_LINE_TOKENS);
  return WITHOUT_KEYWORD.test(start) || KEYWORDS.some((word) => word && start.startsWith(word));
}

function withNumbers(rows: Row[], numberFor: (row: number, previous: number) => number): Line[] {
  let previous = 0;
  return rows.map(({ row, text }) => {
    const [, given, rest = text] = NUMBERED.exec(text) ?? [];
    previous = given === undefined ? numberFor(row, previous) : Number(given);
    return { row, number: previous, text: rest };
  });
}

function ascends(lines: Line[]): boolean {
  return lines.every(({ number }, at) => number > (lines[at - 1]?.number ?? -1) && number <= MAX_LINE_NUMBER);
}

function jumpsLand(lines: Line[]): boolean {
  const numbers = new Set(lines.map(({ number }) => number));
  return lines.every(({ text }) => [...text.matchAll(JUMP)].every(([, target]) => numbers.has(Number(target))));
}

/** Where most rows have numbers, one without may be the rest of a line that an editor has wrapped. */
function checkFewAreBare(rows: Row[], lines: Line[]): Line[] {
  const bare = rows.filter((row) => !isNumbered(row));
  const stray = ascends(lines) ? bare.find((row) => !isStatement(row)) : bare[0];
  if (stray) throw new TransferError(`Line ${stray.row} has no line number, but the others have`);
  return lines;
}

/** Each line follows the last. A few numbers among unnumbered lines are labels, which those between must fit under. */
function byCount(rows: Row[]): Line[] {
  const step = !rows.some(isNumbered) && rows.length * LINE_STEP <= MAX_LINE_NUMBER ? LINE_STEP : 1;
  return withNumbers(rows, (_, previous) => previous + step);
}

/**
 * As in Owlet and jsbeeb, a line with no number has ten times its row, and blank rows count. Lines are counted
 * instead where those numbers would not ascend, or where only that lets every GOTO land. Words above a numbered
 * listing are its title.
 */
export function numberLines(all: Row[]): { lines: Line[]; title: Row[] } {
  const start = Math.max(
    all.findIndex(({ text }) => !PREAMBLE.test(text)),
    0,
  );
  const byRow = (rows: Row[]): Line[] => withNumbers(rows, (row) => (row - (all[start - 1]?.row ?? 0)) * LINE_STEP);
  const rows = all.slice(start);
  const program = rows.filter(({ text }) => !COMMAND.test(text));
  const titleRows = program.some(isNumbered) ? program.findIndex((row) => isNumbered(row) || isStatement(row)) : 0;
  const body = program.slice(titleRows);
  if (body.filter(isNumbered).length > body.length / 2) {
    return { lines: checkFewAreBare(body, byRow(body)), title: program.slice(0, titleRows) };
  }

  const counted = byCount(rows);
  const ascending = [byRow(rows), counted].filter(ascends);
  const lines = ascending.find(jumpsLand) ?? ascending[0] ?? counted;
  const early = lines.findIndex(({ number }, at) => number < lines[at - 1]?.number);
  if (early > 0) throw new TransferError(`Line ${lines[early].row} needs a number above ${lines[early - 1].number}`);
  return { lines, title: [] };
}
