import { Station } from "../../../econet/station.ts";
import { MemoryBus } from "../../memory-wire.ts";
import { Room } from "../../room.ts";
import { SimulatedNetwork } from "../../simulated-network.ts";
import { Link } from "../link.ts";
import { Relay } from "../relay.ts";
import { GUEST, HOST } from "../trust.ts";
import { channelPair } from "./channel-pair.ts";

/** A host's network with guests' linked to it, all on one simulated clock. */
export class Star {
  readonly clock;
  readonly relay: Relay;
  private guests = 0;

  constructor(readonly host = new SimulatedNetwork()) {
    this.clock = host.clock;
    this.relay = new Relay(host.bus.connect(), this.clock);
  }

  /** The host's end of a new link, and the bare channel of the other end. */
  accept(name = `guest${++this.guests}`, delayMs = 0) {
    const [near, far] = channelPair(this.clock, delayMs);
    const link = new Link(near, this.clock, GUEST);
    this.relay.join(link, name, GUEST);
    return { hostLink: link, near, far };
  }

  /** Another computer, whose own clock is `skewMs` ahead. */
  async addGuest({ delayMs = 5, skewMs = 0 } = {}) {
    const clock = { nowMs: () => this.clock.nowMs() + skewMs, after: (ms, action) => this.clock.after(ms, action) };
    const bus = new MemoryBus(clock);
    const settle = () => this.clock.advance(4 * delayMs + 5);
    const guest = {
      name: `guest${++this.guests}`,
      bus,
      relay: new Relay(bus.connect(), clock),
      addRoom: (node?) => new Room(bus.connect(), { clock, node }),
      addStation: async (options = {}) => {
        const seat = await this.clock.finish(guest.addRoom().claimStation(options));
        await settle();
        return new Station(seat);
      },
      connect: async () => {
        const ends = this.accept(guest.name, delayMs);
        Object.assign(guest, ends, { link: new Link(ends.far, clock, HOST) });
        guest.relay.join(guest.link, "host", HOST);
        await settle();
      },
    };
    await guest.connect();
    return guest;
  }
}
