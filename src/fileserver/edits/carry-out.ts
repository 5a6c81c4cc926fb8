// The one course that an import, a hand-out, a copy and a move all take. It is planned. The user is asked about whatever
// it would replace. Stations carry on during the question, so it is planned again, and the answer holds only if there is
// nothing new to ask. Then it is committed, around any file that a station has open. The result says what was really done.

import { isDirectory, type Path, type UserChange } from "../disc.ts";
import { pathKey, type Progress } from "../../formats/item.ts";
import { type Arrival, type Choice, type Merge, mergeSteps, planMerge, sourcesIn } from "./merge.ts";
import { planUsers, type UserArrival, userSteps } from "./user-steps.ts";
import type { EditStep, InUse, Workspace } from "./workspace.ts";

export interface EditPlan extends Merge {
  users: UserArrival[];
}

export interface CarriedOut extends EditPlan {
  choice: Choice;
}

export interface PlannedEdit {
  plan(): Promise<EditPlan>;
  /** Null gives up. */
  choose(plan: EditPlan): Promise<Choice | null>;
  /** A plan that the user has been shown already, and their answer. */
  answered?: CarriedOut;
  /** It also asks before one directory is merged with another. */
  asksToMerge?: boolean;
  /** An open file refuses it all. */
  isAllOrNothing?: boolean;
  /** By default, `mergeSteps`. */
  stepsFor?(workspace: Workspace, merge: Merge, choice: Choice): Promise<EditStep[]>;
}

/** Where what a workspace has staged is to go, and with whom. */
export interface Destination {
  into: Path;
  users?: readonly UserChange[];
  /** It is a copy of a file server's objects, so their dates matter. */
  exact?: boolean;
  /** Another name for a sole directory. */
  name?: string;
}

export async function planStaged(
  { disc, incoming }: Workspace,
  { into, users = [], exact, name }: Destination,
  progress?: Progress,
): Promise<EditPlan> {
  const staged = await sourcesIn(disc, incoming);
  const sources = staged.map(({ path, entry }) => ({ path, entry: { ...entry, name: name ?? entry.name } }));
  return { ...(await planMerge(disc, sources, into, { exact, progress })), users: await planUsers(disc, users) };
}

export const isMerged = ({ old }: Arrival): boolean => old !== undefined && isDirectory(old);

function questionsIn({ arrivals, users }: EditPlan, asksToMerge = false): string[] {
  return [
    ...arrivals.filter(({ state }) => state === "clash").map(({ to }) => `replace ${pathKey(to)}`),
    ...arrivals.filter((arrival) => asksToMerge && isMerged(arrival)).map(({ to }) => `merge ${pathKey(to)}`),
    ...users.filter(({ state }) => state === "clash").map(({ user }) => `user ${user.name}`),
  ];
}

function around(inUse: InUse, arrival: Arrival): Arrival {
  const refusal = inUse.get(pathKey(arrival.to)) ?? inUse.get(pathKey(arrival.path));
  return refusal ? { ...arrival, state: "inUse", reason: refusal.message } : arrival;
}

/** Null if the user gave up. */
export async function carryOut(workspace: Workspace, edit: PlannedEdit): Promise<CarriedOut | null> {
  const { answered, asksToMerge, stepsFor = mergeSteps } = edit;
  let asked = new Set(answered && questionsIn(answered, asksToMerge));
  let choice: Choice | null = answered?.choice ?? "skip";
  let done: CarriedOut | null = null;
  await workspace.commitPlanned(async (inUse) => {
    if (edit.isAllOrNothing && inUse.size > 0) throw [...inUse.values()][0];
    done = null;
    let plan = await edit.plan();
    while (choice && questionsIn(plan, asksToMerge).some((question) => !asked.has(question))) {
      asked = new Set(questionsIn(plan, asksToMerge));
      choice = await edit.choose(plan);
      if (choice) plan = await edit.plan();
    }
    if (!choice) return [];
    done = { ...plan, arrivals: plan.arrivals.map((arrival) => around(inUse, arrival)), choice };
    return [...(await stepsFor(workspace, done, choice)), ...userSteps(done.users, choice)];
  });
  return done;
}
