// From the names that clients send to objects on the disc, and whether the caller owns them.

import { Access, foldName, isDirectory, MAX_NAME_LENGTH } from "../disc.ts";
import { ServerError } from "../errors.ts";
import { type Directory, ROOT_ID, type StoredEntry, type Tree } from "../storage/tree.ts";
import type { Job } from "./job.ts";
import type { DirectoryHandle } from "./handles.ts";

/** The parts of a path in which `#` and `*` may stand. */
export type Wildcards = "anywhere" | "before-last" | "nowhere";

export interface Lookup {
  wildcards: Wildcards;
  /** Refuses a caller who does not own the place. */
  asOwner?: boolean;
  /** The handle that stands for the current directory, if not the request's own. */
  from?: number;
}

/** Where a path leads, short of its last part. */
export interface Place {
  directory: Directory;
  owner: boolean;
  /** Null if the path is no more than a start, such as `$`. */
  leaf: string | null;
}

export interface Found {
  /** Null for a directory that was named by a sign. */
  parent: number | null;
  entry: StoredEntry;
  owner: boolean;
}

/** Offsets in a request. */
export const [URD_AT, CSD_AT, LIBRARY_AT] = [2, 3, 4];
/** Save, load, load as a command and create carry a port where others have the handle of the user's directory. */
const FUNCTIONS_WITHOUT_URD = [1, 2, 5, 29];
const PARENT = "^";

export function checkDiscName(job: Job, name: string): void {
  if (foldName(name.trimEnd()) !== foldName(job.tree.header.discName)) throw new ServerError("notFound");
}

export function rootFor(job: Job): DirectoryHandle {
  return { kind: "directory", id: ROOT_ID, owner: job.isSystemUser };
}

export function directoryHandle(job: Job, number: number): DirectoryHandle {
  const handle = job.handle(number);
  if (handle.kind !== "directory") throw new ServerError("notADirectory");
  return handle;
}

