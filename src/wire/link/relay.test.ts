import { describe, expect, it } from "vitest";
import { BROADCAST } from "../../econet/address.ts";
import { encodeScout, Immediate, MAX_PAYLOAD_BYTES, NO_BYTES } from "../../econet/frame.ts";
import { transmit } from "../../econet/handshake.ts";
import { Station } from "../../econet/station.ts";
import { CLEAN_LINE } from "../message.ts";
import { encodeLinkMessage, MAX_LINK_MESSAGE_BYTES } from "./codec.ts";
import { Link } from "./link.ts";
import { Star } from "./testing/star.ts";
import { HOST } from "./trust.ts";

const PORT = 0x55;
const once = { retryForMs: 0 };
const scout = (from, to) => encodeScout({ from, to, control: 0x80, port: PORT, extra: NO_BYTES });

/** Station 101 on the host, and 102 and 103 on a guest each. */
async function classroom(options = {}) {
  const star = new Star();
  const teacher = await star.host.addStation();
  const guests = [await star.addGuest(options), await star.addGuest(options)];
  const stations = [teacher, await guests[0].addStation(), await guests[1].addStation()];
  const received = [];
  for (const station of stations) station.listen(PORT, ({ from }) => received.push(`${from}>${station.address}`));
  const send = (from, to) =>
    star.clock.finish(stations[from - 101].send({ to, port: PORT, data: Uint8Array.of(1) }, once));
  const numbers = () => star.relay.roster.stations().map(({ address }) => address);
  return { star, clock: star.clock, guests, stations, received, send, numbers };
}

describe("a host and its guests", () => {
  it.each([0, 150])("reach one another, once each, at a delay of %i ms", async (delayMs) => {
    const { send, received } = await classroom({ delayMs });
    const pairs = [101, 102, 103].flatMap((from) => [101, 102, 103].flatMap((to) => (from === to ? [] : [[from, to]])));
    for (const [from, to] of pairs) expect(await send(from, to)).toBe("ok");
    expect(received).toEqual(pairs.map((pair) => pair.join(">")));
  });

  it("keep off a number that is being kept for a guest, who has it back", async () => {
    const { star, clock, guests, numbers, send } = await classroom();
    guests[0].link.close("lost", "The connection was lost");
    await clock.advance(50);
    star.relay.keepFor(guests[0].name, ["102"]);
    await clock.advance(50);
    expect((await guests[1].addStation()).address).toBe(104);
    await guests[0].connect();
    star.relay.keepFor(guests[0].name, []);
    await clock.advance(50);
    expect(numbers()).toEqual([101, 102, 103, 104]);
    expect(await send(102, 103)).toBe("ok");
  });

  it("all hear a broadcast once", async () => {
    const { clock, stations, received } = await classroom();
    for (const station of stations) station.broadcast(PORT, NO_BYTES);
    await clock.advance(100);
    expect(received.sort()).toEqual(["101>102", "101>103", "102>101", "102>103", "103>101", "103>102"]);
  });

  it("carry the longest frame, and parts ahead of it", async () => {
    const { clock, stations } = await classroom();
    const data = Uint8Array.from({ length: MAX_PAYLOAD_BYTES }, (_, i) => i * 7);
    let arrived;
    stations[2].listen(1, (packet) => (arrived = packet.data));
    expect(await clock.finish(stations[1].send({ to: 103, port: 1, data }, once))).toBe("ok");
    expect(Buffer.compare(arrived, data)).toBe(0);

    const parts = [];
    stations[0].socket.listener.scout = (exchange) => exchange.sendPart(0, Uint8Array.of(102, 0, 101, 0, 9));
    stations[1].socket.begin(101, scout(102, 101)).listener = { part: (...part) => parts.push(part), idle() {} };
    await clock.advance(100);
    expect(parts).toEqual([[0, Uint8Array.of(102, 0, 101, 0, 9)]]);
  });

  it("see each other as remote, and a guest overhears nothing", async () => {
    const { star, guests, stations, send } = await classroom();
    expect([101, 102].map((address) => stations[0].socket.holderOf(address).remote)).toEqual([false, true]);
    expect(star.relay.stationsOf(guests[1].name)).toEqual([103]);
    const heard = [0, 0];
    [star.host, guests[1]].forEach((side, i) => side.addRoom().traffic.add(() => heard[i]++));
    await send(102, 101);
    expect(heard).toEqual([4, 0]);
  });

  it("send only pings while nothing happens", async () => {
    const { clock, guests, numbers } = await classroom({ delayMs: 20 });
    const before = guests[0].near.sent;
    await clock.advance(20_000);
    expect(guests[0].near.sent - before).toBeLessThanOrEqual(42);
    expect([guests[0].link.roundTripMs, numbers()]).toEqual([40, [101, 102, 103]]);
  });

  it("lose sight of a tab that crashes", async () => {
    const { star, clock, stations } = await classroom();
    const wire = star.host.bus.connect();
    await clock.finish(star.host.addRoom(wire).claimStation({ station: 9 }));
    await clock.until(() => stations[1].socket.holderOf(9), 100);
    wire.close();
    await clock.until(() => !stations[1].socket.holderOf(9), 2000);
    expect(stations[1].socket.holderOf(101)).toBeDefined();
  });
});

