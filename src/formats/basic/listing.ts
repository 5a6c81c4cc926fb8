// BBC BASIC programs written as text.

import { decodeTextFile } from "../../base/text-file.ts";
import { asBasic2 } from "./basic2.ts";
import { decodeListing, inBbcCharacters, KEPT_SPACE } from "./characters.ts";
import { isEndRow, isExact, readEnd, readExact } from "./exact.ts";
import {
  checkProgramSize,
  joinProgram,
  LINE_HEADER_BYTES,
  MAX_LINE_NUMBER,
  MAX_LINE_TOKENS,
  type ProgramLine,
  USUAL_END,
} from "./program.ts";
import { type Progress, TransferError } from "../item.ts";

/** Tokenises one line, given without its number. Null if the result is too long for BASIC. */
export type TokeniseLine = (text: string) => Uint8Array | null;

/** What `SAVE` gives a program in BASIC 2, on a machine with a network filing system. */
export const BASIC_ADDRESSES = { load: 0xffff1200, exec: 0xffff8023 } as const;

const MAX_LISTING_BYTES = 1024 * 1024;
const LINE_STEP = 10;
const NUMBERED = /^\s*(\d+)(.*)$/s;
/** What a `*SPOOL` or `*EXEC` file has around the listing. */
const COMMAND = /^\s*(>.*|NEW|RUN|LIST|L\.|SAVE ?".*|\*SPOOL.*)$/;
/** What is typed before lines that are pasted into an emulator without numbers. */
const PREAMBLE = /^\s*(NEW|AUTO)$/;
const LATER_KEYWORD = /^[ \t\d]*(ENDWHILE|ENDCASE|ENDIF)\b/m;
const LOWER_CASE_KEYWORD = /^[ \t\d]*(print|rem|mode|for|goto|repeat|input|vdu)\s/m;
/** The header of a tokenised line, of Acorn's shape or of Russell's, nearly always has a byte that no text starts with. */
// eslint-disable-next-line no-control-regex
const BROKEN_PROGRAM = /^.{0,3}[\0-\x08\x0e-\x19]/s;
const STATEMENT =
  /^\s*\d+\s*(REM|PRINT|P\.|MODE|FOR|DIM|GOTO|PROC|DEF|CLS|VDU|INPUT|REPEAT|IF|END|CHAIN|[A-Za-z]\w*[%$]?=)/;

export interface Program {
  bytes: Uint8Array;
  /** The characters that BASIC lacks, and that were changed to the nearest it has. */
  replaced: string[];
  /** Why it may not run, though every line was taken. */
  doubt?: string;
}

interface Row {
  /** Counted from 1 in the text file. */
  row: number;
  text: string;
}

interface Line extends Row {
  number: number;
}

function trimRow(line: string): string {
  const text = line.trimEnd();
  const kept = text === "" ? 0 : line.lastIndexOf(KEPT_SPACE) + 1;
  return text.padEnd(kept).replace(/\t/g, " ");
}

function rowsOf(text: string): Row[] {
  return text
    .split("\n")
    .map((line, index) => ({ row: index + 1, text: trimRow(line) }))
    .filter((line) => line.text !== "");
}

/** For a file whose name does not say: every line has a number, and some plainly start with a statement. */
export function looksLikeListing(bytes: Uint8Array): boolean {
  if (bytes.length > MAX_LISTING_BYTES) return false;
  const lines = rowsOf(decodeTextFile(bytes)).filter(({ text }) => !COMMAND.test(text) && !isEndRow(text));
  const statements = lines.filter(({ text }) => STATEMENT.test(text)).length;
  return statements > 0 && statements >= lines.length / 4 && lines.every(({ text }) => NUMBERED.test(text));
}

function numberLines(all: Row[]): Line[] {
  const start = all.findIndex(({ text }) => !PREAMBLE.test(text));
  const rows = all.slice(Math.max(start, 0));
  const program = rows.filter(({ text }) => !COMMAND.test(text));
  const numbered = program.filter(({ text }) => NUMBERED.test(text)).length;
  const allNeedNumbers = numbered > program.length / 2;
  // A few numbers among unnumbered lines are labels, and the lines between must fit under the next.
  const step = numbered === 0 && rows.length * LINE_STEP <= MAX_LINE_NUMBER ? LINE_STEP : 1;
  let previous = 0;
  return (allNeedNumbers ? program : rows).map(({ row, text }) => {
    const match = NUMBERED.exec(text);
    if (!match && allNeedNumbers) throw new TransferError(`Line ${row} has no line number, but the others have`);
    const number = match ? Number(match[1]) : previous + step;
    if (number > MAX_LINE_NUMBER) throw new TransferError(`Line ${row} has a number above ${MAX_LINE_NUMBER}`);
    if (!allNeedNumbers && number < previous) throw new TransferError(`Line ${row} needs a number above ${previous}`);
    previous = number;
    return { row, number, text: match?.[2] ?? text };
  });
}

function inOrder(lines: Line[]): Line[] {
  lines.sort((first, second) => first.number - second.number);
  const twin = lines.find((line, index) => line.number === lines[index - 1]?.number);
  if (twin) throw new TransferError(`Line ${twin.row} uses the number ${twin.number} a second time`);
  return lines;
}

function doubtAbout(listing: string): string | undefined {
  const later = LATER_KEYWORD.exec(listing)?.[1];
  if (later) return `It uses ${later}, which a BBC Micro lacks`;
  return LOWER_CASE_KEYWORD.test(listing)
    ? "It has keywords in lower case, where a BBC Micro needs capitals"
    : undefined;
}

/** Turns a listing, with or without line numbers, into a program that `LOAD` and `CHAIN` take. */
export async function tokeniseListing(
  bytes: Uint8Array,
  tokenise: TokeniseLine,
  progress?: Progress,
): Promise<Program> {
  if (bytes.length > MAX_LISTING_BYTES) throw new TransferError("It is too long to be a BASIC program");
  const { text: listing, keepsTopBit } = decodeListing(bytes);
  if (BROKEN_PROGRAM.test(listing)) throw new TransferError("It is not text, nor a whole tokenised program");
  const rows = rowsOf(listing);
  const endRows = rows.map(({ text }) => text).filter(isEndRow);
  const given = numberLines(rows.filter(({ text }) => !isEndRow(text)));
  // A listing that spells out its end is of an unusual program, whose lines must stay as they stand.
  const [source, end] = endRows.length > 0 ? [given, readEnd(endRows)] : [inOrder(given), USUAL_END];
  if (source.length + endRows.length === 0) throw new TransferError("It is empty");
  const tokeniseLine = asBasic2(tokenise);
  const replaced = new Set<string>();
  const lines: ProgramLine[] = [];
  let length = 0;
  for (const { row, number, text } of source) {
    const tokens = isExact(text)
      ? readExact(text, row)
      : tokeniseLine(inBbcCharacters(text, row, keepsTopBit, replaced));
    if (!tokens || tokens.length > MAX_LINE_TOKENS) throw new TransferError(`Line ${row} is too long for BASIC`);
    checkProgramSize((length += LINE_HEADER_BYTES + tokens.length));
    lines.push({ number, tokens });
    await progress?.(lines.length / source.length);
  }
  return { bytes: joinProgram({ lines, end }), replaced: [...replaced], doubt: doubtAbout(listing) };
}
