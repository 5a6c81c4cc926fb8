// Lets the CRC decide which channel is the clock, which is the data, and which way up each was probed.

import { type Bit, readHdlc } from "../../adlc/hdlc.ts";
import { CaptureError } from "./capture-error.ts";
import type { LineBits } from "./line-bits.ts";
import type { Channel, Samples } from "./samples.ts";

/** Shared among all the readings that are tried, so that many busy channels take no longer than two. */
const TRIAL_BITS = 16_000_000;
/** Fewer changes than this cannot be a flag and the start of a frame. */
const FEWEST_CHANGES = 3;

interface Reading {
  clock: Channel;
  data: Channel;
  edge: "rising" | "falling";
  inverted: boolean;
}

/** The index in the clock's changes of the first edge that takes a bit. Every second change from there takes one. */
function firstEdge({ clock, edge }: Reading): number {
  return clock.firstLevel ^ Number(edge === "falling");
}

/** Each bit is the level just before its edge, since the data may change in the same sample. */
function bitsOf(reading: Reading, from: number = 0, limit: number = Infinity): Uint8Array {
  const { clock, data, inverted } = reading;
  const first = firstEdge(reading) + 2 * from;
  const bits = new Uint8Array(Math.max(0, Math.min(limit, Math.ceil((clock.changes.length - first) / 2))));
  for (let at = 0, changes = 0; at < bits.length; at++) {
    while (changes < data.changes.length && data.changes[changes] < clock.changes[first + 2 * at]) changes++;
    bits[at] = (data.firstLevel ^ changes ^ Number(inverted)) & 1;
  }
  return bits;
}

/** How many frames have a good CRC, and how many are at least whole bytes, from just before the data first changes. */
function tried(reading: Reading, limit: number): { reading: Reading; good: number; whole: number } {
  const { clock, data } = reading;
  const from = Math.max(0, (clock.changes.findIndex((line) => line >= data.changes[0]) >> 1) - 2);
  let [good, whole] = [0, 0];
  for (const { type, valid, length } of readHdlc(bitsOf(reading, from, limit) as Iterable<Bit>)) {
    if (valid) good++;
    if (type === "frame" && length % 8 === 0) whole++;
  }
  return { reading, good, whole };
}

/** The usual way up comes first, and so wins a tie. */
function readingsOf(active: Channel[]): Reading[] {
  const pairs = active.flatMap((clock) =>
    active.filter((data) => data.changes.length < clock.changes.length).map((data) => ({ clock, data })),
  );
  return [false, true].flatMap((inverted) =>
    (["rising", "falling"] as const).flatMap((edge) => pairs.map((pair) => ({ ...pair, edge, inverted }))),
  );
}

/** `note` says which channel was taken for which. Throws if that cannot be told. */
export function lineAmong({ channels, secondsAt }: Samples): LineBits & { note: string } {
  const active = channels.filter(({ changes }) => changes.length >= FEWEST_CHANGES);
  if (active.length < 2) {
    const changing = active.length === 0 ? "No channel keeps changing" : `Only ${active[0].name} keeps changing`;
    throw new CaptureError(`${changing}. Both the clock and the data are needed, while a station sends.`);
  }
  const readings = readingsOf(active);
  const [best] = readings
    .map((reading) => tried(reading, Math.ceil(TRIAL_BITS / readings.length)))
    .filter(({ good, reading }) => good > 0 || (active.length === 2 && !reading.inverted))
    .sort((a, b) => b.good - a.good || b.whole - a.whole);
  if (!best) {
    throw new CaptureError(
      `No two of ${active.map(({ name }) => name).join(", ")} give a frame with a good CRC, so the clock and the ` +
        "data cannot be told. Export those two alone, sampled at least four times in each half of the clock.",
    );
  }
  const { reading, good } = best;
  const { clock, data, edge, inverted } = reading;
  const lineOf = (bit: number): number => clock.changes[firstEdge(reading) + 2 * bit];
  return {
    bits: bitsOf(reading),
    lineOf,
    timeOf: (bit) => secondsAt(lineOf(bit))?.toFixed(6).concat(" s"),
    note:
      `Took ${clock.name} for the clock, at its ${edge} edge, and ${data.name} for the data${inverted ? ", inverted" : ""}.` +
      (good > 0
        ? ""
        : " No good CRC confirms that: check the probes, and that each half of the clock has several samples."),
  };
}
