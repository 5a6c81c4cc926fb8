import { Video } from "jsbeeb/src/video.js";

const FRAME = { width: 1024, height: 625 };
/** The part of jsbeeb's frame that is shown. Its pixels are 16 MHz wide, which makes this 4:3. */
export const PICTURE = { left: 136, top: 48, width: 784, height: 544 };
const NEVER = Number.MAX_SAFE_INTEGER;

/** jsbeeb's video chips, drawing on a canvas of `PICTURE`'s size. */
export class Display {
  readonly video: Video;
  private shown = true;

  constructor(isMaster: boolean, context: CanvasRenderingContext2D) {
    const image = context.createImageData(FRAME.width, FRAME.height);
    const { left, top, width, height } = PICTURE;
    this.video = new Video(isMaster, new Uint32Array(image.data.buffer), () => {
      if (this.shown) context.putImageData(image, -left, -top, left, top, width, height);
    });
  }

  /** Draws one field in `fields`; with Infinity, none. An odd number keeps both of an interlaced picture's fields. */
  drawEvery(fields: number): void {
    this.shown = fields !== Infinity;
    this.video.frameSkipCount = Math.min(fields, NEVER);
  }
}