describe("station numbers", () => {
  it("stay unique when guests with wrong clocks claim at the same moment", async () => {
    const star = new Star();
    const guests = [];
    for (let i = 0; i < 6; i++) guests.push(await star.addGuest({ delayMs: 30 * i, skewMs: (i - 3) * 3_600_000 }));
    const seats = [];
    const sit = async (room, index) => {
      seats[index] = await room.claimStation();
      seats[index].lost.add(() => sit(room, index));
    };
    [...guests, star.host].forEach((side, index) => sit(side.addRoom(), index));
    await star.clock.advance(5000);
    expect(seats.filter((seat) => seat.held)).toHaveLength(7);
    const numbers = seats.map((seat) => seat.address).sort();
    expect(new Set(numbers).size).toBe(7);
    for (const { relay } of [star, ...guests]) expect(relay.roster.stations().map((s) => s.address)).toEqual(numbers);
  });

  it("pass over a guest's preference that is taken or a server's, however slow the link", async () => {
    const { star } = await classroom();
    const guest = await star.addGuest({ delayMs: 400 });
    expect((await guest.addStation({ preferred: 101 })).address).toBe(104);
    expect((await guest.addStation({ preferred: 254 })).address).toBe(105);
    expect((await guest.addStation({ preferred: 7 })).address).toBe(7);
  });

  it("show a guest the host's servers, whenever they come", async () => {
    const { star, clock, stations } = await classroom();
    for (let term = 0; term < 2; term++) {
      const server = await star.host.addStation({ station: 254, kind: "file server" });
      await clock.advance(50);
      expect(stations[1].socket.holderOf(254)?.kind).toBe("file server");
      server.close();
      await clock.advance(50);
      expect(stations[1].socket.holderOf(254)).toBeUndefined();
    }
  });

  it("stay with whoever took one while its guest was away", async () => {
    const { star, guests, stations } = await classroom({ skewMs: -3_600_000 });
    guests[0].link.close("lost", "Cut");
    await star.clock.advance(100);
    const newcomer = await star.host.addStation();
    await guests[0].connect();
    expect([newcomer.address, newcomer.socket.held, stations[1].socket.held]).toEqual([102, true, false]);
  });
});

describe("a link that goes silent", () => {
  it("ends its transactions with errors, and its stations come back with the same tenancy", async () => {
    const { clock, guests, stations, send, numbers } = await classroom();
    const { tenancy } = stations[0].socket.holderOf(102);
    guests[0].near.cut = guests[0].far.cut = true;
    expect(await send(102, 101)).toBe("not-listening");
    await clock.until(() => guests[0].link.ending && guests[0].hostLink.ending, 6000);
    expect(guests[0].link.ending).toEqual({ cause: "lost", reason: "The other computer stopped answering" });
    expect([numbers(), await send(103, 101)]).toEqual([[101, 103], "ok"]);
    await guests[0].connect();
    expect([stations[0].socket.holderOf(102).tenancy, await send(102, 103)]).toEqual([tenancy, "ok"]);
  });

  it("is replaced by its guest's next one", async () => {
    const { guests, send } = await classroom();
    const old = guests[0].hostLink;
    guests[0].near.cut = guests[0].far.cut = true;
    await guests[0].connect();
    expect([old.ending.cause, await send(101, 102)]).toEqual(["left", "ok"]);
  });

  it("loses frames rather than queue them, and is given up when stuck", async () => {
    const { clock, guests, send } = await classroom();
    guests[0].near.bufferedAmount = 2 << 20;
    expect([await send(101, 102), guests[0].hostLink.ending]).toEqual(["not-listening", null]);
    guests[0].near.bufferedAmount = 5 << 20;
    await clock.advance(1000);
    expect(guests[0].hostLink.ending.reason).toBe("The connection could not keep up");
  });
});

