import { oneOf, shape, text } from "../../base/check.ts";
import type { Cancel } from "../../base/clock.ts";
import { Listeners } from "../../base/listeners.ts";
import { type Share, sharing } from "../../base/sharing.ts";
import { NetworkRoute, NO_PASS } from "../../hosted/addresses.ts";
import { Visitor } from "../../hosted/visitor.ts";
import { BroadcastWire } from "../../wire/broadcast-wire.ts";
import { type Ending, isPassing } from "../../wire/link/link.ts";
import { relayClass } from "../class/channel.ts";
import { LeaderTab } from "../leader-tab.ts";
import { steadyClock } from "../page-room.ts";
import type { StatusProtocol } from "../status-channel.ts";
import { isProtected, watchProtection } from "../webrtc/protection.ts";
import { patientDialler } from "./dial.ts";
import { KEY_KINDS, Keys, roomFor } from "./keys.ts";

/** A tab that has gone quiet may only be busy. The server keeps the browser's numbers for longer than this. */
const TAKEOVER_DELAY_MS = 3000;
/** A station that restarts lets go and takes hold again, and the link should outlast that. */
const LINGER_MS = 2000;
const STATES = ["joining", "open", "locked", "away"] as const;

export interface Standing {
  /** "locked" wants the password. */
  state: (typeof STATES)[number];
  /** Why it is "away", in whole sentences. */
  problem: string;
}

const PROTOCOL: StatusProtocol<Standing> = {
  role: "network",
  ask: "ask",
  resign: "resign",
  check: shape<Standing>({ state: oneOf(...STATES), problem: text() }),
};

function explain(ending: Ending): string {
  const advice = isPassing(ending)
    ? " This page keeps trying."
    : ending.cause === "removed"
      ? ""
      : " Reload this page.";
  return `${ending.reason}.${advice}`;
}

/** One page's part in keeping this browser on the hosted network. One tab holds the link, and the others stand by. */
export class Membership {
  /** `standing` or `isOwner` has changed. */
  readonly changed = new Listeners();
  readonly room: string;
  standing: Standing = { state: "joining", problem: "" };
  private readonly badge: string;
  private readonly leader: LeaderTab<Standing>;
  private readonly stopWatching: Cancel;

  constructor(readonly keys: Keys) {
    this.badge = keys.badge;
    this.room = roomFor(this.badge);
    this.stopWatching = keys.watch(() => this.changed.emit());
    this.leader = new LeaderTab(this.room, {
      protocol: PROTOCOL,
      takeoverDelayMs: TAKEOVER_DELAY_MS,
      start: (report) => this.lead(report),
      heard: (standing) => {
        this.standing = standing;
        this.changed.emit();
      },
    });
  }

  get isOwner(): boolean {
    return this.keys.get("owner") !== null;
  }

  /** Rejects with the server's reason. */
  async givePassword(password: string): Promise<void> {
    const request = { method: "POST", body: password, cache: "no-store" } as const;
    const response = await fetch(this.keys.addressOf(NetworkRoute.pass, "http"), request).catch((cause: unknown) => {
      throw new Error("The server does not answer", { cause });
    });
    const isOurs = response.headers.get("Content-Type") === "text/plain";
    if (!isOurs) throw new Error(`The site answered ${response.status} ${response.statusText}`.trim());
    if (!response.ok) throw new Error(await response.text());
    this.keys.set("pass", await response.text());
  }

  close(): void {
    this.stopWatching();
    this.leader.close();
  }

  private lead(report: (standing: Standing) => void): Cancel {
    let leave = this.visit(report);
    const stopWatching = this.keys.watch(() => {
      leave();
      leave = this.visit(report);
    });
    return () => {
      stopWatching();
      leave();
    };
  }

  /** Shows the best key that this browser has. */
  private visit(report: (standing: Standing) => void): Cancel {
    const { keys, room, badge } = this;
    const kind = KEY_KINDS.find((each) => keys.get(each) !== null);
    const secret = kind ? keys.get(kind)! : NO_PASS;
    const visitor = new Visitor({
      wire: new BroadcastWire(room),
      clock: steadyClock,
      dial: patientDialler(keys.addressOf(kind === "owner" ? NetworkRoute.owner : NetworkRoute.guest, "ws")),
      badge,
      secret,
      report(ending) {
        if (!ending) report({ state: "open", problem: "" });
        else if (ending.cause !== "refused") report({ state: "away", problem: explain(ending) });
        else if (kind) keys.discard(kind, secret);
        else report({ state: "locked", problem: "" });
      },
    });
    const lesson = relayClass(room, visitor.relay, kind === "owner");
    visitor.classNotes = lesson.notes;
    const protect = (): void => visitor.protect(isProtected(room));
    const stopProtecting = watchProtection(room, protect);
    protect();
    return () => {
      stopProtecting();
      lesson.close();
      visitor.close();
    };
  }
}

const share = sharing<Membership>(LINGER_MS);

export function shareMembership(network: string): Share<Membership> {
  return share(network, () => new Membership(new Keys(network)));
}
