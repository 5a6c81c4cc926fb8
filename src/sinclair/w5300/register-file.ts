import type { Layout } from "./registers.ts";

/** Big-endian registers of up to six bytes. An address outside the layout reads 0 until the chip itself sets it. */
export class RegisterFile {
  private readonly bytes: Uint8Array;
  private readonly writable: Uint8Array;

  constructor(size: number, layout: Layout) {
    this.bytes = new Uint8Array(size);
    this.writable = new Uint8Array(size);
    for (const [address, length, reset = 0, writable = 256 ** length - 1] of layout) {
      store(this.bytes, address, length, reset);
      store(this.writable, address, length, writable);
    }
  }

  get(address: number, length: number = 1): number {
    let value = 0;
    for (let index = 0; index < length; index++) value = value * 256 + this.bytes[address + index];
    return value;
  }

  /** The chip's own write, which no bit is proof against. */
  set(address: number, length: number, value: number): void {
    store(this.bytes, address, length, value);
  }

  /** The host's write. */
  write(address: number, byte: number): void {
    this.bytes[address] = (this.bytes[address] & ~this.writable[address]) | (byte & this.writable[address]);
  }
}

function store(bytes: Uint8Array, address: number, length: number, value: number): void {
  for (let index = 0; index < length; index++) bytes[address + index] = (value / 256 ** (length - 1 - index)) % 256;
}
