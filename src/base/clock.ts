import { type Check, having } from "./check.ts";

export type Cancel = () => void;

/** Time is passed in, so that the same classes run against the wall and in simulation. */
export interface Clock {
  /** Milliseconds since 1970. */
  nowMs(): number;
  after(delayMs: number, action: () => void): Cancel;
}

export const checkClock: Check<Clock> = having("a Clock", "nowMs", "after");

export const wallClock: Clock = {
  nowMs: () => Date.now(),
  after(delayMs, action) {
    const timer = setTimeout(action, delayMs);
    return () => clearTimeout(timer);
  },
};

export function sleep(clock: Clock, delayMs: number): Promise<void> {
  return new Promise((resolve) => clock.after(delayMs, resolve));
}
