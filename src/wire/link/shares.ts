// How much of a hub each guest may use: its share of the station numbers, and the rates at which it may trouble others.

import type { Clock } from "../../base/clock.ts";
import { type Amounts, shareLeft, tally } from "../../base/fair-shares.ts";
import { TokenBucket } from "../../base/token-bucket.ts";
import { LinkError } from "./codec.ts";
import { GUEST, type Trust } from "./trust.ts";

/** Of the 252 numbers, 16 are left for the owner. */
export const STATION_SHARES: Amounts = { browser: GUEST.maxSeats, address: 128, all: 236 };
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

export class HubShares {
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

  /** Throws a `LinkError` if there is no number for this guest. */
  vet(name: string, address: string): void {
    if (this.mostSeatsFor(name, address) <= 0) {
      const { address: here, all } = STATION_SHARES;
      throw new LinkError(
        "full",
        `There is no number left: guests may have ${all} stations, and ${here} at one address`,
      );
    }
    this.countChange(address);
  }

  /** Throws a `LinkError` past the limit. */
  countChange(address: string): void {
    if (this.changesByAddress.spend(1, address)) return;
    throw new LinkError("full", "Stations at this address are coming and going too fast");
  }

  /** `trust`, cut down at each moment to the guest's share. */
  narrow(trust: Trust, name: string, address: string): Trust {
    const mostSeats = (): number => this.mostSeatsFor(name, address);
    return {
      ...trust,
      get maxSeats() {
        return mostSeats();
      },
      mayBroadcast: () => {
        const hearers = this.hub.present.length;
        return this.deliveriesByGuest.spend(hearers, name) && this.deliveriesByAddress.spend(hearers, address);
      },
    };
  }

  /** Never fewer than it has. */
  private mostSeatsFor(name: string, address: string): number {
    const seats = new Map(
      this.hub.holdings.flatMap((holding) => {
        const visitor = { browser: holding.name, address: holding.address || holding.name };
        // A number that is being kept for a browser may be held by it too.
        return holding.seats.map((seat) => [seat, { visitor, amount: 1 }] as const);
      }),
    );
    const used = tally(seats.values())({ browser: name, address });
    return used.browser + Math.max(0, shareLeft(STATION_SHARES, used));
  }
}
