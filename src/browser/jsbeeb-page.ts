// What jsbeeb's own page offers to its console, and how its machine is kept going when the page would stop it.

import type { Lifetime } from "../base/lifetime.ts";
import { sleep, wallClock } from "../base/clock.ts";
import { CYCLES_PER_MS } from "../board/window.ts";
import type { Ticker } from "../board/worker-client.ts";
import { checkCore, type Core } from "../jsbeeb/core.ts";
import type { FittedEconet } from "../jsbeeb/plug-in.ts";

export interface JsbeebPage {
  processor?: Core;
  /** Pauses the page's loop, and with `true` opens the debugger. */
  stop(debug: boolean): void;
}

const LOADING = { pollMs: 50, limitMs: 30_000 };
/** A longer gap between ticks was a sleep, which is not made up. */
const LONGEST_GAP_MS = 250;

/** Waits for the page to make its machine and load the ROMs, after which it resets the 6502. */
export async function processorOf(page: JsbeebPage): Promise<Core> {
  for (let waitedMs = 0; !page.processor?.pc; waitedMs += LOADING.pollMs) {
    if (waitedMs >= LOADING.limitMs) {
      throw new Error("No jsbeeb has started as window.processor. For a machine of your own, call fitEconet(cpu).");
    }
    await sleep(wallClock, LOADING.pollMs);
  }
  checkCore(page.processor);
  return page.processor;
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
