// Copying, moving, renaming, deleting and making directories.

import { counted } from "../../base/text.ts";
import { Access, DiscError, formatPath, isDirectory, type Path } from "../../fileserver/disc.ts";
import type { Choice, Merge, Source } from "../../fileserver/edits/merge.ts";
import * as rearrange from "../../fileserver/edits/rearrange.ts";
import { listOf } from "../../formats/item.ts";
import { checkbox } from "../controls.ts";
import { h } from "../dom.ts";
import { ask } from "../parts/ask.ts";
import { CANCELLED, type Job, noticeList, type Outcome } from "../parts/jobs.ts";
import { askForDirectory, askForName } from "./ask-for-path.ts";
import { clashAnswers, describeClashes, describeSources } from "./describe.ts";

const REARRANGEMENTS = {
  copy: { verb: "Copy", during: "Copying", after: "Copied", carryOut: rearrange.copy },
  move: { verb: "Move", during: "Moving", after: "Moved", carryOut: rearrange.move },
  renaming: { verb: "Rename", during: "Renaming", after: "Renamed", carryOut: rearrange.move },
} as const;

function askAboutClashes(job: Job, merge: Merge): Promise<Choice | null> {
  const paths = merge.arrivals.filter(({ state }) => state === "clash").map(({ to }) => formatPath(to));
  job.pause();
  return ask(job.root, {
    title: "Replace what is there?",
    body: [
      h("p", {}, `There is already a different version of ${paths.length === 1 ? "this" : "these"}:`),
      noticeList(paths),
    ],
    answers: clashAnswers(merge),
  });
}

async function carryOut(job: Job, kind: keyof typeof REARRANGEMENTS, sources: Source[], into: Path): Promise<Outcome> {
  const { during, after, carryOut } = REARRANGEMENTS[kind];
  const progress = job.stage(`${during} ${describeSources(sources)}`);
  const choose = (merge: Merge): Promise<Choice | null> => askAboutClashes(job, merge);
  const done = await job.edit(kind, (workspace) => carryOut(workspace, { sources, into, choose, progress }));
  if (!done) return CANCELLED;
  const { sentences, notices } = describeClashes(done, done.choice);
  if (done.arrivals.some(({ old }) => old && isDirectory(old)))
    sentences.unshift("Directories of one name were merged.");
  const to = formatPath(sources.length === 1 ? done.arrivals[0].to : into);
  return {
    summary: [`${after} ${describeSources(sources)} to ${to}.`, ...sentences].join(" "),
    notices: [...done.notices, ...notices],
  };
}

export async function copyOrMove(job: Job, kind: "copy" | "move", sources: Source[]): Promise<Outcome | null> {
  const { verb } = REARRANGEMENTS[kind];
  const question = { title: `${verb} ${describeSources(sources)}`, action: verb, parent: sources[0].path.slice(0, -1) };
  const into = await askForDirectory(job.root, job.disc, question);
  return into && carryOut(job, kind, sources, into);
}

export async function rename(job: Job, { path, entry }: Source): Promise<Outcome | null> {
  const question = { title: `Rename ${formatPath(path)}`, action: "Rename", parent: path.slice(0, -1) };
  const to = await askForName(job.root, job.disc, question, entry.name);
  if (!to || formatPath(to) === formatPath(path)) return null;
  return carryOut(job, "renaming", [{ path, entry: { ...entry, name: to.at(-1)! } }], to.slice(0, -1));
}

export async function makeDirectory(job: Job, parent: Path): Promise<Outcome | null> {
  const check = async (path: Path): Promise<void> => {
    if (await job.disc.find(path)) throw new DiscError(`${formatPath(path)}: Already exists`);
  };
  const question = { title: `New directory in ${formatPath(parent)}`, action: "Create", parent, check };
  const path = await askForName(job.root, job.disc, question);
  if (!path) return null;
  await job.edit("new directory", (workspace) => workspace.commit([workspace.makeDirectory(path)]));
  return { summary: `Made ${formatPath(path)}.` };
}

export async function remove(job: Job, sources: Source[]): Promise<Outcome | null> {
  const entries = sources.map(({ entry }) => entry);
  const directories = entries.filter(isDirectory).length;
  const locked = entries.filter((entry) => !isDirectory(entry) && entry.access & Access.locked).length;
  // Setting things aside takes a little storage, which a browser that has run out cannot give.
  const forGood = checkbox("Delete for good, so that it cannot be undone", () => {});
  const body = [
    entries.length > 1 && h("p", { class: "mono" }, listOf(entries.map(({ name }) => name))),
    directories > 0 &&
      h("p", {}, `All that ${directories === 1 ? "the directory holds" : "the directories hold"} goes too.`),
    locked > 0 && h("p", {}, `${counted(locked, "file is", "files are")} locked.`),
    forGood.label,
  ];
  const what = describeSources(sources);
  if (!(await ask(job.root, { title: `Delete ${what}?`, body, answers: { yes: "Delete" } }))) return null;
  job.commit(`Deleting ${what}`);
  if (forGood.input.checked) {
    await job.disc.apply(sources.map(({ path }) => ({ type: "remove", path })));
    job.forgetUndo();
  } else {
    await job.edit("deletion", (workspace) => workspace.commit(sources.map(({ path }) => workspace.displace(path))));
  }
  return { summary: `Deleted ${what}.` };
}
