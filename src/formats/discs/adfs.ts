// ADFS with the old map, on which each file is in one piece: S, M, L and D floppies, and hard discs.

import { numberAt, textAt } from "../../base/bytes.ts";
import { Access, MAX_FILE_BYTES, MAX_PATH_DEPTH, type Path } from "../catalogue.ts";
import { TransferError } from "../item.ts";
import type { Allowance } from "../limits.ts";
import { damaged, Findings, layoutDoubt, type Reader, readRun } from "../reader.ts";
import {
  ADFS_SIDE_SECTORS,
  hasMark,
  isOldMapAdfs,
  LEVEL3_POINTERS,
  SECTOR_BYTES,
  withoutIdePadding,
} from "../signatures.ts";
import { flat, joinSides, layoutOf, type Surface } from "./layout.ts";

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
const FreeMap = { totalSectors: 0xfc, fieldBytes: 3 } as const;
const DOS_PARTITION = /^(DOSBOOT|DRIVE_C)$/i;

class Tree extends Findings {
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

export const read: Reader = ({ name, bytes }, { allowance }) => {
  if (!isOldMapAdfs(bytes)) throw new TransferError("It is not an ADFS disc image, or is cut short");
  const image = withoutIdePadding(bytes);
  const totalSectors = numberAt(image, FreeMap.totalSectors, FreeMap.fieldBytes);
  const isLong = Math.max(totalSectors, image.length / SECTOR_BYTES) > ADFS_SIDE_SECTORS;
  const hasTwoSides = isLong && totalSectors <= 2 * ADFS_SIDE_SECTORS && hasMark(image, 0x201, "Hugo");
  const layout = hasTwoSides ? layoutOf(image, name) : undefined;
  const findings = readAdfs(layout ? joinSides(layout.sides) : flat(image), allowance);
  if (layout && !layout.isSure) findings.notices.push(layoutDoubt(layout));
  if (numberAt(image, LEVEL3_POINTERS[0], FreeMap.fieldBytes) === totalSectors + 1 && totalSectors > 0) {
    findings.faults.push("It is cut short or damaged: its Level 3 file server partition is missing");
  }
  return findings;
};
