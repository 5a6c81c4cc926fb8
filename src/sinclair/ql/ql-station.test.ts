import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { BROADCAST } from "../../econet/address.ts";
import { encodeScout } from "../../econet/frame.ts";
import { seededRandom } from "../../base/seeded-random.ts";
import { SimulatedNetwork } from "../../wire/simulated-network.ts";
import { encodeReport } from "./line-report.ts";
import { claimQlSeat, QlStation } from "./ql-station.ts";
import { MINERVA_RECEIVER, MINERVA_SENDER, outOfTolerance } from "./testing/minerva-trace.ts";

async function addQl(net, number, random?) {
  const room = net.addRoom();
  const ql = new QlStation(await net.clock.finish(claimQlSeat(room, number)), random);
  const seen = { got: [], attempts: [], problems: [] };
  ql.received.add((delivery) => seen.got.push(delivery));
  ql.attempted.add((attempt) => seen.attempts.push(attempt));
  ql.problem.add((problem) => seen.problems.push(problem));
  await net.settle();
  await net.settle();
  return Object.assign(ql, seen, { room });
}

async function lineOf(numbers, options = {}, random?) {
  const net = new SimulatedNetwork(options);
  const stations = [];
  for (const number of numbers) stations.push(await addQl(net, number, random));
  const finish = async (...work) => {
    await net.clock.finish(Promise.all(work), 600_000);
    await net.clock.advance(100 + 20 * net.bus.options.delayMs);
  };
  return { net, stations, finish };
}

/** A seat on the line with no driver behind it. */
async function addImpostor(net, from) {
  const seat = await net.clock.finish(claimQlSeat(net.addRoom(), from));
  await net.settle();
  return (extra) => seat.broadcast(encodeScout({ to: BROADCAST, from, control: 0x80, port: 0x51, extra }));
}

const texts = (ql) => ql.got.map(({ text }) => text);
const verdicts = (ql) => ql.attempts.map(({ verdict }) => verdict);
function fileOf(length, seed = 1) {
  const random = seededRandom(seed);
  return { name: "données.bin", bytes: Uint8Array.from({ length }, () => random() * 256) };
}

