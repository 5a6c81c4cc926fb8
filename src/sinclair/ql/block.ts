// A QL network block and its eight-byte header.

export const QL_BROADCAST = 0;
export const LAST_QL_STATION = 127;
export const HEADER_BYTES = 8;
export const MAX_BLOCK_BYTES = 255;

export interface Block {
  to: number;
  from: number;
  /** Counts from 0 in each transfer. */
  number: number;
  last: boolean;
  data: Uint8Array;
}

export interface Header extends Omit<Block, "data"> {
  length: number;
  dataSum: number;
}

export function sumOf(bytes: Uint8Array): number {
  return bytes.reduce((sum, byte) => sum + byte, 0) & 0xff;
}

export function encodeHeader({ to, from, number, last, data }: Block): Uint8Array {
  const header = Uint8Array.of(to, from, number & 0xff, number >> 8, Number(last), data.length, sumOf(data), 0);
  header[HEADER_BYTES - 1] = sumOf(header);
  return header;
}

/** Null if its sum is wrong, or if no station could have sent it. */
export function decodeHeader(bytes: Uint8Array): Header | null {
  const [to, from, numberLow, numberHigh, type, length, dataSum, headerSum] = bytes;
  if (bytes.length !== HEADER_BYTES || sumOf(bytes.subarray(0, -1)) !== headerSum) return null;
  if (from === QL_BROADCAST || from > LAST_QL_STATION) return null;
  return { to, from, number: numberLow | (numberHigh << 8), last: type !== 0, length, dataSum };
}
