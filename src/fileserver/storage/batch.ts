// What each kind of `Change` does to the disc.

import { checksumOf } from "../checksum.ts";
import {
  Access,
  ASIDE,
  type Change,
  type DirectoryChange,
  DiscError,
  type Entry,
  type FileChange,
  isDirectory,
  isValidName,
  MAX_FILE_BYTES,
  MAX_PATH_DEPTH,
  NEW_DIRECTORY_ACCESS,
  NEW_FILE_ACCESS,
  type Path,
  type UserChange,
  type UserEdit,
} from "../disc.ts";
import { ServerError } from "../errors.ts";
import { entryNamed, ROOT_ID, type StoredEntry, type Tree } from "./tree.ts";
import { allUsers, findUser, isUserName, putUser, removeUser, type User, USERS_LIMIT } from "./users.ts";

/** Throws if a station has the object open. */
export type OpenCheck = (id: number) => void;

export const noteKey = (key: string): string => `note/${key}`;

export interface Located {
  parent: number;
  entry: StoredEntry;
}

/** Null for a missing object, and for the root, which has no entry. */
export async function locate(tree: Tree, path: Path): Promise<Located | null> {
  let found: Located | null = null;
  for (const name of path) {
    if (found && !isDirectory(found.entry)) return null;
    const parent: number = found?.entry.id ?? ROOT_ID;
    const entry = entryNamed(await tree.directory(parent), name);
    if (!entry) return null;
    found = { parent, entry };
  }
  return found;
}

export async function mustLocate(tree: Tree, path: Path): Promise<Located> {
  const found = await locate(tree, path);
  if (!found) throw DiscError.at(path, "notFound", "Not found");
  return found;
}

export async function applyChange(tree: Tree, change: Change, checkClosed: OpenCheck): Promise<void> {
  if ("path" in change && change.path.length === 1 && change.path[0] === ASIDE) checkPath(change.path);
  if ("evenIfOpen" in change && change.evenIfOpen) checkClosed = () => {};
  // No user has the empty name, so nobody is charged.
  tree.guest = change.type === "file" && change.fromStranger ? { user: "" } : null;
  try {
    switch (change.type) {
      case "file":
        return await putFile(tree, change, checkClosed);
      case "directory":
        return void (await makeDirectories(tree, change.path, change));
      case "remove":
        return await removeAll(tree, await mustLocate(tree, change.path), checkClosed);
      case "rename":
        if (change.checksum !== undefined) await checkUnchanged(tree, change.path, change.checksum);
        return await rename(tree, change.path, change.to, checkClosed);
      case "user":
        return await addUser(tree, change);
      case "editUser":
        return await editUser(tree, change);
      case "removeUser":
        return await removeUser(tree.draft, (await mustFindUser(tree, change.name)).name);
      case "note":
        return tree.draft.set(noteKey(change.key), change.value);
    }
  } catch (error) {
    if (error instanceof ServerError && error.kind === "passwordFileFull") {
      throw DiscError.coded(error.kind, USERS_LIMIT);
    }
    if (!(error instanceof ServerError) || !("path" in change)) throw error;
    throw DiscError.at(change.path, error.kind, error.message);
  }
}

const isAside = (path: Path): boolean => path.length > 1 && path[0] === ASIDE;

function checkPath(path: Path): void {
  if (isAside(path)) return checkStoredNames(path);
  if (path.length > MAX_PATH_DEPTH) throw DiscError.at(path, "tooDeep", `More than ${MAX_PATH_DEPTH} levels deep`);
  if (!path.every(isValidName)) throw DiscError.at(path, "badName", "Bad file name");
}

/** A station can save under one of the signs for a directory, as in `*SAVE $.@`. */
export function isStorableName(name: string): boolean {
  return isValidName(name) || /^[&@%^]$/.test(name);
}

function checkStoredNames(path: Path): void {
  if (!path.slice(isAside(path) ? 1 : 0).every(isStorableName)) throw DiscError.at(path, "badName", "Bad file name");
}

function detailsOf(tree: Tree, given: Partial<Entry>): Pick<Entry, "load" | "exec" | "date"> {
  return { load: (given.load ?? 0) >>> 0, exec: (given.exec ?? 0) >>> 0, date: (given.date ?? tree.today) & 0xffff };
}

/** Gives the last directory's id. `given` describes that one alone. */
async function makeDirectories(tree: Tree, path: Path, given: Partial<DirectoryChange> = {}): Promise<number> {
  let id = ROOT_ID;
  for (const [depth, name] of path.entries()) {
    const own = depth === path.length - 1 ? given : {};
    const access = Access.directory | ((own.access ?? NEW_DIRECTORY_ACCESS) & Access.locked);
    const details = { ...detailsOf(tree, own), access };
    const old = entryNamed(await tree.directory(id), name);
    if (!old) checkPath(path);
    const entry = old ?? (await tree.create(id, { name, ...details, length: 0 }));
    if (!isDirectory(entry)) throw DiscError.at(path.slice(0, depth + 1), "notADirectory", "Not a directory");
    if (old && own.replace) await tree.update(id, old, details);
    id = entry.id;
  }
  return id;
}

