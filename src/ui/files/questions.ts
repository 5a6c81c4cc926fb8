// Before anything is replaced or removed: what it is, and whose.

import { type Disc, foldName, type Path } from "../../fileserver/disc.ts";
import { type EditPlan, isMerged } from "../../fileserver/edits/carry-out.ts";
import { type Choice, ownerOf } from "../../fileserver/edits/merge.ts";
import { homeOf } from "../../fileserver/edits/user-steps.ts";
import { listOf, pathKey } from "../../formats/item.ts";
import { h } from "../dom.ts";
import { ask } from "../parts/ask.ts";
import { noticeList, type PanelJob } from "../parts/jobs.ts";
import { clashAnswers, withOwner } from "./describe.ts";

/** Names the users in whose directories the paths lie, and those whose directories lie in them. */
export async function ownersSentence(disc: Disc, paths: readonly Path[]): Promise<HTMLElement | false> {
  const users = await disc.users();
  const owners = new Set(paths.flatMap((path) => ownerOf(path, users) ?? []));
  for (const { name } of users) {
    const isWithin = paths.some((path) => path.length === 0 || foldName(name).startsWith(`${pathKey(path)}.`));
    if (isWithin && (await disc.find(homeOf(name)))) owners.add(name);
  }
  return owners.size > 0 && h("p", {}, `This takes away what belongs to ${listOf([...owners])}.`);
}

export function askAboutClashes(job: PanelJob, plan: EditPlan, asksToMerge = false): Promise<Choice | null> {
  const clashes = [
    ...plan.arrivals.filter(({ state }) => state === "clash").map(withOwner),
    ...plan.users.filter(({ state }) => state === "clash").map(({ user }) => `user ${user.name}`),
  ];
  const merged = asksToMerge ? plan.arrivals.filter(isMerged).map(withOwner) : [];
  const section = (sentence: string, lines: string[]): HTMLElement[] =>
    lines.length > 0 ? [h("p", {}, `${sentence} ${lines.length === 1 ? "this" : "these"}:`), noticeList(lines)] : [];
  const body = [
    ...section("What a directory holds would be merged into", merged),
    ...section("There is already a different version of", clashes),
  ];
  job.pause();
  if (clashes.length > 0) return ask(job.root, { title: "Keep what is there?", body, answers: clashAnswers(plan) });
  return ask(job.root, { title: "Merge the directories?", body, answers: { skip: "Merge" }, destroys: true });
}
