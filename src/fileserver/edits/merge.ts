// Sets one tree on the disc beside another, so that the user can be asked before anything is displaced. An import, a
// copy and a restore all start from a workspace's tree; a move starts from where the objects are.

import { sameBytes } from "../../base/bytes.ts";
import { checksumOf } from "../checksum.ts";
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
  type UserChange,
} from "../disc.ts";
import { pathKey, type Progress } from "../../formats/item.ts";
import { UniqueNames } from "../../formats/names.ts";
import { moveStep, type EditStep, type Workspace } from "./workspace.ts";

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
  state: "new" | "same" | "clash" | "inUse";
  /** What is at `to` now, and the user in whose directory that is. */
  old?: Entry;
  owner?: string;
  /** For a file that is the same. */
  checksum?: number;
  /** For one that is in use: which station has it open. */
  reason?: string;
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

/** The user whose directory it is, or is in. Of a group's owner and one of its members, that is the member. */
export function ownerOf(path: Path, users: readonly UserChange[]): string | undefined {
  const owners = users.filter(({ name }) => `${pathKey(path)}.`.startsWith(`${foldName(name)}.`));
  return owners.sort((a, b) => b.name.length - a.name.length)[0]?.name;
}

type Compared = Pick<Arrival, "state" | "checksum">;

async function compare(disc: Disc, { path, entry }: Source, to: Path, old: Entry, exact: boolean): Promise<Compared> {
  if (isDirectory(entry) && !exact) return { state: "same" };
  const fields = ["load", "exec", "access", "length", ...(exact ? (["date"] as const) : [])] as const;
  if (fields.some((field) => entry[field] !== old[field])) return { state: "clash" };
  if (isDirectory(entry)) return { state: "same" };
  const bytes = await disc.read(path);
  return sameBytes(bytes, await disc.read(to))
    ? { state: "same", checksum: checksumOf(entry, bytes) }
    : { state: "clash" };
}

export async function planMerge(
  disc: Disc,
  sources: readonly Source[],
  into: Path,
  { exact = false, progress }: MergeOptions = {},
): Promise<Merge> {
  const merge: Merge = { arrivals: [], notices: [] };
  const users = await disc.users();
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
        const { state, checksum } = await compare(disc, source, to, old, exact);
        merge.arrivals.push({
          ...source,
          to,
          old,
          owner: ownerOf(to, users),
          state,
          checksum,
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

function detailsStep(path: Path, fresh: Entry, old: Entry): EditStep {
  const [change, inverse] = [fresh, old].map(({ load, exec, access, date }) => ({
    type: "directory" as const,
    ...{ path, load, exec, access, date, replace: true },
  }));
  return { change, inverse };
}

export function mergeSteps(workspace: Workspace, { arrivals }: Merge, choice: Choice): EditStep[] {
  return arrivals.flatMap(({ path, entry, to, state, old, beside }): EditStep[] => {
    if (state === "new") return [moveStep(path, to)];
    if (state !== "clash" || choice === "skip") return [];
    if (choice === "keepBoth") return beside ? [moveStep(path, beside)] : [];
    return isDirectory(entry) ? [detailsStep(to, entry, old!)] : [workspace.displace(to), moveStep(path, to)];
  });
}

/** Whether an arrival is left where it was. */
export function isLeftOut({ state, beside }: Arrival, choice: Choice): boolean {
  return state === "inUse" || (state === "clash" && (choice === "skip" || (choice === "keepBoth" && !beside)));
}

/** A merge that also clears away the sources, apart from those that are left out and the directories that hold them. */
export function moveSteps(workspace: Workspace, merge: Merge, choice: Choice): EditStep[] {
  const staying = new Set<string>();
  for (const { path } of merge.arrivals.filter((arrival) => isLeftOut(arrival, choice))) {
    for (const depth of path.keys()) staying.add(pathKey(path.slice(0, depth + 1)));
  }
  const leftOver = merge.arrivals.filter(({ path, state }) => state === "same" && !staying.has(pathKey(path)));
  // No question has named these, so a file must still be the same, and a directory must by now hold none.
  const clearing = leftOver.reverse().map(({ path, checksum = 0 }) => workspace.displace(path, checksum));
  return [...mergeSteps(workspace, merge, choice), ...clearing];
}
