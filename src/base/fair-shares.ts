// How anything that can run out is shared among visitors: station numbers, disc space, logons, transfers, the printer's
// tray and tries at a password.
//
// A browser has a share. It makes up its own name and can pose as many, so the browsers at one address have a ceiling
// between them, which is high enough for a class, and so do all visitors together. The last quarter of each ceiling goes
// only to browsers that have little. The owner is no visitor, and has in reserve whatever lies above the last ceiling.

import type { Clock } from "./clock.ts";

export interface Visitor {
  browser: string;
  /** Where it is calling from. If that is not known, the browser's name stands for it. */
  address: string;
}

/** How much one browser, one address and all visitors have, or may have. */
export interface Amounts {
  browser: number;
  address: number;
  all: number;
}

export interface Held {
  visitor: Visitor;
  amount: number;
}

/** The last quarter of a ceiling is enough for this many browsers. */
const CLASS_SIZE = 32;

/** How much more a browser may take, given what it, its address and all have `used`. Below 0 if it has too much. */
export function shareLeft(limits: Amounts, used: Amounts): number {
  const beneath = (ceiling: "address" | "all"): number => {
    const [free, lastQuarter] = [limits[ceiling] - used[ceiling], limits[ceiling] / 4];
    const little = Math.max(1, lastQuarter / CLASS_SIZE);
    return Math.max(free - lastQuarter, Math.min(free, little - used.browser));
  };
  return Math.floor(Math.min(limits.browser - used.browser, beneath("address"), beneath("all")));
}

/** Adds the holdings up, and gives what any visitor has used. */
export function tally(holdings: Iterable<Held>): (visitor: Visitor) => Amounts {
  const [browsers, addresses] = [new Map<string, number>(), new Map<string, number>()];
  let all = 0;
  for (const { visitor, amount } of holdings) {
    browsers.set(visitor.browser, (browsers.get(visitor.browser) ?? 0) + amount);
    addresses.set(visitor.address, (addresses.get(visitor.address) ?? 0) + amount);
    all += amount;
  }
  return ({ browser, address }) => ({ browser: browsers.get(browser) ?? 0, address: addresses.get(address) ?? 0, all });
}

/**
 * For things that can be taken back, which anybody may have until they run out. This gives the one to take then: the
 * first of the browser that has most, among those that are over a limit. There is none if all are within their shares.
 */
export function firstToGiveWay<Thing extends Held>(limits: Amounts, holdings: readonly Thing[]): Thing | undefined {
  const usedBy = tally(holdings);
  const greediestFirst = holdings.toSorted((a, b) => usedBy(b.visitor).browser - usedBy(a.visitor).browser);
  const over = (level: keyof Amounts): Thing | undefined =>
    greediestFirst.find(({ visitor }) => usedBy(visitor)[level] > limits[level]);
  return over("browser") ?? over("address") ?? over("all");
}

const WRONG_TRIES: Amounts = { browser: 10, address: 128, all: 512 };
const TRY_COUNTS_FOR_MS = 60_000;

/** The wrong tries at one password. Each counts against its visitor's share for a minute. */
export class Tries {
  /** Oldest first. */
  private wrong: (Held & { atMs: number })[] = [];

  constructor(private readonly clock: Clock) {}

  /** 0 if the visitor may try now, and otherwise how soon it may next. One who must wait is not told if a guess is right. */
  waitMs(visitor: Visitor): number {
    const nowMs = this.clock.nowMs();
    // The computer's clock may have been put back.
    this.wrong = this.wrong.filter(({ atMs }) => atMs <= nowMs && nowMs < atMs + TRY_COUNTS_FOR_MS);
    if (shareLeft(WRONG_TRIES, tally(this.wrong)(visitor)) > 0) return 0;
    const oldest = this.wrong.find((each) => each.visitor.browser === visitor.browser) ?? this.wrong[0];
    return oldest.atMs + TRY_COUNTS_FOR_MS - nowMs;
  }

  countWrong(visitor: Visitor): void {
    this.wrong.push({ visitor, amount: 1, atMs: this.clock.nowMs() });
  }
}
