// Making, loading, changing and removing whole files and directories.

import { NO_BYTES } from "../../econet/frame.ts";
import {
  Access,
  type Entry,
  isDirectory,
  isValidName,
  MAX_PATH_DEPTH,
  NEW_DIRECTORY_ACCESS,
  NEW_FILE_ACCESS,
} from "../disc.ts";
import { ServerError } from "../errors.ts";
import { entryNamed, type StoredEntry } from "../storage/tree.ts";
import type { Job } from "./job.ts";
import {
  checkOwner,
  entriesAt,
  findObject,
  findPlace,
  type Found,
  LIBRARY_AT,
  type Place,
  rightsTo,
  unlessMissing,
} from "./paths.ts";
import {
  accessAndDateOf,
  DATA_PORT,
  detailsOf,
  type Download,
  END_OF_TEXT,
  littleEndian,
  reply,
  replyWith,
  type Upload,
} from "./reply.ts";

/** The first replies to a save and a load give, as their command code, the offset of a name for `*OPT 1` to print. */
const [SAVED_NAME_AT, LOADED_NAME_AT] = [3, 14];
const PRINTED_NAME_LENGTH = 12;
const MAX_DIRECTORY_SECTORS = 26;
const SETTABLE_ACCESS = Access.directory - 1;

type Attributes = Partial<Pick<Entry, "load" | "exec" | "access" | "date">>;

function checkFree(job: Job, { id, access }: StoredEntry): void {
  if (access & Access.locked) throw new ServerError("locked");
  job.sessions.checkClosed(id);
}

async function removeEntry(job: Job, parent: number, entry: StoredEntry): Promise<void> {
  checkFree(job, entry);
  const hasEntries = isDirectory(entry) && (await job.tree.directory(entry.id)).entries.length > 0;
  if (hasEntries) throw new ServerError("directoryNotEmpty");
  await job.tree.remove(parent, entry);
}

function newNameAt({ leaf }: Place): string {
  if (leaf === null) throw new ServerError("notFound");
  if (!isValidName(leaf)) throw new ServerError("badName");
  return leaf;
}

/** `height` is the number of levels below the object that is to go in `parent`. */
async function checkDepth({ tree }: Job, parent: number, height: number = 0): Promise<void> {
  if ((await tree.ancestry(parent)).length + height > MAX_PATH_DEPTH) throw new ServerError("directoryFull");
}

/** Makes an object in the place of any that has the name, whose access it inherits. */
export async function createObject(job: Job, path: string, given: Omit<Entry, "name" | "date">): Promise<Found> {
  const place = await findPlace(job, path, { wildcards: "before-last", asOwner: true });
  const [parent, name] = [place.directory.id, newNameAt(place)];
  const old = entryNamed(place.directory, name);
  if (old) await removeEntry(job, parent, old);
  if (old && isDirectory(old) !== isDirectory(given)) throw new ServerError("typesDiffer");
  await checkDepth(job, parent);
  const access = old?.access ?? given.access;
  return {
    parent,
    entry: await job.tree.create(parent, { ...given, name, access, date: job.tree.today }),
    owner: true,
  };
}

function readNewFile({ request }: Job): { path: string; file: Omit<Entry, "name" | "date"> } {
  const [load, exec, length] = [request.number(4), request.number(4), request.number(3)];
  return { path: request.text(), file: { load, exec, length, access: NEW_FILE_ACCESS } };
}

async function storeFile(job: Job, { path, file }: ReturnType<typeof readNewFile>, data: Uint8Array): Promise<Entry> {
  const { entry } = await createObject(job, path, file);
  job.tree.fill(entry.id, data);
  return entry;
}

/** As on Level 3, the name and the caller's rights are looked at once the data has come. */
export function save(job: Job): Upload {
  const wanted = readNewFile(job);
  job.caller.reserve(wanted.file.length);
  const leaf = wanted.path.split(".").at(-1)!.slice(0, PRINTED_NAME_LENGTH).padEnd(PRINTED_NAME_LENGTH);
  return {
    first: replyWith(SAVED_NAME_AT, DATA_PORT, littleEndian(job.caller.blockBytes, 2), leaf, END_OF_TEXT),
    size: wanted.file.length,
    finish: async (later, data) => replyWith(SAVED_NAME_AT, accessAndDateOf(await storeFile(later, wanted, data))),
  };
}

export async function createFile(job: Job): Promise<Uint8Array> {
  return reply(accessAndDateOf(await storeFile(job, readNewFile(job), NO_BYTES)));
}

async function download(job: Job, found: Found): Promise<Download> {
  const { entry } = found;
  if (isDirectory(entry)) throw new ServerError("isADirectory");
  if (!rightsTo(found).readable) throw new ServerError("insufficientAccess");
  job.sessions.checkClosed(entry.id, true);
  job.caller.reserve(entry.length);
  return {
    first: replyWith(LOADED_NAME_AT, detailsOf(entry), entry.name.padEnd(PRINTED_NAME_LENGTH), 0xff),
    data: await job.tree.read(entry.id, 0, entry.length),
    last: reply(),
  };
}

