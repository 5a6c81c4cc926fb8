// The pupils' directories, for handing files out and collecting work.

import { counted } from "../../base/text.ts";
import { checksumOf } from "../checksum.ts";
import {
  Access,
  type Disc,
  DISC_CAPACITY_BYTES,
  DiscError,
  foldName,
  isDirectory,
  MAX_DIRECTORY_ENTRIES,
  NEW_FILE_ACCESS,
  type Path,
  type UserChange,
} from "../disc.ts";
import { checkDepth } from "../edits/merge.ts";
import { homeOf } from "../edits/user-steps.ts";
import type { Workspace } from "../edits/workspace.ts";
import { type ExportOptions, exportSelection } from "../export/export.ts";
import { listProgram } from "../../formats/basic/list.ts";
import { isTokenised } from "../../formats/basic/program.ts";
import { type Item, pathKey, type Progress } from "../../formats/item.ts";
import { SHIPPED_DIRECTORIES } from "../protocol/guest-rules.ts";
import { type ReadableDisc, walk } from "../walk.ts";

/** What is left of a name when Keep both has had to add up to `~99` to it. */
const STEM_LENGTH = 7;

const stepsTo = (path: Path): Path[] => path.map((_, depth) => path.slice(0, depth + 1));

/** The names of all but GUEST, system users, and those who own a directory that came with the disc. */
export function pupilsAmong(users: readonly UserChange[]): string[] {
  const isPupil = ({ name, system }: UserChange): boolean =>
    !system && foldName(name) !== "GUEST" && !SHIPPED_DIRECTORIES.includes(foldName(homeOf(name)[0]));
  return users.filter(isPupil).map(({ name }) => name);
}

/** `OAK` for `OAK.ANNA`, and null for `ANNA`. */
export function groupOf(name: string): string | null {
  const [first, ...rest] = homeOf(name);
  return rest.length > 0 ? foldName(first) : null;
}

/** Why a pupil's directory cannot take `items`, or null if it can. */
async function obstacleTo(disc: Disc, pupil: string, items: readonly Item[]): Promise<string | null> {
  for (const path of stepsTo(homeOf(pupil))) {
    const entry = await disc.find(path);
    if (!entry) return null;
    if (!isDirectory(entry)) return "there is a file where their directory should be";
  }
  const there = (await disc.list(homeOf(pupil))).map(({ name }) => name);
  const names = new Set([...there, ...items.map(({ path }) => path[0])].map(foldName));
  return names.size > MAX_DIRECTORY_ENTRIES ? "their directory is full" : null;
}

/** Who can be given `items`, and a sentence for each pupil who cannot. */
export async function receiversOf(
  disc: Disc,
  pupils: readonly string[],
  items: readonly Item[],
): Promise<{ receivers: string[]; leftOut: string[] }> {
  const [receivers, leftOut]: string[][] = [[], []];
  for (const pupil of pupils) {
    const obstacle = await obstacleTo(disc, pupil, items);
    if (obstacle) leftOut.push(`Left out ${pupil}: ${obstacle}`);
    else receivers.push(pupil);
  }
  const bytes = items.reduce((sum, item) => sum + (item.type === "file" ? item.bytes.length : 0), 0);
  if (bytes * receivers.length > DISC_CAPACITY_BYTES) {
    throw new DiscError(
      `${counted(receivers.length, "copy", "copies")} would not fit on the disc. Put one in $, with the Files panel`,
    );
  }
  return { receivers, leftOut };
}

/** The disc has a note of this key for each file that has been handed out, which is how Collect tells it from work. */
function handOutKey(path: Path, checksum: number): string {
  return `hand-out/1/${foldName(path.at(-1)!).replace(/~\d+$/, "").slice(0, STEM_LENGTH)}/${checksum}`;
}

/**
 * Stages a copy for each receiver, to be merged into `$`. It is theirs to change, and not public, so that what they save
 * over it is not public either.
 */
export async function stageHandOut(
  workspace: Workspace,
  receivers: readonly string[],
  items: readonly Item[],
  progress?: Progress,
): Promise<void> {
  const own = items.map((item) => ({ ...item, access: item.type === "file" ? NEW_FILE_ACCESS : Access.directory }));
  async function* copies(): AsyncGenerator<Item> {
    for (const [index, pupil] of receivers.entries()) {
      yield* own.map((item) => ({ ...item, path: [...homeOf(pupil), ...item.path] }));
      await progress?.(index / receivers.length);
    }
  }
  await workspace.stage(copies());
  checkDepth(workspace, []);
  const keys = own.flatMap((item) => (item.type === "file" ? handOutKey(item.path, checksumOf(item, item.bytes)) : []));
  await workspace.disc.apply(keys.map((key) => ({ type: "note", key, value: "yes" })));
}

async function hasWork(disc: Disc, home: Path): Promise<boolean> {
  const directory = await disc.find(home);
  if (!directory || !isDirectory(directory)) return false;
  for await (const { path, entry, bytes } of walk(disc, home, await disc.list(home), () => {})) {
    if (!isDirectory(entry) && !(await disc.note(handOutKey(path, checksumOf(entry, bytes))))) return true;
  }
  return false;
}

/** Those who have any file but hand-outs as they were given. */
export async function pupilsWithWork(disc: Disc, pupils: readonly string[]): Promise<string[]> {
  const found: string[] = [];
  for (const pupil of pupils) if (await hasWork(disc, homeOf(pupil))) found.push(pupil);
  return found;
}

function listingOf(bytes: Uint8Array): string | null {
  return isTokenised(bytes) ? `${listProgram(bytes)}\n` : null;
}

/** A zip of the pupils' directories and nothing else, in the form that the Files panel can put back, with listings. */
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
  yield* exportSelection(work, { parent: [], names }, { ...options, listingOf });
}
