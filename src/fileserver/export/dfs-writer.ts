// From the disc to a single-sided, 80-track Acorn DFS image. It puts back where dfs.ts takes from.

import { isPrintable } from "../../base/hex.ts";
import { Access, type Entry, foldName, formatPath, isDirectory, type Path } from "../disc.ts";
import { flatten, littleEndian } from "../protocol/reply.ts";
import { entriesNamed, type ReadableDisc, type Visit, walk } from "../walk.ts";
import type { ExportOptions, Selection } from "./export.ts";
import { TransferError } from "../../formats/item.ts";
import { UniqueNames } from "../../formats/names.ts";

const SECTOR_BYTES = 256;
const DISC_SECTORS = 800;
const CATALOGUE_SECTORS = 2;
const MAX_FILES = 31;
const ENTRY_BYTES = 8;
const NAME_BYTES = 7;
const TITLE_BYTES = 12;
const LOCKED_BIT = 0x80;
/** As the top two bits of an 18-bit address, it stands for &FFFF. */
const IO_PROCESSOR = 3;
const BootOption = { none: 0, run: 2, exec: 3 } as const;
const RETURN = 13;

interface DfsFile extends Pick<Visit, "entry" | "bytes"> {
  directory: string;
  name: string;
  startSector: number;
}

const sectorsFor = (bytes: Uint8Array): number => Math.ceil(bytes.length / SECTOR_BYTES);
const topBits = (address: number): number => Math.min(address >>> 16, IO_PROCESSOR);
const fitsDfs = (address: number): boolean => address >>> 16 < IO_PROCESSOR || address >>> 16 === 0xffff;

/** A directory that is chosen alone stands for the whole floppy. */
async function topOf(disc: ReadableDisc, { parent, names }: Selection): Promise<{ top: Path; entries: Entry[] }> {
  const entries = await entriesNamed(disc, parent, names);
  if (entries.length > 1 || !isDirectory(entries[0])) return { top: parent, entries };
  const top = [...parent, entries[0].name];
  return { top, entries: await disc.list(top) };
}

async function layOut(visits: AsyncIterable<Visit>, notify: (notice: string) => void): Promise<DfsFile[]> {
  const files: DfsFile[] = [];
  const directories = new Map<string, UniqueNames>();
  let startSector = CATALOGUE_SECTORS;
  for await (const { path, entry, bytes } of visits) {
    if (isDirectory(entry)) continue;
    if (files.length === MAX_FILES) throw new TransferError(`An .ssd holds at most ${MAX_FILES} files. Select fewer`);
    if (startSector + sectorsFor(bytes) > DISC_SECTORS)
      throw new TransferError("An .ssd holds at most 200 KB. Select less");
    const directory = path.length > 1 ? path[0][0] : "$";
    const names = directories.get(foldName(directory)) ?? new UniqueNames(NAME_BYTES);
    directories.set(foldName(directory), names);
    const name = names.claim(entry.name.slice(0, NAME_BYTES));
    const [was, is] = [path.join("."), directory === "$" ? name : `${directory}.${name}`];
    if (was !== is) notify(`${was} is called ${is} on the floppy`);
    if (![entry.load, entry.exec].every(fitsDfs))
      notify(`${was} has lost the top of its addresses, as DFS keeps 18 bits`);
    files.push({ entry, bytes, directory, name, startSector });
    startSector += sectorsFor(bytes);
  }
  return files;
}

function bootOptionFor(files: DfsFile[]): number {
  const boot = files.find(({ directory, name }) => directory === "$" && foldName(name) === "!BOOT");
  if (!boot) return BootOption.none;
  const isTyped = boot.bytes.subarray(0, 2).every((byte) => isPrintable(byte) || byte === RETURN);
  return isTyped && boot.bytes.includes(RETURN) && !boot.bytes.includes(0) ? BootOption.exec : BootOption.run;
}

function catalogue(title: string, files: DfsFile[]): [names: number[], details: number[]] {
  const padded = title.padEnd(TITLE_BYTES, "\0");
  const options = (bootOptionFor(files) << 4) | (DISC_SECTORS >> 8);
  const names = flatten(padded.slice(0, ENTRY_BYTES));
  const details = flatten([padded.slice(ENTRY_BYTES), 0, files.length * ENTRY_BYTES, options, DISC_SECTORS & 0xff]);
  // DFS finds free space by relying on the file that lies last coming first.
  for (const { entry, directory, name, startSector } of [...files].reverse()) {
    const { load, exec, length, access } = entry;
    names.push(
      ...flatten(name.padEnd(NAME_BYTES)),
      directory.charCodeAt(0) | (access & Access.locked ? LOCKED_BIT : 0),
    );
    const high = (topBits(exec) << 6) | ((length >> 16) << 4) | (topBits(load) << 2) | (startSector >> 8);
    details.push(...flatten([[load, exec, length].map((value) => littleEndian(value, 2)), high, startSector & 0xff]));
  }
  return [names, details];
}

/** A `!BOOT` file makes the floppy bootable. */
export async function exportSsd(
  disc: ReadableDisc,
  selection: Selection,
  { notify = () => {} }: ExportOptions = {},
): Promise<Uint8Array> {
  const { top, entries } = await topOf(disc, selection);
  const gone = (path: Path): void => notify(`${formatPath(path)} is left out: it has just been deleted or renamed`);
  const files = await layOut(walk(disc, top, entries, gone), notify);
  const image = new Uint8Array(DISC_SECTORS * SECTOR_BYTES);
  catalogue(top.at(-1) ?? "Econet", files).forEach((bytes, sector) => image.set(bytes, sector * SECTOR_BYTES));
  for (const { bytes, startSector } of files) image.set(bytes, startSector * SECTOR_BYTES);
  return image;
}
