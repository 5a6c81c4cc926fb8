// HDLC at bit level: flags, zero insertion, least significant bit first, abort and idle.

import { CRC_BYTES, hasValidCrc } from "./crc.ts";

export const FLAG = 0x7e;
export const ABORT_ONES = 7;
export const IDLE_ONES = 15;
const ONES_BEFORE_INSERTED_ZERO = 5;
const FLAG_ONES = 6;
/** The receiver ignores anything shorter between two flags: page 4-556. */
export const SHORTEST_FRAME_BITS = 25;

export type Bit = 0 | 1;

export interface LineBit {
  bit: Bit;
  role: "flag" | "data" | "crc" | "inserted-zero";
  /** Index in the frame of the byte that this bit belongs to or was inserted in; -1 in a flag. */
  byteIndex: number;
}

export type HdlcEvent =
  /** `bytes` includes the CRC. A frame that is not a whole number of bytes is never valid. */
  | { type: "frame"; bytes: Uint8Array; valid: boolean }
  | { type: "abort" }
  | { type: "idle" }
  /** The line ends inside a frame. */
  | { type: "unfinished"; bytes: Uint8Array };

/** An event, with all that was received of its frame. */
export interface HdlcSpan {
  type: HdlcEvent["type"];
  bytes: Uint8Array;
  valid: boolean;
  /** In bits, without the inserted zeros. */
  length: number;
  /** Indexes on the line: of the last bit of the opening flag, and of the bit that ends the event. */
  start: number;
  end: number;
}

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

/** What a receiver makes of a run of line bits, and where. */
export function* readHdlc(line: Iterable<Bit>): Generator<HdlcSpan> {
  /** The bits since the last flag, eight to a number. */
  let packed: number[] = [];
  let [count, start, end, ones] = [0, 0, -1, 0];
  /** How many of them came before the last zero, and so cannot be part of a flag or an abort. */
  let certain = 0;
  let isHunting = true;
  const span = (type: HdlcSpan["type"], length: number): HdlcSpan => {
    const bytes = Uint8Array.from(packed.slice(0, Math.ceil(length / 8)));
    if (length % 8) bytes[length >> 3] &= (1 << (length % 8)) - 1;
    return { type, bytes, valid: type === "frame" && length % 8 === 0 && hasValidCrc(bytes), length, start, end };
  };
  for (const bit of line) {
    end++;
    if (!bit && ones === FLAG_ONES) {
      if (!isHunting && certain >= SHORTEST_FRAME_BITS) yield span("frame", certain);
      [packed, count, certain, start, isHunting] = [[], 0, 0, end, false];
    } else if (!isHunting) {
      if (!bit) certain = count;
      if (bit || ones !== ONES_BEFORE_INSERTED_ZERO) {
        if (count % 8 === 0) packed.push(0);
        packed[count >> 3] |= bit << (count++ % 8);
      }
    }
    ones = bit ? ones + 1 : 0;
    if (ones === ABORT_ONES) {
      if (!isHunting && count > ABORT_ONES) yield span("abort", count - ABORT_ONES);
      isHunting = true;
    }
    if (ones === IDLE_ONES) yield span("idle", 0);
  }
  if (!isHunting && certain > 0) yield span("unfinished", count - (count % 8));
}

export function decodeHdlc(line: Iterable<Bit>): HdlcEvent[] {
  return Array.from(readHdlc(line), ({ type, bytes, valid }) =>
    type === "frame" ? { type, bytes, valid } : type === "unfinished" ? { type, bytes } : { type },
  );
}
