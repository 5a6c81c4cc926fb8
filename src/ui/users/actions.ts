// What can be done to several users at once.

import { counted } from "../../base/text.ts";
import { foldName, isDirectory, type Path, type UserChange } from "../../fileserver/disc.ts";
import { removalStep } from "../../fileserver/edits/user-steps.ts";
import { listOf, pathKey } from "../../formats/item.ts";
import type { Logon } from "../../fileserver/supervisor.ts";
import { checkbox } from "../controls.ts";
import { h } from "../dom.ts";
import { ask } from "../parts/ask.ts";
import type { Job, Outcome } from "../parts/jobs.ts";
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

/** Gives the number of stations. */
async function endLogons({ servers: { supervisor } }: Job, users: readonly UserChange[]): Promise<number> {
  const logons = (await supervisor.logons()).filter((logon) => users.some((user) => isLogonOf(user, logon)));
  const stations = new Set(logons.map(({ address }) => address));
  for (const address of stations) await supervisor.logOff(address);
  return stations.size;
}

export async function logOff(job: Job, users: readonly UserChange[]): Promise<Outcome> {
  const stations = await endLogons(job, users);
  return { summary: stations > 0 ? `Logged off ${counted(stations, "station")}.` : "None of them was logged on." };
}

export async function showSlips(job: Job, users: readonly UserChange[], realNames: RealNames): Promise<null> {
  await (await import("./slips.ts")).offerSlips(job.root, users, realNames);
  return null;
}

export async function renewPasswords(
  job: Job,
  users: readonly UserChange[],
  realNames: RealNames,
): Promise<Outcome | null> {
  const body = [nameList(users), h("p", {}, "The old ones will stop working. The new ones are shown next, as slips.")];
  const title = `Make up new passwords for ${describe(users)}?`;
  if (!(await ask(job.root, { title, body, answers: { yes: "Make them" } }))) return null;
  const renewed = users.map((user) => ({ ...user, password: newPassword() }));
  const edit = ({ name, password = "" }: UserChange) => ({ type: "editUser", name, password }) as const;
  const steps = users.map((user, index) => ({ change: edit(renewed[index]), inverse: edit(user) }));
  await job.edit("new passwords", (workspace) => workspace.commit(steps));
  await showSlips(job, renewed, realNames);
  return { summary: `Made new passwords for ${describe(users)}.` };
}

/** Their directories, the deepest first, less any that holds the directory of a user who is staying. */
async function directoriesOf({ disc }: Job, users: readonly UserChange[]): Promise<Path[]> {
  const going = new Set(users.map(({ name }) => foldName(name)));
  const staying = (await disc.users()).map(({ name }) => foldName(name)).filter((name) => !going.has(name));
  const paths: Path[] = [];
  for (const path of users.map(({ name }) => name.split(".")).sort((a, b) => b.length - a.length)) {
    const entry = await disc.find(path);
    if (entry && isDirectory(entry) && !staying.some((name) => name.startsWith(`${pathKey(path)}.`))) paths.push(path);
  }
  return paths;
}

export async function remove(job: Job, users: readonly UserChange[]): Promise<Outcome | null> {
  const withFiles = checkbox("Delete their directories too, with all their files", () => {});
  const body = [nameList(users), h("p", {}, "Anybody who is logged on will be logged off."), withFiles.label];
  if (!(await ask(job.root, { title: `Remove ${describe(users)}?`, body, answers: { yes: "Remove" } }))) return null;
  job.commit(`Removing ${describe(users)}`);
  const directories = withFiles.input.checked ? await directoriesOf(job, users) : [];
  // A directory cannot go while a station is in it.
  if (directories.length > 0) await endLogons(job, users);
  await job.edit("removal", (workspace) =>
    workspace.commit([...users.map(removalStep), ...directories.map((path) => workspace.displace(path))]),
  );
  const files =
    directories.length > 0
      ? `Deleted ${counted(directories.length, "directory", "directories")}.`
      : "Their files are still on the disc.";
  return { summary: `Removed ${describe(users)}. ${files}` };
}
