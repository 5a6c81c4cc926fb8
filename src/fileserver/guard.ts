// Who may be a system user. The disc remembers what strangers have done, so that it outlasts them, reloads and hosts.

import type { Cancel } from "../base/clock.ts";
import { Listeners } from "../base/listeners.ts";
import { isGuest } from "../econet/socket.ts";
import { machineOf } from "../wire/names.ts";
import { foldName } from "./disc.ts";
import type { Tree } from "./storage/tree.ts";
import type { User } from "./storage/users.ts";
import type { Volume } from "./storage/volume.ts";
import type { Strangers, Whom } from "./strangers.ts";
import type { Guarding } from "./supervisor.ts";

const GUARD_KEY = "guard";
/** Of each kind of password record, the latest. Only a system user can add to them. */
const MAX_REMEMBERED = 256;

interface GuardRecord {
  guarding: Guarding;
  /** The owner has chosen to forget the strangers who were here before this. */
  forgottenMs: number;
  touched: string[];
  /** Where system users' passwords have been typed, and so may still be on the screen or in a buffer. */
  typed: { machine: string; credentials: string }[];
  /** Those that a stranger may have seen. */
  exposed: string[];
}

const BLANK_RECORD: GuardRecord = { guarding: "private", forgottenMs: 0, touched: [], typed: [], exposed: [] };

const credentialsOf = ({ name, password }: User): string => foldName(`${name} ${password}`);

export class Guard {
  readonly changed = new Listeners();
  private readonly stopWatching: Cancel;
  private saveIsQueued = false;

  static async open(volume: Volume, strangers: Strangers): Promise<Guard> {
    const record = (await volume.exclusively(({ draft }) => draft.get<GuardRecord>(GUARD_KEY))) ?? BLANK_RECORD;
    for (const machine of record.touched) strangers.touch(machine);
    return new Guard(volume, strangers, record);
  }

  private constructor(
    private readonly volume: Volume,
    private readonly strangers: Strangers,
    private record: GuardRecord,
  ) {
    this.stopWatching = strangers.changed.add(() => this.update());
    this.update();
  }

  get guarding(): Guarding {
    return this.record.guarding;
  }

  /** The rules for guests apply. */
  get isOn(): boolean {
    return this.guarding === "guarded";
  }

  /** Whether what comes from this station may be a stranger's doing, for all that the server has seen. */
  suspects(whom: Whom): boolean {
    return this.guarding !== "private" && this.strangers.suspects(whom);
  }

  async setGuarding(guarding: Guarding, nowMs: number): Promise<void> {
    const before = this.record;
    this.update({ guarding, ...(guarding === "private" && { forgottenMs: nowMs }) });
    if (this.record !== before) await this.volume.asOperator((tree) => this.save(tree));
  }

  notePassword(whom: Whom, user: User): void {
    const [machine, credentials] = [machineOf(whom.tenancy), credentialsOf(user)];
    const { typed } = this.record;
    if (user.password === "" || typed.some((old) => old.machine === machine && old.credentials === credentials)) return;
    this.update({ typed: [...typed, { machine, credentials }].slice(-MAX_REMEMBERED) });
  }

  /** Why a system user who gave `password` may not work at this station; null if they may. */
  barring(whom: Whom, user: User, password: string | undefined): string | null {
    if (user.password === "" && (this.isOn || isGuest(whom)))
      return "give this user a password in the host's Users panel";
    if (!this.isOn) return null;
    if (this.strangers.touched.has(machineOf(whom.tenancy)))
      return "a guest has reached this station; switch it off and on";
    if (foldName(password ?? "") !== foldName(user.password)) return "log on again, with the password";
    const isExposed = isGuest(whom) && this.record.exposed.includes(credentialsOf(user));
    return isExposed ? "a guest may have seen this password; change it" : null;
  }

  close(): void {
    this.stopWatching();
  }

  private update(changes: Partial<GuardRecord> = {}): void {
    const { lastHereMs, touched } = this.strangers;
    const record = { ...this.record, ...changes, touched: [...touched] };
    if (record.guarding === "private" && lastHereMs > record.forgottenMs) record.guarding = "guarded";
    const seen = record.typed.filter(({ machine }) => touched.has(machine)).map(({ credentials }) => credentials);
    record.exposed = [...new Set([...record.exposed, ...seen])].slice(-MAX_REMEMBERED);
    if (JSON.stringify(record) === JSON.stringify(this.record)) return;
    this.record = record;
    this.changed.emit();
    if (this.saveIsQueued) return;
    this.saveIsQueued = true;
    // Requests that come later wait for this commit. If it fails the rules still hold here, and the next one mends it.
    this.volume.exclusively((tree) => this.save(tree)).catch(() => (this.saveIsQueued = false));
  }

  private save(tree: Tree): Promise<void> {
    this.saveIsQueued = false;
    tree.draft.set(GUARD_KEY, this.record);
    return this.volume.commit(tree);
  }
}
