// The one reader of BBC BASIC programs that are written as text.

import { textAt } from "../../base/bytes.ts";
import { decodeTextFile, withPlainLineEnds } from "../../base/text-file.ts";
import { printable, type Progress, TransferError } from "../item.ts";
import { checkProgramSize } from "../limits.ts";
import { asBasic2 } from "./basic2.ts";
import { inBbcCharacters, KEPT_SPACE, lackedIn, usesBbcCodes } from "./characters.ts";
import { isEndRow, isExact, readEnd, readExact } from "./exact.ts";
import { COMMAND, type Line, NUMBERED, numberLines, type Row } from "./numbering.ts";
import {
  joinProgram,
  LINE_HEADER_BYTES,
  MAX_LINE_NUMBER,
  MAX_LINE_TOKENS,
  type ProgramLine,
  type TokeniseLine,
  USUAL_END,
} from "./program.ts";

/** What `SAVE` gives a program in BASIC 2, on a machine with a network filing system. */
export const BASIC_ADDRESSES = { load: 0xffff1200, exec: 0xffff8023 } as const;

const MAX_LISTING_BYTES = 1024 * 1024;
const SNIFFED_BYTES = 256;
const LATER_KEYWORD = /^[ \t\d]*(ENDWHILE|ENDCASE|ENDIF)\b/m;
const LOWER_CASE_KEYWORD = /^[ \t\d]*([Pp]rint|[Rr]em|[Mm]ode|[Ff]or|[Gg]oto|[Rr]epeat|[Ii]nput|[Vv]du)[\s"]/m;
const IN_LOWER_CASE = "It has keywords in lower case, where a BBC Micro needs capitals";
/** The header of a tokenised line, of Acorn's shape or of Russell's, nearly always has a byte that no text starts with. */
// eslint-disable-next-line no-control-regex
const BROKEN_PROGRAM = /^.{0,3}[\0-\x08\x0e-\x19]/s;
const KEYWORD = "REM|PRINT|P\\.|MODE|FOR|DIM|GOTO|PROC|DEF|CLS|VDU|INPUT|REPEAT|IF|END|CHAIN";
const STATEMENT = RegExp(`^\\s*\\d+\\s*(${KEYWORD}|[A-Za-z]\\w*[%$]?=)`);
const STATEMENT_IN_ANY_CASE = RegExp(`^\\s*\\d+\\s*(${KEYWORD})(?![a-z]{2})`, "i");
const UNNUMBERED_STATEMENT = RegExp(`^\\s*(${KEYWORD})`);

interface Listing {
  text: string;
  /** Whether characters 128 to 255 are the machine's own, and not accented letters. */
  keepsTopBit: boolean;
}

export interface Program {
  bytes: Uint8Array;
  /** The characters that BASIC lacks, and that were changed to the nearest it has. */
  replaced: string[];
  /** A sentence for each thing that was left out, or that may stop it from running. */
  doubts: string[];
}

/** A listing made on a BBC Micro has teletext codes and characters of its own as single bytes. */
function isFromBbcMicro(raw: string): boolean {
  // Windows has curly quotation marks and apostrophes where teletext has codes.
  const isPunctuated = (line: string): boolean =>
    line.includes('"') ? /[A-Za-z]\x92(s|t|m|d|re|ll|ve)\b/.test(line) : /[\x92-\x94]/.test(line);
  const coded = raw.split(/[\r\n]/).filter((line) => /[\x80-\x9f]/.test(line));
  if (coded.length > 0) return coded.filter(isPunctuated).length < coded.length / 2;
  const hasBbcLineEnds = !raw.replace(/\n\r/g, "").includes("\n") && raw.includes("\r");
  const isUserDefined = /[\xe0-\xff]/.test(raw) && (hasBbcLineEnds || /V(DU|\.) *23 *, *2[2-5]\d/.test(raw));
  // An accented letter stands beside plain ones.
  return isUserDefined || /(?<![A-Za-z\xc0-\xff])[\xe0-\xff]{2,}(?![A-Za-z\xc0-\xff])|"[\xe0-\xff]"/.test(raw);
}

/** Owlet and the BBC Micro Bot wrap a listing in JSON. */
function fromOwlet(text: string): Listing | undefined {
  if (!text.trimStart().startsWith("{")) return undefined;
  try {
    const { program } = JSON.parse(text) as { program?: unknown };
    return typeof program === "string" ? { text: withPlainLineEnds(program), keepsTopBit: true } : undefined;
  } catch {
    return undefined;
  }
}

async function decodeListing(source: string | Uint8Array): Promise<Listing> {
  if (source.length > MAX_LISTING_BYTES) throw new TransferError("It is too long to be a BASIC program");
  if (typeof source === "string") {
    const text = withPlainLineEnds(source);
    return fromOwlet(text) ?? { text, keepsTopBit: usesBbcCodes(text) };
  }
  const { text, encoding } = await decodeTextFile(source);
  const raw = textAt(source, 0, source.length);
  const isSingleByte = encoding === "windows-1252" || (encoding === "utf-8" && text.includes("\uFFFD"));
  return isSingleByte && isFromBbcMicro(raw)
    ? { text: withPlainLineEnds(raw), keepsTopBit: true }
    : decodeListing(text);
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

/**
 * For a file whose name does not say. It is a listing if every line has a number, and some plainly start with a
 * statement. One that only looks like BASIC may be notes about a program, and `whyNot` says what it lacks.
 */
export async function judgeText(bytes: Uint8Array): Promise<{ isListing: boolean; whyNot?: string }> {
  // UTF-16 has zeros, and ones for Owlet's codes.
  const isBinary = bytes.subarray(0, SNIFFED_BYTES).some((byte) => byte > 1 && byte < 9);
  if (isBinary || bytes.length > MAX_LISTING_BYTES) return { isListing: false };
  const { text } = await decodeListing(bytes);
  const rows = rowsOf(text).filter(({ text }) => !COMMAND.test(text) && !isEndRow(text));
  const many = (pattern: RegExp, share: number): boolean =>
    rows.filter(({ text }) => pattern.test(text)).length >= Math.max(1, rows.length * share);
  const bare = rows.find(({ text }) => !NUMBERED.test(text));
  if (!bare && many(STATEMENT, 1 / 4)) return { isListing: true };
  if (![STATEMENT, STATEMENT_IN_ANY_CASE].some((kind) => many(kind, 1 / 4)) && !many(UNNUMBERED_STATEMENT, 1 / 2)) {
    return { isListing: false };
  }
  return { isListing: false, whyNot: bare ? `Line ${bare.row} has no line number` : IN_LOWER_CASE };
}

function inOrder(lines: Line[]): Line[] {
  lines.sort((first, second) => first.number - second.number);
  const twin = lines.find((line, index) => line.number === lines[index - 1]?.number);
  if (twin) throw new TransferError(`Line ${twin.row} uses the number ${twin.number} a second time`);
  return lines;
}

function doubtsAbout(listing: string, title: Row[]): string[] {
  const later = LATER_KEYWORD.exec(listing)?.[1];
  return [
    title.length > 0 && `Its title, "${printable(title.map(({ text }) => text.trim()).join(" "))}", was left out`,
    later !== undefined && `It uses ${later}, which a BBC Micro lacks`,
    LOWER_CASE_KEYWORD.test(listing) && IN_LOWER_CASE,
  ].filter((doubt) => doubt !== false);
}

function charactersOf({ row, text }: Row, keepsTopBit: boolean, replaced: Set<string>): string {
  const converted = inBbcCharacters(text, keepsTopBit, replaced);
  const lacked = lackedIn(converted, keepsTopBit);
  if (lacked) throw new TransferError(`Line ${row} has ${lacked}, which a BBC Micro lacks`);
  return converted;
}

/** Turns a listing, with or without line numbers, into a program that `LOAD` and `CHAIN` take. */
export async function tokeniseListing(
  source: string | Uint8Array,
  tokenise: TokeniseLine,
  progress?: Progress,
): Promise<Program> {
  const { text: listing, keepsTopBit } = await decodeListing(source);
  if (BROKEN_PROGRAM.test(listing)) throw new TransferError("It is not text, nor a whole tokenised program");
  const rows = rowsOf(listing);
  const endRows = rows.map(({ text }) => text).filter(isEndRow);
  const { lines: given, title } = numberLines(rows.filter(({ text }) => !isEndRow(text)));
  // A listing that spells out its end is of an unusual program, whose lines must stay as they stand.
  const [ordered, end] = endRows.length > 0 ? [given, readEnd(endRows)] : [inOrder(given), USUAL_END];
  if (ordered.length + endRows.length === 0) throw new TransferError("It is empty");
  const tokeniseLine = asBasic2(tokenise);
  const replaced = new Set<string>();
  const lines: ProgramLine[] = [];
  let length = 1 + end.length;
  for (const line of ordered) {
    const { row, number, text } = line;
    if (number > MAX_LINE_NUMBER) throw new TransferError(`Line ${row} has a number above ${MAX_LINE_NUMBER}`);
    const tokens = isExact(text) ? readExact(text, row) : tokeniseLine(charactersOf(line, keepsTopBit, replaced));
    if (!tokens || tokens.length > MAX_LINE_TOKENS) throw new TransferError(`Line ${row} is too long for BASIC`);
    checkProgramSize((length += LINE_HEADER_BYTES + tokens.length));
    lines.push({ number, tokens });
    await progress?.(lines.length / ordered.length);
  }
  checkProgramSize(length);
  return { bytes: joinProgram({ lines, end }), replaced: [...replaced], doubts: doubtsAbout(listing, title) };
}
