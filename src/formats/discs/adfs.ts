// ADFS with the old map, on which each file is in one piece: S, M, L and D floppies, and hard discs.

import { numberAt, textAt } from "../../base/bytes.ts";
import { Access, MAX_FILE_BYTES, MAX_PATH_DEPTH, type Path } from "../catalogue.ts";
import { TransferError } from "../item.ts";
import { Allowance } from "../limits.ts";
import { damaged, Findings, type Reader } from "../reader.ts";
import {
  ADFS_SIDE_SECTORS,
  ADFS_TRACK_SECTORS,
  hasMark,
  isOldMapAdfs,
  LEVEL3_POINTERS,
  SECTOR_BYTES,
  withoutIdePadding,
} from "../signatures.ts";
import { flat, interleaved, isBlank, joinSides, readRun, sameFiles, soundness, type Surface } from "./surface.ts";

/** The directories of the 8-bit machines, and those of the Archimedes. */
const SMALL = { root: 2, bytes: 0x500, entries: 47 } as const;
const LARGE = { root: 4, bytes: 0x800, entries: 77 } as const;
const MARKS = ["Hugo", "Nick"];
const Directory = { mark: 1, firstEntry: 5, markFromEnd: 5 } as const;
const Field = { load: 10, exec: 14, length: 18, start: 22, attributes: 25, end: 26 } as const;
const NAME_BYTES = 10;
const TOP_BIT = 0x80;
/** The bits of a large directory's attribute byte. A small one keeps them in the top bits of the name, in this order. */
const Attribute = { write: 0x02, locked: 0x04, directory: 0x08 } as const;
const FreeMap = { totalSectors: 0xfc, lengths: 0x100, end: 0x1fe, fieldBytes: 3 } as const;
/** Real discs are about twice as rough in the wrong order of tracks. */
const CLEARLY_ROUGHER = 1.4;
const DOS_PARTITION = /^(DOSBOOT|DRIVE_C)$/i;

class Tree extends Findings {
  /** Where the whole sectors of each file are. */
  readonly runs: { start: number; sectors: number }[] = [];
  private readonly seen = new Set<number>();
  private readonly shape: typeof SMALL | typeof LARGE;

  constructor(
    private readonly surface: Surface,
    private readonly allowance: Allowance,
  ) {
    super();
    this.shape = hasMark(surface(SMALL.root) ?? new Uint8Array(0), Directory.mark, "Hugo") ? SMALL : LARGE;
    this.readEntries(this.directoryAt(this.shape.root, []), []);
  }

  private directoryAt(sector: number, path: Path): Uint8Array {
    if (path.length > MAX_PATH_DEPTH) throw damaged(path, `is more than ${MAX_PATH_DEPTH} levels deep`);
    if (this.seen.has(sector)) throw damaged(path, "leads back to another directory");
    this.seen.add(sector);
    const bytes = readRun(this.surface, sector, this.shape.bytes, path);
    const isMarked = [Directory.mark, bytes.length - Directory.markFromEnd].every((at) => hasMark(bytes, at, ...MARKS));
    if (!isMarked) throw damaged(path, "is a broken directory");
    return bytes;
  }

  private readEntries(directory: Uint8Array, path: Path): void {
    for (let index = 0; index < this.shape.entries; index++) {
      const entry = directory.subarray(Directory.firstEntry + index * Field.end);
      if (entry[0] === 0) break;
      this.allowance.take(0);
      this.attempt(() => this.readEntry(entry, path));
    }
  }

  private readEntry(entry: Uint8Array, parent: Path): void {
    const isSmall = this.shape === SMALL;
    const name = entry.subarray(0, NAME_BYTES);
    const letters = isSmall ? name.map((byte) => byte & ~TOP_BIT) : name;
    const path = [...parent, textAt(letters, 0, NAME_BYTES).split(/[^!-\xff]/, 1)[0]];
    const attributes = isSmall
      ? name.reduce((bits, byte, at) => (byte & TOP_BIT ? bits | (1 << at) : bits), 0)
      : entry[Field.attributes];
    const lock = attributes & Attribute.locked ? Access.locked : 0;
    const start = numberAt(entry, Field.start, 3);
    if (attributes & Attribute.directory) {
      const directory = this.directoryAt(start, path);
      this.items.push({ type: "directory", path, access: Access.directory | lock });
      return this.readEntries(directory, path);
    }
    const [load, exec, length] = [Field.load, Field.exec, Field.length].map((at) => numberAt(entry, at, 4));
    if (length > MAX_FILE_BYTES) throw new TransferError(`${path.join(".")} is too long: a file must be under 16 MB`);
    const bytes = readRun(this.surface, start, length, path);
    this.allowance.takeBytes(length);
    this.runs.push({ start, sectors: Math.floor(length / SECTOR_BYTES) });
    // A local disc has no other users, so its files are for all to read.
    const access = Access.ownerRead | Access.publicRead | (attributes & Attribute.write ? Access.ownerWrite : 0) | lock;
    this.items.push({ type: "file", path, bytes, load, exec, access });
    if (DOS_PARTITION.test(path.at(-1)!))
      this.notices.push("It is a DOS disc too, whose own files cannot be read here");
  }
}

