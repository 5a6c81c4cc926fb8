// Reads a zip that export.ts wrote, a member at a time, so with none of the limits that other zips have.

import { DISC_CAPACITY_BYTES, MAX_FILE_BYTES, type Path } from "../disc.ts";
import { DEEPER_FOLDER, LISTING_ENDING } from "./export.ts";
import { parseInf } from "../../formats/inf.ts";
import { type Item, naming, printable, type Progress, TransferError } from "../../formats/item.ts";
import { MEGABYTE } from "../../formats/limits.ts";
import { type Manifest, MANIFEST_NAME, NETWORK_FOLDER, readManifest } from "./manifest.ts";
import { type ZipMember, zipMembers } from "../../formats/archives/zip.ts";

/** Each file and directory takes at least this much of a disc. */
const LEAST_OBJECT_BYTES = 256;
const FIRST_NAME_AT = 30;

/** Far more than a disc allows today, since the first release set no limit. */
const MAX_LEVELS = 500;

export interface ExportedZip extends Manifest {
  files: number;
  directories: number;
  /** The folders at its top. */
  topFolders: string[];
  /** Each directory before what it holds. Throws a `TransferError` at a damaged member. */
  items(progress?: Progress): AsyncGenerator<Item>;
}

interface Described {
  member: ZipMember;
  inf: ZipMember;
  /** 1 for an object at the top. */
  depth: number;
  isFolder: boolean;
}

class NotAsExported extends Error {}

/** Deflate adds a little to bytes that will not shrink. */
const isTooLong = ({ size, packedBytes }: ZipMember): boolean =>
  size > MAX_FILE_BYTES || packedBytes > 2 * MAX_FILE_BYTES;

/** Pairs each member after the manifest with its .inf file, which comes next. */
async function* objectsIn(zip: Blob): AsyncGenerator<Described> {
  const members = zipMembers(zip);
  await members.next();
  const folders = [""];
  for await (const member of members) {
    if (member.path.endsWith(LISTING_ENDING) || member.path.startsWith(`${NETWORK_FOLDER}/`)) continue;
    const { value: inf } = await members.next();
    const stem = member.path.replace(/\/$/, "");
    const folder = stem.slice(0, stem.lastIndexOf("/") + 1);
    const goesDeeper = folder.startsWith(DEEPER_FOLDER) && !folders.includes(folder) && folders.length > 1;
    if (goesDeeper) folders[folders.length - 1] = folder;
    const depth = folders.lastIndexOf(folder) + 1;
    if (inf?.path !== `${stem}.inf` || depth === 0) throw new NotAsExported();
    const isFolder = stem !== member.path;
    folders.length = depth;
    if (isFolder) folders.push(member.path);
    yield { member, inf, depth, isFolder };
  }
}

async function itemOf({ member, inf, isFolder }: Described, parent: Path): Promise<Item> {
  const line = await inf.read();
  const { name, length, load, exec, access, date } = await naming(inf.path, () => parseInf(line));
  if (name === undefined) throw new TransferError(`${printable(inf.path)} is empty`);
  const details = { path: [...parent, name], load, exec, access, date };
  if (isFolder) return { type: "directory", ...details };
  if (member.size < (length ?? 0))
    throw new TransferError(`${printable(member.path)} is shorter than its .inf file says`);
  return { type: "file", bytes: await member.read(), ...details };
}

async function count(zip: Blob, progress?: Progress): Promise<Omit<ExportedZip, keyof Manifest | "items">> {
  const counts = { files: 0, directories: 0, topFolders: [] as string[] };
  let bytes = 0;
  for await (const { member, inf, depth, isFolder } of objectsIn(zip)) {
    if (depth > MAX_LEVELS) throw new TransferError(`Its directories are more than ${MAX_LEVELS} levels deep`);
    if (isFolder && depth === 1) counts.topFolders.push(member.path.slice(0, -1));
    const tooLong = [member, inf].find(isTooLong);
    if (tooLong) throw new TransferError(`${printable(tooLong.path)}: A file on a file server must be under 16 MB`);
    bytes += member.size + LEAST_OBJECT_BYTES;
    if (bytes > DISC_CAPACITY_BYTES) {
      throw new TransferError(`It unpacks to more than the ${DISC_CAPACITY_BYTES / MEGABYTE} MB that a disc holds`);
    }
    counts[isFolder ? "directories" : "files"]++;
    await progress?.(0);
  }
  return counts;
}

/** By the name in its first member's own header, which even a zip that is cut short has. */
async function beginsWithManifest(zip: Blob): Promise<boolean> {
  const name = zip.slice(FIRST_NAME_AT, FIRST_NAME_AT + MANIFEST_NAME.length);
  return (await zip.slice(0, 2).text()) === "PK" && (await name.text()) === MANIFEST_NAME;
}

async function manifestIn(zip: Blob): Promise<Manifest | null> {
  if (!(await beginsWithManifest(zip))) return null;
  const { value: first } = await zipMembers(zip).next();
  if (first?.path !== MANIFEST_NAME || isTooLong(first)) return null;
  const bytes = await first.read();
  return naming(MANIFEST_NAME, () => readManifest(bytes));
}

/** Null if it is some other file, or has been rearranged since it was exported. `unpack` reads those. */
export async function openExportedZip(zip: Blob, progress?: Progress): Promise<ExportedZip | null> {
  const manifest = await manifestIn(zip);
  if (!manifest) return null;
  try {
    const counts = await count(zip, progress);
    async function* items(progress?: Progress): AsyncGenerator<Item> {
      let path: Path = [];
      let done = 0;
      for await (const object of objectsIn(zip)) {
        const item = await itemOf(object, path.slice(0, object.depth - 1));
        path = item.path;
        yield item;
        await progress?.(++done / (counts.files + counts.directories));
      }
    }
    return { ...manifest, ...counts, items };
  } catch (error) {
    if (error instanceof NotAsExported) return null;
    throw error;
  }
}
