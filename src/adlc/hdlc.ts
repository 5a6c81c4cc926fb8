// HDLC at bit level: flags, zero insertion, least significant bit first, abort and idle.

import { CRC_BYTES, hasValidCrc } from "./crc.ts";

export const FLAG = 0x7e;
export const ABORT_ONES = 7;
export const IDLE_ONES = 15;
const ONES_BEFORE_INSERTED_ZERO = 5;
const FLAG_ONES = 6;

export type Bit = 0 | 1;

export interface LineBit {
  bit: Bit;
  role: "flag" | "data" | "crc" | "inserted-zero";
  /** Index in the frame of the byte that this bit belongs to or was inserted in; -1 in a flag. */
  byteIndex: number;
}

export type HdlcEvent =
  /** `bytes` includes the CRC. A frame that is not a whole number of bytes is never valid. */
  { type: "frame"; bytes: Uint8Array; valid: boolean } | { type: "abort" } | { type: "idle" };

function bitsOf(byte: number): Bit[] {
  return Array.from({ length: 8 }, (_, place) => ((byte >> place) & 1) as Bit);
}

/** The bits that a frame (CRC included) puts on the line, from its opening flag to its closing one. */
export function encodeHdlc(frame: Uint8Array): LineBit[] {
  const flag = bitsOf(FLAG).map((bit): LineBit => ({ bit, role: "flag", byteIndex: -1 }));
  const line = [...flag];
  let ones = 0;
  frame.forEach((byte, byteIndex) => {
    const role = byteIndex < frame.length - CRC_BYTES ? "data" : "crc";
    for (const bit of bitsOf(byte)) {
      line.push({ bit, role, byteIndex });
      ones = bit ? ones + 1 : 0;
      if (ones === ONES_BEFORE_INSERTED_ZERO) {
        line.push({ bit: 0, role: "inserted-zero", byteIndex });
        ones = 0;
      }
    }
  });
  return line.concat(flag);
}

function frameFrom(bits: Bit[]): HdlcEvent {
  const bytes = new Uint8Array(Math.ceil(bits.length / 8));
  bits.forEach((bit, index) => (bytes[index >> 3] |= bit << (index & 7)));
  return { type: "frame", bytes, valid: bits.length % 8 === 0 && hasValidCrc(bytes) };
}

/** What a receiver makes of a run of line bits. */
export function decodeHdlc(line: Iterable<Bit>): HdlcEvent[] {
  const events: HdlcEvent[] = [];
  /** Bits since the last flag; null while hunting for one. */
  let bits: Bit[] | null = null;
  /** How many of `bits` came before the last zero, and so cannot be part of a flag or an abort. */
  let certain = 0;
  let ones = 0;
  for (const bit of line) {
    if (bit) {
      ones++;
      bits?.push(1);
      if (ones === ABORT_ONES) {
        if (bits && bits.length > ABORT_ONES) events.push({ type: "abort" });
        bits = null;
      }
      if (ones === IDLE_ONES) events.push({ type: "idle" });
      continue;
    }
    if (ones === FLAG_ONES) {
      if (bits && certain > 0) events.push(frameFrom(bits.slice(0, certain)));
      bits = [];
      certain = 0;
    } else if (bits) {
      certain = bits.length;
      if (ones !== ONES_BEFORE_INSERTED_ZERO) bits.push(0);
    }
    ones = 0;
  }
  return events;
}
