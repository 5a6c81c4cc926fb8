// Copying, moving, renaming, deleting and making directories.

import { counted } from "../../base/text.ts";
import { Access, DiscError, formatPath, isDirectory, type Path } from "../../fileserver/disc.ts";
import { isMerged } from "../../fileserver/edits/carry-out.ts";
import { type Source } from "../../fileserver/edits/merge.ts";
import * as rearrange from "../../fileserver/edits/rearrange.ts";
import { listOf } from "../../formats/item.ts";
import { checkbox } from "../controls.ts";
import { h } from "../dom.ts";
import { ask } from "../parts/ask.ts";
import { CANCELLED, type PanelJob, type Outcome } from "../parts/jobs.ts";
import { askForDirectory, askForName } from "./ask-for-path.ts";
import { describeClashes, describeRearranging, describeSources } from "./describe.ts";
import { askAboutClashes, ownersSentence } from "./questions.ts";

const REARRANGEMENTS = {
  copy: { verb: "Copy", during: "Copying", after: "Copied", carryOut: rearrange.copy },
  move: { verb: "Move", during: "Moving", after: "Moved", carryOut: rearrange.move },
  renaming: { verb: "Rename", during: "Renaming", after: "Renamed", carryOut: rearrange.move },
} as const;

async function carryOut(
  job: PanelJob,
  kind: keyof typeof REARRANGEMENTS,
  sources: Source[],
  into: Path,
): Promise<Outcome> {
  const { during, after, carryOut } = REARRANGEMENTS[kind];
  const progress = job.stage(`${during} ${describeSources(sources)}`);
  return job.edit(kind, async (workspace) => {
    const done = await carryOut(workspace, {
      sources,
      into,
      choose: (plan) => askAboutClashes(job, plan, true),
      progress,
    });
    if (!done) return CANCELLED;
    const changed = workspace.lastCommit !== null;
    const { sentences, notices } = describeClashes(done);
    if (changed && done.arrivals.some(isMerged)) sentences.unshift("Directories of one name were merged.");
    return { summary: [describeRearranging(after, sources, done, changed), ...sentences].join(" "), notices };
  });
}

export async function copyOrMove(job: PanelJob, kind: "copy" | "move", sources: Source[]): Promise<Outcome | null> {
  const { verb } = REARRANGEMENTS[kind];
  const question = { title: `${verb} ${describeSources(sources)}`, action: verb, parent: sources[0].path.slice(0, -1) };
  const into = await askForDirectory(job.root, job.disc, question);
  return into && carryOut(job, kind, sources, into);
}

export async function rename(job: PanelJob, { path, entry }: Source): Promise<Outcome | null> {
  const question = { title: `Rename ${formatPath(path)}`, action: "Rename", parent: path.slice(0, -1) };
  const to = await askForName(job.root, job.disc, question, entry.name);
  if (!to || formatPath(to) === formatPath(path)) return null;
  return carryOut(job, "renaming", [{ path, entry: { ...entry, name: to.at(-1)! } }], to.slice(0, -1));
}

export async function makeDirectory(job: PanelJob, parent: Path): Promise<Outcome | null> {
  const check = async (path: Path): Promise<void> => {
    if (await job.disc.find(path)) throw new DiscError(`${formatPath(path)}: Already exists`);
  };
  const question = { title: `New directory in ${formatPath(parent)}`, action: "Create", parent, check };
  const path = await askForName(job.root, job.disc, question);
  if (!path) return null;
  await job.edit("new directory", (workspace) => workspace.commit([workspace.makeDirectory(path)]));
  return { summary: `Made ${formatPath(path)}.` };
}

export async function remove(job: PanelJob, sources: Source[]): Promise<Outcome | null> {
  const entries = sources.map(({ entry }) => entry);
  const directories = entries.filter(isDirectory).length;
  const locked = entries.filter((entry) => !isDirectory(entry) && entry.access & Access.locked).length;
  // Setting things aside takes a little storage, which a browser that has run out cannot give.
  const forGood = checkbox("Delete for good, so that it cannot be undone", () => {});
  const body = [
    entries.length > 1 && h("p", { class: "mono" }, listOf(entries.map(({ name }) => name))),
    directories > 0 &&
      h("p", {}, `All that ${directories === 1 ? "the directory holds" : "the directories hold"} goes too.`),
    await ownersSentence(
      job.disc,
      sources.map(({ path }) => path),
    ),
    locked > 0 && h("p", {}, `${counted(locked, "file is", "files are")} locked.`),
    forGood.label,
  ];
  const what = describeSources(sources);
  if (!(await ask(job.root, { title: `Delete ${what}?`, body, answers: { yes: "Delete" }, destroys: true })))
    return null;
  job.commit(`Deleting ${what}`);
  if (forGood.input.checked) {
    await job.disc.apply(sources.map(({ path }) => ({ type: "remove", path, evenIfOpen: true })));
    job.offerUndo(null);
  } else {
    await job.edit("deletion", (workspace) => workspace.commit(sources.map(({ path }) => workspace.deletion(path))));
  }
  return { summary: `Deleted ${what}.` };
}
