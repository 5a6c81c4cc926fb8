// Copying and moving within a disc. A directory that meets one of its own name is merged with it.

import { DiscError, formatPath, isDirectory, MAX_NAME_LENGTH, type Path } from "../disc.ts";
import { type Item, pathKey, type Progress } from "../../formats/item.ts";
import { UniqueNames } from "../../formats/names.ts";
import { walk } from "../walk.ts";
import {
  checkDepth,
  type Choice,
  type Merge,
  mergeSteps,
  moveSteps,
  planMerge,
  type Source,
  sourcesIn,
} from "./merge.ts";
import { moveStep, type Workspace } from "./workspace.ts";

export interface Rearranging {
  /** All in one directory. */
  sources: readonly Source[];
  /** It is made if it is missing. */
  into: Path;
  /** Called only if something clashes. Null gives up. */
  choose(merge: Merge): Promise<Choice | null>;
  progress?: Progress;
}

/** Null if the user gave up. */
export type Rearranged = (Merge & { choice: Choice }) | null;

const clashesIn = ({ arrivals }: Merge): string[] =>
  arrivals.filter(({ state }) => state === "clash").map(({ to }) => pathKey(to));

async function plan({ disc }: Workspace, { sources, into, progress }: Rearranging): Promise<Merge> {
  const there = await disc.find(into);
  if (there && !isDirectory(there)) throw new DiscError(`${formatPath(into)} is a file, not a directory`);
  if (there) return planMerge(disc, sources, into, { progress });
  return {
    arrivals: sources.map((source) => ({ ...source, to: [...into, source.entry.name], state: "new" })),
    notices: [],
  };
}

async function carryOut(workspace: Workspace, job: Rearranging, stepsFor: typeof mergeSteps): Promise<Rearranged> {
  let merge = await plan(workspace, job);
  let choice: Choice | null = "skip";
  // Stations carry on while the user is asked, so the answer holds only if no more clashes have arisen.
  for (
    let asked = new Set<string>();
    clashesIn(merge).some((key) => !asked.has(key));
    merge = await plan(workspace, job)
  ) {
    asked = new Set(clashesIn(merge));
    choice = await job.choose(merge);
    if (!choice) return null;
  }
  const steps = stepsFor(workspace, merge, choice);
  if (!(await workspace.disc.find(job.into))) steps.unshift(workspace.makeDirectory(job.into));
  await workspace.commit(steps);
  return { ...merge, choice };
}

/** A copy beside its original takes a name such as `MENU~2`. */
export async function copy(workspace: Workspace, job: Rearranging): Promise<Rearranged> {
  const { disc } = workspace;
  const parent = job.sources[0].path.slice(0, -1);
  const gone = (path: Path): never => {
    throw new DiscError(`${formatPath(path)} was deleted or renamed meanwhile`);
  };
  async function* copies(): AsyncGenerator<Item> {
    for await (const { path, entry, bytes, fraction } of walk(
      disc,
      parent,
      job.sources.map(({ entry }) => entry),
      gone,
    )) {
      const { load, exec, access, date } = entry;
      const details = { path, load, exec, access, date };
      yield isDirectory(entry) ? { type: "directory", ...details } : { type: "file", bytes, ...details };
      await job.progress?.(fraction);
    }
  }
  await workspace.stage(copies());
  checkDepth(workspace, job.into);
  const isBeside = pathKey(parent) === pathKey(job.into);
  const names = new UniqueNames(MAX_NAME_LENGTH, isBeside ? (await disc.list(parent)).map(({ name }) => name) : []);
  const sources = (await sourcesIn(disc, workspace.incoming)).map(({ path, entry }) => ({
    path,
    entry: { ...entry, name: names.claim(entry.name) },
  }));
  return carryOut(workspace, { ...job, sources }, mergeSteps);
}

/** A source whose entry has another name is renamed. */
export async function move(workspace: Workspace, job: Rearranging): Promise<Rearranged> {
  const { sources, into } = job;
  const around = sources.find(({ path }) => pathKey(into.slice(0, path.length)) === pathKey(path));
  if (around) throw new DiscError(`${formatPath(around.path)} cannot be moved into itself`);
  const [{ path, entry }] = sources;
  const to = [...into, entry.name];
  if (pathKey(to) !== pathKey(path)) return carryOut(workspace, job, moveSteps);
  if (entry.name === path.at(-1)) throw new DiscError(`${formatPath(path)} is there already`);
  // Only the case of its letters changes.
  await workspace.commit([moveStep(path, to)]);
  return { arrivals: [{ path, entry, to, state: "new" }], notices: [], choice: "skip" };
}
