// Logging on and off, and choosing the current directory and the library.

import { ServerError } from "../errors.ts";
import { findUser } from "../storage/users.ts";
import type { DirectoryHandle } from "./handles.ts";
import type { Job } from "./job.ts";
import {
  checkDiscName,
  CSD_AT,
  directoryHandle,
  findDirectory,
  LIBRARY_AT,
  rootFor,
  unlessMissing,
  URD_AT,
} from "./paths.ts";
import { CommandCode, reply, replyWith } from "./reply.ts";
import { sessionKey } from "./sessions.ts";

const LIBRARY = "Library";
/** A Master's utilities load at other addresses than a Model B's. It must say what it is within 0.2 seconds. */
const MASTER_LIBRARY = "Library1";

async function firstDirectory(job: Job, names: string[]): Promise<DirectoryHandle | null> {
  for (const name of names) {
    const found = await unlessMissing(findDirectory(job, `$.${name}`));
    if (found) return found;
  }
  return null;
}

/** Opens the user's own directory twice, then the library. `$` stands in for either if it is missing. */
async function openDirectories(job: Job): Promise<number[]> {
  const { session } = job;
  const own = await firstDirectory(job, [session.user, session.user.split(".")[0]]);
  session.home = own ? { ...own, owner: true } : rootFor(job);
  const library = (await firstDirectory(job, [session.library, LIBRARY])) ?? rootFor(job);
  const numbers = [session.home, session.home, library].map((handle) => job.open(handle));
  session.libraryHandle = numbers.at(-1);
  return numbers;
}

export async function logOn(job: Job, name: string, password: string): Promise<Uint8Array> {
  const { address, task, tenancy, isMaster } = job.caller;
  job.current = null;
  job.keepSession();
  const user = await findUser(job.tree.draft, name);
  if (!user) throw new ServerError("userNotKnown");
  job.checkPassword(user, password);
  if (user.privilege === "system") {
    job.guard.notePassword(job.caller, user);
    const barred = job.guard.barring(job.caller, user, user.password);
    if (barred) throw new ServerError("insufficientPrivilege", `: ${barred}`);
  }
  const evicted = job.sessions.toEvictFor(job.caller);
  if (evicted) job.others.set(sessionKey(evicted), null);
  const library = isMaster ? MASTER_LIBRARY : LIBRARY;
  const [slot, { privilege }] = [job.sessions.freeSlotFor(job.caller), user];
  job.current = { address, task, tenancy, slot, user: name, privilege, library, home: rootFor(job), handles: {} };
  if (privilege === "system") job.current.password = user.password;
  return replyWith(CommandCode.loggedOn, await openDirectories(job), user.bootOption);
}

export function logOff(job: Job): Uint8Array {
  job.current = null;
  return reply();
}

export async function selectDisc(job: Job, name: string): Promise<Uint8Array> {
  checkDiscName(job, name);
  for (const offset of [URD_AT, CSD_AT, LIBRARY_AT]) job.close(job.request.byteAt(offset));
  return replyWith(CommandCode.discSelected, await openDirectories(job));
}

/** Opens the new directory before it closes the old, and so needs a handle to spare. */
async function exchange(job: Job, path: string, oldAt: number): Promise<number> {
  const number = job.open(await findDirectory(job, path));
  job.close(job.request.byteAt(oldAt));
  return number;
}

/** With no path, selects the user's own directory. */
export async function selectDirectory(job: Job, path: string): Promise<Uint8Array> {
  if (path) return replyWith(CommandCode.directorySelected, await exchange(job, path, CSD_AT));
  job.close(job.request.byteAt(CSD_AT));
  return replyWith(CommandCode.directorySelected, job.open(directoryHandle(job, job.request.byteAt(URD_AT))));
}

export async function selectLibrary(job: Job, path: string): Promise<Uint8Array> {
  if (!path) throw new ServerError("badName");
  job.session.libraryHandle = await exchange(job, path, LIBRARY_AT);
  return replyWith(CommandCode.librarySelected, job.session.libraryHandle);
}