describe("two stations", () => {
  it.each([0, 5, 500])("make Minerva's trace between them, %i ms apart", async (delayMs) => {
    const { stations, finish } = await lineOf([1, 2], { delayMs });
    const [one, two] = stations;
    await finish(one.send(2, { text: "AB" }));
    expect(two.got).toEqual([{ text: "AB", from: 1, broadcast: false }]);
    expect(verdicts(one)).toEqual(["sent"]);
    const [sender, receiver] = one.attempts[0].line.map(({ edges }) => edges);
    expect([sender.length, receiver.length]).toEqual([MINERVA_SENDER.length, MINERVA_RECEIVER.length]);
    expect(outOfTolerance(sender, MINERVA_SENDER)).toEqual([]);
    expect(outOfTolerance(receiver, MINERVA_RECEIVER)).toEqual([]);
    expect(two.attempts[0].line).toEqual(one.attempts[0].line);
  });

  it("move 10 KB at a QL's pace, and then fall silent", async () => {
    const { net, stations, finish } = await lineOf([1, 2]);
    const [one, two] = stations;
    const file = fileOf(10240);
    const startMs = net.clock.elapsedMs;
    await finish(one.send(2, file));
    expect(two.got).toEqual([{ ...file, from: 1, broadcast: false }]);
    expect(verdicts(one)).toEqual(Array(41).fill("sent"));
    expect((net.clock.elapsedMs - startMs) / 41).toBeGreaterThan(44);
    expect((net.clock.elapsedMs - startMs) / 41).toBeLessThan(56);
    const later = [];
    one.room.traffic.add((message) => later.push(message));
    await net.clock.advance(5000);
    expect(later).toEqual([]);
  });

  it("carry files of any length, whatever the transport's delay", async () => {
    const lengths = fc.oneof(fc.nat(600), fc.constantFrom(0, 239, 240, 241, 495));
    await fc.assert(
      fc.asyncProperty(lengths, fc.nat(40), fc.nat(40), async (length, delayMs, jitterMs) => {
        const { stations, finish } = await lineOf([127, 64], { delayMs, jitterMs });
        await finish(stations[0].send(64, fileOf(length, length)));
        expect(stations[1].got).toMatchObject([fileOf(length, length)]);
        expect(new Set(verdicts(stations[0]))).toEqual(new Set(["sent"]));
      }),
      { seed: 8, numRuns: 20 },
    );
  });

  it("send a corrupted block again", async () => {
    const { stations, finish } = await lineOf([1, 2]);
    const [one, two] = stations;
    one.spoilNextBlock();
    await finish(one.send(2, { text: "AB" }));
    expect(verdicts(one)).toEqual(["data not acknowledged", "sent"]);
    expect(verdicts(two)).toEqual(["bad checksum", "received"]);
    expect(texts(two)).toEqual(["AB"]);
  });

  it("deliver each transfer once and in order when reports, and so acks, are lost", async () => {
    const { net, stations, finish } = await lineOf([1, 2], { seed: 3 });
    const [one, two] = stations;
    net.bus.options.loss = 0.1;
    const sent = ["same", "same", "x".repeat(900), ..."abcdefghijklmnopqrst"];
    await finish(...sent.map((text) => one.send(2, { text })));
    expect(texts(two)).toEqual(sent);
    const count = (ql, verdict) => verdicts(ql).filter((each) => each === verdict).length;
    expect(count(two, "received")).toBeGreaterThan(count(one, "sent"));
  });

  it("exchange files in both directions at once", async () => {
    const { stations, finish } = await lineOf([1, 2], { delayMs: 3 });
    await finish(stations[0].send(2, fileOf(2000, 1)), stations[1].send(1, fileOf(2000, 2)));
    expect(stations.map(({ got }) => got)).toMatchObject([[fileOf(2000, 2)], [fileOf(2000, 1)]]);
  });
});

describe("a shared line", () => {
  it("gives simultaneous senders their turns in order of number", async () => {
    const senders = fc.uniqueArray(fc.integer({ min: 1, max: 126 }), { minLength: 2, maxLength: 2 });
    await fc.assert(
      fc.asyncProperty(senders, async (numbers) => {
        const { stations, finish } = await lineOf([127, ...numbers], { delayMs: 2 }, () => 0.5);
        const [listener, ...rivals] = stations;
        await finish(...rivals.map((ql) => ql.send(127, { text: "me first" })));
        const [low, high] = rivals.toSorted((a, b) => a.station - b.station);
        expect([verdicts(low), verdicts(high)]).toEqual([["sent"], ["gave way", "sent"]]);
        expect(listener.got.map(({ from }) => from)).toEqual([low.station, high.station]);
      }),
      { seed: 2, numRuns: 25, examples: [[[1, 2]], [[3, 2]]] },
    );
  });

  it("takes a broadcast to everybody, unacknowledged, and a block to its station alone", async () => {
    const { stations, finish } = await lineOf([1, 2, 3], { delayMs: 1 });
    const [one, two, three] = stations;
    await finish(one.send(2, fileOf(600)), one.send(0, fileOf(700)));
    expect(three.got).toEqual([{ ...fileOf(700), from: 1, broadcast: true }]);
    expect(two.got).toMatchObject([fileOf(600), fileOf(700)]);
    expect(one.attempts.at(-1).line.map(({ station }) => station)).toEqual([1]);
  });

  it("says once that a broadcast was damaged, and delivers none of it", async () => {
    const { stations, finish } = await lineOf([1, 2]);
    stations[0].spoilNextBlock();
    await finish(stations[0].send(0, fileOf(700)));
    expect(stations[1]).toMatchObject({ got: [], problems: [expect.stringMatching(/broadcast from station 1/)] });
  });

  it("lets a station join in the middle of a transfer, and answer at once", async () => {
    const { net, stations, finish } = await lineOf([1, 2], { delayMs: 1 });
    const sending = stations[0].send(2, fileOf(8000));
    await net.clock.advance(1000);
    const late = await addQl(net, undefined);
    await finish(late.send(1, { text: "hello" }));
    expect([late.station, texts(stations[0]), stations[1].got]).toEqual([3, ["hello"], []]);
    await finish(sending);
    expect(stations[1].got).toMatchObject([fileOf(8000)]);
  });
});

