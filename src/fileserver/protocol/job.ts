import type { Visitor } from "../../base/fair-shares.ts";
import { ServerError } from "../errors.ts";
import type { Guard } from "../guard.ts";
import type { Tree } from "../storage/tree.ts";
import type { User } from "../storage/users.ts";
import type { Handle } from "./handles.ts";
import type { PasswordTries } from "./password-tries.ts";
import type { Request } from "./request.ts";
import { type Client, type Session, sessionKey, type Sessions, withHandles } from "./sessions.ts";

const HANDLE_NUMBERS = [1, 2, 4, 8, 16, 32, 64, 128];

/** What the network knows of the station that is asking. */
export interface Caller extends Client {
  readonly remote: boolean;
  readonly owner?: boolean;
  /** Whose shares it uses; null for the owner's stations. */
  readonly visitor: Visitor | null;
  /** The most that one packet to or from it may hold. */
  readonly blockBytes: number;
  /** Known only at logon. */
  readonly isMaster: boolean;
  /** Sets memory aside for a transfer, or refuses. */
  reserve(bytes: number): void;
}

/** The work for one request, within one transaction. If it is refused, all that it did is undone. */
export class Job {
  /** A copy to change freely; null if the caller is not logged on. */
  current: Session | null;
  /** What a refusal leaves the session as. */
  kept: Session | null;
  /** What the job makes of other clients' sessions, by key; null ends one. */
  readonly others = new Map<string, Session | null>();

  constructor(
    readonly tree: Tree,
    readonly request: Request,
    readonly caller: Caller,
    readonly sessions: Sessions,
    readonly guard: Guard,
    private readonly tries: PasswordTries,
    session: Session | null,
  ) {
    this.kept = copyOf(session);
    delete this.kept?.unfinished;
    this.current = copyOf(this.kept);
  }

  get session(): Session {
    this.checkLoggedOn();
    return this.current!;
  }

  get isSystemUser(): boolean {
    return this.current?.privilege === "system";
  }

  /** The rules for guests apply to the caller. */
  get isGuest(): boolean {
    return this.guard.isOn && !this.isSystemUser;
  }

  checkLoggedOn(): void {
    if (!this.current) throw new ServerError("whoAreYou");
  }

  checkPassword(user: User, typed: string): void {
    this.tries.check(user, typed, this.guard.isOn ? this.caller.visitor : null);
  }

  /** The changes made to the session so far will outlast a refusal. */
  keepSession(): void {
    this.kept = copyOf(this.current);
  }

  handle(number: number): Handle {
    const handle = this.session.handles[number];
    if (!handle) throw new ServerError("channel");
    return handle;
  }

  freeHandleNumber(): number {
    const number = HANDLE_NUMBERS.find((candidate) => !this.session.handles[candidate]);
    if (!number) throw new ServerError("tooManyOpenFiles");
    return number;
  }

  open(handle: Handle): number {
    const number = this.freeHandleNumber();
    this.session.handles[number] = handle;
    return number;
  }

  close(number: number): void {
    this.handle(number);
    delete this.session.handles[number];
  }

  /** The change that makes the caller's session `session`. A newcomer who is not logged on changes nothing. */
  changeTo(session: Session | null): Map<string, Session | null> {
    return new Map(session || this.sessions.of(this.caller) ? [[sessionKey(this.caller), session]] : []);
  }
}

function copyOf(session: Session | null): Session | null {
  return session && withHandles(session, (handle) => ({ ...handle }));
}
