// The pupils' directories, for handing files out and collecting work.

import {
  Access,
  type Disc,
  foldName,
  isDirectory,
  MAX_DIRECTORY_ENTRIES,
  NEW_FILE_ACCESS,
  type Path,
  type UserChange,
} from "../disc.ts";
import { type ExportOptions, exportSelection } from "../export/export.ts";
import { type Item, pathKey } from "../../formats/item.ts";
import { SHIPPED_DIRECTORIES } from "../protocol/guest-rules.ts";
import type { ReadableDisc } from "../walk.ts";

const homeOf = (name: string): Path => name.split(".");
const stepsTo = (path: Path): Path[] => path.map((_, depth) => path.slice(0, depth + 1));

/** The names of all but system users, and those who own a directory that came with the disc. */
export function pupilsAmong(users: readonly UserChange[]): string[] {
  const isPupil = ({ name, system }: UserChange): boolean =>
    !system && !SHIPPED_DIRECTORIES.includes(foldName(homeOf(name)[0]));
  return users.filter(isPupil).map(({ name }) => name);
}

/** `OAK` for `OAK.ANNA`, and null for `ANNA`. */
export function groupOf(name: string): string | null {
  const [first, ...rest] = homeOf(name);
  return rest.length > 0 ? foldName(first) : null;
}

/** Why a pupil's directory cannot take `items`, or null if it can. */
export async function obstacleTo(disc: Disc, pupil: string, items: readonly Item[]): Promise<string | null> {
  for (const path of stepsTo(homeOf(pupil))) {
    const entry = await disc.find(path);
    if (!entry) return null;
    if (!isDirectory(entry)) return "there is a file where their directory should be";
  }
  const there = (await disc.list(homeOf(pupil))).map(({ name }) => name);
  const names = new Set([...there, ...items.map(({ path }) => path[0])].map(foldName));
  return names.size > MAX_DIRECTORY_ENTRIES ? "their directory is full" : null;
}

/** Each pupil's copy is theirs to change, and not public, so that what they save over it is not public either. */
export function* copiesFor(pupils: readonly string[], items: readonly Item[]): Generator<Item> {
  for (const home of pupils.map(homeOf)) {
    for (const item of items) {
      const access = item.type === "file" ? NEW_FILE_ACCESS : Access.directory;
      yield { ...item, path: [...home, ...item.path], access };
    }
  }
}

/** Those whose directory is missing or empty have nothing to collect. */
export async function pupilsWithWork(disc: ReadableDisc, pupils: readonly string[]): Promise<string[]> {
  const found: string[] = [];
  for (const pupil of pupils) {
    const entry = await disc.find(homeOf(pupil));
    if (entry && isDirectory(entry) && (await disc.list(homeOf(pupil))).length > 0) found.push(pupil);
  }
  return found;
}

/** A zip of the pupils' directories and nothing else, in the form that the Files panel can put back. */
export async function* exportWork(
  disc: ReadableDisc,
  pupils: readonly string[],
  options?: ExportOptions,
): AsyncGenerator<Uint8Array> {
  const homes = new Set(pupils.map(homeOf).map(pathKey));
  const onTheWay = new Set(pupils.map(homeOf).flatMap(stepsTo).map(pathKey));
  const isWanted = (path: Path): boolean =>
    onTheWay.has(pathKey(path)) || stepsTo(path).some((step) => homes.has(pathKey(step)));
  const work: ReadableDisc = {
    find: (path) => disc.find(path),
    read: (path) => disc.read(path),
    list: async (path) => (await disc.list(path)).filter(({ name }) => isWanted([...path, name])),
  };
  const names = (await work.list([])).map(({ name }) => name);
  yield* exportSelection(work, { parent: [], names }, options);
}
