// Sets one tree on the disc beside another, so that the user can be asked before anything is displaced. An import, a
// copy and a restore all start from a workspace's tree; a move starts from where the objects are.

import { sameBytes } from "../../base/bytes.ts";
import {
  type Disc,
  DiscError,
  type Entry,
  foldName,
  formatPath,
  isDirectory,
  MAX_DIRECTORY_ENTRIES,
  MAX_NAME_LENGTH,
  MAX_PATH_DEPTH,
  type Path,
} from "../disc.ts";
import { pathKey, type Progress } from "../../formats/item.ts";
import { UniqueNames } from "../../formats/names.ts";
import { moveStep, type Step, type Workspace } from "./workspace.ts";

/** What to do about everything that clashes. */
export type Choice = "replace" | "keepBoth" | "skip";

export interface Source {
  path: Path;
  /** With the name that it is to have. */
  entry: Entry;
}

export interface Arrival extends Source {
  to: Path;
  /** A directory that is "new" stands for all that it holds. Any other is followed by an arrival for each entry. */
  state: "new" | "same" | "clash";
  /** What is at `to` now. */
  old?: Entry;
  /** For a file that clashes: a free name beside it. */
  beside?: Path;
}

export interface Merge {
  arrivals: Arrival[];
  notices: string[];
}

export interface MergeOptions {
  /** Whether dates, and the locks of directories, count as differences. They do in a backup. */
  exact?: boolean;
  progress?: Progress;
}

export async function sourcesIn(disc: Disc, parent: Path): Promise<Source[]> {
  return (await disc.list(parent)).map((entry) => ({ path: [...parent, entry.name], entry }));
}

async function isSame(disc: Disc, { path, entry }: Source, to: Path, old: Entry, exact: boolean): Promise<boolean> {
  if (isDirectory(entry) && !exact) return true;
  const fields = ["load", "exec", "access", "length", ...(exact ? (["date"] as const) : [])] as const;
  if (fields.some((field) => entry[field] !== old[field])) return false;
  return entry.length === 0 || sameBytes(await disc.read(path), await disc.read(to));
}

export async function planMerge(
  disc: Disc,
  sources: readonly Source[],
  into: Path,
  { exact = false, progress }: MergeOptions = {},
): Promise<Merge> {
  const merge: Merge = { arrivals: [], notices: [] };
  const sourceKeys = new Set(sources.map(({ path }) => pathKey(path)));
  async function enter(members: readonly Source[], parent: Path, start: number, share: number): Promise<void> {
    const there = new Map((await disc.list(parent)).map((entry) => [foldName(entry.name), entry]));
    const spareNames = new UniqueNames(MAX_NAME_LENGTH, [...there.keys(), ...members.map(({ entry }) => entry.name)]);
    const added = members.filter(({ entry }) => !there.has(foldName(entry.name))).length;
    if (there.size + added > MAX_DIRECTORY_ENTRIES) {
      const limit = `${there.size + added} entries, and the limit is ${MAX_DIRECTORY_ENTRIES}`;
      throw new DiscError(`${formatPath(parent)} would hold ${limit}`);
    }
    for (const [index, source] of members.entries()) {
      const fraction = start + (share * index) / members.length;
      await progress?.(fraction);
      const { name } = source.entry;
      const [to, old] = [[...parent, name], there.get(foldName(name))];
      const spare = (): Path => [...parent, spareNames.claim(name)];
      if (sourceKeys.has(pathKey(to))) throw new DiscError(`${formatPath(to)} would be moved onto itself`);
      if (!old) merge.arrivals.push({ ...source, to, state: "new" });
      else if (isDirectory(old) !== isDirectory(source.entry)) {
        const [other, kinds] = [spare(), isDirectory(old) ? ["directory", "file"] : ["file", "directory"]];
        merge.notices.push(`${formatPath(to)} is a ${kinds[0]}, so the new ${kinds[1]} is ${formatPath(other)}`);
        merge.arrivals.push({ ...source, to: other, state: "new" });
      } else {
        const state = (await isSame(disc, source, to, old, exact)) ? "same" : "clash";
        merge.arrivals.push({
          ...source,
          to,
          old,
          state,
          beside: state === "clash" && !isDirectory(old) ? spare() : undefined,
        });
        if (isDirectory(old)) await enter(await sourcesIn(disc, source.path), to, fraction, share / members.length);
      }
    }
  }
  await enter(sources, into, 0, 1);
  return merge;
}

/** Refuses to put what has been staged where it would lie too deep. Only a backup may do that. */
export function checkDepth({ staged }: Workspace, into: Path): void {
  if (into.length + staged.depth <= MAX_PATH_DEPTH) return;
  throw new DiscError(`In ${formatPath(into)} it would be more than ${MAX_PATH_DEPTH} levels deep`);
}

function detailsStep(path: Path, fresh: Entry, old: Entry): Step {
  const [change, inverse] = [fresh, old].map(({ load, exec, access, date }) => ({
    type: "directory" as const,
    ...{ path, load, exec, access, date, replace: true },
  }));
  return { change, inverse };
}

export function mergeSteps(workspace: Workspace, { arrivals }: Merge, choice: Choice): Step[] {
  return arrivals.flatMap(({ path, entry, to, state, old, beside }): Step[] => {
    if (state === "new") return [moveStep(path, to)];
    if (state === "same" || choice === "skip") return [];
    if (choice === "keepBoth") return beside ? [moveStep(path, beside)] : [];
    return isDirectory(entry) ? [detailsStep(to, entry, old!)] : [workspace.displace(to), moveStep(path, to)];
  });
}

/** A merge that also clears away the sources, apart from files that are skipped and the directories that hold them. */
export function moveSteps(workspace: Workspace, merge: Merge, choice: Choice): Step[] {
  const staying = new Set<string>();
  for (const { path, state } of choice === "skip" ? merge.arrivals : []) {
    if (state === "clash") for (const depth of path.keys()) staying.add(pathKey(path.slice(0, depth + 1)));
  }
  const leftOver = merge.arrivals.filter(({ path, state }) => state === "same" && !staying.has(pathKey(path)));
  return [...mergeSteps(workspace, merge, choice), ...leftOver.reverse().map(({ path }) => workspace.displace(path))];
}
