import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BROADCAST } from "../econet/address.ts";
import { SimulatedNetwork } from "../wire/simulated-network.ts";
import { FilterError, parseFilter } from "./filter.ts";
import { History } from "./history.ts";
import { Listing, type Row } from "./listing.ts";
import { bytes, cutShort, damaged, handshake, historyOf, record, reply, request } from "./testing/traffic.ts";

const packet = handshake(request("90 10 01"));
const verdicts = (history: History) => history.transactions().map(({ verdict }) => verdict.text);
const filterOf = (fields: object) => parseFilter({ station: "", port: "", words: "", ...fields });

test("each way for a handshake to end has its own outcome", () => {
  const history = record(
    new History(),
    packet,
    handshake({ ...request("00"), to: BROADCAST }),
    packet.slice(0, 3),
    [damaged(packet[0])],
    ...[1, 2, 3].map((step) => cutShort(packet, step, "released")),
    cutShort(packet, 1, "absent"),
    cutShort(packet, 2, "collision", true),
  );
  expect(verdicts(history)).toEqual([
    "OK",
    "Sent",
    "Unfinished",
    "CRC error",
    "Not listening",
    "No data",
    "No final ack",
    "No station",
    "Collision",
  ]);
});

test("an answer that comes before its client listens is no failure", () => {
  const answer = handshake(reply("00 00"));
  const history = record(new History(), packet, cutShort(answer, 1, "released"), answer);
  expect(verdicts(history)).toEqual(["OK", "Not ready yet", "OK"]);
});

test("a watching node hears others' handshakes, and sends no traffic of its own", async () => {
  const net = new SimulatedNetwork({ delayMs: 2 });
  const [sender, receiver] = [await net.addStation(), await net.addStation()];
  const room = net.addRoom();
  const nodes = new Set<string>();
  net.addRoom().traffic.add(({ node }) => nodes.add(node));
  const history = new History();
  const stop = history.watch(room);
  receiver.listen(0x55, () => {});
  const send = async (to: number, port: number) => {
    await net.clock.finish(sender.send({ to, port, data: bytes("'HI'") }, { retryForMs: 0 }));
    await net.settle();
  };
  await send(102, 0x55);
  await send(102, 0x56);
  await send(99, 0x55);
  stop();
  await send(102, 0x55);
  expect(verdicts(history)).toEqual(["OK", "Not listening", "No station"]);
  expect([...nodes]).toEqual(["node1", "node2"]);
});

test("a fault aimed at one step waits for that frame, and is spent on it", async () => {
  const net = new SimulatedNetwork();
  const [sender, receiver] = [await net.addStation(), await net.addStation()];
  const room = net.addRoom();
  const history = new History();
  history.watch(room);
  let delivered = 0;
  receiver.listen(0x55, () => delivered++);
  room.armFault("drop", 3);
  await net.settle();
  await net.clock.finish(sender.send({ to: 102, port: 0x55, data: bytes("'HI'") }));
  await net.settle();
  expect(verdicts(history)).toEqual(["Dropped", "OK"]);
  expect(delivered).toBe(2);
});

test.each([
  ["frames", { frames: 10, bytes: 1e6 }],
  ["bytes", { frames: 1e6, bytes: 70 }],
])("past its limit of %s, the history lets the oldest transactions go", (_, limits) => {
  const history = record(new History(limits), ...Array(50).fill(packet));
  expect(history.transactions().map(({ serial }) => serial)).toEqual([49, 50]);
  expect([history.frames, history.framesDiscarded]).toEqual([8, 192]);
});

test("a peer that never leaves one exchange cannot grow a row without bound", () => {
  const history = new History({ frames: 100, bytes: 1e6 });
  const idle = cutShort(packet, 1, "released")[1];
  for (let count = 0; count < 1000; count++) history.record("same", count % 20 ? idle : packet[0]);
  expect(Math.max(...history.transactions().map(({ events }) => events.length))).toBeLessThanOrEqual(8);
});

