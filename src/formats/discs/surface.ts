// A disc as its filing system sees it, whatever order an image keeps the sectors in.

import { sameBytes } from "../../base/bytes.ts";
import type { Path } from "../catalogue.ts";
import { isTokenised } from "../basic/program.ts";
import { printable, TransferError } from "../item.ts";
import { damaged, type Findings } from "../reader.ts";
import { SECTOR_BYTES } from "../signatures.ts";

/** Gives a sector by its number: short or empty past the end of the image, and null if it cannot be read. */
export type Surface = (sector: number) => Uint8Array | null;

export function flat(image: Uint8Array): Surface {
  return (sector) => image.subarray(sector * SECTOR_BYTES, (sector + 1) * SECTOR_BYTES);
}

/** One side of an image whose two sides take turns, track by track. */
export function interleaved(image: Uint8Array, side: number, trackSectors: number): Surface {
  const whole = flat(image);
  return (sector) => whole(sector + (Math.floor(sector / trackSectors) + side) * trackSectors);
}

/** ADFS numbers the sectors of the second side on from those of the first. */
export function joinSides([first, second]: Surface[], sideSectors: number): Surface {
  return (sector) => (sector < sideSectors ? first(sector) : second(sector - sideSectors));
}

/** The bytes of the object at `path`. */
export function readRun(surface: Surface, start: number, length: number, path: Path): Uint8Array {
  const sectors = Math.ceil(length / SECTOR_BYTES);
  const part = (index: number): Uint8Array => {
    const wanted = Math.min(SECTOR_BYTES, length - index * SECTOR_BYTES);
    const sector = surface(start + index);
    if (!sector) {
      throw new TransferError(`It is copy-protected or damaged: part of ${printable(path.join("."))} cannot be read`);
    }
    if (sector.length < wanted) throw damaged(path, "runs past the end of the image");
    return sector.subarray(0, wanted);
  };
  // A damaged length is found out before its memory is taken.
  if (sectors > 0) part(sectors - 1);
  const bytes = new Uint8Array(length);
  for (let index = 0; index < sectors; index++) bytes.set(part(index), index * SECTOR_BYTES);
  return bytes;
}

/** Whether it holds only what a formatter leaves. */
export function isBlank(bytes: Uint8Array | null): boolean {
  for (let at = 1; bytes && at < bytes.length; at++) if (bytes[at] !== bytes[0]) return false;
  return true;
}

function filesOf({ items }: Findings): Uint8Array[] {
  return items.flatMap((item) => (item.type === "file" ? [item.bytes] : []));
}

export function sameFiles(first: Findings, second: Findings): boolean {
  const others = filesOf(second);
  return filesOf(first).every((bytes, index) => sameBytes(bytes, others[index] ?? []));
}

/** Higher for the right order of tracks: in the wrong one, BASIC programs lose their chain of lines. */
export function soundness(findings: Findings): number {
  return filesOf(findings).filter(isTokenised).length - findings.faults.length;
}
