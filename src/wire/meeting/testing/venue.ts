import { sleep } from "../../../base/clock.ts";
import { seededRandom } from "../../../base/seeded-random.ts";
import { SimulatedClock } from "../../../base/simulated-clock.ts";
import { channelPair } from "../../link/testing/channel-pair.ts";
import { MemoryBus } from "../../memory-wire.ts";
import { Room } from "../../room.ts";
import { LOOKING } from "../attendee.ts";
import { Meeting } from "../meeting.ts";

/** As the `peer` package's broker does. */
const SILENT_HOLDER_KEPT_MS = 90_000;
const ABSENT_ID_FAILS_MS = 5000;
const NO_PATH_FAILS_MS = 20_000;

/** Browsers and a broker on one simulated clock. Every step at the broker takes a seeded time, up to `slowestMs`. */
export function simulatedVenue({ seats = 64, seed = 1, slowestMs = 100 } = {}) {
  const clock = new SimulatedClock();
  const random = seededRandom(seed);
  const step = () => sleep(clock, random() * slowestMs);
  const holders = new Map();
  const venue = { clock, random, holders, owners: new Map(), brokerDown: false, dials: 0, visitors: [], arrive };

  function brokerFor(visitor) {
    const reach = async (lifetime) => {
      await lifetime.during(step());
      await lifetime.during(visitor.awake);
      if (venue.brokerDown) throw new Error("Cannot reach the broker.");
    };
    return {
      async claim(id, hold, callee) {
        await reach(hold);
        if (holders.has(id)) return false;
        const holder = { visitor, callee, hold };
        holders.set(id, holder);
        venue.owners.set(id, visitor);
        hold.add(() => holders.get(id) === holder && holders.delete(id));
        return true;
      },
      async dial(id, attempt) {
        await reach(attempt);
        venue.dials++;
        const holder = holders.get(id);
        await attempt.during(step());
        const answers = holder && !holder.hold.ended && !holder.visitor.asleep;
        if (!answers || visitor.blocked || holder.visitor.blocked || visitor.asleep) {
          if (answers) holder.hold.after(clock, NO_PATH_FAILS_MS, () => holder.callee.missed?.());
          await attempt.sleep(clock, holder ? NO_PATH_FAILS_MS : ABSENT_ID_FAILS_MS);
          throw new Error("No answer.");
        }
        const ends = channelPair(clock, 1 + random() * 20);
        visitor.channels.push(ends);
        holder.visitor.channels.push(ends);
        holder.callee.called({ channel: ends[1], binding: id });
        return { channel: ends[0], binding: id };
      },
    };
  }

  function arrive({ blocked = false, key = "pong" } = {}) {
    const visitor = {
      blocked,
      asleep: false,
      awake: Promise.resolve(),
      status: LOOKING,
      channels: [],
      timers: new Set(),
    };
    const ownClock = {
      nowMs: () => clock.nowMs(),
      after(delayMs, action) {
        const run = () => visitor.timers.delete(run) && action();
        visitor.timers.add(run);
        const cancel = clock.after(delayMs, () => (visitor.asleep ? void visitor.awake.then(run) : run()));
        return () => (visitor.timers.delete(run), cancel());
      },
    };
    const bus = new MemoryBus(clock);
    const report = (status) => (visitor.status = status);
    const options = { broker: brokerFor(visitor), clock: ownClock, key, seats, connect: () => bus.connect(), report };
    const forget = () => (venue.visitors = venue.visitors.filter((other) => other !== visitor));
    venue.visitors.push(visitor);
    return Object.assign(visitor, {
      options,
      meeting: new Meeting(options),
      addRoom: () => new Room(bus.connect(), { clock }),
      leave() {
        forget();
        visitor.meeting.close();
      },
      /** Its timers stop and its connections go dead, without a sign. Gives a way to wake it. */
      fallSilent() {
        forget();
        let resolve;
        const promise = new Promise((woken) => (resolve = woken));
        Object.assign(visitor, { asleep: true, awake: promise });
        for (const end of visitor.channels.flat()) end.cut = true;
        const cancel = clock.after(SILENT_HOLDER_KEPT_MS, () => {
          for (const [id, holder] of holders) {
            if (holder.visitor !== visitor) continue;
            holders.delete(id);
            void promise.then(() => holder.hold.end());
          }
        });
        return () => {
          cancel();
          visitor.asleep = false;
          venue.visitors.push(visitor);
          resolve();
        };
      },
    });
  }
  return venue;
}

/** The visitors who share a server. */
export function networksOf({ visitors, owners }) {
  const serverOf = (visitor) => owners.get(visitor.status.server) ?? visitor;
  const servers = [...new Set(visitors.map(serverOf))];
  return servers.map((server) => visitors.filter((visitor) => serverOf(visitor) === server));
}
