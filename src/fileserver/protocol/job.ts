import { ServerError } from "../errors.ts";
import type { Tree } from "../storage/tree.ts";
import type { Request } from "./request.ts";
import { type Client, type Handle, type Session, sessionKey, type Sessions } from "./sessions.ts";

const HANDLE_NUMBERS = [1, 2, 4, 8, 16, 32, 64, 128];

/** What the network knows of the station that is asking. */
export interface Caller extends Client {
  readonly remote: boolean;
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
  /** Other clients' sessions that this job ends. */
  readonly evicted: string[] = [];

  constructor(
    readonly tree: Tree,
    readonly request: Request,
    readonly caller: Caller,
    readonly sessions: Sessions,
  ) {
    this.kept = copyOf(sessions.of(caller));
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

  checkLoggedOn(): void {
    if (!this.current) throw new ServerError("whoAreYou");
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

  /** The sessions that must be written for the caller's to become `session`, by key; null ends one. */
  changesFor(session: Session | null): Map<string, Session | null> {
    const changes = new Map<string, Session | null>(this.evicted.map((key) => [key, null]));
    const changed = JSON.stringify(session) !== JSON.stringify(this.sessions.of(this.caller));
    return changed ? changes.set(sessionKey(this.caller), session) : changes;
  }
}

function copyOf(session: Session | null): Session | null {
  if (!session) return null;
  const handles = Object.entries(session.handles).map(([number, handle]) => [number, { ...handle }]);
  return { ...session, handles: Object.fromEntries(handles) };
}
