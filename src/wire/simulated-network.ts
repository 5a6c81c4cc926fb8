import { SimulatedClock } from "../base/simulated-clock.ts";
import { Station } from "../econet/station.ts";
import { MemoryBus, type MemoryBusOptions } from "./memory-wire.ts";
import { Room, type StationOptions } from "./room.ts";
import type { Wire } from "./wire.ts";

/** A memory bus on a simulated clock: the same seed gives the same run. */
export class SimulatedNetwork {
  readonly clock = new SimulatedClock();
  readonly bus: MemoryBus;
  private nodes = 0;

  constructor(options: MemoryBusOptions = {}) {
    this.bus = new MemoryBus(this.clock, options);
  }

  /** A new node, as a tab would be. */
  addRoom(wire: Wire = this.bus.connect()): Room {
    return new Room(wire, { clock: this.clock, node: `node${++this.nodes}` });
  }

  /** A scripted station on a node of its own, which leaves with it. Runs the clock until everybody knows of it. */
  async addStation(options: StationOptions = {}): Promise<Station> {
    const room = this.addRoom();
    const seat = await this.clock.finish(room.claimStation(options)).finally(() => room.closeWhenEmpty());
    await this.settle();
    return new Station(seat);
  }

  /** Runs the clock until whatever has been sent has arrived. */
  settle(): Promise<void> {
    return this.clock.advance(this.bus.options.delayMs + this.bus.options.jitterMs + 1);
  }
}
