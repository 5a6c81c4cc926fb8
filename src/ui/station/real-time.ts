import { CYCLES_PER_MS } from "../../board/window.ts";

export const TICK_MS = 10;
/** A longer gap between ticks was a sleep, which is not made up. */
const LONGEST_GAP_MS = 250;
const REVIEW_MS = 500;
/** Shares of the page's thread, taken by all its stations together, at which fewer and more fields are drawn. */
const OVERLOADED = 0.45;
const RELAXED = 0.3;
const MOST_FIELDS_PER_PICTURE = 9;
/** A frame takes about eight exchanges with the board. They run between ticks, where they cannot be timed. */
const FRAME_COST_MS = 1;

/** Stations on one page share a thread, so they share the decision to draw less. */
const load = { sinceMs: 0, busyMs: 0, fieldsPerPicture: 1 };

/** Turns ticks, however uneven, into 2 MHz. */
export class RealTime {
  private lastMs = performance.now();

  get fieldsPerPicture(): number {
    return load.fieldsPerPicture;
  }

  tick(execute: (cycles: number) => void): void {
    const nowMs = performance.now();
    const gapMs = nowMs - this.lastMs;
    this.lastMs = nowMs;
    execute((gapMs > LONGEST_GAP_MS ? TICK_MS : gapMs) * CYCLES_PER_MS);
    load.busyMs += performance.now() - nowMs;
    if (nowMs - load.sinceMs >= REVIEW_MS) reviewLoad(nowMs);
  }
}

export function chargeForFrame(): void {
  load.busyMs += FRAME_COST_MS;
}

function reviewLoad(nowMs: number): void {
  const share = load.busyMs / (nowMs - load.sinceMs);
  const change = share > OVERLOADED ? 2 : share < RELAXED ? -2 : 0;
  load.fieldsPerPicture = Math.min(MOST_FIELDS_PER_PICTURE, Math.max(1, load.fieldsPerPicture + change));
  load.sinceMs = nowMs;
  load.busyMs = 0;
}
