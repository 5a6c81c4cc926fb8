import { CRC_BYTES, CRC_PRESET, CRC_RESIDUE, crcStep } from "./crc.ts";
import { CR3, FIFO_BYTES, SR2 } from "./registers.ts";

/** A FIFO place holds a byte and the marks that travel with it. */
const ADDRESS_MARK = 0x100;
const VALID_END_MARK = 0x200;
const ERROR_END_MARK = 0x400;
const END_MARKS = VALID_END_MARK | ERROR_END_MARK;
/** A byte is held back until it is known to be neither CRC nor the frame's last. */
const HELD_BYTES = CRC_BYTES + 1;

/** The MC6854's receiver, a byte at a time: frame sync, CRC check, the FIFO and the stored conditions of SR2. */
export class Receiver {
  /** Conditions that wait to be cleared, as SR2 bits. */
  stored = 0;
  /** Conditions that follow the line, as SR2 bits. */
  live = 0;
  private fifo: number[] = [];
  /** False while hunting for a flag. */
  private inSync = false;
  private held: number[] = [];
  private crc = CRC_PRESET;
  /** Bytes of this frame that have gone to the FIFO. */
  private passed = 0;
  private inAddress = true;
  private controlBytes = 0;
  /** A frame's last byte has been read: nothing more reaches the output until FV or ERR is cleared. */
  private blocked = false;
  private lastRead = 0;

  /** Bytes that the processor may read. */
  get available(): number {
    return this.blocked ? 0 : this.fifo.length;
  }

  get contents(): number[] {
    return this.fifo.map((place) => place & 0xff);
  }

  /** What the next read gives. An empty FIFO repeats its last byte. */
  get output(): number {
    return this.available > 0 ? this.fifo[0] & 0xff : this.lastRead;
  }

  get addressPresent(): boolean {
    return this.available > 0 && (this.fifo[0] & ADDRESS_MARK) !== 0;
  }

  /** In a frame's body, where bytes coming and going change nothing but the FIFO's fill. */
  get inBody(): boolean {
    const plain = this.fifo.every((place) => place <= 0xff) && !(this.stored & (SR2.FV | SR2.ERR));
    return this.inSync && this.passed > 0 && !this.inAddress && plain;
  }

  /** The bytes on their way to the FIFO, oldest first. */
  get pipeline(): readonly number[] {
    return this.held;
  }

  /** How many more bytes can arrive without any read showing it. */
  get quietBytes(): number {
    const overrunning = this.fifo.length === FIFO_BYTES && this.stored & SR2.OVRN;
    return !this.inSync || overrunning ? Infinity : HELD_BYTES - this.held.length;
  }

  read(): number {
    this.lastRead = this.output;
    if (this.available === 0) return this.lastRead;
    if ((this.fifo.shift() ?? 0) & END_MARKS && this.stored & (SR2.FV | SR2.ERR)) this.blocked = true;
    this.noteOutput();
    return this.lastRead;
  }

  clear(conditions: number): void {
    this.stored &= ~conditions;
    if (!this.blocked || this.stored & (SR2.FV | SR2.ERR)) return;
    this.blocked = false;
    this.noteOutput();
  }

  /** Ends one frame, if there is one, and opens the next. Fewer than 25 bits are not reported at all. */
  flag(cr3: number): void {
    if (this.inSync && this.passed > 0) {
      const mark = this.markOf(this.held[0], cr3);
      const short = this.controlBytes < (cr3 & CR3.CEX ? 2 : 1);
      this.push(this.held[0] | mark | (short || this.crc !== CRC_RESIDUE ? ERROR_END_MARK : VALID_END_MARK));
    }
    this.hunt();
    this.inSync = true;
  }

  byte(value: number, cr3: number): void {
    if (!this.inSync) return;
    this.crc = crcStep(this.crc, value);
    this.held.push(value);
    if (this.held.length <= HELD_BYTES) return;
    const byte = this.held.shift() ?? 0;
    this.push(byte | this.markOf(byte, cr3));
  }

  abort(): void {
    if (this.inSync && this.passed > 0) {
      this.stored |= SR2.RxABT;
      this.live |= SR2.RxABT;
      this.dropFrame();
    }
    this.hunt();
  }

  /** Drops the frame that the processor is reading, and no other. */
  discontinue(): void {
    const end = this.fifo.findIndex((place) => place & END_MARKS);
    if (end < 0) {
      if (this.passed > 0) this.hunt();
      this.fifo = [];
      return;
    }
    this.fifo.splice(0, end + 1);
    this.noteOutput();
  }

  reset(): void {
    this.hunt();
    this.fifo = [];
    this.stored = 0;
    this.blocked = false;
  }

  private hunt(): void {
    this.inSync = false;
    this.held = [];
    this.crc = CRC_PRESET;
    this.passed = 0;
    this.inAddress = true;
    this.controlBytes = 0;
  }

  private dropFrame(): void {
    this.fifo.length = this.fifo.findLastIndex((place) => place & END_MARKS) + 1;
  }

  /** With AEX, the address goes on until a byte with bit 0 set; the null address is never extended. */
  private markOf(byte: number, cr3: number): number {
    if (!this.inAddress) {
      this.controlBytes++;
      return 0;
    }
    this.inAddress = (cr3 & CR3.AEX) !== 0 && (byte & 1) === 0 && (byte !== 0 || this.passed > 0);
    return ADDRESS_MARK;
  }

  private push(place: number): void {
    this.passed++;
    if (this.fifo.length === FIFO_BYTES) {
      this.stored |= SR2.OVRN;
      this.fifo.pop();
    }
    if (this.fifo.push(place) === 1) this.noteOutput();
  }

  /** A new byte may have reached the output. */
  private noteOutput(): void {
    if (this.available === 0) return;
    if (this.fifo[0] & VALID_END_MARK) this.stored |= SR2.FV;
    if (this.fifo[0] & ERROR_END_MARK) this.stored |= SR2.ERR;
  }
}