describe("the line", () => {
  it("is the host's to jam or spoil, and not a guest's", async () => {
    const { star, clock, guests, send } = await classroom();
    const [hosts, guest] = [star.host.addRoom(), guests[1].addRoom()];
    guest.setConditions({ jammed: true });
    guest.armFault("drop");
    await clock.advance(100);
    expect([await send(101, 102), await send(102, 101)]).toEqual(["ok", "ok"]);
    hosts.armFault("collide");
    await clock.advance(100);
    expect(await send(102, 101)).toBe("net-error");
    await clock.advance(100);
    expect(await send(101, 102)).toBe("ok");
    hosts.setConditions({ jammed: true });
    await clock.advance(100);
    expect(await send(102, 101)).toBe("line-jammed");
  });
});

describe("protection", () => {
  it("keeps guests' immediate operations from other computers, and nothing else", async () => {
    const { star, clock, guests, stations, send } = await classroom();
    const neighbour = await star.host.addStation();
    const poked = [];
    for (const station of stations) station.listen(0, ({ from }) => poked.push(`${from}>${station.address}`));
    const operate = async (from, to, control = Immediate.poke) =>
      (await clock.finish(from.immediate(to, control, new Uint8Array(8), Uint8Array.of(1), once))).outcome;
    expect(await operate(stations[1], 101)).toBe("ok");
    star.relay.protecting = true;
    const startMs = clock.elapsedMs;
    expect(await operate(stations[1], 101)).toBe("not-listening");
    expect(clock.elapsedMs - startMs).toBe(10);
    stations[1].broadcast(0, NO_BYTES, Immediate.poke);
    expect(await operate(stations[1], 101, Immediate.machineType)).toBe("ok");
    expect([await operate(neighbour, 103), await operate(stations[1], 103)]).toEqual(["ok", "not-listening"]);
    expect(await operate(await guests[0].addStation(), 102)).toBe("ok");
    guests[1].relay.protecting = true;
    expect([await operate(stations[0], 103), await send(102, 101)]).toEqual(["not-listening", "ok"]);
    expect(poked).toEqual(["102>101", "104>103", "105>102"]);
  });
});

