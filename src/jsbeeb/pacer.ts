// Keeps the 6502 in step with a board that may be in another thread.
//
// The host (jsbeeb's page, or ours) asks for a slice of cycles, and expects them to have run when the call returns. But
// the 6502 can only run for as long as its window on the board lasts (see board/window.ts). When that is used up, or
// "spent", it must hand the board its log and wait for a new one. That swap is an exchange, and from a Worker the
// answer comes later. So the pacer counts the cycles asked for as a debt, runs what it can at once, and runs the rest
// as each answer comes. The host sees an ordinary core, whose breakpoints and single steps work. The ROM never sees a
// wait, because no emulated time passes during one.

import { messageOf } from "../base/text.ts";
import type { BoardClient } from "../board/board-client.ts";
import type { StationEvent } from "../board/networked-board.ts";
import type { WindowBus } from "../board/window-bus.ts";
import { type Activity, CYCLES_PER_MS, type RegisterWindow } from "../board/window.ts";
import type { BusAdapter } from "./bus-adapter.ts";
import type { Core, Wrappers } from "./core.ts";
import { Snapshots } from "./snapshots.ts";

/**
 * How far the 6502 may get ahead of the cycles that its host has asked for. It borrows, so that a frame is answered
 * now and not at the host's next slice; and it hangs back, so that a quick peer's delay costs no emulated time.
 */
const LEAD_CYCLES: Record<Activity, number> = {
  resting: 0,
  busy: 20 * CYCLES_PER_MS,
  waiting: -20 * CYCLES_PER_MS,
};
/**
 * Until this much is owed, the board may keep a window back while a peer answers. That saves the exchange which the
 * answer would need, and the 6502 spends no time looking for it. Past this, the 6502 runs through the wait to catch up.
 */
const PATIENCE_CYCLES = 50 * CYCLES_PER_MS;
/** Time lost beyond this is not made up. */
const MAX_DEBT_CYCLES = 250 * CYCLES_PER_MS;
/** The most that counts as a debugger's step, and not as a slice of running time. */
const STEP_CYCLES = { whileRunning: 7, whilePaused: 1 * CYCLES_PER_MS };

/** Has the last word on how far the 6502 runs, whatever the host asks for. */
export interface Brake {
  /** `usual` is how many cycles would be run now without it. */
  allowance(usual: number): number;
}

/** Stands in for `execute`. It runs the cycles asked for, across however many exchanges with the board they need. */
export class Pacer {
  /** The host or a breakpoint has stopped the core, and no slice has been asked for since. */
  paused = false;
  brake: Brake | null = null;
  /** The host's last call was for a slice, so the 6502 may run between its calls. */
  private freeRunning = false;
  private owedCycles = 0;
  /** The board's first window has been fetched already. */
  private roundTrips = 1;
  private attentionWanted = false;
  private state: "ready" | "running" | "exchanging" | "removed" = "ready";
  private awaited: Promise<void> | null = null;
  private stopUnreported = false;
  private readonly snapshots: Snapshots;
  private readonly executeCore: (cycles: number) => boolean;

