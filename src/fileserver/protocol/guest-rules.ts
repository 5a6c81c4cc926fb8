// What changes for a request once strangers have reached the network. `Guard` says when that is.

import { type Amounts, shareLeft } from "../../base/fair-shares.ts";
import { DISC_CAPACITY_BYTES, foldName } from "../disc.ts";
import { ServerError } from "../errors.ts";
import { type Guest, guestBytesOf } from "../storage/guest-marks.ts";
import { findUser, type User } from "../storage/users.ts";
import type { Job } from "./job.ts";

/** For each user whom the owner has given no allowance; or for each browser, where visitors share the user. */
export const GUEST_ALLOWANCE_BYTES = 8 * 1024 * 1024;
/** The rest of the disc is the owner's, however many users the guests can be. */
export const GUESTS_STOP_AT_BYTES = (3 / 4) * DISC_CAPACITY_BYTES;
const SPACE_SHARES: Amounts = {
  browser: GUEST_ALLOWANCE_BYTES,
  address: 4 * GUEST_ALLOWANCE_BYTES,
  all: GUESTS_STOP_AT_BYTES,
};
/** The directories that come with a disc. A user of the same name owns one, but then only to read it. */
export const SHIPPED_DIRECTORIES = ["BOOT", "DEMOS", "LIBRARY", "LIBRARY1", "WELCOME"];
const SHIPPED_USERS = ["BOOT", "GUEST", "SYST", "WELCOME"];

/** The caller must be logged on, and a system user must still be fit to be one. */
export async function checkMayAsk(job: Job): Promise<void> {
  const { session, guard, caller, tree } = job;
  if (!job.isSystemUser || !guard.isOn) return;
  const barred = guard.barring(caller, (await findUser(tree.draft, session.user))!, session.password);
  if (!barred) return;
  // The client may count this request in a handle's sequence. Its next must not be taken back over a written byte.
  for (const handle of Object.values(session.handles))
    if (handle.kind === "file") handle.previousPointer = handle.pointer;
  job.keepSession();
  throw new ServerError("insufficientPrivilege", `: ${barred}`);
}

export function checkAccountIsOwn(job: Job): void {
  if (!job.isGuest || !SHIPPED_USERS.includes(foldName(job.session.user))) return;
  throw new ServerError("insufficientPrivilege", ": guests share this user; see the host's Users panel");
}

export function mayOnlyRead({ isGuest, current }: Job): boolean {
  return isGuest && current !== null && SHIPPED_DIRECTORIES.includes(foldName(current.user.split(".")[0]));
}

/** Whom the caller's changes are marked with and charged to, if anybody. */
export function guestOf({ current, isSystemUser, guard, caller }: Job): Guest | null {
  if (!current || isSystemUser || !caller.visitor || !guard.suspects(caller)) return null;
  return { user: current.user, ...(SHIPPED_USERS.includes(foldName(current.user)) && { visitor: caller.visitor }) };
}

/** Below 0 if the user is over the allowance, and infinite where none applies to the caller. */
export async function guestSpaceLeft({ isGuest, tree }: Job, user: User): Promise<number> {
  if (!isGuest || tree.guest === null || user.freeBytes !== null) return Infinity;
  const isCaller = foldName(user.name) === foldName(tree.guest.user);
  const [browser, address = browser] = await guestBytesOf(tree.draft, isCaller ? tree.guest : { user: user.name });
  return shareLeft(SPACE_SHARES, { browser, address, all: tree.header.usedBytes });
}

/** Refuses a job, once it has run, that did what a guest may not. `growth` is what it added to the disc. */
export async function checkChanges(job: Job, growth: number): Promise<void> {
  const { tree, current } = job;
  if (!job.isGuest || !current || tree.draft.writes.size === 0) return;
  if (mayOnlyRead(job)) throw new ServerError("insufficientAccess");
  if (growth <= 0) return;
  const user = (await findUser(tree.draft, current.user))!;
  const isTooFull = tree.header.usedBytes > GUESTS_STOP_AT_BYTES;
  if (isTooFull || (await guestSpaceLeft(job, user)) < 0) throw new ServerError("insufficientSpace");
}
