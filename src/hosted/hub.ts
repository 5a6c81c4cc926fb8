import type { Clock } from "../base/clock.ts";
import { Listeners } from "../base/listeners.ts";
import { admitGuest } from "../wire/link/admission.ts";
import { ClassRelay } from "../wire/link/class-relay.ts";
import { LinkError } from "../wire/link/codec.ts";
import { type Channel, Link } from "../wire/link/link.ts";
import { Relay } from "../wire/link/relay.ts";
import { GUEST, type Trust } from "../wire/link/trust.ts";
import { isTraffic } from "../wire/message.ts";
import type { Wire } from "../wire/wire.ts";
import { BINDING } from "./addresses.ts";
import { TokenBucket } from "../base/token-bucket.ts";

/** Half of the numbers. A whole class may share one address, and one guest may pose as many browsers. */
export const MAX_STATIONS_PER_ADDRESS = 128;
export const MAX_CONNECTIONS_PER_ADDRESS = 160;
const MAX_GUESTS = 512;
export const ADMIT_WITHIN_MS = 10_000;
/** Longer than a page takes to reconnect. */
export const KEEP_NUMBERS_MS = 20_000;
/** A broadcast counts once for each browser that is sent it. */
const DELIVERIES_PER_SECOND = { guest: 3000, address: 20_000 };
/** Each is passed on to everybody. The burst covers all of an address's stations starting at once. */
const CHANGES_FROM_ONE_ADDRESS = { perSecond: 50, burst: 1000 };

export interface Caller {
  /** Where it is calling from. Only the limits use this: no address is trusted. */
  address: string;
  /** What it must prove that it knows. */
  secret: string;
  owner: boolean;
}

/** A browser's hold on some numbers. Its name stands for a secret of its own, so nobody else can come back as it. */
export interface Holding {
  name: string;
  address: string;
  seats: string[];
}

/** The server's end of its browsers' links. */
export class Hub {
  /** What `holdings` gives may have changed. */
  readonly changed: Listeners;
  /** A sentence for whoever runs the server. */
  readonly news = new Listeners<string>();
  private readonly relay: Relay;
  private readonly classNotes: ClassRelay;
  private readonly callers = new Map<Link, Caller>();
  private readonly guests = new Map<string, Caller>();
  /** Those who are expected back. */
  private readonly absent = new Map<string, Holding>();
  private readonly deliveriesByGuest: TokenBucket;
  private readonly deliveriesByAddress: TokenBucket;
  private readonly changesByAddress: TokenBucket;

  /** `expected` is what `holdings` gave when the server last ran. */
  constructor(
    wire: Wire,
    private readonly clock: Clock,
    expected: readonly Holding[] = [],
  ) {
    this.relay = new Relay(wire, clock);
    this.classNotes = new ClassRelay(this.relay);
    this.changed = this.relay.roster.changed;
    const { guest, address } = DELIVERIES_PER_SECOND;
    this.deliveriesByGuest = new TokenBucket(clock, { perSecond: guest, burst: guest });
    this.deliveriesByAddress = new TokenBucket(clock, { perSecond: address, burst: address });
    this.changesByAddress = new TokenBucket(clock, CHANGES_FROM_ONE_ADDRESS);
    for (const holding of expected) this.expect(holding);
  }

  get holdings(): Holding[] {
    const present = Array.from(this.guests, ([name, { address }]) => ({
      name,
      address,
      seats: this.relay.seatsOf(name),
    }));
    return [...present, ...this.absent.values()].filter(({ seats }) => seats.length > 0);
  }

  accept(channel: Channel, caller: Caller): void {
    const link = new Link(channel, this.clock, GUEST);
    const neighbours = [...this.callers.values()].filter(({ address }) => address === caller.address);
    if (neighbours.filter(({ owner }) => owner === caller.owner).length >= MAX_CONNECTIONS_PER_ADDRESS) {
      return link.close("full", `This address already has ${MAX_CONNECTIONS_PER_ADDRESS} browsers on the network`);
    }
    this.callers.set(link, caller);
    const cancelTimeout = this.clock.after(ADMIT_WITHIN_MS, () =>
      link.close("lost", "The browser did not say who it was"),
    );
    link.ended.add(() => {
      cancelTimeout();
      this.callers.delete(link);
    });
    const vet = (name: string): void => this.vet(name, caller);
    admitGuest(link, { secret: caller.secret, binding: BINDING }, vet, (name) => {
      cancelTimeout();
      this.welcome(link, name, caller);
    });
  }

  close(): void {
    this.changed.clear();
    this.relay.close();
    for (const link of this.callers.keys()) link.close("left", "The server has stopped");
    this.absent.clear();
  }

  private vet(name: string, caller: Caller): void {
    if (caller.owner) return;
    if (this.guests.size >= MAX_GUESTS && !this.guests.has(name)) {
      throw new LinkError("full", `The network already has ${MAX_GUESTS} browsers`);
    }
    if (this.seatsLeftFor(name, caller) <= 0) {
      throw new LinkError("full", `This address already has ${MAX_STATIONS_PER_ADDRESS} stations on the network`);
    }
    this.spendChange(caller);
  }

  private welcome(link: Link, name: string, caller: Caller): void {
    link.received.add((message) => isTraffic(message) || caller.owner || this.spendChange(caller));
    // Before the relay's own listener, which forgets the seats.
    link.ended.add(({ cause, reason }) => {
      if (this.guests.get(name) === caller) this.guests.delete(name);
      if (cause === "lost") this.expect({ name, address: caller.address, seats: this.relay.seatsOf(name) });
      if (cause === "excess" || cause === "malformed")
        this.news.emit(`Dropped a browser at ${caller.address}: ${JSON.stringify(reason)}`);
    });
    // By the first answered ping, it has asked for its numbers again.
    const stopWaiting = link.measured.add(() => {
      stopWaiting();
      this.stopExpecting(name);
    });
    // Another of its tabs is taking the link over, and has yet to say which stations the browser has.
    this.expect({ name, address: caller.address, seats: this.relay.seatsOf(name) });
    this.guests.set(name, caller);
    this.relay.join(link, name, this.trustIn(name, caller));
    this.classNotes.join(link, caller.owner);
  }

  private trustIn(name: string, caller: Caller): Trust {
    if (caller.owner) return { ...GUEST, controlsLine: true, overhears: true };
    const seatsLeft = (): number => this.seatsLeftFor(name, caller);
    return {
      ...GUEST,
      get maxSeats() {
        return Math.min(GUEST.maxSeats, seatsLeft());
      },
      mayBroadcast: () =>
        this.deliveriesByGuest.spend(this.guests.size, name) &&
        this.deliveriesByAddress.spend(this.guests.size, caller.address),
    };
  }

  private seatsLeftFor(name: string, { address }: Caller): number {
    const neighbours = this.holdings.filter((holding) => holding.address === address && holding.name !== name);
    return neighbours.reduce((left, { seats }) => left - seats.length, MAX_STATIONS_PER_ADDRESS);
  }

  private spendChange({ address }: Caller): void {
    if (this.changesByAddress.spend(1, address)) return;
    throw new LinkError("full", "Stations at this address are coming and going too fast");
  }

  private expect(holding: Holding): void {
    if (holding.seats.length === 0) return;
    this.absent.set(holding.name, holding);
    this.relay.keepFor(holding.name, holding.seats);
    this.clock.after(
      KEEP_NUMBERS_MS,
      () => this.absent.get(holding.name) === holding && this.stopExpecting(holding.name),
    );
  }

  private stopExpecting(name: string): void {
    if (this.absent.delete(name)) this.relay.keepFor(name, []);
  }
}