export function matches({ entries }: Directory, pattern: string): StoredEntry[] {
  const wanted = foldName(pattern);
  if (!/[#*]/.test(wanted)) return entries.filter(({ name }) => foldName(name) === wanted);
  const source = wanted.replace(/\W/g, (sign) => (sign === "#" ? "." : sign === "*" ? ".*" : `\\${sign}`));
  const expression = new RegExp(`^${source.replace(/(\.\*)+/g, ".*")}$`);
  return entries.filter(({ name }) => expression.test(foldName(name)));
}

/** A user's own directory is the one that has their name now, whatever has been renamed or deleted since the logon. */
export async function isWithinOwn(tree: Tree, user: string, id: number): Promise<boolean> {
  const names = (await tree.ancestry(id)).map(({ name }) => name).reverse();
  return foldName(`${names.join(".")}.`).startsWith(foldName(`$.${user}.`));
}

/** Ownership follows the route, and ends outside the user's own directory. */
async function asItNowIs(job: Job, handle: DirectoryHandle): Promise<DirectoryHandle> {
  if (!handle.owner || job.isSystemUser) return handle;
  return { ...handle, owner: await isWithinOwn(job.tree, job.session.user, handle.id) };
}

async function parentOf(job: Job, handle: DirectoryHandle): Promise<DirectoryHandle> {
  const { parent } = await job.tree.directory(handle.id);
  if (parent === null) throw new ServerError("notFound");
  return asItNowIs(job, { ...handle, id: parent });
}

/** Takes the start off `parts`, and gives the directory that it stands for. */
async function takeStart(job: Job, parts: string[], from: number): Promise<DirectoryHandle> {
  const { request, session } = job;
  if (parts[0].startsWith(":")) {
    checkDiscName(job, parts.shift()!.slice(1));
    if (parts[0] === "$") parts.shift();
    return rootFor(job);
  }
  const sign = /^[$&@%^]$/.test(parts[0]) ? parts.shift() : undefined;
  if (sign === "$") return rootFor(job);
  if (sign === "%") return directoryHandle(job, request.byteAt(LIBRARY_AT));
  if (sign === "&") {
    const carried = !FUNCTIONS_WITHOUT_URD.includes(request.functionCode);
    return carried ? directoryHandle(job, request.byteAt(URD_AT)) : session.home;
  }
  const current = directoryHandle(job, from);
  return sign === PARENT ? parentOf(job, current) : current;
}

function checkSyntax(parts: string[], wildcards: Wildcards): void {
  for (const [index, part] of parts.entries()) {
    const mayBeWild = wildcards === "anywhere" || (wildcards === "before-last" && index < parts.length - 1);
    const bad = part.length > MAX_NAME_LENGTH || !/^[!-~]+$/.test(part) || (mayBeWild ? /["$:]/ : /["$:#*]/).test(part);
    if (bad) throw new ServerError("badName");
  }
}

async function enter(job: Job, at: DirectoryHandle, part: string): Promise<DirectoryHandle> {
  if (part === PARENT) return parentOf(job, at);
  const entry = matches(await job.tree.directory(at.id), part).find(isDirectory);
  if (!entry) throw new ServerError("notFound");
  return { ...at, id: entry.id };
}

export async function findPlace(job: Job, path: string, { wildcards, asOwner, from }: Lookup): Promise<Place> {
  const parts = path.split(".");
  let at = await asItNowIs(job, await takeStart(job, parts, from ?? job.request.byteAt(CSD_AT)));
  if (asOwner) checkOwner(at);
  checkSyntax(parts, wildcards);
  const leaf = parts.pop() ?? null;
  for (const part of parts) at = await enter(job, at, part);
  if (asOwner) checkOwner(at);
  return { directory: await job.tree.directory(at.id), owner: at.owner, leaf };
}

export function checkOwner({ owner }: { owner: boolean }): void {
  if (!owner) throw new ServerError("insufficientAccess");
}

/** Every entry that the last part of the path names: at least one. */
export function entriesAt({ directory, leaf }: Place): StoredEntry[] {
  const entries = leaf === null ? [] : matches(directory, leaf);
  if (entries.length === 0) throw new ServerError("notFound");
  return entries;
}

function directoryAt(job: Job, { directory, owner, leaf }: Place): Promise<DirectoryHandle> | DirectoryHandle {
  const at: DirectoryHandle = { kind: "directory", id: directory.id, owner };
  return leaf === null ? at : enter(job, at, leaf);
}

/** An empty path is the current directory. */
export async function findDirectory(job: Job, path: string): Promise<DirectoryHandle> {
  return directoryAt(job, await findPlace(job, path || "@", { wildcards: "anywhere" }));
}

/** The first object that the path matches. */
export async function findObject(job: Job, path: string, lookup: Lookup = { wildcards: "anywhere" }): Promise<Found> {
  const place = await findPlace(job, path, lookup);
  if (place.leaf !== null && place.leaf !== PARENT) {
    return { parent: place.directory.id, entry: entriesAt(place)[0], owner: place.owner };
  }
  const { id, owner } = await directoryAt(job, place);
  const { name } = await job.tree.directory(id);
  const entry = { id, name, load: 0, exec: 0, access: Access.directory, date: job.tree.today, length: 0 };
  return { parent: null, entry, owner };
}

/** An owner has the owner's rights and no others. */
export function rightsTo({ entry, owner }: Found): { readable: boolean; writable: boolean } {
  return {
    readable: (entry.access & (owner ? Access.ownerRead : Access.publicRead)) !== 0,
    writable: (entry.access & (owner ? Access.ownerWrite : Access.publicWrite)) !== 0,
  };
}

/** Null where the work finds no such object. */
export async function unlessMissing<T>(work: Promise<T>): Promise<T | null> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof ServerError && error.kind === "notFound") return null;
    throw error;
  }
}
