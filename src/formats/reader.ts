// What every format's reader is given, and what it gives back.

import { formatPath, type Path, type UserChange } from "./catalogue.ts";
import type { TokeniseLine } from "./basic/program.ts";
import type { Layout, Surface } from "./discs/layout.ts";
import { type LocalFile, isMemberError, type Item, printable, type Progress, TransferError } from "./item.ts";
import type { Allowance } from "./limits.ts";
import { SECTOR_BYTES } from "./signatures.ts";

export const LAYOUT_NAMES = {
  single: "one side",
  sequential: "one side after the other",
  interleaved: "two sides, track by track",
} as const;

/** A sector as a disc controller finds it. */
export interface FoundSector {
  /** From its header, which on a protected disc may not say where it is. */
  track: number;
  number: number;
  /** Null if it fails its CRC, or is marked as deleted. */
  bytes: Uint8Array | null;
}

export interface Tracks {
  sides: number;
  count: number;
  sectorsOn(side: number, track: number): FoundSector[];
}

/** Opens an HFE image. It throws an ordinary error if it cannot. */
export type DecodeTracks = (image: Uint8Array) => Tracks;

/** The parts that come from jsbeeb. Each is asked for only when a file needs it. */
export interface Decoders {
  loadTokeniser(): Promise<TokeniseLine>;
  loadTrackDecoder?(): Promise<DecodeTracks>;
}

export interface Tools extends Decoders {
  /** To be taken from before the memory is. */
  allowance: Allowance;
  progress: Progress;
}

export interface Reading {
  /** From an image: Acorn files, under their own names, which a file server may not allow. */
  items?: Item[];
  /** From an archive: files that are read in their turn. */
  files?: LocalFile[];
  users?: UserChange[];
  notices?: string[];
  /** A sentence for each member that had to be left out. */
  faults?: string[];
}

/** Throws a `TransferError` if nothing can be read. */
export type Reader = (file: { name: string; bytes: Uint8Array }, tools: Tools) => Reading | Promise<Reading>;

/** What to tell the user of an image whose layout could not be settled. */
export function layoutDoubt({ order }: Layout): string {
  return `Its layout is in doubt. It was read as ${LAYOUT_NAMES[order]}`;
}

/** A reading in the making. */
export class Findings implements Reading {
  readonly items: Item[] = [];
  readonly notices: string[] = [];
  readonly faults: string[] = [];

  /** Reads one member, or notes why it cannot be read. */
  attempt(readMember: () => void): void {
    try {
      readMember();
    } catch (error) {
      if (!isMemberError(error)) throw error;
      this.faults.push(error.message);
    }
  }
}

export function damaged(path: Path, fault: string): TransferError {
  return new TransferError(`It is cut short or damaged: ${printable(formatPath(path))} ${fault}`);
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
