// Words for what is selected, for what an edit would replace, and for what it did.

import { counted } from "../../base/text.ts";
import { formatPath, isDirectory, type Path } from "../../fileserver/disc.ts";
import type { CarriedOut, EditPlan } from "../../fileserver/edits/carry-out.ts";
import { type Arrival, type Choice, isLeftOut, type Source } from "../../fileserver/edits/merge.ts";
import type { Answers } from "../parts/ask.ts";

/** `$.MENU`, or `3 entries of $.Games` */
export function describeSources(sources: readonly Source[]): string {
  const [{ path }] = sources;
  if (sources.length === 1) return formatPath(path);
  return `${counted(sources.length, "entry", "entries")} of ${formatPath(path.slice(0, -1))}`;
}

export function withOwner({ to, owner }: Arrival): string {
  return formatPath(to) + (owner ? `, which is ${owner}'s` : "");
}

export function clashesIn({ arrivals, users }: EditPlan): number {
  return [...arrivals, ...users].filter(({ state }) => state === "clash").length;
}

/** The default, which is the first, replaces nothing. */
export function clashAnswers({ arrivals }: EditPlan): Answers<Choice> {
  return { ...(arrivals.some(({ beside }) => beside) && { keepBoth: "Keep both" }), skip: "Skip", replace: "Replace" };
}

export function placeOf({ to, state, beside }: Arrival, choice: Choice): Path {
  return (state === "clash" && choice === "keepBoth" && beside) || to;
}

/** What became of the things that the disc already had. */
export function describeClashes(done: CarriedOut): { sentences: string[]; notices: string[] } {
  const { arrivals, choice } = done;
  const beside = arrivals.filter((arrival) => placeOf(arrival, choice) !== arrival.to);
  const others = clashesIn(done) - beside.length;
  const same = arrivals.filter(({ state, entry }) => state === "same" && !isDirectory(entry)).length;
  const inUse = arrivals.filter(({ state }) => state === "inUse");
  return {
    sentences: [
      others > 0 && `${choice === "replace" ? "Replaced" : "Skipped"} ${others}.`,
      same > 0 && `${counted(same, "file was", "files were")} already there.`,
      inUse.length > 0 && `Could not change ${counted(inUse.length, "that is", "that are")} in use.`,
    ].filter((sentence) => sentence !== false),
    notices: [
      ...inUse.map(({ reason }) => reason!),
      ...done.notices,
      ...beside.map(({ to, beside }) => `The new ${formatPath(to)} is ${formatPath(beside!)}`),
    ],
  };
}

/** `verb` is such as "Moved". `changed` is whether anything was committed. */
export function describeRearranging(
  verb: string,
  sources: readonly Source[],
  done: CarriedOut,
  changed: boolean,
): string {
  if (!changed) return `Nothing was ${verb.toLowerCase()}.`;
  const { arrivals, choice } = done;
  const part = arrivals.some((arrival) => isLeftOut(arrival, choice)) ? "part of " : "";
  const to = sources.length === 1 ? placeOf(arrivals[0], choice) : arrivals[0].to.slice(0, -1);
  return `${verb} ${part}${describeSources(sources)} to ${formatPath(to)}.`;
}
