import { argument, callable, duration, having } from "./check.ts";
import type { Cancel, Clock } from "./clock.ts";

interface Timer {
  dueMs: number;
  action: (() => void) | null;
}

const DEFAULT_LIMIT_MS = 60_000;
const aFunction = callable();

/** Lets every pending promise reaction run. */
function settlePromises(): Promise<void> {
  return new Promise((resolve) => (globalThis.setImmediate ?? setTimeout)(() => resolve()));
}

/** A clock that moves only when asked to, and then as fast as the computer can go. */
export class SimulatedClock implements Clock {
  /** @internal Gives whatever would help to explain a wait that has timed out. */
  scene = (): string => "";
  /** Latest first, so that the next one due is popped. */
  private timers: Timer[] = [];
  private cancellations = 0;
  private elapsed = 0;

  constructor(private readonly startMs: number = Date.UTC(2026, 0, 1, 12)) {
    argument("startMs", startMs, duration);
  }

  get elapsedMs(): number {
    return this.elapsed;
  }

  nowMs(): number {
    return this.startMs + this.elapsed;
  }

  after(delayMs: number, action: () => void): Cancel {
    argument("delayMs", delayMs, duration);
    argument("action", action, aFunction);
    const timer: Timer = { dueMs: this.elapsed + Math.max(0, delayMs), action };
    let low = 0;
    let high = this.timers.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.timers[middle].dueMs > timer.dueMs) low = middle + 1;
      else high = middle;
    }
    this.timers.splice(low, 0, timer);
    return () => this.cancel(timer);
  }

  async advance(durationMs: number): Promise<void> {
    let over = false;
    this.after(argument("durationMs", durationMs, duration), () => (over = true));
    await this.until(() => over, Infinity);
  }

  /** Runs until `condition` holds. Rejects if that takes more than `limitMs` of simulated time. */
  async until(condition: () => unknown, limitMs: number = DEFAULT_LIMIT_MS): Promise<void> {
    argument("condition", condition, aFunction);
    const deadlineMs = this.elapsed + argument("limitMs", limitMs, duration);
    await settlePromises();
    while (!condition()) {
      const timer = this.nextTimer(deadlineMs);
      if (!timer) throw new Error(`Still waiting after ${limitMs} simulated ms for ${condition}${this.scene()}`);
      this.elapsed = timer.dueMs;
      timer.action?.();
      await settlePromises();
    }
  }

  /** Runs until `work` settles, and gives its result. */
  async finish<T>(work: Promise<T>, limitMs: number = DEFAULT_LIMIT_MS): Promise<T> {
    argument("work", work, having<Promise<T>>("a promise", "then"));
    let settled = false;
    const note = (): boolean => (settled = true);
    work.then(note, note);
    await this.until(() => settled, limitMs);
    return work;
  }

  /** Most timers are timeouts that never come due. Left in the list, they would slow every insertion. */
  private cancel(timer: Timer): void {
    timer.action = null;
    if (2 * ++this.cancellations < this.timers.length) return;
    this.timers = this.timers.filter(({ action }) => action);
    this.cancellations = 0;
  }

  private nextTimer(deadlineMs: number): Timer | undefined {
    while (this.timers.at(-1)?.action === null) this.timers.pop();
    return (this.timers.at(-1)?.dueMs ?? Infinity) <= deadlineMs ? this.timers.pop() : undefined;
  }
}
