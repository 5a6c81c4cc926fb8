import type { Mc6854 } from "../adlc/mc6854.ts";
import { CRC_BYTES } from "../adlc/crc.ts";
import type { IncomingFrame } from "./incoming-frame.ts";
import { ByteClock } from "./line-clock.ts";
import { type Stream, tickWaits } from "./window.ts";

/** Plays a frame from the wire into the chip's receiver, at the line's clock. */
export class FramePlayer {
  readonly clock = new ByteClock();
  private frame: IncomingFrame | null = null;
  private played = 0;

  constructor(private readonly chip: Mc6854) {}

  get active(): boolean {
    return this.frame !== null;
  }

  /** No byte has reached the FIFO yet. */
  get unseen(): boolean {
    return this.played <= CRC_BYTES + 1;
  }

  /** It has caught up with the sender, and the clock is held until more comes. */
  get starved(): boolean {
    return this.active && !this.clock.running;
  }

  /** Something has come from the wire that `review` would act on. */
  get hasNews(): boolean {
    const { frame } = this;
    return frame?.state === "aborted" || (this.starved && (frame?.state === "whole" || this.bytesLeft > 0));
  }

  /** Null unless bytes are passing through the FIFO and changing nothing else. */
  get stream(): Stream | null {
    const { clock, chip, played } = this;
    if (!clock.running || !this.inBody) return null;
    return {
      flow: "in",
      fill: chip.receiver.available,
      firstTickCycle: clock.nextCycle,
      tickCycles: clock.tickCycles,
      ticks: Math.min(this.bytesLeft, clock.bytesBeforeReview(played)),
      paced: clock.paced,
    };
  }

  /** The bytes that have come and are yet to be played. */
  get upcoming(): Uint8Array | undefined {
    return this.frame?.bytes.subarray(this.played);
  }

  /** The first tick that a read could show. */
  get visibleCycle(): number {
    const quietBytes = this.chip.loopedBack ? Infinity : this.chip.receiver.quietBytes;
    return this.clock.cycleAfter(Math.min(quietBytes, this.bytesLeft));
  }

  start(frame: IncomingFrame, cycle: number): void {
    this.frame = frame;
    this.played = 0;
    this.chip.receiveFlag();
    this.clock.start(cycle, 1);
  }

  abort(): void {
    if (!this.active) return;
    this.chip.receiveAbort();
    this.end();
  }

  tick(): void {
    const { chip, clock, frame } = this;
    clock.tick();
    if (!frame || (clock.paced && tickWaits("in", chip.receiver.available))) return;
    if (this.played < frame.bytes.length) return chip.receiveByte(frame.bytes[this.played++]);
    if (frame.state !== "whole") return clock.stop();
    chip.receiveFlag();
    this.end();
  }

  review(cycle: number): void {
    if (this.frame?.state === "aborted") this.abort();
    if (this.hasNews) this.clock.start(cycle, 1);
    if (this.clock.running) this.clock.review(cycle, this.played, this.inBody);
  }

  private get bytesLeft(): number {
    return this.frame ? this.frame.bytes.length - this.played : 0;
  }

  private get inBody(): boolean {
    const { receiver, loopedBack } = this.chip;
    return receiver.inBody && receiver.quietBytes === 0 && !loopedBack;
  }

  private end(): void {
    this.frame = null;
    this.clock.stop();
  }
}
