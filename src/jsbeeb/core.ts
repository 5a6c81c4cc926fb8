// The parts of jsbeeb's Cpu6502 that this project touches.

import { CYCLES_PER_MS } from "../board/window.ts";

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
  model: { isMaster: boolean; isAtom?: boolean; tube?: unknown };
  /** A later core says here, and not in its model, whether it has a second processor. */
  hasTube?: boolean;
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
  pc?: number;
  readonly nmi: boolean;
  /** The NMI line has risen, and the 6502 has yet to take it. */
  _nmiEdge?: boolean;
  /** Until jsbeeb 1.26, which has one level for every device. */
  NMI?(level: boolean): void;
  /** From jsbeeb 1.27, which has a bit for each device. */
  setNmi?(source: number, level: boolean): void;
  /** The debugger's read. Where there is a `peekDevice`, it asks that about the I/O pages. */
  peekmem?(address: number): number;
  peekDevice?(address: number): number;
  readDevice(address: number): number;
  writeDevice(address: number, value: number): void;
  videoRead(address: number): number;
  execute(cycles: number): boolean;
  stop(): void;
  reset(hard: boolean): void;
  setReset(held: boolean): void;
  snapshotState?(options?: unknown): object;
  restoreState(state: unknown): void;
}

/** From switching on, a BBC Micro clears its memory for 258 ms before it looks at its ROMs, and a Master for 655. */
export const CLEARING_CYCLES = 240 * CYCLES_PER_MS;

const NEEDED_METHODS = ["readDevice", "writeDevice", "execute", "stop", "reset", "restoreState"] as const;
type WrappedMethod = (typeof NEEDED_METHODS)[number] | "NMI" | "peekmem" | "peekDevice" | "snapshotState";
type Method<Name extends WrappedMethod> = NonNullable<Core[Name]>;

export function checkCore(cpu: Partial<Core> | undefined): void {
  const missing: string[] = NEEDED_METHODS.filter((name) => typeof cpu?.[name] !== "function");
  if (typeof (cpu?.setNmi ?? cpu?.NMI) !== "function") missing.push("NMI or setNmi");
  if (typeof cpu?.scheduler?.newTask !== "function") missing.push("scheduler");
  if (typeof cpu?.sysvia?.updateIFR !== "function") missing.push("sysvia");
  if (missing.length > 0) {
    throw new TypeError(`Econet fits jsbeeb's Cpu6502, and this core has no ${missing.join(", ")}`);
  }
  if (cpu?.model?.isAtom) throw new TypeError("Econet fits a BBC Micro or a Master, not an Atom");
  if (cpu?.econet) throw new TypeError("This machine has jsbeeb's own Econet, which must be switched off first");
}

/** Replaces methods on one instance, and can put them back. */
export class Wrappers {
  private readonly undo: (() => void)[] = [];

  constructor(private readonly cpu: Core) {}

  /** A method that this core lacks is left out. */
  wrap<Name extends WrappedMethod>(name: Name, around: (inner: Method<Name>) => Method<Name>): void {
    const { cpu } = this;
    const previous = cpu[name];
    if (!previous) return;
    cpu[name] = around(previous.bind(cpu) as Method<Name>);
    this.undo.push(() => (cpu[name] = previous));
  }

  removeAll(): void {
    for (const restore of this.undo.splice(0).reverse()) restore();
  }
}