describe("the filter", () => {
  const history = historyOf(request("90 02 92 02 04 'A.B⏎'"), reply("00 D6 'Not found⏎'"), {
    from: 0x166,
    to: 101,
    port: 0x55,
    data: "",
  });

  test.each([
    [{ station: "254" }, [1, 2]],
    [{ station: " 1.102, 7 " }, [3]],
    [{ station: "101 !254" }, [3]],
    [{ port: "&99 0x55" }, [1, 3]],
    [{ port: "!99", station: "254" }, [2]],
    [{ words: "not FOUND" }, [2]],
    [{ words: "(load a.b" }, [2]],
  ])("%o", (fields, serials) => {
    expect(
      history
        .transactions()
        .filter(filterOf(fields)!)
        .map(({ serial }) => serial),
    ).toEqual(serials);
  });

  test.each([{ station: "256" }, { station: "fred" }, { port: "153" }])("%o is refused by name", (fields) => {
    expect(() => filterOf(fields)).toThrow(FilterError);
    expect(() => filterOf(fields)).toThrow(Object.values(fields)[0]);
  });
});

describe("the listing", () => {
  test("always has the rows that filtering afresh would give", () => {
    const action = fc.tuple(
      fc.constantFrom("frame", "frame", "frame", "frame", "open", "pause", "filter", "refresh"),
      fc.nat(5),
    );
    fc.assert(
      fc.property(fc.array(action, { maxLength: 150, size: "max" }), (actions) => {
        const history = new History({ frames: 24, bytes: 1e6 });
        const listing = new Listing(history, () => {});
        const steps = Array(6).fill(0);
        for (const [kind, which] of actions) {
          if (kind === "frame") history.record(`${which}/${steps[which] >> 2}`, packet[steps[which]++ % 4]);
          if (kind === "open" && listing.shown[which]) listing.setOpen(listing.shown[which], true);
          if (kind === "pause") listing.setPaused(listing.framesSincePause === null);
          if (kind === "filter") listing.setFilter(filterOf({ words: ["", "OK", "Unfinished"][which % 3] }));
          if (kind !== "refresh") continue;
          listing.refresh();
          const expected = listing.history
            .transactions()
            .filter(listing.filter ?? (() => true))
            .flatMap((transaction): Row[] => [
              { transaction },
              ...(listing.isOpen(transaction) ? transaction.events.map((event) => ({ transaction, event })) : []),
            ]);
          expect(listing.rowCount).toBe(expected.length);
          expected.forEach((row, index) => {
            expect(listing.rowAt(index)?.transaction).toBe(row.transaction);
            expect(listing.rowAt(index)?.event).toBe(row.event);
            expect(listing.indexOf(row)).toBe(index);
          });
        }
      }),
      { seed: 1, numRuns: 150 },
    );
  });

  test("keeps its rows while paused, though the history lets them go", () => {
    const history = record(new History({ frames: 8, bytes: 1e6 }), packet, packet);
    const listing = new Listing(history, () => {});
    const serials = () => (listing.refresh(), listing.shown.map(({ serial }) => serial));
    listing.setPaused(true);
    record(history, packet, packet, packet);
    expect([serials(), listing.framesSincePause]).toEqual([[1, 2], 12]);
    listing.setPaused(false);
    expect(serials()).toEqual([4, 5]);
  });

  test("searches a long history a piece at a time, and afterwards only what has changed", () => {
    const history = record(new History(), ...Array(1250).fill(packet));
    const listing = new Listing(history, () => {});
    let asked = 0;
    listing.setFilter(() => ++asked > 0);
    const progress = [1, 2, 3].map(() => (listing.refresh(), [listing.shown.length, listing.searching]));
    expect(progress).toEqual([
      [500, true],
      [1000, true],
      [1250, false],
    ]);
    record(history, packet);
    listing.refresh();
    expect(asked).toBe(1251);
  });
});
