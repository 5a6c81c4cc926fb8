// A tokenised program as text.

import { sameBytes } from "../../base/bytes.ts";
import { isPrintable } from "../../base/hex.ts";
import { isMemberError, type Progress, TransferError } from "../item.ts";
import { checkProgramSize } from "../limits.ts";
import { tokeniseListing } from "./listing.ts";
import { KEPT_SPACE, OWLET_OFFSET } from "./characters.ts";
import { writeEnd, writeExact } from "./exact.ts";
import {
  joinProgram,
  type ProgramLine,
  type ProgramParts,
  splitProgram,
  type TokeniseLine,
  USUAL_END,
} from "./program.ts";
import { piecesOf } from "./tokens.ts";

const NUMBER_WIDTH = 5;

function partsOf(bytes: Uint8Array): ProgramParts {
  const parts = splitProgram(bytes);
  if (!parts) throw new TransferError("It is not a BASIC program");
  return parts;
}

function numbered(number: number, text: string): string {
  return String(number).padStart(NUMBER_WIDTH) + text;
}

function listLine({ number, tokens }: ProgramLine): string {
  const words = piecesOf(tokens).map((piece) => {
    if (piece.kind !== "character") return piece.kind === "keyword" ? piece.word : piece.number;
    return String.fromCharCode(piece.byte + (isPrintable(piece.byte) ? 0 : OWLET_OFFSET));
  });
  return numbered(number, words.join(""));
}

/** As `LIST` shows it. A byte that is no printable character is U+0100 plus its value, as in Owlet. */
export function listProgram(bytes: Uint8Array): string {
  return partsOf(bytes).lines.map(listLine).join("\n").replaceAll("`", "£");
}

async function importsAs(row: string, line: ProgramLine, tokenise: TokeniseLine): Promise<boolean> {
  try {
    const { bytes } = await tokeniseListing(row, tokenise);
    return sameBytes(bytes, joinProgram({ lines: [line], end: USUAL_END }));
  } catch (error) {
    if (isMemberError(error)) return false;
    throw error;
  }
}

/** Text that, saved as UTF-8, imports to the same bytes. Each line is tried, and written exactly if it must be. */
export async function programAsText(bytes: Uint8Array, tokenise: TokeniseLine, progress?: Progress): Promise<string> {
  const { lines, end } = partsOf(bytes);
  checkProgramSize(bytes.length);
  const rows: string[] = [];
  for (const line of lines) {
    const row = listLine(line).replace(/ $/, KEPT_SPACE);
    // Alone in a listing, Owlet's control codes would be taken for accented letters.
    const isPlain = !/[\u0100-\u011f]/.test(row) && (await importsAs(row, line, tokenise));
    rows.push(isPlain ? row : numbered(line.number, writeExact(line.tokens)));
    await progress?.(rows.length / lines.length);
  }
  const isInOrder = lines.every(({ number }, index) => index === 0 || number > lines[index - 1].number);
  const isUsual = lines.length > 0 && isInOrder && sameBytes(end, USUAL_END);
  return `${[...rows, ...(isUsual ? [] : writeEnd(end))].join("\n")}\n`;
}
