// Some lines could not have been typed: a packer has run words together, or control codes have been poked in. Such a
// line is written with each token in brackets, as in `⟦IF⟧A⟦AND⟧B`, and all else in it stands for itself.

import { sameBytes } from "../../base/bytes.ts";
import { hex, hexBytes, isPrintable } from "../../base/hex.ts";
import { TransferError } from "../item.ts";
import { END_MARK } from "./program.ts";
import { encodeReference, FIRST_TOKEN, KEYWORDS, type Piece, piecesOf } from "./tokens.ts";

const PIECE = /⟦([^⟦⟧]*)⟧|[^]/gu;
const END_ROW = /^\s*⟦end⟧((?:\s*[0-9a-f]{2})+)$/i;
const END_BYTES_IN_ROW = 32;

export function isExact(text: string): boolean {
  return text.includes("⟦");
}

function writePiece(piece: Piece): string {
  const asByte = (byte: number): string => `⟦${hex(byte)}⟧`;
  if (piece.kind === "character") return isPrintable(piece.byte) ? String.fromCharCode(piece.byte) : asByte(piece.byte);
  if (piece.kind === "keyword") {
    return KEYWORDS.indexOf(piece.word) === piece.byte - FIRST_TOKEN ? `⟦${piece.word}⟧` : `⟦set ${piece.word}⟧`;
  }
  const isUsual = sameBytes(piece.bytes, encodeReference(piece.number));
  return isUsual ? `⟦${piece.number}⟧` : Array.from(piece.bytes, asByte).join("");
}

/** Empty brackets keep a digit from joining the line's number, and spaces at the end from being trimmed. */
export function writeExact(tokens: Uint8Array): string {
  const text = piecesOf(tokens).map(writePiece).join("").replace(/ $/, " ⟦⟧");
  return isExact(text) && !/^\d/.test(text) ? text : `⟦⟧${text}`;
}

export function readExact(text: string, row: number): Uint8Array {
  const bytes = [...text.matchAll(PIECE)].flatMap(([whole, inner]) => {
    if (inner === "") return [];
    if (inner === undefined && isPrintable(whole.charCodeAt(0))) return [whole.charCodeAt(0)];
    if (/^&[0-9a-f]{2}$/i.test(inner)) return [parseInt(inner.slice(1), 16)];
    if (/^\d+$/.test(inner) && Number(inner) <= 0xffff) return encodeReference(Number(inner));
    const index = inner?.startsWith("set ") ? KEYWORDS.lastIndexOf(inner.slice(4)) : KEYWORDS.indexOf(inner);
    if (index < 0) throw new TransferError(`Line ${row} has ${whole.slice(0, 20)}, which is no keyword or byte`);
    return [FIRST_TOKEN + index];
  });
  return Uint8Array.from(bytes);
}

/** The rows that give a program's end mark and the data after it. */
export function writeEnd(end: Uint8Array): string[] {
  const rows = [];
  for (let at = 0; at < end.length; at += END_BYTES_IN_ROW) {
    rows.push(`⟦end⟧ ${hexBytes(end.subarray(at, at + END_BYTES_IN_ROW))}`);
  }
  return rows;
}

export function isEndRow(text: string): boolean {
  return END_ROW.test(text);
}

export function readEnd(rows: readonly string[]): Uint8Array {
  const digits = rows.flatMap((row) => END_ROW.exec(row)?.[1].match(/\w\w/g) ?? []);
  const end = Uint8Array.from(digits, (pair) => parseInt(pair, 16));
  if (end[0] < END_MARK) throw new TransferError(`The first byte after ⟦end⟧ must be ${hex(END_MARK)} or more`);
  return end;
}
