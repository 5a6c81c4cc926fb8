import { CRC_PRESET, crcStep } from "./crc.ts";
import { FIFO_BYTES } from "./registers.ts";

/** What goes out in one byte time, if not a byte. */
export const Sent = { flagBegun: -1, flagEnded: -2, abort: -3 } as const;

const LAST_MARK = 0x100;

/** The MC6854's transmitter, a byte at a time: the FIFO, the CRC and the two ends of a frame. */
export class Transmitter {
  underrun = false;
  frameComplete = false;
  private fifo: number[] = [];
  private inFrame = false;
  private crc = CRC_PRESET;
  /** What is left to send once the FIFO's part of the frame is over. */
  private ending: number[] = [];

  get fill(): number {
    return this.fifo.length;
  }

  get contents(): number[] {
    return this.fifo.map((place) => place & 0xff);
  }

  /** The first byte has left. */
  get started(): boolean {
    return this.inFrame;
  }

  get busy(): boolean {
    return this.inFrame || this.fifo.length > 0 || this.ending.length > 0;
  }

  /** In a frame whose end has not been given. */
  get inBody(): boolean {
    return this.busy && this.ending.length === 0 && this.fifo.every((place) => place < LAST_MARK);
  }

  /** Byte times before the one that ends the frame, if its end has been given. */
  get byteTimesLeft(): number {
    if (this.ending.length > 0) return this.ending.length - 1;
    const last = this.fifo.findIndex((place) => place & LAST_MARK);
    return last < 0 ? 0 : last + this.closing().length;
  }

  write(byte: number): void {
    if (this.fifo.length === FIFO_BYTES) this.fifo.pop();
    this.fifo.push(byte);
  }

  markLast(): void {
    if (this.fifo.length > 0) this.fifo[this.fifo.length - 1] |= LAST_MARK;
    else if (this.inBody) this.ending = this.closing();
  }

  abort(): void {
    this.fifo = [];
    this.ending = [Sent.abort];
  }

  /** One byte time passes. Call only while `busy`. Gives a byte or one of `Sent`. */
  shift(): number {
    if (this.ending.length === 0 && this.fifo.length === 0) {
      this.underrun = true;
      this.abort();
    }
    const ending = this.ending.shift();
    if (ending !== undefined) {
      if (this.ending.length === 0) this.endFrame();
      return ending;
    }
    const place = this.fifo.shift() ?? 0;
    this.inFrame = true;
    this.crc = crcStep(this.crc, place & 0xff);
    if (place & LAST_MARK) this.ending = this.closing();
    return place & 0xff;
  }

  reset(): void {
    this.fifo = [];
    this.ending = [];
    this.endFrame();
    this.underrun = false;
    this.frameComplete = false;
  }

  private closing(): number[] {
    const crc = this.crc ^ 0xffff;
    return [crc & 0xff, crc >>> 8, Sent.flagBegun, Sent.flagEnded];
  }

  private endFrame(): void {
    this.inFrame = false;
    this.crc = CRC_PRESET;
    if (this.fifo.length === 0) this.frameComplete = true;
  }
}
