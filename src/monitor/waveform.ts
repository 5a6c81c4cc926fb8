import { encodeHdlc, type LineBit } from "../adlc/hdlc.ts";

/** A flag, or one byte with any zeros inserted in it, as it goes on the line. */
export interface WaveCell {
  role: "flag" | "data" | "crc";
  /** Index in the frame; -1 for a flag. */
  byteIndex: number;
  bits: LineBit[];
}

export interface Waveform {
  cells: WaveCell[];
  bitCount: number;
  insertedZeros: number;
}

export function waveformOf(frame: Uint8Array): Waveform {
  const line = encodeHdlc(frame);
  const cells: WaveCell[] = [];
  let insertedZeros = 0;
  for (const bit of line) {
    const { role, byteIndex } = bit;
    if (role === "inserted-zero") insertedZeros++;
    else if (cells.at(-1)?.byteIndex !== byteIndex) cells.push({ role, byteIndex, bits: [] });
    cells.at(-1)!.bits.push(bit);
  }
  return { cells, bitCount: line.length, insertedZeros };
}
