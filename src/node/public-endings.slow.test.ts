// Each public object is made and ended, and leaves nothing behind.

import { afterEach, describe, expect, it, vi } from "vitest";
import { fitInterface } from "../jsbeeb/interface.ts";
import { Lifetime } from "../base/lifetime.ts";
import { startLocalBoard } from "../board/board-client.ts";
import { SimulatedEconet } from "../headless.ts";
import { BroadcastWire, fitEconet, linkWire, Room, startServers, Station } from "../index.ts";
import { claimQlSeat, claimZxSeat, QlStation, ZxStation } from "../sinclair/index.ts";

afterEach(() => void vi.useRealTimers());

/** A jsbeeb core with no interface in it. */
async function bareCore() {
  const machine = await new SimulatedEconet().addMachine();
  machine.switchOff();
  return machine.cpu;
}

const packet = { to: 9, port: 1, data: [1] };
const liveTimers = (net) => net.clock.timers.filter(({ action }) => action).length;

describe("on the simulated clock", () => {
  /** Each makes its object in the room, sets it to work, and gives the way to end it. */
  const IN_A_ROOM = {
    async Station(room) {
      const station = new Station(await room.claimStation());
      void station.send(packet, { retryForMs: Infinity });
      return () => station.close();
    },
    async QlStation(room) {
      const station = new QlStation(await claimQlSeat(room));
      station.send(2, { text: "Hello" }).catch(() => {});
      return () => station.close();
    },
    async ZxStation(room) {
      const station = new ZxStation(await claimZxSeat(room));
      return () => station.close();
    },
    async servers(room) {
      const servers = await startServers(room);
      return () => servers.close();
    },
    standBy: async (room) => room.standBy("a seat", {}, () => {}),
  };

  describe.each(Object.keys(IN_A_ROOM))("%s", (name) => {
    it.each(["itself", "its room"])("leaves no timer when it is ended through %s", async (way) => {
      const net = new SimulatedEconet();
      const room = net.addRoom();
      const listeners = () => room.roster.changed.listeners.size + room.traffic.listeners.size;
      await net.clock.advance(10);
      const before = { timers: liveTimers(net), listeners: listeners() };
      const end = await net.clock.finish(IN_A_ROOM[name](room));
      await net.clock.advance(100);
      if (way === "itself") {
        await end();
        await net.clock.advance(0);
        expect({ timers: liveTimers(net), listeners: listeners() }).toEqual(before);
      }
      room.close();
      await net.clock.advance(0);
      expect([liveTimers(net), net.bus.ends.size]).toEqual([0, 0]);
    });
  });

  it("takes a machine's or a station's own room off the bus with it, even if it never started", async () => {
    const net = new SimulatedEconet();
    const [machine, station] = [await net.addMachine({ station: 1 }), await net.addStation({ station: 2 })];
    await expect(net.addMachine({ station: 1 })).rejects.toThrow("already taken");
    await expect(net.addStation({ station: 2 })).rejects.toThrow("already taken");
    expect(net.bus.ends.size).toBe(2);
    machine.switchOff();
    station.close();
    await net.clock.advance(0);
    expect([liveTimers(net), net.bus.ends.size]).toEqual([0, 0]);
  });

  it("keeps a machine's room for another station in it, and lets the machine come back", async () => {
    const net = new SimulatedEconet();
    const machine = await net.addMachine();
    const lodger = new Station(await net.clock.finish(machine.room.claimStation()));
    machine.switchOff();
    expect(lodger.socket.held).toBe(true);
    lodger.close();
    expect(net.bus.ends.size).toBe(0);
    await net.clock.finish(machine.switchOn({}));
    expect(await machine.run("PRINT 6*7")).toBe("42");
  });

  it("settles the calls that were waiting, and those that come after, with the reason", async () => {
    const net = new SimulatedEconet();
    const [machine, station, room] = [await net.addMachine(), await net.addStation(), net.addRoom()];
    const reasons = (...calls) => Promise.all(calls.map((call) => call.catch(({ message }) => message)));
    const calls = () =>
      reasons(
        machine.waitFor(() => false),
        machine.typist.type("A"),
        room.claimStation(),
        station.send(packet),
      );
    const waiting = calls();
    machine.switchOff();
    room.close();
    station.close();
    const off = expect.stringMatching(/machine was switched off/);
    expect(await waiting).toEqual([off, off, "The room is closed", "not-listening"]);
    expect(await calls()).toEqual([off, off, "The room is closed", "not-listening"]);
    await expect(machine.econet.inspect()).rejects.toThrow("switched off");
  });
});

describe("on the wall clock", () => {
  const handles = () => process.getActiveResourcesInfo().filter((kind) => kind === "MessagePort").length;
  const OBJECTS = {
    async Room() {
      const room = new Room(new BroadcastWire("endings"));
      return () => room.close();
    },
    async fitEconet(cpu) {
      const fitting = fitEconet(cpu, { room: "endings" });
      await vi.advanceTimersByTimeAsync(1000);
      const econet = await fitting;
      return () => econet.remove();
    },
    async linkWire() {
      const channel = Object.assign(new EventTarget(), { bufferedAmount: 0, send() {}, close() {} });
      const link = linkWire(new BroadcastWire("endings"), channel, "host");
      return () => (link.close(), link.ended);
    },
  };

  it.each(Object.keys(OBJECTS))("%s leaves no timer or channel", async (name) => {
    const cpu = await bareCore();
    const before = handles();
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "Date"] });
    const end = await OBJECTS[name](cpu);
    expect(handles()).toBe(before + 1);
    await end();
    expect(vi.getTimerCount()).toBe(0);
    vi.useRealTimers();
    await expect.poll(handles).toBe(before);
  });
});

it("raises an error when the board's exchange rejects", async () => {
  const net = new SimulatedEconet();
  const cpu = await bareCore();
  const events = [];
  let board;
  const fitting = fitInterface(cpu, { onEvent: (event) => events.push(event) }, new Lifetime(), (request) => {
    return (board = startLocalBoard(net.addRoom(), request));
  });
  const econet = await net.clock.finish(fitting);
  board.exchange = () => Promise.reject(new Error("out of memory"));
  await econet.inspect();
  expect(events).toContainEqual({ type: "error", text: "The Econet board failed: out of memory", fatal: true });
});
