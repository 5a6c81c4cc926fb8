import { describe, expect, it } from "vitest";
import { Lifetime } from "../../base/lifetime.ts";
import { Immediate, IMMEDIATE_PORT } from "../../econet/frame.ts";
import { sign } from "../link/admission.ts";
import { Link } from "../link/link.ts";
import { HOST } from "../link/trust.ts";
import type { Dialled } from "../link/uplink.ts";
import { HERE } from "./attendee.ts";
import { networksOf, simulatedVenue } from "./testing/venue.ts";

const sizesOf = (venue) =>
  networksOf(venue)
    .map(({ length }) => length)
    .sort();
const isTruthful = (venue) =>
  networksOf(venue).every((network) =>
    network.every(({ status }) => status.state !== "connecting" && status.others === network.length - 1),
  );
const settlesAs = (venue, sizes, withinMs) =>
  venue.clock.until(() => isTruthful(venue) && `${sizesOf(venue)}` === `${sizes}`, withinMs);
const numbersSeenBy = ({ room }) => room.roster.stations().map(({ address }) => address);

/** One after another, each with a station. */
async function gather(venue, count) {
  for (let arrived = 0; arrived < count; arrived++) {
    const visitor = venue.arrive();
    await venue.clock.until(() => visitor.status.state !== "connecting" && isTruthful(venue), 15_000);
    visitor.room = visitor.addRoom();
    visitor.seat = await venue.clock.finish(visitor.room.claimStation());
    await venue.clock.advance(100);
  }
  return venue.visitors.slice(-count);
}

