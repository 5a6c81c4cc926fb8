// How much of a hub the guests at one address may use between them. A whole class may share one address, and one guest
// may pose as many browsers.

import type { Clock } from "../../base/clock.ts";
import { TokenBucket } from "../../base/token-bucket.ts";
import { LinkError } from "./codec.ts";
import type { Trust } from "./trust.ts";

/** Half of the numbers. */
export const MAX_STATIONS_PER_ADDRESS = 128;
/** A broadcast counts once for each browser that is sent it. */
const DELIVERIES_FOR_ONE_GUEST = { perSecond: 3000, burst: 3000 };
const DELIVERIES_FOR_ONE_ADDRESS = { perSecond: 20_000, burst: 20_000 };
/** Each is passed on to everybody. The burst covers all of an address's stations starting at once. */
const CHANGES_FROM_ONE_ADDRESS = { perSecond: 50, burst: 1000 };

/** A browser's hold on some numbers. Its name stands for a secret of its own, so nobody else can come back as it. */
export interface Holding {
  name: string;
  address: string;
  seats: string[];
}

export class AddressShares {
  private readonly deliveriesByGuest: TokenBucket;
  private readonly deliveriesByAddress: TokenBucket;
  private readonly changesByAddress: TokenBucket;

  constructor(
    clock: Clock,
    private readonly hub: { readonly holdings: Holding[]; readonly present: unknown[] },
  ) {
    this.deliveriesByGuest = new TokenBucket(clock, DELIVERIES_FOR_ONE_GUEST);
    this.deliveriesByAddress = new TokenBucket(clock, DELIVERIES_FOR_ONE_ADDRESS);
    this.changesByAddress = new TokenBucket(clock, CHANGES_FROM_ONE_ADDRESS);
  }

  /** Throws a `LinkError` if the address has no room for this guest. */
  vet(name: string, address: string): void {
    if (this.seatsLeftFor(name, address) <= 0) {
      throw new LinkError("full", `This address already has ${MAX_STATIONS_PER_ADDRESS} stations on the network`);
    }
    this.countChange(address);
  }

  /** Throws a `LinkError` past the limit. */
  countChange(address: string): void {
    if (this.changesByAddress.spend(1, address)) return;
    throw new LinkError("full", "Stations at this address are coming and going too fast");
  }

  /** `trust`, cut down at each moment to what is left of the address's share. */
  narrow(trust: Trust, name: string, address: string): Trust {
    const seatsLeft = (): number => this.seatsLeftFor(name, address);
    return {
      ...trust,
      get maxSeats() {
        return Math.min(trust.maxSeats, seatsLeft());
      },
      mayBroadcast: () => {
        const hearers = this.hub.present.length;
        return this.deliveriesByGuest.spend(hearers, name) && this.deliveriesByAddress.spend(hearers, address);
      },
    };
  }

  private seatsLeftFor(name: string, address: string): number {
    const neighbours = this.hub.holdings.filter((holding) => holding.address === address && holding.name !== name);
    return neighbours.reduce((left, { seats }) => left - seats.length, MAX_STATIONS_PER_ADDRESS);
  }
}
