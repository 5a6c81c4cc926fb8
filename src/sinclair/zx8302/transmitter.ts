import { BAUD_RATES, CYCLES_PER_SECOND } from "./registers.ts";

const TWO_STOP_BITS = 0b11 << 9;
const FRAME_BITS = 11;
/** A new byte is noticed at one falling edge of the baud clock and taken at the next. */
const EDGES_TO_TAKE_A_BYTE = 2;

export interface TransmitterOutputs {
  /** True is mark, the idle level. */
  level(mark: boolean, cycle: number): void;
  bufferEmptied(): void;
}

/** The transmit buffer and shift register. Bits begin on the baud clock's rising edge, and bytes load on its falling. */
export class Transmitter {
  mark = true;
  private baud: number = BAUD_RATES[0];
  private buffer: number | null = null;
  private edgesSinceWrite = 0;
  private shifter = 0;
  private bitsLeft = 0;
  /** The baud clock's last edge, counted from cycle 0. Even ones rise. */
  private edge = 0;

  constructor(private readonly outputs: TransmitterOutputs) {}

  get full(): boolean {
    return this.buffer !== null;
  }

  get baudClock(): boolean {
    return this.edge % 2 === 0;
  }

  setBaud(baud: number, cycle: number): void {
    this.baud = baud;
    this.edge = this.lastEdgeBy(cycle);
  }

  write(byte: number): void {
    if (!this.full) this.edgesSinceWrite = 0;
    this.buffer = byte;
  }

  runTo(cycle: number): void {
    const lastEdge = this.lastEdgeBy(cycle);
    while (this.edge < lastEdge && (this.full || this.bitsLeft > 0)) {
      this.edge++;
      if (this.baudClock) this.shiftOut();
      else this.load();
    }
    this.edge = lastEdge;
  }

  private lastEdgeBy(cycle: number): number {
    return Math.floor((cycle * 2 * this.baud) / CYCLES_PER_SECOND);
  }

  private shiftOut(): void {
    if (this.bitsLeft === 0) return;
    this.mark = (this.shifter & 1) === 1;
    this.shifter >>= 1;
    this.bitsLeft--;
    this.outputs.level(this.mark, Math.ceil((this.edge * CYCLES_PER_SECOND) / (2 * this.baud)));
  }

  private load(): void {
    if (this.buffer === null || ++this.edgesSinceWrite < EDGES_TO_TAKE_A_BYTE || this.bitsLeft > 0) return;
    this.shifter = TWO_STOP_BITS | (this.buffer << 1);
    this.bitsLeft = FRAME_BITS;
    this.buffer = null;
    this.outputs.bufferEmptied();
  }
}