/** Where a new object is to go, and what is there now. */
async function prepare(
  tree: Tree,
  path: Path,
  check = checkPath,
): Promise<{ parent: number; name: string; old?: StoredEntry }> {
  check(path);
  const name = path.at(-1);
  if (name === undefined) throw new ServerError("isADirectory");
  const parent = await makeDirectories(tree, path.slice(0, -1));
  return { parent, name, old: entryNamed(await tree.directory(parent), name) };
}

async function putFile(tree: Tree, change: FileChange, checkClosed: OpenCheck): Promise<void> {
  const { path, bytes } = change;
  if (bytes.length > MAX_FILE_BYTES) throw DiscError.at(path, "tooBig", "A file must be under 16 MB");
  const { parent, name, old } = await prepare(tree, path);
  if (old) {
    if (isDirectory(old)) throw new ServerError("isADirectory");
    if (!change.replace) throw DiscError.at(path, "alreadyExists", "Already exists");
    await removeAll(tree, { parent, entry: old }, checkClosed);
  }
  const access = (change.access ?? NEW_FILE_ACCESS) & (Access.directory - 1);
  const { id } = await tree.create(parent, { name, ...detailsOf(tree, change), access, length: bytes.length });
  tree.fill(id, bytes);
}

async function removeAll(tree: Tree, { parent, entry }: Located, checkClosed: OpenCheck): Promise<void> {
  checkClosed(entry.id);
  for (const inner of isDirectory(entry) ? (await tree.directory(entry.id)).entries : []) {
    await removeAll(tree, { parent: entry.id, entry: inner }, checkClosed);
  }
  await tree.remove(parent, entry);
}

async function checkUnchanged(tree: Tree, path: Path, checksum: number): Promise<void> {
  let sum = 0;
  for await (const entry of tree.everythingIn((await mustLocate(tree, path)).entry)) {
    if (!isDirectory(entry)) sum += checksumOf(entry, await tree.read(entry.id, 0, entry.length));
  }
  if (sum !== checksum) throw DiscError.at(path, "changed", "A station keeps changing it");
}

async function rename(tree: Tree, path: Path, to: Path, checkClosed: OpenCheck): Promise<void> {
  const { parent: from, entry } = await mustLocate(tree, path);
  if (isAside(to)) for await (const { id } of tree.everythingIn(entry)) checkClosed(id);
  else if (!isDirectory(entry)) checkClosed(entry.id);
  const { parent, name, old } = await prepare(tree, to, isAside(path) && !isAside(to) ? checkStoredNames : checkPath);
  if (old && old.id !== entry.id) throw DiscError.at(to, "alreadyExists", "Already exists");
  const goesDeeper = !isAside(path) && !isAside(to) && to.length > path.length;
  if (goesDeeper && to.length + (await tree.heightOf(entry)) > MAX_PATH_DEPTH) {
    throw DiscError.at(to, "tooDeep", `What it holds would be more than ${MAX_PATH_DEPTH} levels deep`);
  }
  await tree.move(from, entry, parent, name);
}

async function addUser({ draft }: Tree, change: UserChange): Promise<void> {
  const { name, password = "", system, limited, bootOption = 0, freeBytes = null } = change;
  if (!isUserName(name)) throw DiscError.coded("badUserName", `${name}: Bad user name`);
  if (!change.replace && (await findUser(draft, name))) return;
  const privilege = system ? "system" : limited ? "limited" : "normal";
  await putUser(draft, { name, password, privilege, bootOption: bootOption & 0x0f, freeBytes });
}

async function mustFindUser({ draft }: Tree, name: string): Promise<User> {
  const user = await findUser(draft, name);
  if (!user) throw DiscError.coded("userNotKnown", `${name}: User not known`);
  return user;
}

async function editUser(tree: Tree, edit: UserEdit): Promise<void> {
  const user = await mustFindUser(tree, edit.name);
  const { password = user.password, bootOption = user.bootOption, freeBytes = user.freeBytes } = edit;
  const { limited = user.privilege === "limited", system = user.privilege === "system" && !limited } = edit;
  const changed = { password, bootOption, system, limited, freeBytes: freeBytes ?? undefined };
  await addUser(tree, { type: "user", name: user.name, ...changed, replace: true });
}

export async function describeUsers({ draft }: Tree): Promise<UserChange[]> {
  return [...(await allUsers(draft)).values()].map(({ privilege, freeBytes, ...user }) => ({
    type: "user",
    ...user,
    system: privilege === "system",
    limited: privilege === "limited",
    ...(freeBytes !== null && { freeBytes }),
  }));
}
