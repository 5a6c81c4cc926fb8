import type { Mc6854 } from "../adlc/mc6854.ts";
import { Sent } from "../adlc/transmitter.ts";
import { MAX_FRAME_BYTES } from "../econet/frame.ts";
import { ByteClock } from "./line-clock.ts";
import { type Stream, tickWaits } from "./window.ts";

/** The opening flag goes first. */
const BYTE_TIMES_TO_FIRST_BYTE = 2;
/** Each part costs both stations a window, so parts grow with the frame: a fifth of it at a time. */
const FIRST_PART_BYTES = 1536;
const PART_GROWTH = 1 / 4;

/** Clocks the chip's transmitter, and gathers what it sends into frames for the wire. */
export class FrameCollector {
  readonly clock = new ByteClock();
  /** Whether a long frame is to be handed over in parts as it goes. */
  inParts = false;
  private readonly bytes = new Uint8Array(MAX_FRAME_BYTES);
  private length = 0;
  private handedOver = 0;
  /** Some of this frame never reached the line. */
  private spoiled = false;
  private finished: Uint8Array | null = null;

  constructor(private readonly chip: Mc6854) {}

  /** Null unless bytes are passing through the FIFO and changing nothing else. */
  get stream(): Stream | null {
    const { clock, chip, length } = this;
    if (!clock.running || !this.inBody) return null;
    return {
      flow: "out",
      fill: chip.transmitter.fill,
      firstTickCycle: clock.nextCycle,
      tickCycles: clock.tickCycles,
      ticks: Math.min(this.bytesToNextPart, clock.bytesBeforeReview(length)),
      paced: clock.paced,
    };
  }

  /** The first tick that a read could show. */
  get visibleCycle(): number {
    const { transmitter, showsTdra, loopedBack } = this.chip;
    const everyTickShows = loopedBack || (showsTdra && transmitter.fill > 0);
    return this.clock.cycleAfter(everyTickShows ? 0 : transmitter.byteTimesLeft);
  }

  tick(): void {
    const { chip, clock } = this;
    clock.tick();
    if (!chip.transmitter.busy) return clock.stop();
    if (clock.paced && tickWaits("out", chip.transmitter.fill)) return;
    this.spoiled ||= !chip.rts || chip.loopedBack;
    const sent = chip.transmit();
    if (sent >= 0 && this.length < this.bytes.length) this.bytes[this.length++] = sent;
    else if (sent >= 0) this.spoiled = true;
    else if (sent !== Sent.flagBegun) {
      if (sent === Sent.flagEnded && !this.spoiled) this.finished = this.bytes.slice(0, this.length);
      this.forgetFrame();
    }
  }

  review(cycle: number): void {
    const { clock, chip } = this;
    if (!chip.transmitter.started) this.forgetFrame();
    if (!chip.transmitter.busy) return clock.stop();
    if (!clock.running) clock.start(cycle, BYTE_TIMES_TO_FIRST_BYTE);
    clock.review(cycle, this.length, this.inBody);
  }

  /** Another station is driving the line too. */
  spoil(): void {
    this.spoiled ||= this.chip.transmitter.started;
    this.finished = null;
  }

  takeFrame(): Uint8Array | null {
    const { finished } = this;
    this.finished = null;
    return finished;
  }

  takePart(): { offset: number; bytes: Uint8Array } | null {
    if (this.bytesToNextPart > 0) return null;
    const offset = this.handedOver;
    this.handedOver = this.length;
    return { offset, bytes: this.bytes.slice(offset, this.length) };
  }

  private get inBody(): boolean {
    return this.chip.transmitter.inBody && !this.chip.loopedBack;
  }

  private get bytesToNextPart(): number {
    if (!this.inParts || this.spoiled) return Infinity;
    return this.handedOver + Math.max(FIRST_PART_BYTES, Math.floor(this.handedOver * PART_GROWTH)) - this.length;
  }

  private forgetFrame(): void {
    this.length = this.handedOver = 0;
    this.spoiled = false;
  }
}
