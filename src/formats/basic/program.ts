// A tokenised BBC BASIC program: each line is a carriage return, its number, its length and its tokens.

import { joinBytes } from "../../base/bytes.ts";

export const MAX_LINE_NUMBER = 32767;
export const LINE_HEADER_BYTES = 4;
export const MAX_LINE_TOKENS = 255 - LINE_HEADER_BYTES;
/** No line of text as long as this can shrink to fit, and a far longer one would overrun the tokeniser's memory. */
export const MAX_LINE_CHARACTERS = 2500;
export const LINE_START = 0x0d;
/** In place of a line number's high byte, this or anything above it ends the program. */
export const END_MARK = 0x80;
export const USUAL_END = Uint8Array.of(0xff);

/** Tokenises one line, given without its number. Null if the result is too long for BASIC. */
export type TokeniseLine = (text: string) => Uint8Array | null;

export interface ProgramLine {
  number: number;
  tokens: Uint8Array;
}

export interface ProgramParts {
  lines: ProgramLine[];
  /** The end mark, and any data after it. */
  end: Uint8Array;
}

/** Undefined unless the bytes are a chain of lines with a proper end. */
export function splitProgram(bytes: Uint8Array): ProgramParts | undefined {
  const lines: ProgramLine[] = [];
  let at = 0;
  while (bytes[at] === LINE_START && bytes[at + 1] < END_MARK && bytes[at + 3] >= LINE_HEADER_BYTES) {
    const tokens = bytes.subarray(at + LINE_HEADER_BYTES, at + bytes[at + 3]);
    lines.push({ number: (bytes[at + 1] << 8) | bytes[at + 2], tokens });
    at += bytes[at + 3];
  }
  const isEnded = bytes[at] === LINE_START && bytes[at + 1] >= END_MARK && (at > 0 || bytes.length === 2);
  return isEnded ? { lines, end: bytes.subarray(at + 1) } : undefined;
}

export function isTokenised(bytes: Uint8Array): boolean {
  return splitProgram(bytes) !== undefined;
}

export function joinProgram({ lines, end }: ProgramParts): Uint8Array {
  const parts = lines.flatMap(({ number, tokens }) => [
    Uint8Array.of(LINE_START, number >> 8, number, LINE_HEADER_BYTES + tokens.length),
    tokens,
  ]);
  return joinBytes([...parts, Uint8Array.of(LINE_START), end]);
}
