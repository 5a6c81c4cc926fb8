// Who is logged on, and what they have open. All of it is kept on the disc, so that a new host carries on from here.

import { type Amounts, firstToGiveWay, type Visitor } from "../../base/fair-shares.ts";
import { Listeners } from "../../base/listeners.ts";
import { type Address, formatAddress } from "../../econet/address.ts";
import type { Socket } from "../../econet/socket.ts";
import { type Kept, keptSince } from "../../wire/resumed-node.ts";
import { ServerError } from "../errors.ts";
import type { User } from "../storage/users.ts";
import { type DirectoryHandle, type Handle, isWriting, restoredHandle, revoked, storedHandle } from "./handles.ts";

/** One task on one station. */
export interface Client {
  address: Address;
  task: number;
  /** A newcomer that takes the same number has another. */
  tenancy: string;
}

/** A transfer whose one block may still be on its way. If the host goes meanwhile, the next can see it through. */
export interface Unfinished {
  request: number[];
  control: number;
  /** The reply that the client has acted on. */
  first: number[];
}

export interface Session extends Client {
  /** Its place in the list of users: the first that was free at logon. */
  slot: number;
  /** As it was typed. */
  user: string;
  privilege: User["privilege"];
  /** The one that a system user logged on with. */
  password?: string;
  /** The directory in `$` that this kind of machine has as its library. */
  library: string;
  /** The user's own directory. Some requests have no room for its handle. */
  home: DirectoryHandle;
  /** By number, which is a single bit because NFS keeps its own records in bit masks. */
  handles: Record<number, Handle>;
  /** Which of the handles is the library's. */
  libraryHandle?: number;
  unfinished?: Unfinished;
}

export const SESSION_PREFIX = "session/";
/** The tenancy of a session from a saved network. It goes to whoever first has its station's number. */
export const UNCLAIMED = "";
export const MAX_SESSIONS = 1024;
/** A logon can have only so many files open, so these share those out too. */
const LOGON_SHARES: Amounts = { browser: 64, address: 512, all: 768 };

/** Whose shares a station uses; null for the owner's. */
export type VisitorAt = (station: Address) => Visitor | null;

export function sessionKey({ address, task }: Client): string {
  return `${SESSION_PREFIX}${address}/${task}`;
}

export function openFilesOf({ handles }: Session): number {
  return Object.values(handles).filter(({ kind }) => kind === "file").length;
}

export function withHandles(session: Session, change: (handle: Handle) => Handle): Session {
  const handles: Session["handles"] = {};
  for (const number in session.handles) handles[number] = change(session.handles[number]);
  return { ...session, handles };
}

export function storedSession(session: Session): Session {
  return withHandles(session, storedHandle);
}

/** One whose station has left is kept, since it may only be asleep, but keeps nobody from a file. */
export class Sessions {
  /** Somebody has logged on or off, or opened or closed a file. */
  readonly changed = new Listeners();
  private readonly byKey = new Map<string, Session>();
  /** The keys of the sessions that have a handle on an object, by its id. */
  private readonly keysByObject = new Map<number, Set<string>>();

  constructor(
    private readonly socket: Socket,
    stored: Session[],
    readonly visitorAt: VisitorAt,
  ) {
    for (const session of stored) this.set(sessionKey(session), withHandles(session, restoredHandle));
    this.handOutUnclaimed();
  }

  handOutUnclaimed(): void {
    for (const [key, session] of this.byKey) {
      const holder = session.tenancy === UNCLAIMED && this.socket.holderOf(session.address);
      if (holder) this.set(key, { ...session, tenancy: holder.tenancy });
    }
  }

  get(key: string): Session | null {
    return this.byKey.get(key) ?? null;
  }

  of(client: Client): Session | null {
    const session = this.get(sessionKey(client));
    const { tenancy } = client;
    const kept = session ? keptSince(session.tenancy, tenancy) : "nothing";
    if (kept !== "logon") return kept === "files" ? session : null;
    return { ...withHandles(session!, (handle) => (handle.kind === "file" ? revoked(handle) : handle)), tenancy };
  }

  set(key: string, session: Session | null): void {
    const old = this.byKey.get(key);
    for (const { id } of Object.values(old?.handles ?? {})) {
      const keys = this.keysByObject.get(id);
      if (keys?.delete(key) && keys.size === 0) this.keysByObject.delete(id);
    }
    for (const { id } of Object.values(session?.handles ?? {})) {
      this.keysByObject.set(id, (this.keysByObject.get(id) ?? new Set<string>()).add(key));
    }
    if (session) this.byKey.set(key, session);
    else this.byKey.delete(key);
    const summary = (of?: Session | null): unknown => of && `${of.user} ${of.privilege} ${openFilesOf(of)}`;
    if (summary(old) !== summary(session) || old?.password !== session?.password) this.changed.emit();
  }

  all(): Session[] {
    return [...this.byKey.values()];
  }

  present(): Session[] {
    return this.all()
      .filter((session) => this.isPresent(session))
      .sort((a, b) => a.slot - b.slot);
  }

  freeSlotFor({ address, task }: Client): number {
    const others = this.present().filter((session) => session.address !== address || session.task !== task);
    const gap = others.findIndex(({ slot }, index) => slot > index);
    return gap < 0 ? others.length : gap;
  }

  /** The space set aside for a file, if it is open for writing. */
  allocationOf(id: number): number | undefined {
    for (const [session, handle] of this.handlesOn(id)) {
      if (isWriting(handle) && this.keptOf(session) === "files") return handle.allocated;
    }
    return undefined;
  }

  /** The session that must end before `client` can log on, if one must. Extra tasks go before a station's first. */
  toEvictFor(client: Client): Session | undefined {
    if (this.byKey.size < MAX_SESSIONS || this.byKey.has(sessionKey(client))) return undefined;
    const all = this.all().sort((a, b) => b.task - a.task);
    const held = all.flatMap((session) => {
      const visitor = this.visitorAt(session.address);
      return visitor ? { session, visitor, amount: 1 } : [];
    });
    const evicted =
      all.find((session) => !this.isPresent(session)) ??
      firstToGiveWay(LOGON_SHARES, held)?.session ??
      all.find((session) => client.task === 0 && session.task !== 0);
    if (!evicted) throw new ServerError("tooManyUsers");
    return evicted;
  }

  /** Refuses if anybody has the object open; with `toRead`, only if they have it open for writing. */
  checkClosed(id: number, toRead: boolean = false): void {
    for (const session of this.rivalsFor(id, toRead)) {
      if (this.keptOf(session) === "files")
        throw new ServerError("alreadyOpen", ` at station ${formatAddress(session.address)}`);
    }
  }

  /** The sessions, present or not, whose handles clash with a new one. */
  *rivalsFor(id: number, toRead: boolean): Generator<Session> {
    for (const [session, handle] of this.handlesOn(id)) if (!toRead || isWriting(handle)) yield session;
  }

  private *handlesOn(id: number): Generator<[Session, Handle]> {
    for (const key of this.keysByObject.get(id) ?? []) {
      const session = this.byKey.get(key)!;
      for (const handle of Object.values(session.handles)) if (handle.id === id) yield [session, handle];
    }
  }

  private isPresent(session: Session): boolean {
    return this.keptOf(session) !== "nothing";
  }

  /** What the station that now has its number has kept of it. */
  private keptOf({ address, tenancy }: Session): Kept {
    return keptSince(tenancy, this.socket.holderOf(address)?.tenancy);
  }
}
