import { encode } from "fast-png";
import { CYCLES_PER_MS } from "../board/window.ts";
import { Display, PICTURE } from "../machine/display.ts";
import type { Machine } from "../machine/machine.ts";

/** Long enough for the beam to find its place, and then to draw both fields. */
const DRAWING_CYCLES = 120 * CYCLES_PER_MS;

/** A headless machine draws nothing, so a second pair of video chips is set as its own are, and shown its memory. */
export function screenAsPng({ cpu }: Machine): Uint8Array {
  const display = new Display(cpu.model.isMaster);
  display.video.reset(cpu, { setVBlankInt() {} });
  display.video.restoreState(cpu.video.snapshotState());
  display.video.polltime(DRAWING_CYCLES);
  return encode({ width: PICTURE.width, height: PICTURE.height, data: display.picture });
}
