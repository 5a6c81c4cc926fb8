// A browser that has followed an invitation.

import type { Lifetime } from "../../base/lifetime.ts";
import { type Share, sharing } from "../../base/sharing.ts";
import { randomToken, sign } from "../../wire/link/admission.ts";
import { HOST } from "../../wire/link/trust.ts";
import { relayClass } from "../class/channel.ts";
import { Connection, LINGER_MS, type Notify } from "../connection.ts";
import { readStored, writeStored } from "../shared-storage.ts";
import { dialPeer, reconnectGapMs, routeFor } from "./broker.ts";
import { applyProtection } from "./protection.ts";
import type { RouteSettings } from "./route.ts";
import { PEERS_PROTOCOL } from "./tab-messages.ts";
import { guestRoom, parseTicket, type Ticket } from "./ticket.ts";

const WORDING = { up: "The link to the host is up.", down: "No link to the host." };
const ADVICE = {
  version: "Reload the page on both computers.",
  refused: "Ask for the link again.",
  removed: "To come back you need a new link.",
  revoked: "To come back you need a new link.",
};

export class InviteGuest extends Connection {
  readonly invitation: Ticket & RouteSettings;

  constructor(ticket: Ticket, settings: RouteSettings) {
    super(guestRoom(ticket), PEERS_PROTOCOL, () => WORDING);
    this.invitation = { ...ticket, ...settings };
    this.run((term, report) => {
      const uplink = this.uplink(term, {
        dial: (attempt) => dialPeer(ticket.id, settings, attempt),
        admit: { secret: ticket.secret, badge: badgeFor(ticket) },
        trust: HOST,
        farEnd: { name: "host", label: "Host" },
        advice: ADVICE,
        gapMs: reconnectGapMs,
      });
      uplink.changed.add(report);
      applyProtection(this.room, uplink.relay, term);
      relayClass(this.room, uplink.classNotes, false, term);
    });
  }
}

/** The same whenever this browser follows this invitation, and of no use with any other. */
function badgeFor({ id }: Ticket): string {
  const key = readStored("guest-key") ?? randomToken();
  writeStored("guest-key", key);
  return sign(key, id);
}

const share = sharing<InviteGuest>(LINGER_MS);

/** `join` is what follows `#join=` in a link, or the whole link. Throws a `TicketError` if it is damaged. */
export function shareGuest(join: string, { broker, ice }: RouteSettings): Share<InviteGuest> {
  const ticket = parseTicket(join);
  const settings = { broker: broker || undefined, ice: ice || undefined };
  return share(JSON.stringify([ticket, settings]), () => new InviteGuest(ticket, settings));
}

/** Resolves once the first try has worked or failed. Rejects if a setting is wrong, or the host refuses. */
export async function joinHost(
  join: string,
  settings: RouteSettings,
  notify: Notify,
  lifetime: Lifetime,
): Promise<InviteGuest> {
  await routeFor(settings);
  const { thing: guest, release } = shareGuest(join, settings);
  lifetime.add(release);
  lifetime.add(guest.tell(notify));
  const { state, problem } = await guest.settled();
  if (state === "refused") throw new Error(problem);
  return guest;
}
