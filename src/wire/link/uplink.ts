// A room's end of its connection to another computer, whatever carries it. Until it is closed, an uplink dials, proves
// that it knows the secret, joins the link to the room's wire, and dials again when the link ends: soon after a
// passing trouble, seldom after a refusal, and never once it has been sent away.

import { backOff } from "../../base/back-off.ts";
import type { Clock } from "../../base/clock.ts";
import { Lifetime } from "../../base/lifetime.ts";
import { Listeners } from "../../base/listeners.ts";
import { messageOf } from "../../base/text.ts";
import type { Wire } from "../wire.ts";
import { ADMIT_WITHIN_MS, askAdmission } from "./admission.ts";
import { ClassRelay } from "./class-relay.ts";
import type { Cause } from "./codec.ts";
import { type Channel, type Ending, isPassing, Link } from "./link.ts";
import { Relay } from "./relay.ts";
import type { Trust } from "./trust.ts";
import { CONNECTING, type PeerStatus, type UplinkStatus } from "./uplink-status.ts";

export const redialGapMs = backOff(250, 500, 1000, 2000);
/** A refusal would only come again, until one end is reloaded or replaced. */
export const RETRY_AFTER_REFUSAL_MS = 30_000;
const FINAL_CAUSES: readonly Cause[] = ["removed", "revoked"];
const FAR_END_STATES: Record<UplinkStatus["state"], PeerStatus["state"]> = {
  connecting: "connecting",
  open: "connected",
  away: "away",
  refused: "disconnected",
  locked: "disconnected",
};

/** An open connection. `binding` is as in admission's `Terms`. */
export interface Dialled {
  channel: Channel;
  binding?: string;
}

/** Opens a connection, or rejects with the reason in whole sentences. It gives up if `attempt` ends first. */
export type Dial = (attempt: Lifetime) => Promise<Dialled>;

export interface UplinkOptions {
  /** An end of the room's wire, which is taken over. */
  wire: Wire;
  clock: Clock;
  dial: Dial;
  /** Without it, the far end asks for no proof. With the same `badge`, stations keep their numbers and logons. */
  admit?: { secret: string; badge: string };
  trust: Trust;
  /** The far end's name for `Relay.join`, and for the user. */
  farEnd: Pick<PeerStatus, "name" | "label">;
  /** What the user can do about a refusal, if not to reload. */
  advice?: Partial<Record<Cause, string>>;
  /** In place of `redialGapMs`. */
  gapMs?(failures: number): number;
}

export class Uplink {
  readonly relay: Relay;
  readonly classNotes: ClassRelay;
  /** Each new link, in time to listen to its topics. */
  readonly joined = new Listeners<Link>();
  readonly changed = new Listeners<UplinkStatus>();
  /** It is "open" once the room knows who is at the far end, so that a station can choose its number. */
  status: UplinkStatus = CONNECTING;
  /** Why it is neither "connecting" nor "open". */
  cause: Cause | null = null;
  private readonly lifetime = new Lifetime();
  private failures = 0;

  constructor(private readonly options: UplinkOptions) {
    this.relay = this.lifetime.own(new Relay(options.wire, options.clock));
    this.classNotes = new ClassRelay(this.relay);
    this.dial();
  }

  close(): void {
    this.lifetime.end();
  }

  private dial(): void {
    const attempt = new Lifetime(this.lifetime);
    this.options.dial(attempt).then(
      (dialled) => this.linkOver(dialled, attempt),
      (error: unknown) => this.fail(attempt, "lost", messageOf(error)),
    );
  }

  private linkOver({ channel, binding = "" }: Dialled, attempt: Lifetime): void {
    const { clock, trust, admit } = this.options;
    const link = new Link(channel, clock, trust);
    link.ended.add((ending) => this.fail(attempt, ending.cause, this.explain(ending)));
    attempt.add(() => link.close("left", "The other computer has left"));
    if (!admit) return this.join(link);
    const stopWaiting = attempt.after(clock, ADMIT_WITHIN_MS, () => link.close("lost", "It did not answer"));
    askAdmission(link, { secret: admit.secret, binding }, admit.badge, () => {
      stopWaiting();
      this.join(link);
    });
  }

  private join(link: Link): void {
    this.relay.join(link, this.options.farEnd.name, this.options.trust);
    this.classNotes.join(link, true);
    this.joined.emit(link);
    link.measured.add((roundTripMs) => {
      this.failures = 0;
      this.cause = null;
      this.report("open", "", roundTripMs);
    });
  }

  private explain(ending: Ending): string {
    const advice = isPassing(ending) ? "" : (this.options.advice?.[ending.cause] ?? "Reload this page.");
    return `${ending.reason}. ${advice}`.trim();
  }

  private fail(attempt: Lifetime, cause: Cause, problem: string): void {
    if (attempt.ended) return;
    attempt.end();
    const { clock, gapMs = redialGapMs } = this.options;
    const passing = isPassing({ cause });
    const waitMs = passing ? gapMs(this.failures++) : RETRY_AFTER_REFUSAL_MS;
    if (!FINAL_CAUSES.includes(cause)) this.lifetime.after(clock, waitMs, () => this.dial());
    this.cause = cause;
    this.report(passing ? "away" : "refused", problem, null);
  }

  private report(state: UplinkStatus["state"], problem: string, roundTripMs: number | null): void {
    const { farEnd } = this.options;
    const stations = state === "open" ? this.relay.stationsOf(farEnd.name) : [];
    const peer = { ...farEnd, state: FAR_END_STATES[state], reason: "", roundTripMs, stations };
    this.status = { state, problem, peers: [peer] };
    this.changed.emit(this.status);
  }
}
