// The parts of jsbeeb's Cpu6502 that this project touches.

export interface ScheduledTask {
  reschedule(delayCycles: number): void;
  cancel(): void;
}

export interface Scheduler {
  /** 2 MHz cycles since the machine was made. */
  epoch: number;
  newTask(onExpire: () => void): ScheduledTask;
}

/** A key's column and row in the keyboard's matrix. */
export type MatrixKey = readonly [number, number];

export interface SystemVia {
  acr: number;
  ifr: number;
  updateIFR(): void;
  keyDownRaw(key: MatrixKey): void;
  keyUpRaw(key: MatrixKey): void;
  setVBlankInt(level: boolean): void;
}

/** jsbeeb's `Cpu6502`. */
export interface Core {
  model: { isMaster: boolean; isAtom?: boolean };
  scheduler: Scheduler;
  sysvia: SystemVia;
  cmos: { store: number[] };
  fdc: { loadDisc(drive: number, disc: unknown): void };
  /** jsbeeb's own Econet, if it was asked for. */
  econet?: unknown;
  p: { i: boolean };
  ramRomOs: Uint8Array;
  romOffset: number;
  osOffset: number;
  acccon: number;
  /** One bit for each source of IRQ. */
  interrupt: number;
  currentCycles: number;
  targetCycles: number;
  readonly nmi: boolean;
  NMI(level: boolean): void;
  readDevice(address: number): number;
  writeDevice(address: number, value: number): void;
  videoRead(address: number): number;
  execute(cycles: number): boolean;
  stop(): void;
  reset(hard: boolean): void;
  setReset(held: boolean): void;
  restoreState(state: unknown): void;
}

const WRAPPED_METHODS = ["readDevice", "writeDevice", "NMI", "execute", "stop", "reset", "restoreState"] as const;
type WrappedMethod = (typeof WRAPPED_METHODS)[number];

export function checkCore(cpu: Partial<Core> | undefined): void {
  const missing: string[] = WRAPPED_METHODS.filter((name) => typeof cpu?.[name] !== "function");
  if (typeof cpu?.scheduler?.newTask !== "function") missing.push("scheduler");
  if (typeof cpu?.sysvia?.updateIFR !== "function") missing.push("sysvia");
  if (missing.length > 0) {
    throw new TypeError(`Econet fits the Cpu6502 of jsbeeb 1.13, and this core has no ${missing.join(", ")}`);
  }
  if (cpu?.model?.isAtom) throw new TypeError("Econet fits a BBC Micro or a Master, not an Atom");
  if (cpu?.econet) throw new TypeError("This machine has jsbeeb's own Econet, which must be switched off first");
}

/** Replaces methods on one instance, and can put them back. */
export class Wrappers {
  private readonly undo: (() => void)[] = [];

  constructor(private readonly cpu: Core) {}

  /** Gives the method that was there. */
  wrap<Name extends WrappedMethod>(name: Name, around: (inner: Core[Name]) => Core[Name]): Core[Name] {
    const { cpu } = this;
    const previous = cpu[name];
    const inner = previous.bind(cpu) as Core[Name];
    cpu[name] = around(inner);
    this.undo.push(() => (cpu[name] = previous));
    return inner;
  }

  removeAll(): void {
    for (const restore of this.undo.splice(0).reverse()) restore();
  }
}
