import { CYCLES_PER_SECOND } from "./registers.ts";

const BYTES = 4;
const SIGN_BIT = 0x80;

/** A 32-bit count of seconds, which can only be zeroed or stepped a byte at a time. */
export class RealTimeClock {
  /** The count at cycle 0. */
  constructor(private origin: number) {}

  /** Byte 0 is the most significant. */
  readByte(index: number, cycle: number): number {
    return (this.seconds(cycle) >>> (8 * (BYTES - 1 - index))) & 0xff;
  }

  reset(cycle: number): void {
    this.origin -= this.seconds(cycle);
  }

  /** A zero in bits 4 to 1 steps bytes 0 to 3. A byte shares its clock with the sign bit below, which can mask it. */
  step(value: number, cycle: number): void {
    for (let index = 0; index < BYTES; index++) {
      const chosen = (value & (1 << (BYTES - index))) === 0;
      const masked = index < BYTES - 1 && this.readByte(index + 1, cycle) & SIGN_BIT;
      if (chosen && !masked) this.origin += 256 ** (BYTES - 1 - index);
    }
  }

  private seconds(cycle: number): number {
    return (this.origin + Math.floor(cycle / CYCLES_PER_SECOND)) >>> 0;
  }
}
