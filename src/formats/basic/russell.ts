// Richard Russell's BBC BASICs (Z80, DOS, Windows and SDL) have Acorn's tokens in lines of another shape: a length,
// a number with its low byte first, the tokens and a carriage return.

import { numberAt } from "../../base/bytes.ts";
import { TransferError } from "../item.ts";
import { checkProgramSize } from "../limits.ts";
import { joinProgram, LINE_HEADER_BYTES, LINE_START, MAX_LINE_NUMBER, type ProgramLine, USUAL_END } from "./program.ts";
import { piecesOf } from "./tokens.ts";

const LINE_STEP = 10;
const END_NUMBER = 0xffff;
/** The later versions give their new keywords these tokens, and those below a space. */
const REUSED = {
  first: 0xc6,
  words: ["SUM", "WHILE", "CASE", "WHEN", "OF", "ENDCASE", "OTHERWISE", "ENDIF", "ENDWHILE"],
};
const LAST_LOW_TOKEN = 0x10;

/** Undefined if it is not such a program. */
export function russellLines(bytes: Uint8Array): ProgramLine[] | undefined {
  const lines: ProgramLine[] = [];
  let at = 0;
  while (bytes[at] >= LINE_HEADER_BYTES && bytes[at + bytes[at] - 1] === LINE_START) {
    lines.push({ number: numberAt(bytes, at + 1, 2), tokens: bytes.subarray(at + 3, at + bytes[at] - 1) });
    at += bytes[at];
  }
  return lines.length > 0 && bytes[at] === 0 && numberAt(bytes, at + 1, 2) === END_NUMBER ? lines : undefined;
}

function laterKeyword(tokens: Uint8Array): string | undefined {
  for (const piece of piecesOf(tokens)) {
    if (piece.kind === "keyword" && REUSED.words[piece.byte - REUSED.first])
      return REUSED.words[piece.byte - REUSED.first];
    if (piece.kind === "character" && !piece.isLiteral && piece.byte <= LAST_LOW_TOKEN)
      return "one of their own keywords";
  }
}

/** Lines with no number have 0, and are given one here. */
export function fromRussell(lines: readonly ProgramLine[]): Uint8Array {
  const isUnnumbered = lines.every(({ number }) => number === 0);
  const step = isUnnumbered && lines.length * LINE_STEP <= MAX_LINE_NUMBER ? LINE_STEP : 1;
  let previous = isUnnumbered ? 0 : -1;
  const numbered = lines.map(({ number: given, tokens }, index) => {
    const refusal = (cause: string): TransferError =>
      new TransferError(`It is a program for BBC BASIC on a Z80 or a PC, and its line ${index + 1} ${cause}`);
    const keyword = laterKeyword(tokens);
    if (keyword) throw refusal(`uses ${keyword}, which a BBC Micro lacks`);
    const number = given || previous + step;
    if (number <= previous || number > MAX_LINE_NUMBER) throw refusal("has a number that a BBC Micro cannot use");
    previous = number;
    return { number, tokens };
  });
  const program = joinProgram({ lines: numbered, end: USUAL_END });
  checkProgramSize(program.length);
  return program;
}
