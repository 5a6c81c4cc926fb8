// Users: their passwords, privileges, boot options and space, and who is logged on.

import { netOf, stationOf } from "../../econet/address.ts";
import { DISC_CAPACITY_BYTES, foldName } from "../disc.ts";
import { ServerError } from "../errors.ts";
import { allUsers, findUser, isUserName, newUser, putUser, removeUser, type User } from "../storage/users.ts";
import { checkAccountIsOwn, guestSpaceLeft } from "./guest-rules.ts";
import type { Job } from "./job.ts";
import { CommandCode, type Field, fitting, littleEndian, reply, replyWith } from "./reply.ts";
import type { Session } from "./sessions.ts";

const SYSTEM_FLAG = 0x40;
const BOOT_OPTIONS = 16;
const MAX_LISTED_USERS = 255;
/** The two codes and the count. */
const LIST_OTHER_BYTES = 3;
const PRIVILEGES: Record<string, User["privilege"]> = { "": "normal", S: "system", L: "limited" };

export function checkSystemUser(job: Job): void {
  if (job.session.privilege !== "system") throw new ServerError("insufficientPrivilege");
}

function checkMayChangeAccount(job: Job): void {
  if (job.session.privilege === "limited") throw new ServerError("insufficientPrivilege");
  checkAccountIsOwn(job);
}

async function checkSystemUserRemains({ tree }: Job): Promise<void> {
  const remains = [...(await allUsers(tree.draft)).values()].some(({ privilege }) => privilege === "system");
  if (!remains) throw new ServerError("insufficientPrivilege", ": one system user must remain");
}

async function knownUser({ tree }: Job, name: string): Promise<User> {
  const user = await findUser(tree.draft, name);
  if (!user) throw new ServerError("userNotKnown");
  return user;
}

async function changeUser(job: Job, name: string, changes: Partial<User>): Promise<Uint8Array> {
  await putUser(job.tree.draft, { ...(await knownUser(job, name)), ...changes });
  return reply();
}

export async function addUser(job: Job, name: string): Promise<Uint8Array> {
  checkSystemUser(job);
  if (await findUser(job.tree.draft, name)) throw new ServerError("alreadyAUser");
  if (!isUserName(name) || /[^a-z\d.]/i.test(name)) throw new ServerError("badUserName");
  await putUser(job.tree.draft, newUser(name));
  return reply();
}

export async function dropUser(job: Job, name: string): Promise<Uint8Array> {
  checkSystemUser(job);
  await removeUser(job.tree.draft, (await knownUser(job, name)).name);
  await checkSystemUserRemains(job);
  return reply();
}

export async function setPrivilege(job: Job, name: string, letter: string): Promise<Uint8Array> {
  const privilege = PRIVILEGES[foldName(letter.slice(0, 1))];
  if (!privilege) throw new ServerError("badPrivilege");
  if (letter.length > 1) throw new ServerError("badCommand");
  checkSystemUser(job);
  const done = await changeUser(job, name, { privilege });
  await checkSystemUserRemains(job);
  return done;
}

async function changePassword(job: Job, user: User, password: string): Promise<Uint8Array> {
  if (!/^[a-z\d]{0,6}$/i.test(password)) throw new ServerError("badPassword");
  if (user.privilege === "system") job.guard.notePassword(job.caller, { ...user, password });
  if (job.isSystemUser && foldName(user.name) === foldName(job.session.user)) job.session.password = password;
  return changeUser(job, user.name, { password });
}

export async function resetPassword(job: Job, name: string, password: string): Promise<Uint8Array> {
  checkSystemUser(job);
  return changePassword(job, await knownUser(job, name), password);
}

export async function setPassword(job: Job, old: string, password: string): Promise<Uint8Array> {
  checkMayChangeAccount(job);
  const user = await knownUser(job, job.session.user);
  job.checkPassword(user, old);
  return changePassword(job, user, password);
}

export function setBootOption(job: Job): Promise<Uint8Array> {
  const bootOption = job.request.number();
  if (bootOption >= BOOT_OPTIONS) throw new ServerError("badInfoArgument");
  checkMayChangeAccount(job);
  return changeUser(job, job.session.user, { bootOption });
}

/** A user with no limit has what is free on the disc, or what is left of a guest's allowance. */
export async function readUserSpace(job: Job): Promise<Uint8Array> {
  const user = await knownUser(job, job.request.text() || job.session.user);
  const freeOnDisc = DISC_CAPACITY_BYTES - job.tree.header.usedBytes;
  return reply(littleEndian(user.freeBytes ?? Math.max(0, Math.min(freeOnDisc, await guestSpaceLeft(job, user))), 4));
}

export function setUserSpace(job: Job): Promise<Uint8Array> {
  checkSystemUser(job);
  const freeBytes = job.request.number(4);
  return changeUser(job, job.request.text(), { freeBytes });
}

const privilegeField = ({ privilege }: Session): number => (privilege === "system" ? SYSTEM_FLAG : 0);

function whereField({ address, task }: Session, withTask: boolean): Field {
  return [stationOf(address), netOf(address), withTask ? task : []];
}

/** Only a system user is shown system users. */
export function listUsers(job: Job, withTask: boolean): Uint8Array {
  const [first, count] = [job.request.number(), job.request.number() || MAX_LISTED_USERS];
  const wanted = job.sessions
    .present()
    .filter(({ privilege }) => privilege !== "system" || job.isSystemUser)
    .slice(first, first + count)
    .map((session) => [whereField(session, withTask), session.user, "\r", privilegeField(session)]);
  const fields = fitting(wanted, LIST_OTHER_BYTES, job.caller.blockBytes);
  return replyWith(CommandCode.users, fields.length, fields);
}

export function locateUser(job: Job, withTask: boolean): Uint8Array {
  const name = foldName(job.request.text());
  const session = job.sessions.present().find(({ user }) => foldName(user) === name);
  if (!session) throw new ServerError("notLoggedOn");
  return reply(privilegeField(session), whereField(session, withTask));
}

export function whoAmI(job: Job): Uint8Array {
  return reply(job.session.user, "\r");
}
