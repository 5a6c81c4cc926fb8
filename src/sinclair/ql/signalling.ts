// Scouts and bytes, made and read through the ZX8302's two network bits. The cycle counts are those of Minerva's loops.

import { Mode, ReadRegister, Status, TransmitControl, WriteRegister } from "../zx8302/registers.ts";
import type { Processor, Routine } from "./processor.ts";

const SCOUT_SLOTS = 10;
const ACTIVE_SLOT_CYCLES = 406;
const IDLE_SLOT_CYCLES = 416;
const TESTS_PER_IDLE_SLOT = 6;
const FIRST_TEST_CYCLES = 32;
const AFTER_SCOUT_CYCLES = 84;

export const BIT_CYCLES = 83;
/** Two active bits and an idle start bit. */
export const BITS_BEFORE_DATA = 3;
const LEAD_IN = 0b011;
const STOP_BITS = 0b11 << (BITS_BEFORE_DATA + 8);
const BITS_PER_BYTE = 13;
/** How long the last stop bit lasts, before another byte and before the line is let go. */
const NEXT_BYTE_CYCLES = 169;
const RELEASE_CYCLES = 52;

const POLL_CYCLES = 48;
/** 2.56 ms. */
const POLLS_FOR_ACTIVE = 400;
const START_POLL_CYCLES = 30;
/** About 280 µs. */
const POLLS_FOR_START = 71;
const FIRST_SAMPLE_CYCLES = 111;
const SAMPLE_CYCLES = 84;
const STOP_TEST_CYCLES = 104;
/** No byte can be read in less. */
export const SHORTEST_BYTE_CYCLES = FIRST_SAMPLE_CYCLES + 7 * SAMPLE_CYCLES + STOP_TEST_CYCLES;

export type Part = "scout" | "header" | "ack" | "data";

/** Where a scout or a byte lay on the line. */
export interface Mark {
  part: Part;
  /** The byte, or the station number in a scout that we sent. */
  value?: number;
  from: number;
  to: number;
}

export class Signalling {
  /** Everything sent and read since this was last emptied. */
  marks: Mark[] = [];

  constructor(private readonly processor: Processor) {}

  *lineActive(): Routine<boolean> {
    return ((yield* this.processor.read(ReadRegister.status)) & Status.networkActive) !== 0;
  }

  /** Sends the station number inverted, then two idle slots. False if a lower number shows through it. */
  *contend(station: number): Routine<boolean> {
    const { processor } = this;
    const slots = (~station & 0xff) << (SCOUT_SLOTS - 8);
    const from = processor.cycle;
    for (let slot = SCOUT_SLOTS - 1; slot >= 0; slot--) {
      const active = ((slots >> slot) & 1) === 1;
      this.drive(active);
      const end = processor.cycle + (active ? ACTIVE_SLOT_CYCLES : IDLE_SLOT_CYCLES);
      for (let test = 0; !active && test < TESTS_PER_IDLE_SLOT; test++) {
        processor.spend(test === 0 ? FIRST_TEST_CYCLES : POLL_CYCLES);
        if (yield* this.lineActive()) return false;
      }
      processor.spendUntil(end);
    }
    this.marks.push({ part: "scout", value: station, from, to: processor.cycle });
    processor.spend(AFTER_SCOUT_CYCLES);
    return true;
  }

  /** The line stays active between the bytes, and is let go after the last. */
  send(part: Part, bytes: Uint8Array): void {
    const { processor } = this;
    bytes.forEach((value, index) => {
      const bits = LEAD_IN | (value << BITS_BEFORE_DATA) | STOP_BITS;
      const from = processor.silentUntil;
      for (let bit = 0; bit < BITS_PER_BYTE; bit++) {
        if (bit > 0) processor.spend(BIT_CYCLES);
        this.drive(((bits >> bit) & 1) === 1);
      }
      processor.spend(index < bytes.length - 1 ? NEXT_BYTE_CYCLES : RELEASE_CYCLES);
      this.marks.push({ part, value, from, to: processor.cycle });
    });
    this.drive(false);
  }

  /** Null if a byte does not come in time. The caller promises to write nothing until the last could have come. */
  *receive(part: Part, count: number, mostSilenceCycles: number): Routine<Uint8Array | null> {
    const { processor } = this;
    const bytes = new Uint8Array(count);
    for (let index = 0; index < count; index++) {
      const silence = Math.min((count - index) * SHORTEST_BYTE_CYCLES, mostSilenceCycles);
      if (!(yield* this.waitFor(true, POLLS_FOR_ACTIVE, POLL_CYCLES, silence))) return null;
      if (!(yield* this.waitFor(false, POLLS_FOR_START, START_POLL_CYCLES, silence))) return null;
      const from = processor.cycle - (BITS_BEFORE_DATA - 1) * BIT_CYCLES;
      for (let bit = 0; bit < 8; bit++) {
        processor.spend(bit === 0 ? FIRST_SAMPLE_CYCLES : SAMPLE_CYCLES);
        if (yield* this.lineActive()) bytes[index] |= 1 << bit;
      }
      processor.spend(STOP_TEST_CYCLES);
      this.marks.push({ part, value: bytes[index], from, to: from + BITS_PER_BYTE * BIT_CYCLES });
    }
    return bytes;
  }

  private *waitFor(active: boolean, polls: number, pollCycles: number, silence: number): Routine<boolean> {
    for (let poll = 0; poll < polls; poll++) {
      this.processor.keepSilentFor(silence);
      if ((yield* this.lineActive()) === active) return true;
      this.processor.spend(pollCycles);
    }
    return false;
  }

  private drive(active: boolean): void {
    this.processor.write(WriteRegister.transmitControl, Mode.network | (active ? TransmitControl.directOutput : 0));
  }
}
