// jsbeeb's video chips take a step for every character, drawn or not, and that is half of what a machine costs. In a
// field that is not drawn, all that the middle of a scanline does is known in advance, so this takes it in one step.
// The ends of each line, and so all that counts lines, rows and fields, are left to jsbeeb. So is all of a line that
// has a vertical sync, an odd shape or a write to a register in it.

import { FRAMESKIPENABLE, HDISPENABLE, SKEWDISPENABLE, Video } from "jsbeeb/src/video.js";

/** The 6845's registers. */
const [LINE_TOTAL, LINE_DISPLAYED, HSYNC_AT, VSYNC_ROW] = [0, 1, 2, 7];
/** By this character the 6845 has latched the frame's end, and the display has begun however it is skewed. */
const MIDDLE_STARTS = 5;
const MAX_SKEW = 4;
/** With no vertical sync, jsbeeb's beam flies back by itself at this height. */
const FLYBACK_Y = 768;
const PIXELS_PER_CLOCK = 8;

export class LineSkippingVideo extends Video {
  /** The clocks in the middle of this line, while it is being skipped, and how many of them have passed. */
  private middleClocks = 0;
  private passedClocks = 0;

  constructor(...parts: ConstructorParameters<typeof Video>) {
    super(...parts);
    for (const chip of [this.crtc, this.ula]) {
      const write = chip.write.bind(chip);
      chip.write = (address, value) => {
        this.catchUp();
        write(address, value);
      };
    }
  }

  override polltime(clocks: number): void {
    if (this.middleClocks > 0) {
      if ((this.passedClocks += clocks) >= this.middleClocks) this.skipMiddle();
      return;
    }
    const before = this.horizCounter;
    super.polltime(clocks);
    // A write to a register has not had its whole effect until a character has passed.
    if (this.dispEnabled & FRAMESKIPENABLE || this.horizCounter === before || !this.lineIsPlain) return;
    this.middleClocks = (this.regs[LINE_TOTAL] - this.horizCounter) * (this.halfClock ? 2 : 1);
  }

  /** The light pen's input, which latches the address. */
  override cb2changed(level: boolean, output: boolean): void {
    this.catchUp();
    super.cb2changed(level, output);
  }

  override snapshotState(): object {
    this.catchUp();
    return super.snapshotState();
  }

  override restoreState(state: object): void {
    this.catchUp();
    super.restoreState(state);
  }

  /** The end of the display and a whole horizontal sync are yet to come in it, and nothing else is. */
  private get lineIsPlain(): boolean {
    const { regs, horizCounter, hpulseWidth } = this;
    if (horizCounter < MIDDLE_STARTS || horizCounter > Math.min(regs[LINE_DISPLAYED], regs[HSYNC_AT])) return false;
    if (this.inHSync || hpulseWidth < 2) return false;
    if (Math.max(regs[LINE_DISPLAYED] + MAX_SKEW, regs[HSYNC_AT] + hpulseWidth) >= regs[LINE_TOTAL]) return false;
    const vsyncIsDue = this.vertCounter === regs[VSYNC_ROW] && !this.hadVSyncThisRow;
    return !this.inVSync && !vsyncIsDue && this.bitmapY + 2 < FLYBACK_Y;
  }

  private skipMiddle(): void {
    const { regs, horizCounter, hpulseWidth, halfClock, middleClocks } = this;
    this.nextLineStartAddr = (this.addr + regs[LINE_DISPLAYED] - horizCounter) & 0x3fff;
    this.addr = (this.addr + regs[LINE_TOTAL] - horizCounter) & 0x3fff;
    this.horizCounter = regs[LINE_TOTAL];
    this.dispEnableClear(HDISPENABLE | SKEWDISPENABLE);
    this.oddClock = this.oddClock !== (middleClocks % 2 === 1);
    // The beam flies back half way through the sync.
    const charactersSince = regs[LINE_TOTAL] - 1 - regs[HSYNC_AT] - (hpulseWidth >> 1);
    const clocksSince = halfClock ? 2 * charactersSince + (this.oddClock ? 0 : 1) : charactersSince;
    this.bitmapX = PIXELS_PER_CLOCK * (clocksSince - 1) - (hpulseWidth & 1 ? PIXELS_PER_CLOCK / 2 : 0);
    this.bitmapY += 2;
    this.hpulseCounter = hpulseWidth;
    this.passedClocks -= middleClocks;
    this.catchUp();
  }

  private catchUp(): void {
    const { passedClocks } = this;
    this.middleClocks = this.passedClocks = 0;
    super.polltime(passedClocks);
  }
}
