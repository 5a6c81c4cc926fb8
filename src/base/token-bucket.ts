import type { Clock } from "./clock.ts";

const MAX_KEYS = 4096;

export interface Rate {
  perSecond: number;
  /** The most that can be saved up, and what there is at first. */
  burst: number;
}

/** Limits a rate: overall, or for each key if one is given. What is refused costs nothing. */
export class TokenBucket {
  /** Least recently used first. A key that is not here has a full bucket. */
  private readonly levels = new Map<string, { left: number; atMs: number }>();

  constructor(
    private readonly clock: Clock,
    readonly rate: Rate,
  ) {}

  /** How long until there is that much to spend; 0 if there is now. */
  waitMs(amount: number, key: string = ""): number {
    return Math.max(0, (1000 * (amount - this.left(key))) / this.rate.perSecond);
  }

  /** Whether there was that much to spend. */
  spend(amount: number, key: string = ""): boolean {
    const left = this.left(key) - amount;
    if (left < 0) return false;
    this.levels.delete(key);
    this.levels.set(key, { left, atMs: this.clock.nowMs() });
    if (this.levels.size > MAX_KEYS) this.levels.delete(this.levels.keys().next().value!);
    return true;
  }

  private left(key: string): number {
    const { perSecond, burst } = this.rate;
    const level = this.levels.get(key);
    if (!level) return burst;
    const nowMs = this.clock.nowMs();
    // The computer's clock may have been put back.
    level.atMs = Math.min(level.atMs, nowMs);
    return Math.min(burst, level.left + ((nowMs - level.atMs) * perSecond) / 1000);
  }
}
