import { describe, expect, it } from "vitest";
import { GRACE_MS, SURVEY_MS } from "./registry.ts";
import { formatRows } from "./status.ts";
import { DATA } from "./testing/peer.ts";
import { clientAndServer, Rig } from "./testing/rig.ts";

describe("one file for everybody", () => {
  it("says who is where", async () => {
    const rig = new Rig();
    await rig.list(101, 102, "1.254");
    await rig.peer(254);
    await rig.start("AUNMODE 1\n0 10 192.0.2.10 32768");
    await rig.station(101);
    await rig.station(103);
    const table = formatRows(rig.gateway.registry.rows()).map((line) => line.trim().split(/ {2,}/));
    const place = (name) => `127.0.0.1:${rig.ports[name]}`;
    expect(table).toEqual([
      ["Station", "UDP address", "Who"],
      ["10", "192.0.2.10:32768", "out of reach until the gateway is given --host"],
      ["101", place(101), "in the browser"],
      ["102", place(102), "free for a browser station or another program"],
      ["103", "in the browser, but not listed"],
      ["254", place(254), "another program on the gateway's computer"],
      ["1.254", place("1.254"), "reached by UDP"],
    ]);
  });

  it("listens on a line only while its station is in the room", async () => {
    const { rig, client } = await clientAndServer();
    await expect(rig.peer(101)).rejects.toThrow("held");
    client.close();
    await rig.clock.advance(5);
    await rig.peer(101);
    await rig.clock.advance(2 * SURVEY_MS);
    expect(rig.stateOf(101)).toBe("held");
  });

  it("keeps the room off a number that another program has", async () => {
    const rig = new Rig();
    await rig.peer(101);
    await rig.start();
    expect((await rig.net.addStation()).address).toBe(102);
  });

  it("makes a server that was there first step aside, and lets it back when the program has gone", async () => {
    const rig = new Rig();
    const program = await rig.peer(254);
    const seats = [];
    rig.net.addRoom().standBy("254", {}, (seat) => seats.push(seat));
    await rig.clock.advance(1000);
    await rig.start();
    await rig.clock.advance(1000);
    expect(seats.map(({ held }) => held)).toEqual([false]);
    program.close();
    await rig.clock.advance(GRACE_MS - SURVEY_MS - 100);
    expect(seats).toHaveLength(1);
    await rig.clock.advance(3 * SURVEY_MS);
    expect(seats.map(({ held }) => held)).toEqual([false, true]);
    expect(rig.stateOf(254)).toBe("room");
  });

  it("hears a program that sends the moment that it starts", async () => {
    const rig = new Rig();
    await rig.list(101, 254);
    await rig.start();
    const server = await rig.station(254);
    (await rig.peer(101)).send(rig.ports[254], [DATA, 0x99, 0, 0, 4, 0, 0, 0]);
    await rig.clock.advance(20);
    expect(server.got).toMatchObject([{ from: 101 }]);
  });

  it("frees its ports when it closes", async () => {
    const { rig, client } = await clientAndServer();
    await rig.clock.finish(rig.gateway.close());
    await rig.clock.advance(5);
    expect((await rig.peer(101)).port).toBe(rig.ports[101]);
    expect(client.socket.holderOf(254)).toBeUndefined();
  });
});