export function readAdfs(surface: Surface, allowance: Allowance): Findings {
  return new Tree(surface, allowance);
}

/** In the wrong order of tracks, what the map calls free holds parts of files. */
function isFreeSpaceBlank(map: Uint8Array, surface: Surface): boolean {
  for (let at = 0; at < map[FreeMap.end]; at += FreeMap.fieldBytes) {
    const start = numberAt(map, at, FreeMap.fieldBytes);
    const end = Math.min(start + numberAt(map, FreeMap.lengths + at, FreeMap.fieldBytes), 2 * ADFS_SIDE_SECTORS);
    for (let sector = start; sector < end; sector++) if (!isBlank(surface(sector))) return false;
  }
  return true;
}

/** How many bytes differ in kind across the places where files pass from track to track. */
function roughness({ runs }: Tree, surface: Surface): number {
  let total = 0;
  for (const { start, sectors } of runs) {
    for (
      let join = start + ADFS_TRACK_SECTORS - (start % ADFS_TRACK_SECTORS);
      join < start + sectors;
      join += ADFS_TRACK_SECTORS
    ) {
      const counts = new Int16Array(256);
      for (const byte of surface(join) ?? []) counts[byte]++;
      for (const byte of surface(join - 1) ?? []) counts[byte]--;
      total += counts.reduce((sum, count) => sum + Math.max(count, 0), 0);
    }
  }
  return total;
}

/** An L floppy's image takes its tracks from each side in turn, as emulators expect, or has one side after the other. */
function eitherOrder(image: Uint8Array): { surface: Surface; doubt?: string } {
  const sides = [0, 1].map((side) => interleaved(image, side, ADFS_TRACK_SECTORS));
  const [woven, straight] = [joinSides(sides, ADFS_SIDE_SECTORS), flat(image)].map((surface) => {
    const findings = new Tree(surface, new Allowance());
    const directories = findings.items.filter(({ type }) => type === "directory").length;
    const isClean = isFreeSpaceBlank(image, surface);
    return { surface, findings, score: soundness(findings) + directories, isClean };
  });
  if (woven.score !== straight.score) return woven.score > straight.score ? woven : straight;
  if (sameFiles(woven.findings, straight.findings)) return woven;
  if (woven.isClean !== straight.isClean) return woven.isClean ? woven : straight;
  const [wovenJumps, straightJumps] = [woven, straight].map(({ findings, surface }) => roughness(findings, surface));
  if (wovenJumps * CLEARLY_ROUGHER + SECTOR_BYTES < straightJumps) return woven;
  if (straightJumps * CLEARLY_ROUGHER + SECTOR_BYTES < wovenJumps) return straight;
  return { ...woven, doubt: "Its layout is in doubt. It was read as two sides, track by track" };
}

export const read: Reader = ({ bytes }, { allowance }) => {
  if (!isOldMapAdfs(bytes)) throw new TransferError("It is not an ADFS disc image, or is cut short");
  const image = withoutIdePadding(bytes);
  const totalSectors = numberAt(image, FreeMap.totalSectors, FreeMap.fieldBytes);
  const isLong = Math.max(totalSectors, image.length / SECTOR_BYTES) > ADFS_SIDE_SECTORS;
  const hasTwoSides = isLong && totalSectors <= 2 * ADFS_SIDE_SECTORS && hasMark(image, 0x201, "Hugo");
  const { surface, doubt } = hasTwoSides ? eitherOrder(image) : { surface: flat(image), doubt: undefined };
  const findings = readAdfs(surface, allowance);
  if (doubt) findings.notices.push(doubt);
  if (numberAt(image, LEVEL3_POINTERS[0], FreeMap.fieldBytes) === totalSectors + 1 && totalSectors > 0) {
    findings.faults.push("It is cut short or damaged: its Level 3 file server partition is missing");
  }
  return findings;
};