describe("a meeting", () => {
  it("puts arrivals on one network, apart from other meetings, and then leaves the broker alone", async () => {
    const venue = simulatedVenue();
    const [first, , third] = await gather(venue, 3);
    expect([first.status.server, third.status.others, numbersSeenBy(third)]).toEqual([HERE, 2, [101, 102, 103]]);
    expect(third.status.ready).toBe(false);
    first.meeting.markReady();
    const { dials } = venue;
    const other = venue.arrive({ key: "chess" });
    await venue.clock.advance(20_000);
    expect([third.status.ready, venue.dials]).toEqual([true, dials]);
    expect(other.status).toMatchObject({ state: "open", others: 0, server: HERE });
  });

  it.each([
    ["leave", 1000],
    ["fallSilent", 5500],
  ])("keeps everybody's number when the server is made to %s, and takes in a newcomer", async (going, withinMs) => {
    const venue = simulatedVenue();
    const [first, ...rest] = await gather(venue, 5);
    first[going]();
    await settlesAs(venue, [4], withinMs);
    await venue.clock.advance(100);
    expect(rest[0].status.server).toBe(HERE);
    for (const visitor of rest)
      expect([visitor.seat.held, numbersSeenBy(visitor)]).toEqual([true, [102, 103, 104, 105]]);
    venue.arrive();
    await settlesAs(venue, [5], 6000);
  });

  it("comes together again when the server and all its successors go at once", async () => {
    const venue = simulatedVenue();
    const visitors = await gather(venue, 6);
    for (const visitor of visitors.slice(0, 4)) visitor.fallSilent();
    await venue.clock.until(() => visitors[5].status.state === "connecting");
    await venue.clock.until(() => visitors[5].status.others === 1, 45_000);
    await venue.clock.advance(100);
    expect(numbersSeenBy(visitors[5])).toEqual([105, 106]);
  });

  it.each([20_000, 100_000])("moves a server that wakes after %i ms to those who went on without it", async (ms) => {
    const venue = simulatedVenue();
    const [first, second] = await gather(venue, 4);
    const wake = first.fallSilent();
    await venue.clock.advance(ms);
    wake();
    await settlesAs(venue, [4], 15_000);
    expect(second.status.server).toBe(HERE);
  });

  it("gives a lost partner's number to the next", async () => {
    const venue = simulatedVenue({ seats: 2 });
    const [, second] = await gather(venue, 2);
    second.fallSilent();
    await settlesAs(venue, [1], 10_000);
    expect(numbersSeenBy((await gather(venue, 1))[0])).toEqual([101, 102]);
  });

  it("keeps a successor's seats from a newcomer", async () => {
    const venue = simulatedVenue({ seats: 3 });
    const [first, second, third] = await gather(venue, 3);
    first.fallSilent();
    venue.arrive();
    venue.arrive();
    await settlesAs(venue, [2, 2], 6000);
    await venue.clock.advance(100);
    expect([second.status.server, numbersSeenBy(third)]).toEqual([HERE, [102, 103]]);
  });

  it("pairs off eight who arrive at the same moment, and then the two who are left by their partners", async () => {
    for (let seed = 0; seed < 5; seed++) {
      const venue = simulatedVenue({ seats: 2, seed });
      for (let count = 0; count < 8; count++) venue.arrive();
      await settlesAs(venue, [2, 2, 2, 2], 15_000);
      const [[one], [, another]] = networksOf(venue);
      one.leave();
      another.fallSilent();
      await settlesAs(venue, [2, 2, 2], 15_000);
    }
  });

  it("tells nobody from somebody out of reach, and goes round them", async () => {
    const venue = simulatedVenue();
    const blocked = venue.arrive({ blocked: true });
    await venue.clock.advance(1000);
    expect(blocked.status).toMatchObject({ state: "open", others: 0 });
    const second = venue.arrive();
    await venue.clock.advance(5000);
    expect(second.status).toMatchObject({ state: "away", problem: expect.stringMatching(/^Somebody/), server: HERE });
    venue.arrive();
    await settlesAs(venue, [1, 2], 6000);
    await venue.clock.until(() => blocked.status.state === "away", 20_000);
    for (const visitor of venue.visitors.slice(1)) visitor.leave();
    await venue.clock.until(() => blocked.status.state === "open", 60_000);
  });

  it("works alone without the broker, keeps its members when that is lost, and finds others when it is back", async () => {
    const venue = simulatedVenue();
    const [first] = await gather(venue, 2);
    venue.brokerDown = true;
    for (const { hold } of [...venue.holders.values()]) hold.end();
    const late = venue.arrive();
    await venue.clock.advance(10_000);
    expect(late.status).toMatchObject({ state: "away", problem: "Cannot reach the broker.", server: HERE });
    expect(first.status).toMatchObject({ state: "open", others: 1 });
    venue.brokerDown = false;
    await settlesAs(venue, [3], 15_000);
    await venue.clock.advance(10_000);
    networksOf(venue)[0]
      .find(({ status }) => status.server === HERE)
      .leave();
    await settlesAs(venue, [2], 1000);
  });

  it.each([
    [["0", "", "0"], "size"],
    [["65", "", "0"], "size"],
    [["1", "../peers", "0"], "line"],
    [["1", Array(4).fill("a".repeat(32)).join(), "0"], "line"],
    [["1"], "line"],
    [["1", "", "yes"], "ready"],
  ])("turns away a knock of %j, and carries on", async (words, field) => {
    const venue = simulatedVenue();
    const [{ options }] = await gather(venue, 1);
    const { channel } = await venue.clock.finish<Dialled>(
      options.broker.dial(sign("pong", "door", "0"), new Lifetime()),
    );
    const link = new Link(channel, venue.clock, HOST);
    link.greet("party/1", ...words);
    await venue.clock.until(() => link.ending);
    expect(link.ending).toEqual({ cause: "malformed", reason: expect.stringContaining(field) });
    venue.arrive();
    await settlesAs(venue, [2], 1000);
  });

  it("comes back together after a knocker has led it to an address where nobody is", async () => {
    const venue = simulatedVenue();
    const [first, second] = await gather(venue, 2);
    const { channel } = await venue.clock.finish<Dialled>(
      first.options.broker.dial(sign("pong", "door", "0"), new Lifetime()),
    );
    new Link(channel, venue.clock, HOST).greet("party/1", "9", "a".repeat(32), "1");
    await venue.clock.until(() => second.status.state === "connecting");
    await settlesAs(venue, [2], 12_000);
    expect([first.status.server, second.seat.held]).toEqual([HERE, true]);
  });

  it("lets nobody look into another's station, not even the browser that serves", async () => {
    const venue = simulatedVenue();
    const visitors = await gather(venue, 3);
    const scouts = [];
    for (const { room, seat } of visitors) {
      room.traffic.add(({ type, to, bytes }) => type === "frame" && to === seat.address && scouts.push(bytes[4]));
      for (const to of [101, 102, 103].filter((other) => other !== seat.address)) {
        for (const control of [Immediate.peek, Immediate.poke, Immediate.machineType])
          seat.begin(to, Uint8Array.of(to, 0, seat.address, 0, control, IMMEDIATE_PORT, 0, 0, 0, 0));
      }
    }
    await venue.clock.advance(1000);
    expect(scouts).toEqual(Array(6).fill(Immediate.machineType));
  });

  it("takes no line conditions from the browser that serves", async () => {
    const venue = simulatedVenue();
    const [first, second, third] = await gather(venue, 3);
    first.room.setConditions({ jammed: true });
    second.room.setConditions({ clockStopped: true });
    await venue.clock.advance(1000);
    expect(third.room.roster.conditions).toEqual({ jammed: false, clockStopped: false, delayMs: 0 });
  });

  it("leaves no timer or ID behind", async () => {
    const venue = simulatedVenue();
    const visitors = [...(await gather(venue, 3)), venue.arrive()];
    await venue.clock.advance(150);
    for (const visitor of visitors) visitor.leave();
    await venue.clock.advance(1);
    expect([venue.holders.size, ...visitors.map(({ timers }) => timers.size)]).toEqual([0, 0, 0, 0, 0]);
  });
});

describe("seeded arrivals, departures and silences", () => {
  const seeds = Array.from({ length: 12 }, (_, seed) => seed);
  it.each(seeds)("leave no two networks apart that would fit in one (seed %i)", async (seed) => {
    const seats = [2, 3, 2, 64][seed % 4];
    const venue = simulatedVenue({ seats, seed, slowestMs: [50, 400, 1200][seed % 3] });
    const { clock, random } = venue;
    const sleepers = [];
    const isAtRest = () => {
      const [least, next = Infinity] = sizesOf(venue).sort((a, b) => a - b);
      return isTruthful(venue) && !(least + next <= seats);
    };
    for (let burst = 0; burst < 3; burst++) {
      for (let events = 0; events < 8; events++) {
        const [chance, somebody] = [random(), venue.visitors[Math.floor(random() * venue.visitors.length)]];
        if (chance < 0.5 || !somebody) venue.arrive();
        else if (chance < 0.7) somebody.leave();
        else if (chance < 0.9) sleepers.push(somebody.fallSilent());
        else sleepers.shift()?.();
        await clock.advance(random() < 0.5 ? 0 : random() * 4000);
        for (const { status } of venue.visitors) expect(status.others).toBeLessThan(seats);
      }
      await clock.until(isAtRest, 60_000);
      await clock.advance(10_000);
      await clock.until(isAtRest, 30_000);
    }
  });
});