  constructor(
    private readonly cpu: Core,
    private readonly bus: WindowBus,
    private readonly adapter: BusAdapter,
    private readonly board: BoardClient,
    wrappers: Wrappers,
    private readonly emit: (event: StationEvent) => void,
  ) {
    const stopCore = cpu.stop.bind(cpu);
    this.executeCore = cpu.execute.bind(cpu);
    this.snapshots = new Snapshots(cpu, adapter, board, wrappers, () => {
      this.attentionWanted = true;
      stopCore();
    });
    wrappers.wrap("execute", () => (cycles) => this.execute(cycles));
    wrappers.wrap("stop", () => () => {
      stopCore();
      this.stopRunningFree();
      this.stopUnreported = this.state === "running";
      this.setPaused(true);
    });
    wrappers.wrap("restoreState", (inner) => (state) => {
      this.stopRunningFree();
      this.stopUnreported = false;
      inner(state);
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
    const due = this.paused || this.bus.activity === "resting";
    if (due && this.state === "ready" && this.adapter.attached) this.exchange();
  }

  /** Runs nothing more until the promise has resolved. */
  waitFor(promise: Promise<void> | undefined): void {
    if (!promise) return;
    this.awaited = promise.finally(() => {
      this.awaited = null;
      this.run();
    });
  }

  get lineInUse(): boolean {
    return this.bus.activity !== "resting";
  }

  /** How long the line has been out of use. Negative while it is in use, or the board may have news of it. */
  get restedCycles(): number {
    const isCurrent = this.state === "ready" && !this.bus.spent && !this.attentionWanted;
    return isCurrent && !this.lineInUse ? this.adapter.cyclesInActivity : -1;
  }

  /** Runs what the brake now allows. */
  setBrake(brake: Brake | null): void {
    this.brake = brake;
    this.owedCycles = 0;
    this.run();
  }

  /** Scouts for a machine that will not run are refused, and not kept waiting. */
  setRefusing(refusing: boolean): void {
    if (this.state !== "removed") this.board.setMachineState({ paused: refusing });
  }

  remove(): void {
    this.state = "removed";
    this.snapshots.remove();
    this.cpu.targetCycles = this.cpu.currentCycles;
  }

  private get canRun(): boolean {
    return this.state === "ready" && !this.awaited;
  }

  /** False only for a stop that the host would have seen without us. */
  private execute(cycles: number): boolean {
    const { cpu, paused } = this;
    if (this.snapshots.previewing) return this.executeCore(cycles);
    if (!this.stopUnreported) {
      if (!this.adapter.attached) this.snapshots.rejoin();
      // A host may also ask for cycles by moving the target.
      const asked = cycles + cpu.targetCycles - cpu.currentCycles;
      const isStep = paused ? asked <= STEP_CYCLES.whilePaused : cycles > 0 && asked <= STEP_CYCLES.whileRunning;
      if (isStep) this.step(cycles);
      else this.runSlice(asked);
    }
    const stopped = this.stopUnreported;
    this.stopUnreported = false;
    return !stopped;
  }

  /** Runs what the bare core would, and nothing afterwards. What must wait for the Worker is not run at all. */
  private step(cycles: number): void {
    const { cpu, bus } = this;
    this.stopRunningFree();
    cpu.targetCycles += cycles;
    while (this.canRun && !this.stopUnreported && cpu.currentCycles < cpu.targetCycles) {
      if (bus.spent) this.exchange();
      else this.runCore(0);
    }
    cpu.targetCycles = Math.min(cpu.targetCycles, cpu.currentCycles);
    if (this.state === "ready" && (bus.spent || this.attentionWanted)) this.exchange();
  }

  private runSlice(cycles: number): void {
    this.cpu.targetCycles = this.cpu.currentCycles;
    this.setPaused(false);
    this.freeRunning = true;
    this.owedCycles = Math.min(this.owedCycles, MAX_DEBT_CYCLES) + cycles;
    this.run();
  }

  private run(): void {
    const { cpu, bus } = this;
    while (this.canRun && this.freeRunning) {
      const usual = Math.floor(this.owedCycles + LEAD_CYCLES[bus.activity]);
      const allowance = this.brake?.allowance(usual) ?? usual;
      if (bus.spent || this.attentionWanted) this.exchange();
      else if (allowance <= 0) {
        // Time that is lost to a brake is not made up.
        if (usual > 0) this.owedCycles = 0;
        return;
      } else {
        this.runCore(allowance);
        if (this.freeRunning) this.owedCycles -= allowance - (cpu.targetCycles - cpu.currentCycles);
        cpu.targetCycles = cpu.currentCycles;
        // After a breakpoint, the first step must find a window open.
        if (this.paused && bus.spent && this.state === "ready") this.exchange();
      }
    }
  }

  private runCore(cycles: number): void {
    this.state = "running";
    this.adapter.debugging = false;
    try {
      this.executeCore(cycles);
    } finally {
      if (this.state === "running") this.state = "ready";
      this.adapter.debugging = this.paused;
    }
  }

  private stopRunningFree(): void {
    this.freeRunning = false;
    this.owedCycles = 0;
  }

  private setPaused(paused: boolean): void {
    if (paused === this.paused) return;
    this.paused = paused;
    // A breakpoint on a read or a write stops the core at the end of its instruction, whose other accesses are real.
    this.adapter.debugging = paused && this.state !== "running";
    this.board.setMachineState({ paused });
  }

  private exchange(): void {
    this.attentionWanted = false;
    this.roundTrips++;
    const patienceMs = this.freeRunning ? (PATIENCE_CYCLES - this.owedCycles) / CYCLES_PER_MS : 0;
    const answer = this.board.exchange(this.adapter.takeLog(), patienceMs);
    if (!(answer instanceof Promise)) return this.adapter.open(answer);
    this.state = "exchanging";
    void answer.then(
      (window) => this.resume(window),
      (error: unknown) => this.giveUp(error),
    );
  }

  /** The log has gone and no window will come, so the 6502 can never go on. */
  private giveUp(error: unknown): void {
    if (this.state === "removed") return;
    this.emit({ type: "error", text: `The Econet board failed: ${messageOf(error)}`, fatal: true });
  }

  private resume(window: RegisterWindow): void {
    if (this.state === "removed") return;
    this.state = "ready";
    this.adapter.open(window);
    this.run();
  }
}
