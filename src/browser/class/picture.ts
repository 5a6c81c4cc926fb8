// A small picture of a screen, as it crosses a link:
//
//   how many times it was halved (1 byte), and then its pixels in rows from the top, compressed with Deflate
//
// A pixel is one byte, 25 red + 5 green + blue, each an amount of light from 0 to 4. That is exactly what four of a BBC
// Micro's pixels come to. It is not a PNG, so that no stranger's bytes reach the browser's image decoders.

import { deflateSync } from "fflate";
import { joinBytes } from "../../base/bytes.ts";
import { inflate } from "../../formats/archives/inflate.ts";
import { MAX_PICTURE_BYTES } from "../../wire/link/class-notes.ts";

export interface Picture {
  width: number;
  height: number;
  /** RGBA, as a canvas has it. */
  data: Uint8ClampedArray<ArrayBuffer>;
}

/** Before any halving. */
export const SCREEN = { width: 784, height: 544 };
/** A picture is halved until it fits in a note. By this time it fits whatever it shows. */
const MOST_HALVINGS = 3;
const LEVELS = 5;
const GAMMA = 2.2;
const brightness = (level: number): number => 255 * ((Math.floor(level) % LEVELS) / (LEVELS - 1)) ** (1 / GAMMA);
/** Each byte's RGBA, as one word. */
const PALETTE = new Uint32Array(
  Uint8Array.from(
    Array.from({ length: 256 }, (_, byte) => [
      ...[byte / LEVELS ** 2, byte / LEVELS, byte].map(brightness),
      255,
    ]).flat(),
  ).buffer,
);
/** A picture that holds more than it should is given up within a megabyte. */
const INFLATE_STEP_BYTES = 1024;

function shrink(screen: Uint8ClampedArray, halvings: number): Uint8Array {
  const [side, width, height] = [1 << halvings, SCREEN.width >> halvings, SCREEN.height >> halvings];
  const perLevel = (255 * side * side) / (LEVELS - 1);
  const pixels = new Uint8Array(width * height);
  const sums = new Uint16Array(3 * width);
  for (let y = 0, at = 0; y < height; y++) {
    sums.fill(0);
    for (let row = 0; row < side; row++) {
      for (let x = 0; x < SCREEN.width; x++, at += 4) {
        const sum = 3 * (x >> halvings);
        sums[sum] += screen[at];
        sums[sum + 1] += screen[at + 1];
        sums[sum + 2] += screen[at + 2];
      }
    }
    const level = (sum: number): number => Math.round(sums[sum] / perLevel);
    for (let x = 0; x < width; x++) {
      pixels[y * width + x] = (level(3 * x) * LEVELS + level(3 * x + 1)) * LEVELS + level(3 * x + 2);
    }
  }
  return pixels;
}

/** `screen` is RGBA, at `SCREEN`'s size. */
export function packPicture(screen: Uint8ClampedArray): Uint8Array {
  for (let halvings = 1; ; halvings++) {
    const packed = joinBytes([Uint8Array.of(halvings), deflateSync(shrink(screen, halvings), { level: 4 })]);
    if (packed.length <= MAX_PICTURE_BYTES) return packed;
  }
}

/** Null if it is not a picture. */
export async function unpackPicture(packed: Uint8Array): Promise<Picture | null> {
  const [halvings] = packed;
  if (!(halvings >= 1 && halvings <= MOST_HALVINGS)) return null;
  const [width, height] = [SCREEN.width >> halvings, SCREEN.height >> halvings];
  const pixels = await inflate(packed.subarray(1), width * height, undefined, INFLATE_STEP_BYTES);
  if (!pixels) return null;
  const words = new Uint32Array(pixels.length);
  for (let at = 0; at < pixels.length; at++) words[at] = PALETTE[pixels[at]];
  return { width, height, data: new Uint8ClampedArray(words.buffer) };
}
