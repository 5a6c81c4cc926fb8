import { type Check, satisfying } from "../base/check.ts";
import { CYCLES_PER_MS } from "./window.ts";

/** In kHz; 0 for none; "max" for frames whose bodies go as fast as the ROM can move them. */
export type ClockRate = number | "max";

export const DEFAULT_CLOCK_KHZ = 200;
export const MIN_CLOCK_KHZ = 10;
export const MAX_CLOCK_KHZ = 1000;

export const checkClockRate: Check<ClockRate> = satisfying(
  `0, "max" or from ${MIN_CLOCK_KHZ} to ${MAX_CLOCK_KHZ} kHz`,
  (rate) => rate === "max" || rate === 0 || (Number(rate) >= MIN_CLOCK_KHZ && Number(rate) <= MAX_CLOCK_KHZ),
  RangeError,
);

/** 6502 cycles per bit. It is a binary fraction, so that sums of it are exact on both sides of a window. */
export function bitCyclesAt(rate: ClockRate): number {
  const kHz = rate === "max" || rate === 0 ? DEFAULT_CLOCK_KHZ : rate;
  return Math.round((CYCLES_PER_MS / kHz) * 256) / 256;
}
