// A browser that invites others. It runs a hub whenever its room has an invitation.

import type { Cancel } from "../../base/clock.ts";
import type { Lifetime } from "../../base/lifetime.ts";
import { type Share, sharing } from "../../base/sharing.ts";
import { BroadcastWire } from "../../wire/broadcast-wire.ts";
import { Hub, MAX_REMOVED } from "../../wire/link/hub.ts";
import { isPassing } from "../../wire/link/link.ts";
import { GUEST } from "../../wire/link/trust.ts";
import { CONNECTING, type UplinkStatus } from "../../wire/link/uplink-status.ts";
import { relayClass } from "../class/channel.ts";
import { type Announced, Connection, LINGER_MS } from "../connection.ts";
import { steadyClock } from "../page-room.ts";
import { answerPeers, routeFor } from "./broker.ts";
import { applyProtection } from "./protection.ts";
import type { RouteSettings } from "./route.ts";
import { type Invitation, readInvitation, watchInvitation, writeInvitation } from "./stored-invitation.ts";
import { PEERS_PROTOCOL } from "./tab-messages.ts";
import { newTicket } from "./ticket.ts";

const MAX_GUESTS = 64;
const REPORT_MS = 1000;
const WORDING = { up: "New guests can join again.", down: "New guests cannot join." };

/** It is "open" while guests can find it at the broker. */
export class InviteHost extends Connection {
  private readonly stopWatching: Cancel;
  private hosting = "";

  constructor(room: string) {
    super(room, PEERS_PROTOCOL, () => WORDING);
    this.stopWatching = watchInvitation(room, () => this.follow());
    this.follow();
  }

  /** Null while nobody is invited. */
  get invitation(): Invitation | null {
    return readInvitation(this.room);
  }

  /** Makes an invitation unless one stands. Rejects if a setting is wrong. */
  async invite(settings: RouteSettings): Promise<void> {
    await routeFor(settings);
    this.reroute(settings, this.invitation ?? { ...newTicket(), removed: [] });
  }

  /** Invites, and waits until guests can find the host. Rejects with the reason if they cannot. */
  async open(settings: RouteSettings): Promise<Invitation> {
    await this.invite(settings);
    const { state, problem } = await this.settled();
    if (state === "open" && this.invitation) return this.invitation;
    throw new Error(problem || "The invitation was withdrawn before it was ready.");
  }

  /** The settings that are given replace the invitation's. Its secret stays. */
  reroute({ broker, ice }: RouteSettings, invitation: Invitation | null = this.invitation): void {
    if (!invitation) return;
    writeInvitation(this.room, { ...invitation, broker: broker || invitation.broker, ice: ice || invitation.ice });
  }

  revoke(): void {
    writeInvitation(this.room, null);
  }

  remove(name: string): void {
    const { invitation } = this;
    if (invitation)
      writeInvitation(this.room, { ...invitation, removed: [...invitation.removed, name].slice(-MAX_REMOVED) });
  }

  override close(): void {
    this.stopWatching();
    super.close();
  }

  private follow(): void {
    const { invitation } = this;
    const wanted = invitation ? JSON.stringify({ ...invitation, removed: [] }) : "";
    if (wanted === this.hosting) return;
    this.hosting = wanted;
    this.run(invitation && ((term, report) => this.runHub(invitation, term, report)));
  }

  private runHub(invitation: Invitation, term: Lifetime, report: (status: Announced<UplinkStatus>) => void): void {
    const { room } = this;
    const hub = new Hub({ wire: new BroadcastWire(room), clock: steadyClock, trust: GUEST, maxGuests: MAX_GUESTS });
    term.add(() => {
      if (this.invitation?.id === invitation.id) hub.close("left", "The host's page was closed or reloaded");
      else hub.close("revoked", "The host revoked the invitation");
    });
    applyProtection(room, hub.relay, term);
    relayClass(room, hub.classNotes, true, term);

    let atBroker = CONNECTING;
    const update = (notice?: string): void => report({ ...atBroker, peers: hub.list(), ...(notice && { notice }) });
    const keepUpdating = (): void => {
      update();
      term.after(steadyClock, REPORT_MS, keepUpdating);
    };
    const expelRemoved = (): void => {
      for (const name of this.invitation?.removed ?? []) hub.remove(name);
      update();
    };
    hub.joined.add(({ label, returning }) => update(returning ? "" : `${label} has joined from another computer.`));
    hub.left.add(({ label, ending }) => {
      const isOrdinary = isPassing(ending) || ending.cause === "removed";
      update(isOrdinary ? "" : `${label} was disconnected. ${ending.reason}.`);
    });
    term.add(watchInvitation(room, expelRemoved));
    expelRemoved();
    keepUpdating();
    void answerPeers(invitation, term, {
      called: ({ channel, binding }) => hub.accept(channel, { admit: { secret: invitation.secret, binding } }),
      registered(problem) {
        atBroker = { state: problem ? "away" : "open", problem, peers: [] };
        update();
      },
    });
  }
}

const share = sharing<InviteHost>(LINGER_MS);

export function shareHost(room: string): Share<InviteHost> {
  return share(room, () => new InviteHost(room));
}
