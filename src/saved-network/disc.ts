// From what a file server saved, or what a stranger says that one did, to the records of a disc in memory.

import { type Check, flag, listOf, number, oneOf, optional, satisfying, shape, text, whole } from "../base/check.ts";
import type { Change, Path } from "../fileserver/disc.ts";
import { foldName, formatPath, isDirectory, MAX_FILE_BYTES, MAX_NAME_LENGTH } from "../fileserver/disc.ts";
import { FIRST_RUN_DONE } from "../fileserver/first-run.ts";
import { type DirectoryHandle, type FileHandle, type Handle, restedHandle } from "../fileserver/protocol/handles.ts";
import { MAX_SESSIONS, type Session, sessionKey, storedSession } from "../fileserver/protocol/sessions.ts";
import { UNCLAIMED, withHandles } from "../fileserver/protocol/sessions.ts";
import type { SavedFileServer, SavedObject } from "../fileserver/saved-file-server.ts";
import { isStorableName } from "../fileserver/storage/batch.ts";
import { MemoryStore } from "../fileserver/storage/store.ts";
import { ROOT_ID, type Tree } from "../fileserver/storage/tree.ts";
import { Volume } from "../fileserver/storage/volume.ts";
import { printable } from "../formats/item.ts";
import { MAX_OBJECTS } from "../formats/limits.ts";

/** Far more than a disc allows today, since the first release set no limit. */
const MAX_DEPTH = 500;
const MAX_HANDLES = 256;
const LONGEST_TEXT = 64;

const byte = whole(0xff);
const word = whole(0xffffffff);
/** A handle that has been revoked has -1. */
const idInHandle = whole(Number.MAX_SAFE_INTEGER, -1);
const directoryHandle = shape<DirectoryHandle>({ kind: oneOf("directory"), id: idInHandle, owner: flag });
const fileHandle = shape<FileHandle>({
  kind: oneOf("file"),
  id: idInHandle,
  parent: idInHandle,
  readable: flag,
  writable: flag,
  public: optional(flag),
  pointer: word,
  previousPointer: word,
  sequenceBit: whole(1),
  allocated: word,
  pointerState: optional(oneOf("moving", "lost")),
});
const handle: Check<Handle> = (value, name) =>
  ((value as Partial<Handle> | null)?.kind === "file" ? fileHandle : directoryHandle)(value, name);
const handles: Check<Session["handles"]> = (value, name) => {
  const given = satisfying<object>("an object", (it) => typeof it === "object" && it !== null)(value, name);
  const numbers = listOf(byte, MAX_HANDLES)(Object.keys(given).map(Number), name);
  return Object.fromEntries(Object.values(given).map((it, index) => [numbers[index], handle(it, name)]));
};

/** A logon belongs to a station number, and no transfer is under way at a quiet moment. */
const session = shape<Session>({
  address: whole(0xffff),
  task: byte,
  tenancy: () => UNCLAIMED,
  slot: whole(MAX_SESSIONS),
  user: text(LONGEST_TEXT),
  privilege: oneOf("normal", "system", "limited"),
  password: optional(text()),
  library: text(MAX_NAME_LENGTH),
  home: directoryHandle,
  handles,
  libraryHandle: optional(byte),
  unfinished: () => undefined,
});

/** An object as the catalogue in a saved network has it. */
export type Catalogued = Omit<SavedObject, "bytes"> & {
  /** For a file that was left out, because the starter files have one with this CRC and length. */
  starter?: number;
};
export type Catalogue = Omit<SavedFileServer, "users" | "objects"> & { objects: Catalogued[] };

export const checkCatalogue = shape<Catalogue>({
  discName: text(LONGEST_TEXT),
  lastId: whole(),
  clockOffsetMs: (value, name) => whole(2 ** 44, -(2 ** 44))(Math.round(number(value, name)), name),
  rootCycle: byte,
  objects: listOf(
    shape<Catalogued>({
      name: satisfying("an Acorn name", (it) => typeof it === "string" && isStorableName(it)),
      depth: whole(MAX_DEPTH, 1),
      id: whole(Number.MAX_SAFE_INTEGER, ROOT_ID + 1),
      load: word,
      exec: word,
      access: byte,
      date: whole(0xffff),
      length: whole(MAX_FILE_BYTES),
      cycle: optional(byte),
      starter: optional(word),
    }),
    MAX_OBJECTS,
  ),
  sessions: listOf(session, MAX_SESSIONS),
});

/** Throws unless they make a tree. */
export function withPaths<Listed extends Catalogued>(objects: readonly Listed[]): [Listed, Path][] {
  const [ids, paths] = [new Set<number>(), new Set<string>()];
  let directory: Path = [];
  return objects.map((object) => {
    const path = [...directory.slice(0, object.depth - 1), object.name];
    const key = foldName(formatPath(path));
    if (path.length !== object.depth || ids.has(object.id) || paths.has(key)) {
      throw new Error(`${printable(formatPath(path))} is out of place`);
    }
    ids.add(object.id);
    paths.add(key);
    directory = isDirectory(object) ? path : path.slice(0, -1);
    return [object, path];
  });
}

/** What a `MemoryStore` needs, for a file server to carry on where this one was. */
export async function recordsOf(saved: SavedFileServer): Promise<Map<string, unknown>> {
  const store = new MemoryStore();
  const volume = new Volume(store);
  const notes = FIRST_RUN_DONE.map((key): Change => ({ type: "note", key, value: "done" }));
  await volume.apply([...saved.users, ...notes]);
  await volume.asOperator(async (tree) => {
    await plant(tree, saved);
    for (const logon of saved.sessions)
      tree.draft.set(sessionKey(logon), storedSession(withHandles(logon, restedHandle)));
    await volume.commit(tree);
  });
  return store.values;
}

async function plant(
  tree: Tree,
  { objects, discName, lastId, clockOffsetMs, rootCycle }: SavedFileServer,
): Promise<void> {
  const directories = [ROOT_ID];
  for (const { name, load, exec, access, date, length, id, depth, bytes } of objects) {
    // The next object takes the next id.
    tree.changeHeader({ lastId: id - 1 });
    await tree.create(directories[depth - 1], { name, load, exec, access, date, length });
    if (bytes) tree.fill(id, bytes);
    else directories[depth] = id;
  }
  for (const { id, cycle = 0 } of objects.filter(isDirectory)) await tree.setCycle(id, cycle);
  await tree.setCycle(ROOT_ID, rootCycle);
  tree.changeHeader({
    discName,
    clockOffsetMs,
    lastId: objects.reduce((last, { id }) => Math.max(last, id), Math.max(ROOT_ID, lastId)),
  });
}
