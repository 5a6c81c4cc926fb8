import { describe, expect, it, vi } from "vitest";
import { invoke } from "../base/call-table.ts";
import { SimulatedClock } from "../base/simulated-clock.ts";
import type { Packet } from "../econet/handshake.ts";
import { Station } from "../econet/station.ts";
import { Client, pattern } from "../fileserver/testing/client.ts";
import { scriptedNetwork } from "../fileserver/testing/scripted-network.ts";
import { MemoryBus } from "../wire/memory-wire.ts";
import { Room } from "../wire/room.ts";
import { startServers } from "./servers.ts";

/** The timers that are left are what would keep Node from exiting. */
class WatchedClock extends SimulatedClock {
  readonly timersLeft = new Set();

  override after(delayMs, action) {
    const forget = () => this.timersLeft.delete(cancel);
    const cancel = super.after(delayMs, () => (forget(), action()));
    this.timersLeft.add(cancel);
    return () => (forget(), cancel());
  }
}

async function script() {
  const clock = new WatchedClock();
  const bus = new MemoryBus(clock);
  const room = new Room(bus.connect(), { clock });
  return { clock, bus, room, servers: await clock.finish(startServers(room)) };
}

describe("a script's servers", () => {
  it("let its own STATIONS follow the one in the starter files", async () => {
    const { clock, bus } = await script();
    const path = ["Library", "STATIONS"];
    const contents = [1, 2].map((byte) => ({ type: "file", path, bytes: Uint8Array.of(byte) }));
    const { disc } = await clock.finish(startServers(new Room(bus.connect(), { clock }), { contents }));
    expect(await disc.read(path)).toEqual(Uint8Array.of(2));
  });

  it.each([
    ["apply", [[{ type: "user", name: "ANNA", password: 1234 }]], "password must be text, not 1234"],
    ["apply", [[{ type: "file", path: ["A"], bytes: new ArrayBuffer(3) }]], "bytes must be bytes"],
    ["apply", [[{ type: "file", path: ["A"], bytes: "HELLO" }]], "bytes must be bytes"],
    ["apply", [[{ type: "rename", path: ["GUEST"], to: "B" }]], "to must be a list"],
    ["apply", [[{ type: "fiel" }]], "type must be one of file"],
    ["apply", [{ type: "remove", path: ["GUEST"] }], "changes must be a list"],
    ["list", ["$.GUEST"], "path must be a list"],
    ["find", [], "path must be a list"],
    ["read", [[1]], "path must be text"],
    ["note", [null], "key must be text"],
    ["logOff", ["101"], "address must be a number"],
    ["setGuarding", [true], "guarding must be one of private"],
  ])("refuse %s with %j", async (name, values, complaint) => {
    const { disc, supervisor } = (await script()).servers;
    const refusal = { name: "DiscError", code: "badArgument", message: expect.stringContaining(complaint) };
    await expect(invoke({ ...disc, ...supervisor }, name as never, values)).rejects.toMatchObject(refusal);
  });

  it("refuse to start with a wrong argument, or in a closed room", async () => {
    const { bus, room } = await script();
    await expect(startServers(bus as never)).rejects.toThrow("room must be a Room");
    await expect(startServers(room, { contents: "x" as never })).rejects.toThrow("contents must be a list");
    const starting = startServers(room);
    room.close();
    await expect(starting).rejects.toThrow("closed");
    await expect(startServers(room)).rejects.toThrow("closed");
  });

  it("take each file's bytes as they were at the call", async () => {
    const { disc } = (await script()).servers;
    const bytes = new Uint8Array(1);
    await Promise.all([1, 2].map((n) => disc.apply([{ type: "file", path: [`F${n}`], bytes: bytes.fill(n) }])));
    expect([...(await disc.read(["F1"])), ...(await disc.read(["F2"]))]).toEqual([1, 2]);
  });

  it("leave no timer when their room is closed during a save", async () => {
    const { clock, bus, room, servers } = await script();
    const other = new Room(bus.connect(), { clock });
    const client = new Client(new Station(await clock.finish(other.claimStation())));
    await clock.finish(client.command("I AM GUEST"));
    // A save of 256 bytes, whose client never sends them.
    const save = [0x90, 1, 0x91, client.handles[1], client.handles[2], ...Array(8).fill(0), 0, 1, 0, 0x41, 0x0d];
    const invited = new Promise<Packet>((resolve) => client.station.listen(0x90, resolve));
    void client.station.send({ to: 254, port: 0x99, data: Uint8Array.from(save) });
    expect((await clock.finish(invited)).data[1], "the return code").toBe(0);
    room.close();
    other.close();
    await clock.advance(1000);
    expect([clock.timersLeft.size, servers.supervisor]).toEqual([0, null]);
  });
});

it("refuses a request that meets a fault in the program, and goes on serving", async () => {
  const { disc, finish, logOn } = await scriptedNetwork();
  const client = await logOn();
  vi.spyOn(disc, "exclusively").mockRejectedValueOnce(new TypeError("Oops"));
  await expect(finish(client.save("A", pattern(9)))).rejects.toThrow("Disc fault");
  await finish(client.save("A", pattern(9)));
  expect(await finish(client.load("A"))).toEqual(pattern(9));
});
