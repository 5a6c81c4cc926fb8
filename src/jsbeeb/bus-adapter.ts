import { type ModelName, NO_PORT, Port, portAt } from "../board/address-decode.ts";
import type { WindowBus } from "../board/window-bus.ts";
import type { AccessLog, Activity, RegisterWindow } from "../board/window.ts";
import { BoardSetup, type BusWrite } from "./board-setup.ts";
import { answerDebugger, type NmiDriver, shareNmi } from "./core-differences.ts";
import type { Core, ScheduledTask, Wrappers } from "./core.ts";

/** While this is set, a Master's reads of the I/O pages come from ROM. */
const ACCCON_TST = 0x40;

/** Puts a `WindowBus` on the 6502's bus and its NMI line, and stops the 6502 whenever the window is spent. */
export class BusAdapter {
  readonly setup = new BoardSetup();
  /** The 6502 is paused, so whatever reads the bus is the debugger. */
  debugging = false;
  /** The scheduler's epoch at the board's cycle 0. */
  private origin: number;
  /** The board's cycle when it was taken off the bus; null while it is on. */
  private detachedCycle: number | null = null;
  /** Writes from outside the 6502, such as a reset, that came between two windows. Null while a window is open. */
  private deferred: BusWrite[] | null = null;
  private readonly timer: ScheduledTask;
  private timerCycle = Infinity;
  private readonly setNmi: NmiDriver;
  private readonly stopCore: () => void;
  private untouchedSinceReset = false;
  private activity: Activity = "resting";
  private activityBegan = 0;

  constructor(
    private readonly cpu: Core,
    private readonly bus: WindowBus,
    model: ModelName,
    wrappers: Wrappers,
  ) {
    this.origin = cpu.scheduler.epoch;
    this.stopCore = cpu.stop.bind(cpu);
    this.setNmi = shareNmi(cpu, wrappers);
    this.timer = cpu.scheduler.newTask(() => {
      this.timerCycle = Infinity;
      bus.advanceTo(this.cycle);
      this.update();
    });
    const portToRead = (address: number): number => (cpu.acccon & ACCCON_TST ? NO_PORT : portAt(model, address, false));
    answerDebugger(cpu, wrappers, (address) => {
      const port = portToRead(address);
      return port === NO_PORT ? undefined : this.peek(port);
    });
    wrappers.wrap("readDevice", (inner) => (address) => {
      const port = portToRead(address);
      return port === NO_PORT ? inner(address) : this.read(port);
    });
    wrappers.wrap("writeDevice", (inner) => (address, value) => {
      const port = portAt(model, address, true);
      if (port === NO_PORT) inner(address, value);
      else this.write(port, value);
    });
    wrappers.wrap("reset", (inner) => (hard) => {
      inner(hard);
      // jsbeeb resets after every instruction for as long as BREAK is held, and forgets any stop each time.
      if (this.untouchedSinceReset) this.update();
      else this.write(Port.reset, 0);
    });
    this.update();
  }

  get attached(): boolean {
    return this.detachedCycle === null;
  }

  /** For how long the line has been doing what it is doing now. */
  get cyclesInActivity(): number {
    return this.cycle - this.activityBegan;
  }

  takeLog(): AccessLog {
    this.deferred = [];
    return this.bus.takeLog(this.cycle);
  }

  open(window: RegisterWindow): void {
    const { deferred } = this;
    this.deferred = null;
    this.bus.open(window);
    for (const [port, value] of deferred ?? []) this.bus.write(port, value, this.cycle);
    this.update();
  }

  /** Until `attach`, the 6502 sees a chip with nothing to report, and the board's time stands still. */
  detach(): void {
    this.detachedCycle = this.cycle;
    this.untouchedSinceReset = false;
    this.timer.cancel();
    this.timerCycle = Infinity;
  }

  attach(): void {
    this.origin = this.cpu.scheduler.epoch - this.cycle;
    this.detachedCycle = null;
    this.setNmiWithNoEdge(this.bus.nmi);
    this.update();
  }

  /** Calls `look` with the NMI line as it would be with no board. */
  hidingNmi<Result>(look: () => Result): Result {
    this.setNmi(false);
    try {
      return look();
    } finally {
      this.setNmiWithNoEdge(this.attached && this.bus.nmi);
    }
  }

  write(port: number, value: number): void {
    this.setup.note(port, value);
    if (!this.attached) return;
    if (this.deferred) this.deferred.push([port, value]);
    else this.bus.write(port, value, this.cycle);
    this.untouchedSinceReset = port === Port.reset;
    this.update();
  }

  remove(): void {
    this.timer.cancel();
    this.setNmi(false);
  }

  private get cycle(): number {
    return this.detachedCycle ?? this.cpu.scheduler.epoch - this.origin;
  }

  private peek(port: number): number {
    return this.attached || port > Port.fifoLast ? this.bus.peek(port) : 0;
  }

  private read(port: number): number {
    if (this.debugging) return this.peek(port);
    if (port > Port.fifoLast) this.setup.note(port, 0);
    if (!this.attached) return this.peek(port);
    const value = this.bus.read(port, this.cycle);
    this.untouchedSinceReset = false;
    this.update();
    return value;
  }

  private setNmiWithNoEdge(level: boolean): void {
    const { _nmiEdge } = this.cpu;
    this.setNmi(level);
    this.cpu._nmiEdge = _nmiEdge;
  }

  private update(): void {
    const { bus } = this;
    if (!this.attached) return;
    this.setNmi(bus.nmi && !this.untouchedSinceReset);
    // The pacer decides how far to run by the line's activity.
    if (bus.spent || bus.activity !== this.activity) this.stopCore();
    if (bus.activity !== this.activity) this.activityBegan = this.cycle;
    this.activity = bus.activity;
    if (bus.spent) return;
    if (bus.nextCycle === this.timerCycle) return;
    this.timerCycle = bus.nextCycle;
    this.timer.reschedule(Math.max(0, this.timerCycle - this.cycle));
  }
}
