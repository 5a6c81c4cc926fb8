import { SimulatedClock } from "../../base/simulated-clock.ts";
import { FarSeats } from "../../aun/far-seats.ts";
import { Station } from "../../econet/station.ts";
import { MemoryStore, type Store } from "../../fileserver/storage/store.ts";
import { Client } from "../../fileserver/testing/client.ts";
import { Uplink } from "../../wire/link/uplink.ts";
import { channelPair } from "../../wire/link/testing/channel-pair.ts";
import { HOST } from "../../wire/link/trust.ts";
import { MemoryBus } from "../../wire/memory-wire.ts";
import { Room } from "../../wire/room.ts";
import { BINDING, NETWORK_END } from "../addresses.ts";
import { HostedNetwork } from "../network.ts";

/** A hosted network that can be killed and started again, and browsers that keep dialling it. */
export async function simulatedSite({
  clock = new SimulatedClock(),
  store = new MemoryStore() as Store,
  contents = [],
} = {}) {
  const channels = [];
  let network: HostedNetwork | null;
  let badges = 0;
  let bus: MemoryBus;
  const start = async (from = store) => {
    const options = {
      bus: (bus = new MemoryBus(clock)),
      clock,
      store: from,
      trouble: null,
      contents: async () => contents,
    };
    network = await clock.finish(HostedNetwork.start(options));
  };
  const kill = async (afterMs = 100) => {
    if (afterMs > 0) await clock.advance(afterMs);
    for (const near of channels.splice(0)) {
      near.close();
      near.cut = true;
    }
    void network.close();
    network = null;
    await clock.advance(100);
  };
  const call = ({ address = "one", owner = false, secret = "" } = {}) => {
    const [near, far] = channelPair(clock, 1);
    channels.push(near);
    network.hub.accept(near, { address, owner, admit: { secret, binding: BINDING } });
    return far;
  };
  async function browser({ badge = `${++badges}`, node = undefined, ...caller } = {}) {
    const bus = new MemoryBus(clock);
    const room = new Room(bus.connect(), { clock, node });
    const self = { room, ending: undefined, offline: false, channel: null, uplink: null as Uplink };
    const dial = async () => {
      if (!network || self.offline) throw new Error("Down.");
      return { channel: (self.channel = call(caller)), binding: BINDING };
    };
    const admit = { badge, secret: "" };
    self.uplink = new Uplink({ wire: bus.connect(), clock, dial, admit, trust: HOST, farEnd: NETWORK_END });
    self.uplink.changed.add(
      ({ problem }) => (self.ending = self.uplink.cause && { cause: self.uplink.cause, reason: problem }),
    );
    // Every browser here believes that it leads the class, which leaves it to the server to refuse.
    const local = { leads: true, post: (() => {}) as (note) => void };
    self.uplink.classNotes.local = local;
    await clock.until(() => self.ending !== undefined);
    return Object.assign(self, {
      local,
      async client(options = {}) {
        const station = new Station(await clock.finish(room.claimStation(options)));
        await clock.advance(5);
        return new Client(station);
      },
    });
  }
  /** On the hub's own wire, as the command's gateway puts it. */
  async function aunStation() {
    const seats = new FarSeats(bus.connect(), clock, () => {});
    seats.want("7");
    const station = new Station(await clock.finish(seats.seatFor(7)));
    await clock.advance(5);
    return new Client(station);
  }
  await start();
  return {
    clock,
    start,
    kill,
    call,
    browser,
    aunStation,
    network: () => network,
    finish: (work) => clock.finish(work),
  };
}
