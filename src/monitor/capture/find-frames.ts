// Lets the CRC decide where pasted frames begin and end, and which way round their bits were written.

import { CRC_BYTES, CRC_PRESET, CRC_RESIDUE, crcStep, hasValidCrc } from "../../adlc/crc.ts";
import { FLAG } from "../../adlc/hdlc.ts";
import { ADDRESS_BYTES, MAX_FRAME_BYTES } from "../../econet/frame.ts";
import { HISTORY_LIMITS } from "../history.ts";
import type { Pasted } from "../transaction.ts";
import { CaptureError, tooMuchToHold } from "./capture-error.ts";
import type { Block, Run } from "./hex-lines.ts";

/** An analyser that takes the first bit on the line as the highest shows every byte "reversed". */
export type BitOrder = "auto" | "as-written" | "reversed";

export interface PastedFrame {
  /** The right way round. */
  bytes: Uint8Array;
  pasted: Pasted;
  /** The line is known to have gone idle before the next frame. */
  idleAfter?: boolean;
}

interface Reading extends Omit<Run, "bytes"> {
  written: Uint8Array;
  /** Null when no bit order gives a good CRC. */
  reversed: boolean | null;
  flagged: boolean;
}

const SHORTEST_FRAME_BYTES = ADDRESS_BYTES + CRC_BYTES;
/** Keeps the search linear on a long line of damaged frames. */
const FLAGS_TO_CROSS_AFTER_DAMAGE = 16;
const AS_WRITTEN = Uint8Array.from({ length: 256 }, (_, byte) => byte);
const REVERSED = AS_WRITTEN.map((byte) => parseInt([...byte.toString(2).padStart(8, "0")].reverse().join(""), 2));
const ORDERS_TO_TRY: Record<BitOrder, boolean[]> = { auto: [false, true], "as-written": [false], reversed: [true] };

export function reverseBits(bytes: Uint8Array): Uint8Array {
  return bytes.map((byte) => REVERSED[byte]);
}

function orderThatFits(written: Uint8Array, orders: boolean[]): boolean | null {
  return orders.find((reversed) => hasValidCrc(reversed ? reverseBits(written) : written)) ?? null;
}

/** The shortest good frame that begins at one of `starts`, and ends at a flag byte or the end of the line. */
function nextGoodFrame(
  written: Uint8Array,
  starts: number[],
  orders: boolean[],
  flagsToCross: number,
): { start: number; end: number; reversed: boolean } | undefined {
  const tries = starts.flatMap((start) => orders.map((reversed) => ({ start, reversed, crc: CRC_PRESET })));
  for (let end = Math.min(...starts) + 1; end <= written.length && flagsToCross >= 0; end++) {
    const atBoundary = end === written.length || written[end] === FLAG;
    for (const attempt of tries) {
      const { start, reversed } = attempt;
      if (start >= end) continue;
      attempt.crc = crcStep(attempt.crc, (reversed ? REVERSED : AS_WRITTEN)[written[end - 1]]);
      if (atBoundary && attempt.crc === CRC_RESIDUE && end - start >= SHORTEST_FRAME_BYTES) {
        return { start, end, reversed };
      }
    }
    if (atBoundary) flagsToCross--;
  }
  return undefined;
}

/** A plain 7E may be a flag, or part of a frame such as one for station 126. */
function splitAtFlagBytes(written: Uint8Array, orders: boolean[]): Pick<Reading, "written" | "reversed">[] {
  const found: Pick<Reading, "written" | "reversed">[] = [];
  const startsWithFlag = written[0] === FLAG && (written[1] === FLAG || written.at(-1) === FLAG);
  let flagsToCross = Infinity;
  for (let at = 0; at < written.length;) {
    let body = at;
    while (written[body] === FLAG) body++;
    if (body === written.length) break;
    // The frame's own addresses can begin with 7E.
    const starts = Array.from({ length: ADDRESS_BYTES + 1 }, (_, back) => body - back).filter((start) => start >= at);
    const good = nextGoodFrame(written, starts, orders, flagsToCross);
    if (!good && at === 0 && !startsWithFlag) return [{ written, reversed: null }];
    const flag = written.indexOf(FLAG, body);
    at = good?.end ?? (flag < 0 ? written.length : flag);
    found.push({ written: written.slice(good?.start ?? body, at), reversed: good?.reversed ?? null });
    if (!good) flagsToCross = FLAGS_TO_CROSS_AFTER_DAMAGE;
  }
  return found;
}

function readRun({ bytes, ...where }: Run, flagged: boolean, orders: boolean[]): Reading[] {
  const written = Uint8Array.from(bytes);
  const reversed = orderThatFits(written, orders);
  if (reversed !== null || !written.includes(FLAG)) return [{ ...where, written, reversed, flagged }];
  return splitAtFlagBytes(written, orders).map((part) => ({ ...part, ...where, flagged }));
}

function readBlock({ runs, flagged }: Block, orders: boolean[], tally: { frames: number }): Reading[] {
  const separate = runs.flatMap((run) => {
    const readings = readRun(run, flagged, orders);
    tally.frames += readings.length;
    if (tally.frames > HISTORY_LIMITS.frames) throw tooMuchToHold();
    return readings;
  });
  const length = runs.reduce((total, { bytes }) => total + bytes.length, 0);
  if (runs.length === 1 || length > MAX_FRAME_BYTES || separate.some(({ reversed }) => reversed !== null)) {
    return separate;
  }
  const joined = readRun({ ...runs[0], bytes: runs.flatMap(({ bytes }) => bytes) }, flagged, orders);
  return joined.every(({ reversed }) => reversed !== null) ? joined : separate;
}

export function findFrames(blocks: Block[], order: BitOrder): PastedFrame[] {
  const tally = { frames: 0 };
  const readings = blocks.flatMap((block) => readBlock(block, ORDERS_TO_TRY[order], tally));
  const votes = readings.reduce((sum, { reversed }) => (reversed === null ? sum : sum + (reversed ? 1 : -1)), 0);
  return readings.map(({ line, time, written, reversed: proved, flagged }) => {
    if (written.length > MAX_FRAME_BYTES) {
      const place = { line, column: 1, length: 0 };
      throw new CaptureError(`this frame has ${written.length} bytes; the limit is ${MAX_FRAME_BYTES}.`, place);
    }
    // A damaged frame was most likely written as its good neighbours were.
    const reversed = proved ?? (order === "auto" ? (votes === 0 ? flagged : votes > 0) : order === "reversed");
    return { bytes: reversed ? reverseBits(written) : written, pasted: { line, time, reversed } };
  });
}
