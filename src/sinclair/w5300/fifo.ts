/**
 * One socket's share of the transmit or receive memory: a ring, with a pointer for the host and one for the chip.
 * The host's moves a word at a time, and nothing stops it from overtaking the chip's.
 */
export class Fifo {
  private readonly memory: Uint8Array;
  /** Both count bytes since the socket was opened. */
  private hostPointer = 0;
  private chipPointer = 0;

  constructor(readonly size: number) {
    this.memory = new Uint8Array(size);
  }

  /** What the host has written and the chip has not sent. */
  get unsent(): number {
    return Math.min(Math.max(0, this.hostPointer - this.chipPointer), this.size);
  }

  /** What the chip has received and the host has not read. */
  get unread(): number {
    return Math.max(0, this.chipPointer - this.hostPointer);
  }

  /** `half` is 0 for the earlier byte of the word at the host's pointer, and 1 for the later. */
  peek(half: number): number {
    return this.at(this.hostPointer + half);
  }

  poke(half: number, byte: number): void {
    this.memory[(this.hostPointer + half) % this.size] = byte;
  }

  nextWord(): void {
    this.hostPointer += 2;
  }

  /** The chip takes bytes to send, and the pad byte after an odd number. */
  take(length: number): Uint8Array {
    const bytes = Uint8Array.from({ length }, (_, index) => this.at(this.chipPointer + index));
    this.chipPointer += wholeWords(length);
    return bytes;
  }

  /** The chip stores bytes that it has received, and pads an odd number. */
  put(bytes: Uint8Array): void {
    bytes.forEach((byte, index) => (this.memory[(this.chipPointer + index) % this.size] = byte));
    this.chipPointer += wholeWords(bytes.length);
  }

  private at(pointer: number): number {
    return this.size === 0 ? 0 : this.memory[pointer % this.size];
  }
}

export function wholeWords(length: number): number {
  return length + (length & 1);
}
