// What can be done to several users at once.

import { counted } from "../../base/text.ts";
import { DiscError, foldName, isDirectory, type Path, type UserChange } from "../../fileserver/disc.ts";
import { editStep, homeOf, removalStep } from "../../fileserver/edits/user-steps.ts";
import { listOf, pathKey } from "../../formats/item.ts";
import type { Logon } from "../../fileserver/supervisor.ts";
import { checkbox } from "../controls.ts";
import { h } from "../dom.ts";
import { ask } from "../parts/ask.ts";
import type { PanelJob, Outcome } from "../parts/jobs.ts";
import { newPassword } from "./account-rules.ts";
import type { RealNames } from "./slips.ts";

function describe(users: readonly UserChange[]): string {
  return users.length === 1 ? users[0].name : counted(users.length, "user");
}

function nameList(users: readonly UserChange[]): HTMLElement | false {
  return users.length > 1 && h("p", { class: "mono" }, listOf(users.map(({ name }) => name)));
}

export function isLogonOf({ name }: UserChange, { user }: Logon): boolean {
  return foldName(name) === foldName(user);
}

/** A station may have changed or removed them while the panel was asking. */
export async function asTheyAreNow({ disc }: PanelJob, users: readonly UserChange[]): Promise<UserChange[]> {
  const known = new Map((await disc.users()).map((user) => [foldName(user.name), user]));
  return users.map(({ name }) => {
    const user = known.get(foldName(name));
    if (!user) throw new DiscError(`${name} was removed meanwhile`);
    return user;
  });
}

/** Gives the number of stations. */
async function endLogons({ servers: { supervisor } }: PanelJob, users: readonly UserChange[]): Promise<number> {
  const logons = (await supervisor.logons()).filter((logon) => users.some((user) => isLogonOf(user, logon)));
  const stations = new Set(logons.map(({ address }) => address));
  for (const address of stations) await supervisor.logOff(address);
  return stations.size;
}

export async function logOff(job: PanelJob, users: readonly UserChange[]): Promise<Outcome> {
  const stations = await endLogons(job, users);
  return { summary: stations > 0 ? `Logged off ${counted(stations, "station")}.` : "None of them was logged on." };
}

export async function showSlips(job: PanelJob, users: readonly UserChange[], realNames: RealNames): Promise<null> {
  await (await import("./slips.ts")).offerSlips(job.root, users, realNames);
  return null;
}

export async function renewPasswords(
  job: PanelJob,
  users: readonly UserChange[],
  realNames: RealNames,
): Promise<Outcome | null> {
  const body = [nameList(users), h("p", {}, "The old ones will stop working. The new ones are shown next, as slips.")];
  const title = `Make up new passwords for ${describe(users)}?`;
  if (!(await ask(job.root, { title, body, answers: { yes: "Make them" }, destroys: true }))) return null;
  const renewed = users.map((user) => ({ ...user, password: newPassword() }));
  const steps = (await asTheyAreNow(job, users)).map((user, at) => editStep(user, { password: renewed[at].password }));
  await job.edit("new passwords", (workspace) => workspace.commit(steps));
  await showSlips(job, renewed, realNames);
  return { summary: `Made new passwords for ${describe(users)}.` };
}

/** Their directories, the deepest first, less any that holds the directory of a user who is staying. */
async function directoriesOf({ disc }: PanelJob, users: readonly UserChange[]): Promise<Path[]> {
  const going = new Set(users.map(({ name }) => foldName(name)));
  const staying = (await disc.users()).map(({ name }) => foldName(name)).filter((name) => !going.has(name));
  const paths: Path[] = [];
  for (const path of users.map(({ name }) => homeOf(name)).sort((a, b) => b.length - a.length)) {
    const entry = await disc.find(path);
    if (entry && isDirectory(entry) && !staying.some((name) => name.startsWith(`${pathKey(path)}.`))) paths.push(path);
  }
  return paths;
}

export async function remove(job: PanelJob, users: readonly UserChange[]): Promise<Outcome | null> {
  const withFiles = checkbox("Delete their directories too, with all their files", () => {});
  const body = [nameList(users), h("p", {}, "Anybody who is logged on will be logged off."), withFiles.label];
  if (!(await ask(job.root, { title: `Remove ${describe(users)}?`, body, answers: { yes: "Remove" }, destroys: true })))
    return null;
  job.commit(`Removing ${describe(users)}`);
  const removals = (await asTheyAreNow(job, users)).map(removalStep);
  const directories = withFiles.input.checked ? await directoriesOf(job, users) : [];
  // A directory cannot go while a station is in it.
  if (directories.length > 0) await endLogons(job, users);
  await job.edit("removal", (workspace) =>
    workspace.commit([...removals, ...directories.map((path) => workspace.deletion(path))]),
  );
  const files = withFiles.input.checked
    ? `Deleted ${counted(directories.length, "directory", "directories")}.`
    : "No files were deleted.";
  return { summary: `Removed ${describe(users)}. ${files}` };
}
