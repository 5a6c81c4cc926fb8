import { MAX_FRAME_BYTES, NO_BYTES } from "../econet/frame.ts";

/** A frame on its way in. A long one starts to play while its sender is still sending it. */
export class IncomingFrame {
  /** As much as has come. */
  bytes: Uint8Array = NO_BYTES;
  state: "arriving" | "whole" | "aborted" = "arriving";

  static whole(bytes: Uint8Array): IncomingFrame {
    const frame = new IncomingFrame();
    frame.finish(bytes);
    return frame;
  }

  /** A part that does not follow on is ignored: the whole frame comes in the end regardless. */
  append(offset: number, part: Uint8Array): void {
    if (offset !== this.bytes.length || offset + part.length > MAX_FRAME_BYTES) return;
    const whole = offset === 0 ? new Uint8Array(MAX_FRAME_BYTES) : new Uint8Array(this.bytes.buffer);
    whole.set(part, offset);
    this.bytes = whole.subarray(0, offset + part.length);
  }

  finish(bytes: Uint8Array): void {
    // What has come may already be promised in a window, so it stands.
    const whole = new Uint8Array(Math.max(bytes.length, this.bytes.length));
    whole.set(bytes);
    whole.set(this.bytes);
    this.bytes = whole;
    this.state = "whole";
  }
}
