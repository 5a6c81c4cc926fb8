// The file server partition (AFS0) of an Acorn Level 3 disc image.

import { Access, type Entry, isDirectory, MAX_PATH_DEPTH, type Path, type UserChange } from "../catalogue.ts";
import { joinBytes, numberAt, textAt } from "../../base/bytes.ts";
import { type Item, pathKey, TransferError } from "../item.ts";
import { Allowance } from "../limits.ts";
import { damaged, Findings, type Reader } from "../reader.ts";
import { isOldMapAdfs, level3Info, level3Partition, SECTOR_BYTES } from "../signatures.ts";

const PASSWORD_FILE = "PASSWORDS";

const SECTOR_NUMBER_BYTES = 3;
const NAME_BYTES = 10;
const INFO_ROOT = 31;
/** In the root directory of the ADFS partition. */
const FIRST_ADFS_ENTRY = 0x205;
const MAP_MARK = "JesMap";
const MapSector = { lastSectorBytes: 8, extents: 10, next: 250, extentBytes: 5 } as const;
const Directory = { firstEntry: 0, cycle: 2, headerBytes: 17, maxBytes: 0x10000 } as const;
const Field = { next: 0, name: 2, load: 12, exec: 16, access: 20, date: 21, map: 23, end: 26 } as const;
const ACCESS_BITS = 2 * Access.directory - 1;
const UserField = { name: 0, password: 20, freeSpace: 26, flags: 30, end: 31 } as const;
const UserFlag = { inUse: 0x80, system: 0x40, limited: 0x20, bootOption: 0x03 } as const;

function paddedText(bytes: Uint8Array, at: number, size: number): string {
  return textAt(bytes, at, size).split(/[ \r\0]/)[0];
}

class Partition extends Findings {
  private readonly mapsSeen = new Set<number>();

  constructor(
    private readonly image: Uint8Array,
    private readonly allowance: Allowance,
  ) {
    super();
  }

  readDirectory(mapSector: number, path: Path): void {
    if (path.length > MAX_PATH_DEPTH) throw damaged(path, `is more than ${MAX_PATH_DEPTH} levels deep`);
    const directory = this.readObject(mapSector, path);
    const sized = directory.length >= Directory.headerBytes && directory.length <= Directory.maxBytes;
    if (!sized || directory[Directory.cycle] !== directory.at(-1)) throw damaged(path, "is a broken directory");
    const seen = new Set<number>();
    for (let at = numberAt(directory, Directory.firstEntry, 2); at !== 0; at = numberAt(directory, at, 2)) {
      const isInside = at >= Directory.headerBytes && at + Field.end <= directory.length;
      if (!isInside || seen.has(at)) throw damaged(path, "is a broken directory");
      seen.add(at);
      this.allowance.take(0);
      this.attempt(() => this.readEntry(directory.subarray(at, at + Field.end), path));
    }
  }

  private readEntry(entry: Uint8Array, parent: Path): void {
    const path = [...parent, paddedText(entry, Field.name, NAME_BYTES)];
    const mapSector = numberAt(entry, Field.map, SECTOR_NUMBER_BYTES);
    const details: Omit<Entry, "name" | "length"> = {
      load: numberAt(entry, Field.load, 4),
      exec: numberAt(entry, Field.exec, 4),
      access: entry[Field.access] & ACCESS_BITS,
      date: numberAt(entry, Field.date, 2),
    };
    if (isDirectory(details)) {
      this.items.push({ type: "directory", path, ...details });
      this.readDirectory(mapSector, path);
    } else {
      this.items.push({ type: "file", path, bytes: this.readObject(mapSector, path), ...details });
    }
  }

  private readObject(firstMapSector: number, path: Path): Uint8Array {
    let map = this.readMap(firstMapSector, path);
    if (textAt(map, 0, MAP_MARK.length) !== MAP_MARK) throw damaged(path, "has no map");
    const extents = this.extentsIn(map);
    for (let next; (next = numberAt(map, MapSector.next, SECTOR_NUMBER_BYTES)) !== 0;) {
      map = this.readMap(next, path);
      extents.push(...this.extentsIn(map));
    }
    const last = extents.at(-1);
    if (last) last.end -= (SECTOR_BYTES - map[MapSector.lastSectorBytes]) % SECTOR_BYTES;
    if (extents.some(({ end }) => end > this.image.length)) throw damaged(path, "runs past the end of the image");
    this.allowance.takeBytes(extents.reduce((total, { start, end }) => total + end - start, 0));
    return joinBytes(extents.map(({ start, end }) => this.image.subarray(start, end)));
  }

  private readMap(sector: number, path: Path): Uint8Array {
    if (this.mapsSeen.has(sector)) throw damaged(path, "shares its map with another object");
    this.mapsSeen.add(sector);
    const map = this.image.subarray(sector * SECTOR_BYTES, (sector + 1) * SECTOR_BYTES);
    if (map.length < SECTOR_BYTES) throw damaged(path, "lies past the end of the image");
    return map;
  }

  private extentsIn(map: Uint8Array): { start: number; end: number }[] {
    const extents = [];
    for (let at: number = MapSector.extents; at < MapSector.next; at += MapSector.extentBytes) {
      const start = numberAt(map, at, SECTOR_NUMBER_BYTES) * SECTOR_BYTES;
      const length = numberAt(map, at + SECTOR_NUMBER_BYTES, 2) * SECTOR_BYTES;
      if (start === 0) break;
      if (length > 0) extents.push({ start, end: start + length });
    }
    return extents;
  }
}

function readPartition(image: Uint8Array, allowance: Allowance): Partition {
  const info = level3Info(image);
  if (info === undefined) throw new TransferError("It has no Level 3 file server partition, or is cut short");
  const partition = new Partition(image, allowance);
  partition.readDirectory(numberAt(image, info + INFO_ROOT, SECTOR_NUMBER_BYTES), []);
  return partition;
}

/** Every object on a sound disc, each directory before what it holds. */
export function readLevel3Image(image: Uint8Array): Item[] {
  const { items, faults } = readPartition(image, new Allowance());
  if (faults.length > 0) throw new TransferError(faults[0]);
  return items;
}

/** The users in a Level 3 disc's `$.Passwords`. */
function usersIn(items: readonly Item[]): UserChange[] {
  const file = items.find(({ path }) => pathKey(path) === PASSWORD_FILE);
  const records = file?.type === "file" ? file.bytes : new Uint8Array(0);
  const users: UserChange[] = [];
  for (let at = 0; at + UserField.end <= records.length; at += UserField.end) {
    const flags = records[at + UserField.flags];
    if (!(flags & UserFlag.inUse)) continue;
    users.push({
      type: "user",
      name: paddedText(records, at + UserField.name, UserField.password - UserField.name),
      password: paddedText(records, at + UserField.password, UserField.freeSpace - UserField.password),
      system: (flags & UserFlag.system) !== 0,
      limited: (flags & UserFlag.limited) !== 0,
      bootOption: flags & UserFlag.bootOption,
    });
  }
  return users;
}

export const read: Reader = ({ bytes }, { allowance }) => {
  const image = level3Partition(bytes) ?? bytes;
  const { items, faults, notices } = readPartition(image, allowance);
  if (isOldMapAdfs(image) && image[FIRST_ADFS_ENTRY] !== 0) {
    notices.push("It has ADFS files too, outside the file server's partition. They are left out");
  }
  const visible = items.filter(({ path }) => pathKey(path) !== PASSWORD_FILE);
  return { items: visible, users: usersIn(items), faults, notices };
};