describe("failures", () => {
  it.each([[[1]], [[1, 2]]])("names an absent station, and carries on (stations %j)", async (numbers) => {
    const { net, stations, finish } = await lineOf(numbers);
    await expect(finish(stations[0].send(9, { text: "?" }))).rejects.toThrow("Station 9 did not answer in 32 tries");
    const nine = await addQl(net, 9);
    await finish(stations[0].send(9, { text: "?" }));
    expect(texts(nine)).toEqual(["?"]);
  });

  it("does not give a newcomer the tail of its predecessor's file", async () => {
    const { net, stations, finish } = await lineOf([1, 2]);
    const sending = expect(stations[0].send(2, fileOf(9000))).rejects.toThrow(/Station 2 did not acknowledge block/);
    await net.clock.advance(500);
    stations[1].close();
    const newcomer = await addQl(net, 2);
    await finish(sending);
    expect([newcomer.got, verdicts(newcomer).at(-1)]).toEqual([[], "refused"]);
  });

  it("stops when cancelled or closed", async () => {
    const { stations, finish } = await lineOf([1, 2]);
    const [one, two] = stations;
    const stop = new AbortController();
    const options = { signal: stop.signal, onProgress: (sent) => sent > 1000 && stop.abort(new Error("enough")) };
    await expect(finish(one.send(2, fileOf(9000), options))).rejects.toThrow("enough");
    await finish(one.send(2, { text: "next" }));
    expect(texts(two)).toEqual(["next"]);
    const unsent = one.send(2, { text: "never" });
    one.close();
    await expect(unsent).rejects.toThrow("left the line");
  });

  it("goes on without a station that talks nonsense or a newer version", async () => {
    const { net, stations, finish } = await lineOf([1, 2]);
    const say = await addImpostor(net, 3);
    for (const bytes of [[], [1, 0, 0x80], [2, 0, 0, 0, 0], [2]]) say(Uint8Array.from(bytes));
    await finish(stations[0].send(2, { text: "still here" }));
    expect(texts(stations[1])).toEqual(["still here"]);
    expect(stations[0].problems).toEqual([expect.stringMatching(/Station 3 runs a newer version/)]);
  });

  it("reports a line that is held active", async () => {
    const { net, stations, finish } = await lineOf([1]);
    const say = await addImpostor(net, 3);
    say(encodeReport({ heardUntil: 0, silentUntil: 2 ** 40, wantedUntil: 0, edges: [0], active: true, asking: false }));
    await net.settle();
    await expect(finish(stations[0].send(2, { text: "?" }))).rejects.toThrow("not been free for 5 seconds");
  });

  it("refuses what cannot be sent, and numbers that cannot be had", async () => {
    const { net, stations } = await lineOf([1]);
    const [one] = stations;
    await expect(one.send(128, { text: "x" })).rejects.toThrow("to must be a whole number from 0 to 127");
    await expect(one.send(1, { text: "x" })).rejects.toThrow("cannot hear itself");
    await expect(one.send(2, { text: "" })).rejects.toThrow("empty");
    await expect(one.send(2, { name: "big", bytes: new Uint8Array(0x100001) })).rejects.toThrow("At most 1 MB");
    await expect(claimQlSeat(net.addRoom(), 128)).rejects.toThrow("from 1 to 127");
    await expect(net.clock.finish(claimQlSeat(net.addRoom(), 1))).rejects.toThrow("already taken");
  });
});
