// What jsbeeb's own page offers to its console, how its machine is started, and how it is kept going when hidden.

import type { Lifetime } from "../base/lifetime.ts";
import { sleep, wallClock } from "../base/clock.ts";
import { CYCLES_PER_MS } from "../board/window.ts";
import type { Ticker } from "../board/worker-client.ts";
import { checkCore, CLEARING_CYCLES, type Core, Wrappers } from "../jsbeeb/core.ts";
import type { FittedEconet } from "../jsbeeb/plug-in.ts";

export interface JsbeebPage {
  processor?: Core;
  /** Pauses the page's loop, and with `true` opens the debugger. */
  stop(debug: boolean): void;
}

const LOADING = { pollMs: 10, limitMs: 30_000 };
/** A longer gap between ticks was a sleep, which is not made up. */
const LONGEST_GAP_MS = 250;
/** jsbeeb's URL parameters that give its machine something to do. It reads them from the fragment too. */
const ERRAND = /[?#&](autoboot|autochain|autorun|autotype|embedBasic|loadBasic|patch)(?![^=&#/])/;

export function processorOf(page: JsbeebPage): Promise<Core> {
  return whenLoaded(() => page.processor);
}

async function whenLoaded<Thing>(look: () => Thing | undefined): Promise<Thing> {
  for (let waitedMs = 0; waitedMs < LOADING.limitMs; waitedMs += LOADING.pollMs) {
    const found = look();
    if (found) return found;
    await sleep(wallClock, LOADING.pollMs);
  }
  throw new Error("No jsbeeb has started as window.processor. For a machine of your own, call fitEconet(cpu).");
}

/** To load a saved state of another model, jsbeeb sends the browser from its page to its page. */
function hasErrand(): boolean {
  const [visit] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  const cameFromItself = document.referrer.split("?")[0] === location.origin + location.pathname;
  return ERRAND.test(location.href) || (cameFromItself && visit?.type === "navigate");
}

/**
 * The ROMs look for the interface only as the machine starts. jsbeeb times its autoboot and typing by the machine's
 * clock, so a machine that is held back until the interface is in does all that it would have done. One that has
 * started already is restarted, unless that would undo what jsbeeb was asked to do with it.
 */
export class StartUp {
  readonly way: "held" | "restarted" | "left running";
  private isHeld: boolean;
  private restored: unknown;

  constructor(
    private readonly cpu: Core,
    lifetime: Lifetime,
  ) {
    checkCore(cpu);
    this.way = cpu.scheduler.epoch < CLEARING_CYCLES ? "held" : hasErrand() ? "left running" : "restarted";
    this.isHeld = this.way === "held";
    const wrappers = new Wrappers(cpu);
    lifetime.add(() => wrappers.removeAll());
    wrappers.wrap("execute", (inner) => (cycles) => this.isHeld || inner(cycles));
    wrappers.wrap("restoreState", (inner) => (state) => {
      if (this.isHeld) this.restored = state;
      inner(state);
    });
  }

  /** The page resets the 6502 once it has them. */
  async romsLoaded(): Promise<void> {
    await whenLoaded(() => this.cpu.pc);
  }

  /** Call as soon as the interface is in. The machine starts once `serving` has settled. */
  async finish({ pacer }: FittedEconet, serving: Promise<void>): Promise<void> {
    this.isHeld = false;
    // The interface has its own part of a saved state to take.
    if (this.restored) this.cpu.restoreState(this.restored);
    if (this.way === "held") pacer.waitFor(serving.catch(() => {}));
    await serving;
    if (this.way === "restarted") this.cpu.reset(true);
  }
}

/** Calls `loaded` for the first state that comes from a file, and not from the page's own rewinding. */
export function noticeLoadedState(cpu: Core, lifetime: Lifetime, loaded: () => void): void {
  const taken = new WeakSet<object>();
  const wrappers = new Wrappers(cpu);
  let noticed = false;
  lifetime.add(() => wrappers.removeAll());
  wrappers.wrap("snapshotState", (inner) => (options) => {
    const state = inner(options);
    taken.add(state);
    return state;
  });
  wrappers.wrap("restoreState", (inner) => (state) => {
    inner(state);
    if (noticed || taken.has(state as object)) return;
    noticed = true;
    loaded();
  });
}

/** jsbeeb pauses when its tab is hidden. This runs the machine meanwhile, unless the user had paused it. */
export class HiddenRunner implements Ticker {
  readonly periodMs = 10;
  private econet: FittedEconet | undefined;
  /** "starting" takes over from the page's pause. Any later one is a breakpoint's or the user's. */
  private state: "off" | "starting" | "running" | "stopped" = "off";
  private lastMs = 0;
  /** The epoch that our cycles will bring the machine to. */
  private expectedEpoch = 0;

  constructor(
    private readonly page: JsbeebPage,
    private readonly cpu: Core,
  ) {}

  watch(econet: FittedEconet, { signal }: Lifetime): void {
    this.econet = econet;
    // jsbeeb listens on the document, so these come before and after it.
    addEventListener("visibilitychange", () => this.noticeHiding(), { capture: true, signal });
    addEventListener("visibilitychange", () => this.noticeShowing(), { signal });
    this.noticeHiding();
  }

  tick(): void {
    const { cpu } = this;
    if (this.state === "running" && this.econet?.paused) this.state = "stopped";
    if (this.state === "off" || this.state === "stopped") return;
    const nowMs = performance.now();
    const cycles = Math.min(nowMs - this.lastMs, LONGEST_GAP_MS) * CYCLES_PER_MS;
    if (cycles < CYCLES_PER_MS * 2) return;
    this.lastMs = nowMs;
    this.state = "running";
    this.expectedEpoch += cycles;
    // The page goes on running it too while a disc or tape is turning.
    const pageIsAhead = cpu.scheduler.epoch > this.expectedEpoch + LONGEST_GAP_MS * CYCLES_PER_MS;
    if (!pageIsAhead && !cpu.execute(cycles)) this.state = "stopped";
  }

  private noticeHiding(): void {
    if (!document.hidden || this.state !== "off" || this.econet?.paused) return;
    // Until the page has run the machine itself, it may yet be fetching the disc to boot.
    if (this.cpu.scheduler.epoch === 0 && hasErrand()) return;
    this.state = "starting";
    this.lastMs = performance.now();
    this.expectedEpoch = this.cpu.scheduler.epoch;
  }

  private noticeShowing(): void {
    if (document.hidden) return;
    if (this.state === "stopped") this.page.stop(true);
    this.state = "off";
  }
}