describe("a guest that breaks the rules", () => {
  const claim = (seat) => ({
    seat,
    serial: 1,
    kind: "B",
    sinceMs: 0,
    settled: true,
    remote: false,
    maxPayloadBytes: 9,
  });
  const presence = (node, ...seats) => ({
    type: "presence",
    node,
    asking: false,
    claims: seats.map(claim),
    conditions: CLEAN_LINE,
  });
  const frame = (from, to, bytes) => ({ type: "frame", node: "n", exchange: "n/1", step: 0, from, to, bytes });

  async function withRogue() {
    const setting = await classroom();
    const { far, hostLink } = setting.star.accept();
    const link = new Link(far, setting.clock, HOST);
    link.send(presence("n", "50"));
    await setting.clock.advance(50);
    return { ...setting, far, hostLink, link };
  }

  it("gets no seat that is taken, a server's, a net's or a role, and cannot pass as local", async () => {
    const { star, clock, link, stations } = await withRogue();
    const room = star.host.addRoom();
    link.send(presence("node1", "101", "102", "254", "235", "0", "255", "1.1", "1.*", "*.*", "role:invitation"));
    link.send({ type: "goodbye", node: stations[0].socket.holderOf(101).node });
    link.send(presence("m", "101", "102"));
    await clock.advance(1000);
    expect(stations.map(({ socket }) => socket.held)).toEqual([true, true, true]);
    const seats = room.roster.occupants().map(({ seat, remote }) => `${seat} ${remote}`);
    expect(seats.sort()).toEqual(["101 false", "102 true", "103 true", "50 true"]);
  });

  it("cannot send as a station that it does not hold, on the envelope or in the frame", async () => {
    const { star, clock, link } = await withRogue();
    const heard = [];
    star.host.addRoom().traffic.add(({ from, step }) => step === 0 && heard.push(from));
    link.send(frame(102, 101, scout(102, 101)));
    link.send(frame(60, 101, scout(60, 101)));
    link.send(frame(50, 101, scout(102, 101)));
    link.send(frame(50, BROADCAST, scout(0x132, BROADCAST)));
    link.send({ ...frame(50, 101, Uint8Array.of(102)), type: "part", offset: 2 });
    link.send(frame(50, 101, scout(50, 101)));
    await clock.advance(100);
    expect(heard).toEqual([50]);
  });

  it("cannot cut other guests off with names that grow too long on the way", async () => {
    const { clock, link, guests } = await withRogue();
    const node = "n".repeat(87);
    link.send(presence(node, "51"));
    link.send({ ...frame(51, 102, scout(51, 102)), node, exchange: `${node}/1` });
    await clock.advance(100);
    expect([link.ending, guests[0].link.ending]).toEqual([null, null]);
  });

  it("cannot cut other guests off by coming and going", async () => {
    const { star, clock, guests } = await classroom();
    for (let visit = 0; visit < 50; visit++) {
      const { far } = star.accept("rogue");
      for (let i = 0; i < 99; i++) far.send(encodeLinkMessage(presence("n", `${50 + (i % 2)}`)));
      await clock.advance(1);
    }
    await clock.advance(50);
    expect(guests[0].near.sent).toBeGreaterThan(4950);
    expect(guests[0].link.ending).toBeNull();
  }, 60_000);

  it("is told at once that a forged scout went nowhere", async () => {
    const { clock, stations, received } = await classroom();
    const { socket } = stations[1];
    const forger = { ...socket, begin: (to, bytes) => socket.begin(to, bytes) };
    const packet = { to: 101, from: 103, port: PORT, control: 0x80, extra: NO_BYTES, data: NO_BYTES };
    expect([(await clock.finish(transmit(forger, packet), 50)).outcome, received]).toEqual(["not-listening", []]);
  });

  const repeat = (times, make) => Array.from({ length: times }, (_, i) => encodeLinkMessage(make(i)));
  it.each([
    ["text", ["hello"], "malformed", "not binary"],
    ["a cut message", [encodeLinkMessage(presence("n")).slice(0, 20)], "malformed", "cut short"],
    ["a wrong field", repeat(1, () => ({ ...frame(50, 101, NO_BYTES), step: 9 })), "malformed", "step must be"],
    ["another's exchange", repeat(1, () => ({ ...frame(50, 101, NO_BYTES), exchange: "x/1" })), "malformed", "name"],
    ["another version", [Uint8Array.of(2, 1, 0, 0, 0)], "version", "different versions"],
    ["a huge message", [new Uint8Array(MAX_LINK_MESSAGE_BYTES + 1)], "excess", "the limit is"],
    ["too many stations", repeat(16, (i) => presence(`n${i}`, `${i + 1}`)), "excess", "at most 16 stations"],
    ["a flood of changes", repeat(200, () => presence("n", "50")), "excess", "changes a second"],
    ["a flood of bytes", repeat(40, () => frame(60, 101, new Uint8Array(60_000))), "excess", "bytes a second"],
  ])("loses its link for %s, is told why, and disturbs nobody", async (_, messages, cause, reason) => {
    const { clock, far, link, hostLink, send, numbers } = await withRogue();
    for (const message of messages) far.send(message);
    await clock.advance(50);
    expect(link.ending).toEqual({ cause, reason: expect.stringContaining(reason) });
    expect(hostLink.ending).toEqual(link.ending);
    expect([numbers(), await send(102, 103)]).toEqual([[101, 102, 103], "ok"]);
  });

  it("loses its link for a flood of messages, while a steady stream is carried", async () => {
    const { clock, link } = await withRogue();
    const burst = async (messages, thenMs) => {
      for (let i = 0; i < messages; i++) link.send({ ...frame(50, 9, NO_BYTES), type: "part", offset: 0 });
      await clock.advance(thenMs);
    };
    for (let second = 0; second < 6; second++) await burst(2000, 1000);
    expect(link.ending).toBeNull();
    await burst(6000, 1);
    await burst(6000, 1);
    expect(link.ending.reason).toBe("The link was flooded with more than 2500 messages a second");
  });

  it("cannot take over the tenancy of a guest that has dropped", async () => {
    const { star, clock, guests, stations } = await classroom();
    const { tenancy, node } = stations[0].socket.holderOf(102);
    guests[0].link.close("lost", "Cut");
    const thief = await star.addGuest();
    const station = new Station(await clock.finish(thief.addRoom(node.split(":")[1]).claimStation()));
    await clock.advance(100);
    expect(station.address).toBe(102);
    expect(stations[0].socket.holderOf(102).tenancy).not.toBe(tenancy);
  });
});
