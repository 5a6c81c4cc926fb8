import type { Video } from "jsbeeb/src/video.js";
import { LineSkippingVideo } from "./line-skipping-video.ts";
import { ScaledPicture, type Size } from "./scaled-picture.ts";

const FRAME = { width: 1024, height: 625 };
/** The part of jsbeeb's frame that is shown. Its pixels are 16 MHz wide, which makes this 4:3. */
export const PICTURE = { left: 136, top: 48, width: 784, height: 544 };
const NEVER = Number.MAX_SAFE_INTEGER;
const BLACK = 0xff000000;
const SCREEN = { teletext: 0x7c00, largest: 0x3000, end: 0x8000 };

/** A picture is still once it has gone this many fields with no change but the cursor's. */
const FIELDS_TO_SETTLE = 25;
const CURSOR_LINES = 4;
const CRTC_LINE_TOTAL = 0;
const CRTC_CURSOR_START = 10;
/** The 6845's cursor changes every 8 fields if that register's bits 6 and 5 are 10, and otherwise every 16 at most. */
const BLINK = { mask: 0x60, fast: 0x40, fastFields: 8, slowFields: 16 };

/** What a display needs of a canvas's context. */
interface Surface extends Pick<CanvasRenderingContext2D, "createImageData" | "putImageData"> {
  canvas: Size;
}

/**
 * jsbeeb's video chips, drawing on a canvas of any size. They always keep time, but drawing is a large part of a
 * machine's cost, so a still picture is drawn only as often as its cursor blinks.
 */
export class Display {
  readonly video: Video;
  private readonly pixels = new Uint32Array(FRAME.width * FRAME.height);
  /** The last whole picture. Touching the canvas costs far more than finding that there is no need. */
  private readonly painted = new Uint32Array(PICTURE.width * PICTURE.height).fill(BLACK);
  private output: { image: ImageData; scaled: ScaledPicture } | undefined;
  private fieldsPerPicture = 1;
  private fingerprint = 0;
  private changedAtField = 0;
  private drawnField = -Infinity;
  private awaited = false;

  constructor(
    isMaster: boolean,
    private readonly surface?: Surface,
  ) {
    // The constructor calls back too, before there is a field.
    this.video = new LineSkippingVideo(isMaster, this.pixels, () => this.video && this.endField());
  }

  /** Has the next picture drawn, even out of sight. */
  drawNext(): void {
    this.awaited = true;
  }

  /** The last picture drawn, as RGBA pixels at `PICTURE`'s size. */
  get picture(): Uint8ClampedArray<ArrayBuffer> {
    return new Uint8ClampedArray(this.painted.slice().buffer);
  }

  /** Call this between slices of running. A moving picture is drawn once in `fields`; Infinity means out of sight. */
  drawEvery(fields: number): void {
    this.fieldsPerPicture = fields;
    if (fields !== Infinity) {
      const fingerprint = fingerprintOf(this.video);
      if (fingerprint !== this.fingerprint) this.changedAtField = this.video.frameCount;
      this.fingerprint = fingerprint;
    }
    this.chooseFields();
    this.fitCanvas();
  }

  /** Paints the canvas again if its size has changed, which empties it. */
  fitCanvas(): void {
    if (!this.surface) return;
    const { width, height } = this.surface.canvas;
    if (width === this.output?.image.width && height === this.output.image.height) return;
    const image = this.surface.createImageData(width, height);
    const scaled = new ScaledPicture(PICTURE, { width, height }, new Uint32Array(image.data.buffer));
    this.output = { image, scaled };
    for (let row = 0; row < PICTURE.height; row++) scaled.setRow(row, this.painted, row * PICTURE.width);
    this.paint();
  }

  private chooseFields(): void {
    const { video, fieldsPerPicture } = this;
    // An interlaced picture takes two fields to draw.
    const moving = fieldsPerPicture > 1 && video.interlacedSyncAndVideo ? 2 * fieldsPerPicture : fieldsPerPicture;
    const isStill = video.frameCount - this.changedAtField > FIELDS_TO_SETTLE;
    const blinksFast = (video.regs[CRTC_CURSOR_START] & BLINK.mask) === BLINK.fast;
    const still = blinksFast ? BLINK.fastFields : BLINK.slowFields;
    video.frameSkipCount = this.awaited ? 1 : Math.min(isStill ? Math.max(still, moving) : moving, NEVER);
  }

  /** jsbeeb calls this after each field that it has drawn, just before it decides whether to draw the next. */
  private endField(): void {
    const { video } = this;
    // Until the 6845 has been set up there is no picture, and its fields come thousands of times a second.
    if (video.regs[CRTC_LINE_TOTAL] === 0) return;
    const isHalfDrawn = video.interlacedSyncAndVideo && video.frameCount - this.drawnField > 1;
    this.drawnField = video.frameCount;
    if (isHalfDrawn) {
      video.frameSkipCount = 1;
      return;
    }
    this.awaited = false;
    const changedRows = this.takeChangedRows();
    if (changedRows > 0) this.paint();
    if (changedRows > CURSOR_LINES) this.changedAtField = video.frameCount;
    this.chooseFields();
  }

  private takeChangedRows(): number {
    const { pixels, painted } = this;
    const { left, top, width, height } = PICTURE;
    let count = 0;
    for (let row = 0; row < height; row++) {
      const start = (top + row) * FRAME.width + left;
      const paintedStart = row * width;
      let alike = 0;
      while (alike < width && pixels[start + alike] === painted[paintedStart + alike]) alike++;
      if (alike === width) continue;
      painted.set(pixels.subarray(start, start + width), paintedStart);
      this.output?.scaled.setRow(row, painted, paintedStart);
      count++;
    }
    return count;
  }

  private paint(): void {
    if (!this.output) return;
    const { image, scaled } = this.output;
    const { top, height } = scaled.update();
    this.surface?.putImageData(image, 0, 0, 0, top, image.width, height);
  }
}

/** Changes with the screen's memory, colours and registers. Whatever it misses is seen in the next picture drawn. */
function fingerprintOf({ cpu, teletextMode, regs, actualPal, ulactrl }: Video): number {
  const start = teletextMode ? SCREEN.teletext : SCREEN.largest;
  const screen = new Int32Array(cpu.ramRomOs.buffer, cpu.videoDisplayPage + start, (SCREEN.end - start) / 4);
  // Bit 0 of the control register follows the flashing colours, whether or not any is on the screen.
  let hash = ulactrl >> 1;
  for (const values of [screen, regs, actualPal]) {
    for (let at = 0; at < values.length; at++) hash = (Math.imul(hash, 0x01000193) + (hash >>> 15)) ^ values[at];
  }
  return hash;
}
