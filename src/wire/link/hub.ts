// Where other computers come in to a network, whatever carries them. A hub admits each caller, joins its link to the
// network's wire, lists who is there, and removes those who are not wanted. Brokers and sockets stay outside it.

import type { Clock } from "../../base/clock.ts";
import { Lifetime } from "../../base/lifetime.ts";
import { Listeners } from "../../base/listeners.ts";
import { isTraffic } from "../message.ts";
import type { Wire } from "../wire.ts";
import { ADMIT_WITHIN_MS, admitGuest, type Terms } from "./admission.ts";
import { ClassRelay } from "./class-relay.ts";
import { type Cause, LinkError } from "./codec.ts";
import { type Channel, type Ending, isPassing, Link } from "./link.ts";
import { Relay } from "./relay.ts";
import { HubShares, type Holding } from "./shares.ts";
import type { Trust } from "./trust.ts";
import type { PeerStatus } from "./uplink-status.ts";

export const MAX_CONNECTIONS_PER_ADDRESS = 160;
export const MAX_REMOVED = 1000;
/** How long a browser that has gone stays in the list. */
export const LIST_DEPARTED_MS = 60_000;
const STOPPED = "It has stopped";
const SILENT = "The browser did not say who it was";
const REMOVED = "The host removed this computer from the network";

export interface HubOptions {
  /** An end of the network's wire, which is taken over. */
  wire: Wire;
  clock: Clock;
  /** How a guest is treated. The owner also hears every frame, sets faults and leads the class. */
  trust: Trust;
  maxGuests: number;
  /** Its guests are the owner's own pages, which have no shares. */
  unshared?: boolean;
  /** How long the numbers of a browser whose link is lost are kept for it. */
  keepNumbersMs?: number;
  /** What `holdings` gave when the hub last ran. */
  expected?: readonly Holding[];
}

export interface Caller {
  /** What it must prove that it knows, which also names it; or its name, if it need prove nothing. */
  admit: Terms | { name: string };
  /** Where it is calling from, if that is known. Only the limits use this: no address is trusted. */
  address?: string;
  owner?: boolean;
}

/** A browser that has been admitted. A new link under its name replaces the old one. */
export interface Member {
  name: string;
  label: string;
  caller: Caller;
  link: Link;
  /** It was still in the list from an earlier link. */
  returning: boolean;
}

export class Hub {
  readonly relay: Relay;
  readonly classNotes: ClassRelay;
  readonly joined = new Listeners<Member>();
  /** Not for a link that is replaced, or ends with the hub. */
  readonly left = new Listeners<Member & { ending: Ending }>();
  /** What `holdings` gives may have changed. */
  readonly changed: Listeners;
  /** The names of those who are kept out. */
  removed: string[] = [];
  private readonly lifetime = new Lifetime();
  private readonly shares: HubShares;
  /** Admitted or not. */
  private readonly callers = new Map<Link, Caller>();
  private readonly members = new Map<string, Member>();
  private readonly expected = new Map<string, Holding>();
  private membersSeen = 0;

  constructor(private readonly options: HubOptions) {
    this.relay = new Relay(options.wire, options.clock);
    this.classNotes = new ClassRelay(this.relay);
    this.changed = this.relay.roster.changed;
    this.shares = new HubShares(options.clock, this);
    for (const holding of options.expected ?? []) this.expect(holding);
  }

  /** Those whose links are up. */
  get present(): Member[] {
    return [...this.members.values()].filter(({ link }) => !link.ending);
  }

  /** The numbers that browsers hold, or that are being kept for them. */
  get holdings(): Holding[] {
    const held = this.present.map((member) => this.holdingOf(member));
    return [...held, ...this.expected.values()].filter(({ seats }) => seats.length > 0);
  }

  /** Where a browser is calling from, if that is known. */
  addressOf(name: string): string | undefined {
    return this.members.get(name)?.caller.address;
  }

  /** Those who are here, and those who lately were. */
  list(): PeerStatus[] {
    return Array.from(
      this.members.values(),
      ({ name, label, caller: { owner }, link: { ending, roundTripMs } }): PeerStatus => {
        if (!ending)
          return {
            name,
            label,
            owner,
            state: "connected",
            reason: "",
            roundTripMs,
            stations: this.relay.stationsOf(name),
          };
        const state = isPassing(ending) ? "away" : "disconnected";
        return { name, label, owner, state, reason: ending.reason, roundTripMs: null, stations: [] };
      },
    );
  }

  /** Takes over an open channel. A caller who is turned away is told why. */
  accept(channel: Channel, caller: Caller): void {
    const { clock, trust } = this.options;
    const { admit } = caller;
    if (this.lifetime.ended) return this.refuse(channel, "left", STOPPED);
    if (!this.makeRoomFor(caller)) {
      const reason = `This address already has ${MAX_CONNECTIONS_PER_ADDRESS} browsers on the network`;
      return this.refuse(channel, "full", reason);
    }
    const link = new Link(channel, clock, trust);
    this.callers.set(link, caller);
    link.ended.add(() => this.callers.delete(link));
    if ("name" in admit) {
      return link.guarded(() => {
        this.vet(admit.name, caller);
        this.welcome(link, admit.name, caller);
      });
    }
    const giveUp = (): void => link.close("lost", SILENT);
    const stopWaiting = link.lifetime.after(clock, ADMIT_WITHIN_MS, giveUp);
    const vet = (name: string): void => this.vet(name, caller);
    admitGuest(link, admit, vet, (name) => {
      stopWaiting();
      this.welcome(link, name, caller);
    });
  }

