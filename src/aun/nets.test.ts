import { describe, expect, it } from "vitest";
import { addressOf } from "../econet/address.ts";
import { KEEPALIVE_MS } from "./extended.ts";
import { ACK, ascii, aun, BROADCAST, DATA } from "./testing/peer.ts";
import { Rig } from "./testing/rig.ts";

async function twoNets(settings?: string) {
  const rig = new Rig();
  await rig.list("2.101");
  const [server, neighbour] = [await rig.peer("1.254"), await rig.peer("2.102")];
  await rig.start(settings);
  return { rig, server, neighbour, client: await rig.station(101) };
}

async function askBridge(rig, station, control, net) {
  station.got.length = 0;
  station.broadcast(0x9c, Uint8Array.of(...ascii("BRIDGE"), 0x90, net), control);
  await rig.clock.advance(100);
  return station.got.map(({ from, data }) => [from, ...data]);
}

describe("other nets", () => {
  it.each(["AUNMODE 1", "DEFAULTNET 2"])("shows a client on net 2 its own net as 0, with %s", async (settings) => {
    const { rig, server, neighbour, client } = await twoNets(settings);
    const addresses = [];
    rig.net.addRoom().traffic.add(({ type, bytes }) => type === "frame" && addresses.push(bytes.slice(0, 4).join()));
    expect(await rig.send(client, addressOf(1, 254), [1])).toBe("ok");
    for (const peer of [server, neighbour]) await rig.clock.finish(peer.ask(rig.ports["2.101"], DATA, 0x90, 0, [2]));
    expect(server.packets()).toMatchObject([{ from: rig.ports["2.101"], payload: [1] }]);
    expect(new Set(addresses)).toEqual(new Set(["254,1,101,0", "101,0,254,1", "101,0,102,0", "102,0,101,0"]));
  });

  it("answers bridge queries from station 0 of the far net, and keeps them off UDP", async () => {
    const { rig, client } = await twoNets();
    expect(await askBridge(rig, client, 0x82, 0)).toEqual([[addressOf(1, 0), 2, 0]]);
    expect(await askBridge(rig, client, 0x83, 1)).toEqual([[addressOf(1, 0), 2, 1]]);
    for (const net of [2, 9]) expect(await askBridge(rig, client, 0x83, net)).toEqual([]);
    expect(rig.udp.sent).toEqual([]);
  });

  it("is no bridge when there is only one net", async () => {
    const rig = new Rig();
    await rig.peer(254);
    await rig.start();
    expect(await askBridge(rig, await rig.station(101), 0x82, 0)).toEqual([]);
  });

  it("reaches a whole net by port, both ways", async () => {
    const rig = new Rig();
    await rig.list(101);
    const server = await rig.peer();
    await rig.start(`NETWORK 5 127.0.0.1 ${server.port - 254}`);
    const client = await rig.station(101);
    expect(await rig.send(client, addressOf(5, 254), [1])).toBe("ok");
    await rig.clock.finish(server.ask(rig.ports[101], DATA, 0x90, 0, [2]));
    expect(client.got).toMatchObject([{ from: addressOf(5, 254) }]);
  });
});

describe("extended AUN", () => {
  async function behindGateway(settings = "") {
    const rig = new Rig();
    const far = await rig.peer();
    far.onHeard = ({ from, bytes: [station, net, , , type, ...rest] }) => {
      if (type === DATA) far.send(from, [101, 9, station, net, ACK, ...rest.slice(0, 7)]);
    };
    await rig.start(`GATEWAY 127.0.0.1 ${far.port}\n${settings}`);
    return { rig, far, client: await rig.station(101) };
  }
  const keepalive = [0xff, 0xff, 0, 0, ...aun(BROADCAST, 0x9c, 0x50, 0, new Uint8Array(8))];

  it("sends to any other net with the address in front, and takes the reply", async () => {
    const { rig, far, client } = await behindGateway();
    expect(await rig.send(client, addressOf(3, 254), [7])).toBe("ok");
    const { from, bytes } = far.heard.find((heard) => heard.bytes[4] === DATA);
    expect([bytes.slice(0, 8), bytes.slice(12)]).toEqual([[254, 3, 0, 0, DATA, 0x99, 0, 0], [7]]);
    far.send(from, [101, 9, 254, 3, ...aun(DATA, 0x90, 0, 0x4000, [8])]);
    await rig.clock.advance(10);
    expect(client.got).toMatchObject([{ from: addressOf(3, 254), data: Uint8Array.of(8) }]);
    expect(far.heard.at(-1).bytes).toEqual([254, 3, 0, 0, ...aun(ACK, 0x90, 0, 0x4000)]);
  });

  it("names the room's own net for it", async () => {
    const { rig, far, client } = await behindGateway("DEFAULTNET 4");
    expect(await rig.send(client, 254, [7])).toBe("ok");
    expect(far.heard.find(({ bytes }) => bytes[4] === DATA).bytes.slice(0, 2)).toEqual([254, 4]);
  });

  it("announces a station as it arrives, keeps it alive, and copies its broadcasts", async () => {
    const { rig, far, client } = await behindGateway();
    expect(far.heard.map(({ bytes }) => bytes)).toEqual([keepalive]);
    client.broadcast(0x90, Uint8Array.of(1));
    await rig.clock.advance(KEEPALIVE_MS);
    expect(far.heard[1].bytes.slice(0, 6)).toEqual([0xff, 0xff, 0, 0, BROADCAST, 0x90]);
    expect(far.heard.slice(2).map(({ bytes }) => bytes)).toEqual([keepalive]);
    expect(new Set(far.heard.map(({ from }) => from)).size).toBe(1);
  });

  it("does not let the far gateway speak as a station of the room, or as nobody", async () => {
    const { rig, far, client } = await behindGateway("DEFAULTNET 4");
    await rig.station(102);
    for (const source of [
      [102, 4],
      [102, 0],
      [0, 0],
      [0xff, 0xff],
    ]) {
      far.send(far.heard[0].from, [101, 4, ...source, ...aun(DATA, 0x90, 0, 4, [8])]);
    }
    await rig.clock.advance(100);
    expect(client.got).toEqual([]);
  });
});
