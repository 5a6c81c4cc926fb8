import { zipSync } from "fflate";
import { decoders } from "../../../node/unpack-files.ts";
import { type Disc, formatPath, isDirectory, type Path } from "../../disc.ts";
import { type Choice, mergeSteps, planMerge, sourcesIn } from "../../edits/merge.ts";
import { planUsers, userSteps } from "../../edits/user-steps.ts";
import { Workspace } from "../../edits/workspace.ts";
import type { Contents } from "../../../formats/item.ts";
import { examine, type ExamineOptions, unpack } from "../unpack.ts";
import { bytesOf } from "../../../formats/testing/images.ts";

export type Files = Record<string, string | Uint8Array>;

function asBytes(files: Files) {
  return Object.entries(files).map(([path, data]) => [path, typeof data === "string" ? bytesOf(data) : data] as const);
}

export function zipOf(files: Files): Uint8Array {
  return zipSync(Object.fromEntries(asBytes(files)), { mtime: "2000-01-02" });
}

const hostFiles = (files: Files) => asBytes(files).map(([path, bytes]) => ({ path, bytes }));

export function contentsOf(files: Files) {
  return unpack(hostFiles(files), decoders);
}

export function examined(files: Files, options: Partial<ExamineOptions> = {}) {
  return examine(hostFiles(files), { ...decoders, ...options });
}

/** The bytes of each file, as text, by its path. */
export function textsOf({ items }: Pick<Contents, "items">) {
  const found = items.filter((item) => item.type === "file");
  return Object.fromEntries(found.map(({ path, bytes }) => [path.join("."), Buffer.from(bytes).toString("latin1")]));
}

export async function filesIn(files: Files) {
  return textsOf(await contentsOf(files));
}

/** As the Files panel does. */
export async function importInto(disc: Disc, files: Files, choice: Choice = "skip", into: Path = []) {
  const { items, users, notices } = await contentsOf(files);
  const workspace = await Workspace.open(disc, 0);
  await workspace.stage(items);
  const merge = await planMerge(disc, await sourcesIn(disc, workspace.incoming), into, { exact: true });
  await workspace.commit([...mergeSteps(workspace, merge, choice), ...userSteps(await planUsers(disc, users), choice)]);
  await workspace.close();
  return { arrivals: merge.arrivals, notices: [...notices, ...merge.notices] };
}

/** Every object by its path, with a file's bytes as text. */
export async function snapshot(disc: Disc, path: Path = [], all: Record<string, object> = {}) {
  for (const entry of await disc.list(path)) {
    const inner = [...path, entry.name];
    const data = isDirectory(entry) ? undefined : Buffer.from(await disc.read(inner)).toString("latin1");
    all[formatPath(inner)] = { ...entry, data };
    if (isDirectory(entry)) await snapshot(disc, inner, all);
  }
  return all;
}
