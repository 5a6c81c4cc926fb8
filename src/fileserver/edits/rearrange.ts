// Copying and moving within a disc. A directory that meets one of its own name is merged with it, if the user agrees.

import { DiscError, formatPath, isDirectory, MAX_NAME_LENGTH, type Path } from "../disc.ts";
import { type Item, pathKey, type Progress } from "../../formats/item.ts";
import { UniqueNames } from "../../formats/names.ts";
import { walk } from "../walk.ts";
import { type CarriedOut, carryOut, type EditPlan, type PlannedEdit } from "./carry-out.ts";
import { checkDepth, mergeSteps, moveSteps, planMerge, type Source, sourcesIn } from "./merge.ts";
import { moveStep, type Workspace } from "./workspace.ts";

export interface Rearranging extends Pick<PlannedEdit, "choose"> {
  /** All in one directory. */
  sources: readonly Source[];
  /** It is made if it is missing. */
  into: Path;
  progress?: Progress;
}

function gone(path: Path): never {
  throw new DiscError(`${formatPath(path)} was deleted or renamed meanwhile`);
}

async function plan({ disc }: Workspace, { sources: chosen, into, progress }: Rearranging): Promise<EditPlan> {
  const there = await disc.find(into);
  if (there && !isDirectory(there)) throw new DiscError(`${formatPath(into)} is a file, not a directory`);
  const sources: Source[] = [];
  for (const { path, entry } of chosen) {
    sources.push({ path, entry: { ...((await disc.find(path)) ?? gone(path)), name: entry.name } });
  }
  if (there) return { ...(await planMerge(disc, sources, into, { progress })), users: [] };
  return {
    arrivals: sources.map((source) => ({ ...source, to: [...into, source.entry.name], state: "new" })),
    notices: [],
    users: [],
  };
}

function rearrange(
  workspace: Workspace,
  request: Rearranging,
  stepsFor: typeof mergeSteps,
): Promise<CarriedOut | null> {
  return carryOut(workspace, {
    plan: () => plan(workspace, request),
    choose: request.choose,
    asksToMerge: true,
    async stepsFor(...planned) {
      const steps = stepsFor(...planned);
      const needsDirectory = steps.length > 0 && !(await workspace.disc.find(request.into));
      return needsDirectory ? [workspace.makeDirectory(request.into), ...steps] : steps;
    },
  });
}

/** A copy beside its original takes a name such as `MENU~2`. */
export async function copy(workspace: Workspace, request: Rearranging): Promise<CarriedOut | null> {
  const { disc } = workspace;
  const parent = request.sources[0].path.slice(0, -1);
  async function* copies(): AsyncGenerator<Item> {
    for await (const { path, entry, bytes, fraction } of walk(
      disc,
      parent,
      request.sources.map(({ entry }) => entry),
      gone,
    )) {
      const { load, exec, access, date } = entry;
      const details = { path, load, exec, access, date };
      yield isDirectory(entry) ? { type: "directory", ...details } : { type: "file", bytes, ...details };
      await request.progress?.(fraction);
    }
  }
  await workspace.stage(copies());
  checkDepth(workspace, request.into);
  const isBeside = pathKey(parent) === pathKey(request.into);
  const names = new UniqueNames(MAX_NAME_LENGTH, isBeside ? (await disc.list(parent)).map(({ name }) => name) : []);
  const sources = (await sourcesIn(disc, workspace.incoming)).map(({ path, entry }) => ({
    path,
    entry: { ...entry, name: names.claim(entry.name) },
  }));
  return rearrange(workspace, { ...request, sources }, mergeSteps);
}

/** A source whose entry has another name is renamed. */
export async function move(workspace: Workspace, request: Rearranging): Promise<CarriedOut | null> {
  const { sources, into } = request;
  const around = sources.find(({ path }) => pathKey(into.slice(0, path.length)) === pathKey(path));
  if (around) throw new DiscError(`${formatPath(around.path)} cannot be moved into itself`);
  const [{ path, entry }] = sources;
  const to = [...into, entry.name];
  if (pathKey(to) !== pathKey(path)) return rearrange(workspace, request, moveSteps);
  if (entry.name === path.at(-1)) throw new DiscError(`${formatPath(path)} is there already`);
  // Only the case of its letters changes.
  await workspace.commit([moveStep(path, to)]);
  return { arrivals: [{ path, entry, to, state: "new" }], notices: [], users: [], choice: "skip" };
}
