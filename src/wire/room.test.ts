import { describe, expect, it } from "vitest";
import { Immediate } from "../econet/frame.ts";
import { Station } from "../econet/station.ts";
import { SimulatedNetwork } from "./simulated-network.ts";

const bytes = (...values) => Uint8Array.from(values);
const once = { retryForMs: 0 };

async function pair(options = {}) {
  const network = new SimulatedNetwork(options);
  const [a, b] = [await network.addStation(), await network.addStation()];
  const received = [];
  b.listen(0x55, (packet) => received.push([...packet.data]));
  const send = (data = bytes(1), how = once) => network.clock.finish(a.send({ to: 102, port: 0x55, data }, how));
  return { network, a, b, received, send };
}

describe("station numbers", () => {
  it.each([1, 2, 3, 4, 5])("stay unique when twelve nodes start at once (seed %i)", async (seed) => {
    const network = new SimulatedNetwork({ seed, delayMs: 5, jitterMs: 30 });
    const claims = Array.from({ length: 12 }, () => network.addRoom().claimStation());
    const seats = await network.clock.finish(Promise.all(claims));
    await network.clock.advance(1000);
    expect(seats.every((seat) => seat.held)).toBe(true);
    expect(seats.map((seat) => seat.address).sort()).toEqual(Array.from({ length: 12 }, (_, i) => 101 + i));
  });

  it("says so when the number asked for is taken, and passes over a preferred one", async () => {
    const network = new SimulatedNetwork();
    await network.addStation({ station: 7 });
    await expect(network.addStation({ station: 7 })).rejects.toThrow("Station 7 is already taken");
    expect((await network.addStation({ preferred: 7 })).address).toBe(101);
    expect((await network.addStation({ preferred: 8 })).address).toBe(8);
  });

  it("go to a node that stands by within 2 s of their holder's crash, as a new tenancy", async () => {
    const network = new SimulatedNetwork({ delayMs: 2 });
    const wire = network.bus.connect();
    await network.clock.finish(network.addRoom(wire).claimStation({ station: 254 }));
    const heir = network.addRoom();
    let held = 0;
    heir.standBy("254", {}, () => held++);
    await network.clock.advance(3000);
    const before = heir.roster.holderOf(254).tenancy;
    expect(held).toBe(0);
    wire.close();
    await network.clock.until(() => held === 1, 2000);
    expect(heir.roster.holderOf(254).tenancy).not.toBe(before);
  });

  it("stay with the older holder when a partition heals", async () => {
    const network = new SimulatedNetwork();
    const older = await network.addStation();
    const end = network.bus.connect();
    let cut = true;
    const flaky = {
      ...end,
      send: (message) => cut || end.send(message),
      listen: (listener) => end.listen((message) => cut || listener(message)),
    };
    const newer = await network.clock.finish(network.addRoom(flaky).claimStation());
    expect(newer.address).toBe(older.address);
    let lost = false;
    newer.lost.add(() => (lost = true));
    cut = false;
    await network.clock.until(() => lost, 1000);
    expect([older.socket.held, newer.held]).toEqual([true, false]);
  });
});

describe("scripted stations", () => {
  it.each([0, 500])("deliver a packet at a delay of %i ms", async (delayMs) => {
    const { send, received } = await pair({ delayMs });
    expect(await send(bytes(1, 2, 3))).toBe("ok");
    expect(received).toEqual([[1, 2, 3]]);
  });

  it("reach each other on one node", async () => {
    const network = new SimulatedNetwork();
    const room = network.addRoom();
    const seats = await network.clock.finish(Promise.all([room.claimStation(), room.claimStation()]));
    const [a, b] = seats.map((seat) => new Station(seat));
    const { reply } = await network.clock.finish(a.immediate(b.address, Immediate.machineType));
    expect([...reply]).toEqual([1, 0, 0x60, 3]);
  });

  it("find a closed port, an absent station and themselves not listening, at once", async () => {
    const { network, a } = await pair();
    const startMs = network.clock.elapsedMs;
    for (const to of [102, 99, 101]) {
      expect(await network.clock.finish(a.send({ to, port: 0x56, data: bytes(1) }, once))).toBe("not-listening");
    }
    expect(network.clock.elapsedMs).toBe(startMs);
  });

  it("broadcast to everybody but the sender", async () => {
    const { network, a, received } = await pair();
    a.listen(0x55, () => received.push("echo"));
    a.broadcast(0x55, bytes(9));
    await network.settle();
    expect(received).toEqual([[9, 0, 0, 0, 0, 0, 0, 0]]);
  });

  it("never deliver a damaged packet", async () => {
    const { send, received } = await pair({ corruption: 0.2, loss: 0.05 });
    for (let i = 0; i < 50; i++) expect(await send(bytes(i, i, i), { retryForMs: 50_000 })).toBe("ok");
    expect([...new Set(received.map(String))]).toEqual(Array.from({ length: 50 }, (_, i) => `${i},${i},${i}`));
  });

  it.each([
    ["corrupt", "not-listening"],
    ["drop", "not-listening"],
    ["collide", "net-error"],
  ])("feel the %s fault once", async (fault, outcome) => {
    const { network, send } = await pair();
    network.addRoom().armFault(fault);
    await network.settle();
    expect([await send(), await send()]).toEqual([outcome, "ok"]);
  });

  it("find the line jammed until the jammer leaves", async () => {
    const { network, send } = await pair();
    const jammer = network.addRoom();
    jammer.setConditions({ jammed: true });
    await network.settle();
    expect(await send()).toBe("line-jammed");
    jammer.close();
    await network.settle();
    expect(await send()).toBe("ok");
  });
});
