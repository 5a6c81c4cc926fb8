import { Zx8302 } from "../zx8302/zx8302.ts";

/** Part of a driver. It yields when it must read the line at a time for which the line is not yet known. */
export type Routine<Result = void> = Generator<void, Result, void>;

/** The network lead, as one station has it. */
export interface Cable {
  /** The last cycle at which the line may be read. */
  readonly knownUntil: number;
  activeAt(cycle: number): boolean;
  drive(active: boolean, cycle: number): void;
}

const UNDRIVEN_BUS = 0xff;

/** Stands in for the 68008: it counts cycles, and reads and writes the ZX8302's registers. */
export class Processor {
  cycle = 0;
  lastReadCycle = 0;
  private heldUntil = 0;
  private readonly chip: Zx8302;

  constructor(private readonly cable: Cable) {
    this.chip = new Zx8302({
      networkIn: (cycle) => cable.activeAt(cycle),
      networkOut: (active, cycle) => cable.drive(active, cycle),
    });
  }

  /** No register will be written before this cycle, so other stations may run up to it. */
  get silentUntil(): number {
    return Math.max(this.cycle, this.heldUntil);
  }

  spend(cycles: number): void {
    this.cycle += cycles;
  }

  spendUntil(cycle: number): void {
    this.cycle = Math.max(this.cycle, cycle);
  }

  /** Promises to write nothing for so long. A write that came sooner would have to wait. */
  keepSilentFor(cycles: number): void {
    this.heldUntil = Math.max(this.heldUntil, this.cycle + cycles);
  }

  *read(address: number): Routine<number> {
    while (this.cycle > this.cable.knownUntil) yield;
    this.lastReadCycle = this.cycle;
    this.chip.runTo(this.cycle);
    return this.chip.read(address) ?? UNDRIVEN_BUS;
  }

  write(address: number, value: number): void {
    this.cycle = this.silentUntil;
    this.chip.runTo(this.cycle);
    this.chip.write(address, value);
  }
}
