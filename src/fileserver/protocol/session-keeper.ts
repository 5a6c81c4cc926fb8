// Commits sessions together with the disc, so that what the next host finds always fits.

import type { Cancel, Clock } from "../../base/clock.ts";
import { foldName } from "../disc.ts";
import { type ErrorKind, ServerError } from "../errors.ts";
import type { Tree } from "../storage/tree.ts";
import { Draft } from "../storage/transactions.ts";
import { allUsers, findUser, USERS_KEY } from "../storage/users.ts";
import type { Volume } from "../storage/volume.ts";
import { restedHandle, revoked } from "./handles.ts";
import { isWithinOwn, unlessMissing } from "./paths.ts";
import { type Session, sessionKey, type Sessions, storedSession, withHandles } from "./sessions.ts";

/** By key; null ends a session. */
export type SessionChanges = Map<string, Session | null>;

/** A station that has read nothing for this long has its pointers stored. */
const REST_MS = 500;
const RANKS = { limited: 0, normal: 1, system: 2 };

const textOf = (session: Session | null): string => JSON.stringify(session && storedSession(session));
const movingPointersOf = (session: Session | null): string =>
  Object.values(session?.handles ?? {})
    .flatMap((handle) => (handle.kind === "file" && handle.pointerState === "moving" ? handle.pointer : []))
    .join();

/** Rights that have been taken away go at once. Those that have been given come with the next logon, as on Level 3. */
export async function withinRights(tree: Tree, session: Session | null): Promise<Session | null> {
  const user = session && (await findUser(tree.draft, session.user));
  if (!session || !user) return null;
  if (RANKS[user.privilege] >= RANKS[session.privilege]) return session;
  if (session.privilege !== "system") return { ...session, privilege: user.privilege };
  const handles = { ...session.handles };
  for (const [number, handle] of Object.entries(handles)) {
    if (handle.kind !== "file" || (await unlessMissing(isWithinOwn(tree, session.user, handle.parent)))) continue;
    handles[Number(number)] = revoked(handle);
  }
  return { ...session, privilege: user.privilege, password: undefined, handles };
}

export class SessionKeeper {
  /** Sessions that the store would not take. It is offered them again at each change. */
  private readonly unstored = new Set<string>();
  private readonly restTimers = new Map<string, Cancel>();
  private closed = false;

  constructor(
    private readonly volume: Volume,
    readonly sessions: Sessions,
    private readonly clock: Clock,
  ) {}

  /**
   * Commits the tree, the changes, and what any change of users does to those who are logged on. Changes to sessions
   * alone are made in memory if the store fails in one of the `bearable` ways. People must still be able to log on and
   * read when the browser has no room left.
   */
  async commit(tree: Tree, changes: SessionChanges = new Map(), bearable: ErrorKind[] = ["discFull"]): Promise<void> {
    const { draft } = tree;
    if (draft.writes.has(USERS_KEY)) await this.followUsers(tree, changes);
    const onlySessions = draft.writes.size === 0;
    const written = [...changes].filter(
      ([key, session]) => this.unstored.has(key) || textOf(session) !== textOf(this.sessions.get(key)),
    );
    for (const [key, session] of written) draft.set(key, session ? storedSession(session) : undefined);
    try {
      await this.volume.commit(tree);
      for (const [key] of written)
        if (this.unstored.delete(key)) draft.transaction.onUndo(() => this.unstored.add(key));
    } catch (error) {
      if (!(onlySessions && error instanceof ServerError && bearable.includes(error.kind))) throw error;
      for (const [key] of written) this.unstored.add(key);
      // The next host must not believe the old records.
      await draft.transaction.write(new Map(written.map(([key]) => [key, undefined]))).catch(() => {});
    }
    for (const [key, session] of changes) {
      const old = this.sessions.get(key);
      draft.transaction.onUndo(() => this.sessions.set(key, old));
      this.sessions.set(key, session);
      this.restLater(key, old, session);
    }
  }

  close(): void {
    this.closed = true;
    for (const cancel of this.restTimers.values()) cancel();
  }

  /** A user who is given a new password by somebody else is logged off, as whoever knew the old one must be. */
  private async followUsers(tree: Tree, changes: SessionChanges): Promise<void> {
    const [before, after] = [await allUsers(new Draft(tree.draft.transaction)), await allUsers(tree.draft)];
    const isGivenPassword = (name: string): boolean =>
      name !== foldName(tree.user?.name ?? "") && before.get(name)?.password !== after.get(name)?.password;
    for (const key of new Set([...changes.keys(), ...this.sessions.all().map(sessionKey)])) {
      const session = changes.has(key) ? changes.get(key)! : this.sessions.get(key);
      const left = session && isGivenPassword(foldName(session.user)) ? null : await withinRights(tree, session);
      if (left !== session) changes.set(key, left);
    }
  }

  private restLater(key: string, old: Session | null, session: Session | null): void {
    const pointers = movingPointersOf(session);
    if (this.closed || pointers === "" || (pointers === movingPointersOf(old) && this.restTimers.has(key))) return;
    this.restTimers.get(key)?.();
    // If this fails, the store goes on saying that the pointers are lost.
    this.restTimers.set(
      key,
      this.clock.after(REST_MS, () => this.rest(key).catch(() => {})),
    );
  }

  private rest(key: string): Promise<void> {
    this.restTimers.delete(key);
    return this.volume.exclusively(async (tree) => {
      const session = this.sessions.get(key);
      if (session && !this.closed) await this.commit(tree, new Map([[key, withHandles(session, restedHandle)]]));
    });
  }
}
