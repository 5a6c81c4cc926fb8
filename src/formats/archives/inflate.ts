import { Gunzip, Inflate } from "fflate";
import { joinBytes } from "../../base/bytes.ts";
import type { Progress } from "../item.ts";

/** The most that Deflate can expand. */
const MAX_RATIO = 1032;
/** So a stream that lies about its size is caught within about 16 MB. */
const STEP_BYTES = 16 * 1024;

/** Gives the number of bytes that came out, or null if the stream is broken. It stops soon after there are more than `most`. */
async function run(
  Stream: typeof Inflate | typeof Gunzip,
  packed: Uint8Array,
  most: number,
  keep: (part: Uint8Array, at: number) => void,
  progress?: Progress,
  stepBytes: number = STEP_BYTES,
): Promise<number | null> {
  let total = 0;
  const stream = new Stream((part: Uint8Array) => {
    if (total + part.length <= most) keep(part, total);
    total += part.length;
  });
  for (let at = 0; at < packed.length && total <= most; at += stepBytes) {
    try {
      stream.push(packed.subarray(at, at + stepBytes), at + stepBytes >= packed.length);
    } catch {
      return null;
    }
    await progress?.(at / packed.length);
  }
  return total;
}

/** Null unless the Deflate stream gives exactly `size` bytes. A smaller `stepBytes` catches a lie sooner. */
export async function inflate(
  packed: Uint8Array,
  size: number,
  progress?: Progress,
  stepBytes?: number,
): Promise<Uint8Array | null> {
  if (size > packed.length * MAX_RATIO) return null;
  const bytes = new Uint8Array(size);
  return (await run(Inflate, packed, size, (part, at) => bytes.set(part, at), progress, stepBytes)) === size
    ? bytes
    : null;
}

export async function inflateGzip(
  packed: Uint8Array,
  most: number,
  progress?: Progress,
): Promise<{ bytes: Uint8Array; fault?: "damaged" | "tooLong" }> {
  const parts: Uint8Array[] = [];
  const total = await run(Gunzip, packed, most, (part) => parts.push(part), progress);
  if (total !== null && total > most) return { bytes: new Uint8Array(0), fault: "tooLong" };
  return { bytes: joinBytes(parts), fault: total === null ? "damaged" : undefined };
}
