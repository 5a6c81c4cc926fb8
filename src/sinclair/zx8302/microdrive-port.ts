import { MicrodriveControl } from "./registers.ts";

const EIGHT_DRIVES = 0xff;
/** 40 µs: two tracks of 100 kbit/s take bytes in turn. */
const BYTE_CYCLES = 300;

export interface MicrodriveOutputs {
  written(byte: number, cycle: number): void;
  bufferEmptied(): void;
}

/** The chip's side of the microdrives, a byte at a time, with the chain of select latches that the drives hold. */
export class MicrodrivePort {
  /** Bit 0 is `mdv1_`. */
  running = 0;
  /** Whether the running drive's head is over a gap, as it always is with no cartridge. */
  tapeGap = true;
  readReady = false;
  private control = 0;
  private readonly tracks = new Uint8Array(2);
  private outgoing: { byte: number; dueCycle: number } | null = null;

  constructor(private readonly outputs: MicrodriveOutputs) {}

  get gap(): boolean {
    return this.running === 0 || this.tapeGap;
  }

  get erasing(): boolean {
    return (this.control & MicrodriveControl.erase) !== 0;
  }

  get writing(): boolean {
    return (this.control & MicrodriveControl.write) !== 0;
  }

  get full(): boolean {
    return this.outgoing !== null;
  }

  writeControl(value: number): void {
    const clockFell = this.control & ~value & MicrodriveControl.selectClock;
    if (clockFell) this.running = ((this.running << 1) | (value & MicrodriveControl.select)) & EIGHT_DRIVES;
    this.control = value;
  }

  writeData(byte: number, cycle: number): void {
    this.outgoing = { byte, dueCycle: (Math.floor(cycle / BYTE_CYCLES) + 1) * BYTE_CYCLES };
  }

  receive(track: 1 | 2, byte: number): void {
    if (this.running === 0 || this.writing) return;
    this.tracks[track - 1] = byte;
    this.readReady = true;
  }

  readTrack(track: 1 | 2): number {
    this.readReady = false;
    return this.tracks[track - 1];
  }

  runTo(cycle: number): void {
    if (!this.outgoing || this.outgoing.dueCycle > cycle) return;
    const { byte, dueCycle } = this.outgoing;
    this.outgoing = null;
    if (this.writing) this.outputs.written(byte, dueCycle);
    this.outputs.bufferEmptied();
  }
}
