// A wrong argument to a public call is refused at that call, by name.

import { beforeAll, expect, it } from "vitest";
import { SimulatedEconet } from "../headless.ts";
import * as main from "../index.ts";
import * as sinclair from "../sinclair/index.ts";

const net = new SimulatedEconet();
const room = net.addRoom();
const packet = { to: 9, port: 1, data: [1] };
let machine, station, ql, zx;

beforeAll(async () => {
  machine = await net.addMachine();
  station = await net.addStation();
  ql = new sinclair.QlStation(await net.clock.finish(sinclair.claimQlSeat(room)));
  zx = new sinclair.ZxStation(await net.clock.finish(sinclair.claimZxSeat(room)));
});

it.each([
  ["data", TypeError, () => station.send({ ...packet, data: "HELLO" })],
  ["data", RangeError, () => station.send({ ...packet, data: new Uint8Array(65_537) })],
  ["to", RangeError, () => station.send({ ...packet, to: "254" })],
  ["retryForMs", TypeError, () => station.send(packet, { retryForMs: "soon" })],
  ["extra", TypeError, () => station.immediate(9, main.Immediate.peek, "ABCD")],
  ["data", TypeError, () => station.broadcast(1, "HI")],
  ["receive", TypeError, () => station.listen(1)],
  ["socket", TypeError, () => new main.Station(Promise.resolve())],
  ["to", RangeError, () => main.encodeFrame({ to: "1.254", from: 1, payload: [] })],
  ["frame", TypeError, () => main.decodeFrame("FE00")],
  ["body", TypeError, () => main.appendCrc("HI")],
  ["each bit of line", TypeError, () => main.decodeHdlc("0110")],
  ["station", RangeError, () => main.addressOf(1, 256)],
  ["wire", TypeError, () => new main.Room("default")],
  ["room", TypeError, () => new main.BroadcastWire()],
  ["loss", RangeError, () => new main.SimulatedNetwork({ loss: 5 })],
  ["channel", TypeError, () => main.linkWire(net.bus.connect(), "ws:", "host")],
  ["station", RangeError, () => room.claimStation({ station: "105" })],
  ["options", TypeError, () => room.claimStation(105)],
  ["fault", RangeError, () => room.armFault("lose")],
  ["jammed", TypeError, () => room.setConditions({ jammed: "no" })],
  ["work", TypeError, () => net.clock.finish(() => {})],
  ["onEvent", TypeError, () => main.fitEconet(machine.cpu, { onEvent: "log" })],
  ["model", RangeError, () => net.addMachine({ model: "master" })],
  ["clock", RangeError, () => net.addMachine({ clock: "fast" })],
  ["extraRoms", TypeError, () => net.addMachine({ extraRoms: ["view.rom"] })],
  ["bytes", TypeError, () => machine.poke(0x900, "HI")],
  ["length", RangeError, () => machine.peek(0x900)],
  ["line", TypeError, () => machine.run()],
  ["text", TypeError, () => machine.type(["RUN"])],
  ["modifiers", TypeError, () => machine.pressBreak("shift")],
  ["bytes", TypeError, () => machine.insertDisc("a.ssd", "a.ssd")],
  ["bytes", TypeError, () => ql.send(2, { name: "a", bytes: "HI" })],
  ["parcel", TypeError, () => ql.send(2, "HI")],
  ["room", TypeError, () => sinclair.claimZxSeat("default")],
  ["bytes", TypeError, () => zx.restart({ program: { address: 0x8000, bytes: "HI" } })],
  ["file", TypeError, () => sinclair.readZ80Program("a.bin", "HI")],
])("%s is named, case %#", async (name, kind, call) => {
  const refusal = (async () => call())();
  await expect(refusal).rejects.toThrow(new RegExp(`^${name} must be .+, not `));
  await expect(refusal).rejects.toBeInstanceOf(kind);
});

it("still takes plain arrays, Buffers and options that are null", async () => {
  machine.poke(0x900, [0x34, 0x112]);
  machine.poke(0x902, Buffer.of(7));
  expect(machine.peek(0x900, 3)).toEqual(Uint8Array.of(0x34, 0x12, 7));
  const frame = main.encodeFrame({ to: 1, from: 2, payload: Buffer.from("HI") });
  expect(main.decodeFrame(Buffer.from(frame)).payload.toString()).toBe("HI");
  expect(main.decodeHdlc(main.encodeHdlc(frame))).toEqual([{ type: "frame", bytes: frame, valid: true }]);
  expect(await net.clock.finish(station.send(packet, { retryForMs: -1, signal: null }))).toBe("not-listening");
});

it("sends what a buffer held at the call, though it is filled again", async () => {
  const receiver = await net.addStation();
  const arrived = [];
  receiver.listen(1, ({ data }) => arrived.push(data[0]));
  const data = Buffer.alloc(1);
  const sends = [1, 2, 3].map((value) => station.send({ to: receiver.address, port: 1, data: data.fill(value) }));
  await net.clock.finish(Promise.all(sends));
  expect(arrived).toEqual([1, 2, 3]);
});
