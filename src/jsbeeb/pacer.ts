import type { BoardLink } from "../board/board-link.ts";
import type { WindowBus } from "../board/window-bus.ts";
import { type Activity, CYCLES_PER_MS, type RegisterWindow } from "../board/window.ts";
import type { BusAdapter } from "./bus-adapter.ts";
import type { Core, Wrappers } from "./core.ts";

/**
 * How far the 6502 may get ahead of the cycles that its host has asked for. It borrows, so that a frame is answered
 * now and not at the host's next slice; and it hangs back, so that a quick peer's delay costs no emulated time.
 */
const LEAD_CYCLES: Record<Activity, number> = {
  resting: 0,
  busy: 20 * CYCLES_PER_MS,
  waiting: -20 * CYCLES_PER_MS,
};
/** Time lost beyond this is not made up. */
const MAX_DEBT_CYCLES = 250 * CYCLES_PER_MS;

/** Stands in for `execute`. It runs the cycles asked for, across however many exchanges with the board they need. */
export class Pacer {
  private owedCycles = 0;
  /** The board's first window has been fetched already. */
  private roundTrips = 1;
  private attentionWanted = false;
  private state: "ready" | "running" | "exchanging" | "removed" = "ready";
  /** The host or its debugger has stopped the core, or has not yet started it. */
  private stoppedByHost = true;
  private stopUnreported = false;
  private readonly executeCore: (cycles: number) => boolean;

  constructor(
    private readonly cpu: Core,
    private readonly bus: WindowBus,
    private readonly adapter: BusAdapter,
    private readonly board: BoardLink,
    wrappers: Wrappers,
  ) {
    this.executeCore = wrappers.wrap("execute", () => (cycles) => this.execute(cycles));
    wrappers.wrap("stop", (inner) => () => {
      inner();
      this.stoppedByHost = true;
      this.stopUnreported = this.state === "running";
      this.owedCycles = 0;
    });
  }

  /** The board has news that the window open after `roundTrips` exchanges does not show. */
  attend(roundTrips: number): void {
    if (roundTrips !== this.roundTrips) return;
    this.attentionWanted = true;
    this.run();
  }

  /** Hands the board the accesses that a resting window would keep until it expired. A busy one ends soon enough. */
  flush(): void {
    if (this.state === "ready" && this.bus.window.activity === "resting") this.exchange();
  }

  remove(): void {
    this.state = "removed";
    this.cpu.targetCycles = this.cpu.currentCycles;
  }

  /** False only for a stop that the host would have seen without us. */
  private execute(cycles: number): boolean {
    if (!this.stopUnreported) {
      this.stoppedByHost = false;
      this.owedCycles = Math.min(this.owedCycles, MAX_DEBT_CYCLES) + cycles;
      this.run();
    }
    const stopped = this.stopUnreported;
    this.stopUnreported = false;
    return !stopped;
  }

  private run(): void {
    while (this.state === "ready" && !this.stoppedByHost) {
      const allowance = Math.floor(this.owedCycles + LEAD_CYCLES[this.bus.window.activity]);
      if (this.bus.spent || this.attentionWanted) this.exchange();
      else if (allowance > 0) this.runCore(allowance);
      else return;
    }
  }

  private runCore(cycles: number): void {
    const { cpu } = this;
    this.state = "running";
    cpu.targetCycles = cpu.currentCycles;
    try {
      this.executeCore(cycles);
    } finally {
      if (this.state === "running") this.state = "ready";
    }
    if (!this.stoppedByHost) this.owedCycles -= cycles - (cpu.targetCycles - cpu.currentCycles);
  }

  private exchange(): void {
    this.attentionWanted = false;
    this.roundTrips++;
    const answer = this.board.exchange(this.adapter.takeLog());
    if (!(answer instanceof Promise)) return this.adapter.open(answer);
    this.state = "exchanging";
    void answer.then((window) => this.resume(window));
  }

  private resume(window: RegisterWindow): void {
    if (this.state === "removed") return;
    this.state = "ready";
    this.adapter.open(window);
    this.run();
  }
}
