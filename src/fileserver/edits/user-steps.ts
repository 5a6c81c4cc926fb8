// Adding, replacing and removing users, as steps that can be undone.

import { type Change, type Disc, DiscError, foldName, type Path, type UserChange, type UserEdit } from "../disc.ts";
import type { Item } from "../../formats/item.ts";
import { type Choice, mergeSteps, planMerge, sourcesIn } from "./merge.ts";
import type { EditStep, Workspace } from "./workspace.ts";

export interface UserArrival {
  user: UserChange;
  state: "new" | "same" | "clash";
  old?: UserChange;
}

export const homeOf = (name: string): Path => name.split(".");

function outline({ password = "", system = false, limited = false, bootOption = 0, freeBytes }: UserChange): string {
  return [foldName(password), system, limited && !system, bootOption, freeBytes].join();
}

/** Whether a user, or the lack of one, is as the change left them. */
export function isAsLeftBy(change: Change & { name: string }, user: UserChange | undefined): boolean {
  if (change.type === "removeUser" || !user) return change.type === "removeUser" && !user;
  if (change.type === "user") return outline(change) === outline(user);
  const { freeBytes, ...edited } = { ...user, ...change };
  return outline({ ...edited, type: "user", freeBytes: freeBytes ?? undefined }) === outline(user);
}

export async function planUsers(disc: Disc, users: readonly UserChange[]): Promise<UserArrival[]> {
  if (users.length === 0) return [];
  const known = new Map((await disc.users()).map((user) => [foldName(user.name), user]));
  return users.map((user) => {
    const old = known.get(foldName(user.name));
    return { user, old, state: !old ? "new" : outline(user) === outline(old) ? "same" : "clash" };
  });
}

export function removalStep(user: UserChange): EditStep {
  return { change: { type: "removeUser", name: user.name }, inverse: user };
}

/** Its inverse names only what it does, since a station may be changing the rest. */
export function editStep(user: UserChange, changes: Omit<UserEdit, "type" | "name">): EditStep {
  const edit = { type: "editUser", name: user.name } as const;
  const before = Object.keys(changes).map((field) => [field, user[field as keyof UserChange] ?? null]);
  return { change: { ...edit, ...changes }, inverse: { ...edit, ...Object.fromEntries(before) } };
}

export function userSteps(arrivals: readonly UserArrival[], choice: Choice): EditStep[] {
  return arrivals.flatMap(({ user, state, old }): EditStep[] => {
    if (!old) return [{ change: user, inverse: removalStep(user).change }];
    if (state === "same" || choice !== "replace") return [];
    return [{ change: { ...user, replace: true }, inverse: { ...old, replace: true } }];
  });
}

/** Each gains the directory of their name, or takes over the one that is there. */
export async function addUsers(workspace: Workspace, users: readonly UserChange[]): Promise<void> {
  const { disc } = workspace;
  const arrivals = await planUsers(disc, users);
  const known = arrivals.find(({ old }) => old);
  if (known) throw new DiscError(`${known.user.name} is already a user`);
  await workspace.stage(users.map(({ name }): Item => ({ type: "directory", path: homeOf(name) })));
  const merge = await planMerge(disc, await sourcesIn(disc, workspace.incoming), []);
  const displaced = merge.arrivals.find(({ entry, to }) => to.at(-1) !== entry.name);
  if (displaced) throw new DiscError(`There is a file called ${displaced.entry.name} where a user's directory must go`);
  await workspace.commit([...mergeSteps(workspace, merge, "skip"), ...userSteps(arrivals, "skip")]);
}