export async function load(job: Job): Promise<Download> {
  return download(job, await findObject(job, job.request.text()));
}

export async function loadCommand(job: Job): Promise<Download> {
  const path = job.request.text();
  const inLibrary = (): Promise<Found> =>
    findObject(job, path, { wildcards: "anywhere", from: job.request.byteAt(LIBRARY_AT) });
  const found = await findObject(job, path)
    .catch(inLibrary)
    .catch((error: unknown) => {
      const unknown = error instanceof ServerError && (error.kind === "notFound" || error.kind === "badName");
      throw unknown ? new ServerError("badCommand") : error;
    });
  return download(job, found);
}

export async function deleteObject(job: Job, path: string): Promise<StoredEntry> {
  const place = await findPlace(job, path, { wildcards: "before-last", asOwner: true });
  const [entry] = entriesAt(place);
  await removeEntry(job, place.directory.id, entry);
  return entry;
}

export async function deleteAndDescribe(job: Job): Promise<Uint8Array> {
  const path = job.request.text();
  // "Not found" comes before "Insufficient access" here, though not in the command.
  await findObject(job, path);
  return reply(detailsOf(await deleteObject(job, path)));
}

export async function createDirectory(job: Job, path: string): Promise<Uint8Array> {
  await createObject(job, path, { load: 0, exec: 0, length: 0, access: NEW_DIRECTORY_ACCESS });
  return reply();
}

export async function createSizedDirectory(job: Job): Promise<Uint8Array> {
  const sectors = job.request.number();
  if (sectors < 1 || sectors > MAX_DIRECTORY_SECTORS) throw new ServerError("badDirectorySize");
  return createDirectory(job, job.request.text().trim());
}

async function findMovable(job: Job, path: string): Promise<Found & { parent: number }> {
  const found = await findObject(job, path, { wildcards: "nowhere" });
  checkOwner(found);
  checkFree(job, found.entry);
  if (found.parent === null) throw new ServerError("badRename");
  return { ...found, parent: found.parent };
}

/** A file takes the place, and the access, of an unlocked file that has the new name. */
export async function rename(job: Job, from: string, to: string): Promise<Uint8Array> {
  const { parent, entry } = await findMovable(job, from);
  const old = await unlessMissing(findMovable(job, to));
  const replaced = old?.entry.id === entry.id ? null : old;
  if (replaced && isDirectory(entry)) throw new ServerError("badRename");
  if (replaced && isDirectory(replaced.entry)) throw new ServerError("typesDiffer");
  const place = await findPlace(job, to, { wildcards: "nowhere", asOwner: true });
  const depthOf = async (id: number): Promise<number> => (await job.tree.ancestry(id)).length;
  const goesDeeper = (await depthOf(place.directory.id)) > (await depthOf(parent));
  if (goesDeeper) await checkDepth(job, place.directory.id, await job.tree.heightOf(entry));
  if (replaced) await job.tree.remove(replaced.parent, replaced.entry);
  const access = (replaced?.entry ?? entry).access;
  await job.tree.move(parent, { ...entry, access }, place.directory.id, newNameAt(place));
  return reply();
}

/** Changes every match. A date is set only on the first, and by anybody unless the rules for guests apply. */
export async function setAttributes(job: Job, path: string, changes: Attributes): Promise<Uint8Array> {
  const dating = changes.date !== undefined;
  const place = await findPlace(job, path, { wildcards: "anywhere", asOwner: !dating || job.guard.isOn });
  const entries = entriesAt(place);
  if (((changes.access ?? 0) & NEW_FILE_ACCESS) === Access.ownerWrite) throw new ServerError("badAttribute");
  for (const entry of dating ? entries.slice(0, 1) : entries) {
    if (isDirectory(entry) && (changes.load ?? changes.exec) !== undefined) throw new ServerError("badForDirectory");
    const wanted = changes.access ?? entry.access;
    const access = isDirectory(entry) ? Access.directory | (wanted & Access.locked) : wanted & SETTABLE_ACCESS;
    await job.tree.update(place.directory.id, entry, { ...changes, access });
  }
  return reply();
}

export async function setObjectInfo(job: Job): Promise<Uint8Array> {
  const { request } = job;
  const readers: Record<number, () => Attributes> = {
    1: () => ({ load: request.number(4), exec: request.number(4), access: request.number() }),
    2: () => ({ load: request.number(4) }),
    3: () => ({ exec: request.number(4) }),
    4: () => ({ access: request.number() }),
    5: () => ({ date: request.number(2) }),
  };
  const changes = readers[request.number()]?.();
  if (!changes) throw new ServerError("badInfoArgument");
  return setAttributes(job, request.text(), changes);
}
