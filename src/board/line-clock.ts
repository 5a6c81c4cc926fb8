import { CYCLES_PER_MS } from "./window.ts";

/** In kHz; 0 for none; "max" for frames whose bodies go as fast as the ROM can move them. */
export type ClockRate = number | "max";

export const DEFAULT_CLOCK_KHZ = 200;
export const MIN_CLOCK_KHZ = 10;
export const MAX_CLOCK_KHZ = 1000;

/** Short enough that the ROMs' tightest loops never find the FIFO wanting. */
const PACED_TICK_CYCLES = 8;
/** Scouts, and the addresses that the ROMs pick through one NMI at a time, keep to the ordinary clock. */
const UNPACED_BYTES = 16;
/** A program that stops serving the FIFO gets its overrun or underrun after this long. */
const STALL_CYCLES = 100 * CYCLES_PER_MS;

export function checkClockRate(rate: ClockRate): void {
  if (rate === "max" || rate === 0 || (rate >= MIN_CLOCK_KHZ && rate <= MAX_CLOCK_KHZ)) return;
  throw new RangeError(`The clock must be 0, "max" or from ${MIN_CLOCK_KHZ} to ${MAX_CLOCK_KHZ} kHz, not ${rate}`);
}

/** 6502 cycles per bit. It is a binary fraction, so that sums of it are exact on both sides of a window. */
export function bitCyclesAt(rate: ClockRate): number {
  const kHz = rate === "max" || rate === 0 ? DEFAULT_CLOCK_KHZ : rate;
  return Math.round((CYCLES_PER_MS / kHz) * 256) / 256;
}

/** The byte times of one frame, in one direction. */
export class ByteClock {
  /** Infinity while stopped. */
  nextCycle = Infinity;
  paced = false;
  private rate: ClockRate = DEFAULT_CLOCK_KHZ;
  private byteCycles = 8 * bitCyclesAt(this.rate);
  private progress = { bytes: 0, cycle: 0 };

  get running(): boolean {
    return this.nextCycle !== Infinity;
  }

  get tickCycles(): number {
    return this.paced ? PACED_TICK_CYCLES : this.byteCycles;
  }

  /** When `review` must next be called. */
  get reviewCycle(): number {
    return this.paced && this.running ? this.progress.cycle + STALL_CYCLES : Infinity;
  }

  setRate(rate: ClockRate): void {
    this.rate = rate;
    this.byteCycles = 8 * bitCyclesAt(rate);
  }

  start(cycle: number, byteTimesAhead: number): void {
    this.nextCycle = cycle + byteTimesAhead * this.byteCycles;
    this.progress = { bytes: 0, cycle };
  }

  stop(): void {
    this.nextCycle = Infinity;
    this.paced = false;
  }

  tick(): void {
    this.nextCycle += this.tickCycles;
  }

  /** The cycle of the tick that follows `ticks` more. */
  cycleAfter(ticks: number): number {
    return this.nextCycle + ticks * this.tickCycles;
  }

  /** Bytes that may pass before `review` must be called. */
  bytesBeforeReview(passed: number): number {
    return this.rate === "max" && passed <= UNPACED_BYTES ? UNPACED_BYTES - passed : Infinity;
  }

  /** Decides whether the ticks to come wait for the 6502. */
  review(cycle: number, passed: number, inBody: boolean): void {
    if (passed !== this.progress.bytes) this.progress = { bytes: passed, cycle };
    const stalled = cycle >= this.progress.cycle + STALL_CYCLES;
    this.paced = this.rate === "max" && inBody && passed > UNPACED_BYTES && !stalled;
  }
}
