// Whether strangers have been on the wire, and which machines have accepted their immediate operations.

import type { Cancel } from "../base/clock.ts";
import { Listeners } from "../base/listeners.ts";
import { BROADCAST } from "../econet/address.ts";
import { type Holder, isGuest } from "../econet/socket.ts";
import { intrudes } from "../wire/link/trust.ts";
import type { TrafficMessage } from "../wire/message.ts";
import { machineOf } from "../wire/names.ts";
import type { Room } from "../wire/room.ts";
import { roleSeat } from "../wire/roster.ts";

/** A page holds this while its machines may be running what a link gave them. */
export const LINK_SEAT = roleSeat("link");
const MAX_TOUCHED = 2048;
const MAX_UNANSWERED = 4096;

export type Whom = Pick<Holder, "tenancy" | "remote" | "owner">;

export class Strangers {
  readonly changed = new Listeners();
  /** The machines that a stranger has reached since they were switched on, oldest first. */
  readonly touched = new Set<string>();
  /** When one was last known to be here: infinite while one is. */
  lastHereMs = -Infinity;
  /** The nodes that have yet to answer strangers' immediate operations, by exchange. A protected station never answers. */
  private readonly unanswered = new Map<string, string>();
  private readonly stops: Cancel[];

  constructor(private readonly room: Room) {
    this.stops = [room.roster.changed.add(() => this.lookRound()), room.traffic.add((message) => this.hear(message))];
    this.lookRound();
  }

  suspects(whom: Whom): boolean {
    return isGuest(whom) || this.touched.has(machineOf(whom.tenancy));
  }

  touch(node: string): void {
    if (this.touched.has(machineOf(node))) return;
    this.touched.add(machineOf(node));
    if (this.touched.size > MAX_TOUCHED) {
      const present = new Set(this.room.roster.occupants().map(({ node }) => machineOf(node)));
      this.touched.delete([...this.touched].find((machine) => !present.has(machine)) ?? "");
    }
    this.changed.emit();
  }

  close(): void {
    for (const stop of this.stops) stop();
  }

  private lookRound(): void {
    const { roster, clock } = this.room;
    const hasLink = roster.claimsOn(LINK_SEAT).length > 0;
    const isHere = hasLink || roster.occupants().some(({ remote }) => remote);
    if (isHere !== (this.lastHereMs === Infinity)) {
      this.lastHereMs = isHere ? Infinity : clock.nowMs();
      this.changed.emit();
    }
    if (hasLink) for (const { node, remote } of roster.stations()) if (!remote) this.touch(node);
  }

  private hear(message: TrafficMessage): void {
    const { type, exchange, from, to } = message;
    const { roster } = this.room;
    const addressee = this.unanswered.get(exchange);
    if (addressee && type !== "part" && roster.addresseeAt(from)?.node === addressee) {
      this.unanswered.delete(exchange);
      if (type === "frame") this.touch(addressee);
    }
    if (!intrudes(message)) return;
    const [sender, holder] = [roster.addresseeAt(from), roster.addresseeAt(to)];
    if (sender && !this.suspects(sender)) return;
    // Nobody answers a broadcast, so there is no telling who acted on it.
    if (to === BROADCAST) for (const { node } of roster.stations()) this.touch(node);
    else if (holder) this.awaitAnswer(exchange, holder.node);
  }

  /** An answer that can no longer be told from others is taken to have been given. */
  private awaitAnswer(exchange: string, node: string): void {
    const earlier = this.unanswered.get(exchange);
    if (earlier) this.touch(earlier);
    this.unanswered.set(exchange, node);
    if (this.unanswered.size <= MAX_UNANSWERED) return;
    const [[oldest, itsNode]] = this.unanswered;
    this.unanswered.delete(oldest);
    if (this.room.roster.has(itsNode)) this.touch(itsNode);
  }
}