  /** Tells a caller why it may not come in. A page learns nothing from a refused handshake, so this is on the link. */
  refuse(channel: Channel, cause: Cause, reason: string): void {
    new Link(channel, this.options.clock, this.options.trust).close(cause, reason);
  }

  /** Disconnects a browser, frees its numbers and keeps it out. */
  remove(name: string): void {
    if (this.removed.includes(name)) return;
    this.removed = [...this.removed, name].slice(-MAX_REMOVED);
    this.members.get(name)?.link.close("removed", REMOVED);
    this.members.delete(name);
    this.stopExpecting(name);
  }

  /** Tells everybody why. */
  close(cause: Cause = "left", reason: string = STOPPED): void {
    this.lifetime.end();
    this.changed.clear();
    this.members.clear();
    this.expected.clear();
    this.relay.close(cause, reason);
    for (const link of this.callers.keys()) link.close(cause, reason);
  }

  /** A caller who has yet to prove anything gives way to a newer one, so that silent callers keep nobody out. */
  private makeRoomFor({ address, owner }: Caller): boolean {
    const neighbours = [...this.callers].filter(([, other]) => other.address === address && other.owner === owner);
    if (neighbours.length < MAX_CONNECTIONS_PER_ADDRESS) return true;
    const admitted = new Set(this.present.map(({ link }) => link));
    const silent = neighbours.find(([link]) => !admitted.has(link))?.[0];
    silent?.close("lost", SILENT);
    return silent !== undefined;
  }

  private vet(name: string, { owner, address = name }: Caller): void {
    if (owner) return;
    const { maxGuests } = this.options;
    if (this.removed.includes(name)) throw new LinkError("removed", REMOVED);
    if (this.present.filter((other) => other.name !== name).length >= maxGuests) {
      throw new LinkError("full", `The network already has ${maxGuests} browsers`);
    }
    if (!this.options.unshared) this.shares.vet(name, address);
  }

  private welcome(link: Link, name: string, caller: Caller): void {
    const { owner = false, address } = caller;
    const known = this.members.get(name);
    const guestLabel = known?.caller.owner ? undefined : known?.label;
    const label = owner ? "Owner" : (guestLabel ?? `Guest ${++this.membersSeen}`);
    const member = { name, label, caller, link, returning: !!known };
    this.members.set(name, member);
    if (address && !owner) link.received.add((message) => isTraffic(message) || this.shares.countChange(address));
    // Before the relay's own listener, which forgets the seats.
    link.ended.add((ending) => this.seeOff(member, ending));
    // Another of its tabs may be taking the link over. By the first answered ping, it has asked for its numbers again.
    this.expect(this.holdingOf(member));
    const stopWaiting = link.measured.add(() => {
      stopWaiting();
      this.stopExpecting(name);
    });
    this.relay.join(link, name, this.trustIn(member));
    this.classNotes.join(link, owner);
    this.joined.emit(member);
  }

  private trustIn({ name, caller: { owner, address = name } }: Member): Trust {
    const { trust } = this.options;
    if (owner) return { ...trust, controlsLine: true, overhears: true, owner };
    return this.options.unshared ? trust : this.shares.narrow(trust, name, address);
  }

  private seeOff(member: Member, ending: Ending): void {
    const { name } = member;
    const isListed = (): boolean => this.members.get(name) === member;
    if (!isListed()) return;
    if (ending.cause === "lost") this.expect(this.holdingOf(member));
    this.lifetime.after(this.options.clock, LIST_DEPARTED_MS, () => isListed() && this.members.delete(name));
    // The list makes room by forgetting the oldest of those who have gone.
    const departed = [...this.members.values()].filter((other) => other.link.ending);
    if (departed.length > this.options.maxGuests) this.members.delete(departed[0].name);
    this.left.emit({ ...member, ending });
  }

  private holdingOf({ name, caller }: Member): Holding {
    return { name, address: caller.address ?? "", seats: this.relay.seatsOf(name) };
  }

  private expect(holding: Holding): void {
    const { name, seats } = holding;
    const { clock, keepNumbersMs } = this.options;
    if (!keepNumbersMs || seats.length === 0) return;
    this.expected.set(name, holding);
    this.relay.keepFor(name, seats);
    this.lifetime.after(clock, keepNumbersMs, () => this.expected.get(name) === holding && this.stopExpecting(name));
  }

  private stopExpecting(name: string): void {
    if (this.expected.delete(name)) this.relay.keepFor(name, []);
  }
}
