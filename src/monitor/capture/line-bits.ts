// Frames from the bits of a line, each with the place in the capture where it was found.

import { type Bit, readHdlc, SHORTEST_FRAME_BITS } from "../../adlc/hdlc.ts";
import { MAX_FRAME_BYTES } from "../../econet/frame.ts";
import { HISTORY_LIMITS } from "../history.ts";
import type { Flaw } from "../transaction.ts";
import { tooMuchToHold } from "./capture-error.ts";
import type { PastedFrame } from "./find-frames.ts";

const REMARK = /(?:[;#]|\/\/).*/g;
const NOT_BITS = /[^01\s,]/;
const WRITTEN_FLAG = /0(?:[\s,]{0,8}1){6}[\s,]{0,8}0/;

export interface LineBits {
  bits: Uint8Array;
  /** These two are given the index of a bit, and never a lower one than the time before. */
  lineOf(bit: number): number;
  timeOf(bit: number): string | undefined;
}

export function framesOnLine({ bits, lineOf, timeOf }: LineBits): PastedFrame[] {
  const frames: PastedFrame[] = [];
  for (const { type, bytes, length, start, end } of readHdlc(bits as Iterable<Bit>)) {
    if (type === "idle" && frames.length > 0) frames.at(-1)!.idleAfter = true;
    // Less than this is noise, or a driver being turned off.
    if (length < SHORTEST_FRAME_BITS) continue;
    const flaws: [boolean, Flaw][] = [
      [type === "abort", "Aborted"],
      [type === "unfinished", "Cut off"],
      [bytes.length > MAX_FRAME_BYTES, "Too long"],
      [length % 8 !== 0, "Stray bits"],
    ];
    const flaw = flaws.find(([applies]) => applies)?.[1];
    const pasted = { line: lineOf(start), time: timeOf(start), lastLine: lineOf(end), reversed: false, flaw };
    if (frames.push({ bytes: bytes.slice(0, MAX_FRAME_BYTES), pasted }) > HISTORY_LIMITS.frames) throw tooMuchToHold();
  }
  return frames;
}

/** Null unless the text is ones and zeros, in the order that they were sent, with a flag among them. */
export function writtenBits(written: string): LineBits | null {
  const text = written.replace(REMARK, "");
  if (NOT_BITS.test(text) || !WRITTEN_FLAG.test(text)) return null;
  const bits = new Uint8Array(text.length);
  let count = 0;
  for (const character of text) if (character === "0" || character === "1") bits[count++] = Number(character);
  let [at, line, passed] = [0, 1, 0];
  const lineOf = (bit: number): number => {
    for (; passed <= bit; at++) {
      if (text[at] === "\n") line++;
      else if (text[at] === "0" || text[at] === "1") passed++;
    }
    return line;
  };
  return { bits: bits.subarray(0, count), lineOf, timeOf: (bit) => `bit ${bit + 1}` };
}
