// Puts an exported zip back on a disc.

import { type Clock, wallClock } from "../../base/clock.ts";
import { type Change, type Disc, foldName, isDirectory, type Path, type UserChange } from "../disc.ts";
import { type ExportedZip, openExportedZip } from "../export/exported-zip.ts";
import { type Item, pathKey, type Progress, TransferError } from "../../formats/item.ts";
import { hostName } from "../../formats/names.ts";
import { mergeSteps, planMerge, sourcesIn } from "./merge.ts";
import { planUsers, removalStep, userSteps } from "./user-steps.ts";
import { moveStep, type EditStep, Workspace } from "./workspace.ts";

/** Changes at each restore, and at each undoing of one, so that a followed folder can be put back on the disc. */
export const RESTORED_NOTE = "restored";

function restoredStep(): EditStep {
  const note = (): Change => ({
    type: "note",
    key: RESTORED_NOTE,
    value: crypto.getRandomValues(new Uint32Array(2)).join(),
  });
  return { change: note(), inverse: note() };
}

export interface RestoreOptions {
  /** "whole" makes the disc exactly what the backup is. "merge" replaces what differs, and deletes nothing. */
  mode: "whole" | "merge";
  progress?: Progress;
  clock?: Clock;
}

export interface Restored {
  files: number;
  directories: number;
  users: number;
  notices: string[];
}

/** A zip of part of a disc says where it came from. In the first release it did not, but then it had no users. */
export function isBackup({ from, users }: ExportedZip): boolean {
  return from === undefined && users.length > 0;
}

/** Where a zip belongs, if it is brought to `here`: the place it came from, if `here` is on the way to its contents. */
export function usualPlace({ from, topFolders }: ExportedZip, here: Path): Path {
  const isInItself = here.length > 0 && topFolders.map(foldName).includes(foldName(hostName(here.at(-1)!)));
  const above = isInItself ? here.slice(0, -1) : here;
  if (!from) return above;
  return [here, above].some((path) => pathKey(from.slice(0, path.length)) === pathKey(path)) ? from : here;
}

/** Stages its contents where they are to be in `$`. The directories on the way are as the disc has them. */
export async function stageExport(
  workspace: Workspace,
  zip: ExportedZip,
  place: Path,
  progress?: Progress,
): Promise<void> {
  async function* items(): AsyncGenerator<Item> {
    for (const depth of place.keys()) {
      const path = place.slice(0, depth + 1);
      const there = await workspace.disc.find(path);
      const { load, exec, access, date } = there && isDirectory(there) ? there : ({} as Partial<Item>);
      yield { type: "directory", path, load, exec, access, date };
    }
    for await (const item of zip.items(progress)) yield { ...item, path: [...place, ...item.path], replace: true };
  }
  await workspace.stage(items());
}

/** The steps that leave the disc with nothing but what has been staged, and nobody but `users`. */
export async function wholeDiscSteps(workspace: Workspace, users: readonly UserChange[]): Promise<EditStep[]> {
  const { disc } = workspace;
  const wanted = new Set(users.map(({ name }) => foldName(name)));
  const unwanted = (await disc.users()).filter(({ name }) => !wanted.has(foldName(name)));
  return [
    ...(await sourcesIn(disc, [])).map(({ path }) => workspace.displace(path)),
    ...(await sourcesIn(disc, workspace.incoming)).map(({ path, entry }) => moveStep(path, [entry.name])),
    ...unwanted.map(removalStep),
    ...userSteps(await planUsers(disc, users), "replace"),
    restoredStep(),
  ];
}

/** Reads the zip a member at a time. If it rejects, the disc is as it was. */
export async function restoreBackup(
  disc: Disc,
  file: Blob,
  { mode, progress, clock = wallClock }: RestoreOptions,
): Promise<Restored> {
  const zip = await openExportedZip(file);
  if (!zip) throw new TransferError("It is not a zip as jsbeeb-econet exported it. The Files panel reads other kinds");
  if (mode === "whole" && !isBackup(zip))
    throw new TransferError("It holds part of a disc, so cannot replace a whole one");
  const workspace = await Workspace.open(disc, clock.nowMs());
  const restored = { files: zip.files, directories: zip.directories, users: zip.users.length, notices: [] };
  try {
    await stageExport(workspace, zip, usualPlace(zip, []), progress);
    if (mode === "whole") {
      await workspace.commit(await wholeDiscSteps(workspace, zip.users));
      return restored;
    }
    const merge = await planMerge(disc, await sourcesIn(disc, workspace.incoming), [], { exact: true });
    const users = userSteps(await planUsers(disc, zip.users), "replace");
    await workspace.commit([...mergeSteps(workspace, merge, "replace"), ...users, restoredStep()]);
    return { ...restored, notices: merge.notices };
  } finally {
    // What is left is out of sight, and a later edit sweeps it away.
    await workspace.close().catch(() => {});
  }
}
