import { describe, expect, it } from "vitest";
import { Immediate } from "../econet/frame.ts";
import { DATA } from "./testing/peer.ts";
import { clientAndServer, Rig } from "./testing/rig.ts";

const OUT = [254, 0, 101, 0];
const IN = [101, 0, 254, 0];
const framesOf = (peer) => peer.heard.map(({ bytes }) => bytes);

/** Answers each frame that it hears with the next of these payloads; null is silence. */
function script(peer, payloads) {
  peer.onHeard = ({ from }) => {
    const payload = payloads.shift();
    if (payload) peer.send(from, [...IN, ...payload]);
  };
}

describe("raw frames", () => {
  it("passes all four frames of a packet from the room", async () => {
    const { rig, server, client } = await clientAndServer("AUNMODE 0");
    script(server, [[], []]);
    expect(await rig.send(client, 254, [1, 2, 3])).toBe("ok");
    expect(framesOf(server)).toEqual([
      [...OUT, 0x80, 0x99],
      [...OUT, 1, 2, 3],
    ]);
  });

  it.each([
    ["scout", [null], "not-listening"],
    ["data", [[], null], "net-error"],
  ])("invents no ack for an unanswered %s", async (_, answers, outcome) => {
    const { rig, server, client } = await clientAndServer("AUNMODE 0");
    script(server, answers);
    expect(await rig.send(client, 254, [1])).toBe(outcome);
  });

  it.each([
    ["its data", [[1, 2, 3]], [1, 2, 3], 2],
    ["data that looks like its scout", [[0x80, 0x90]], [0x80, 0x90], 2],
    ["no data", [[]], [], 2],
  ])("takes a packet with %s", async (_, frames, data, acks) => {
    const { rig, server, client } = await clientAndServer("AUNMODE 0");
    script(server, frames);
    server.send(rig.ports[101], [...IN, 0x80, 0x90]);
    await rig.clock.advance(1000);
    expect(client.got).toMatchObject([{ from: 254, data: Uint8Array.from(data) }]);
    expect(framesOf(server)).toEqual(Array(acks).fill(OUT));
  });

  it("acks again when a lost ack makes the peer repeat its scout", async () => {
    const { rig, server, client } = await clientAndServer("AUNMODE 0");
    script(server, [null, [5]]);
    for (const atMs of [0, 100, 200]) rig.clock.after(atMs, () => server.send(rig.ports[101], [...IN, 0x80, 0x90]));
    await rig.clock.advance(1000);
    expect(client.got).toMatchObject([{ data: Uint8Array.of(5) }]);
  });

  it("carries two-way operations and broadcasts in both directions", async () => {
    const { rig, server, client } = await clientAndServer("AUNMODE 0");
    script(server, [[0x40, 0x66, 7, 1]]);
    const { reply } = await rig.clock.finish(client.immediate(254, Immediate.machineType));
    expect([...reply]).toEqual([0x40, 0x66, 7, 1]);
    server.send(rig.ports[101], [...IN, 0x88, 0, 0, 0, 0, 0]);
    await rig.clock.advance(10);
    client.broadcast(0x90, Uint8Array.of(1));
    server.send(rig.ports[101], [0xff, 0xff, 254, 0, 0x80, 0x90, 2]);
    await rig.clock.advance(10);
    expect(framesOf(server).slice(1)).toEqual([
      [...OUT, 1, 0, 0x60, 3],
      [0xff, 0xff, 101, 0, 0x80, 0x90, 1, 0, 0, 0, 0, 0, 0, 0],
    ]);
    expect(client.got).toMatchObject([{ from: 254, data: Uint8Array.of(2, 0, 0, 0, 0, 0, 0, 0) }]);
  });

  it("passes over frames for other stations, and frames with another's number as their source", async () => {
    const { rig, server } = await clientAndServer("AUNMODE 0");
    server.send(rig.ports[101], [102, 0, 254, 0, 0x80, 0x90]);
    server.send(rig.ports[101], [101, 0, 7, 0, 0x80, 0x90]);
    await rig.clock.advance(1000);
    expect(server.heard).toEqual([]);
  });

  it("knows a sender on a second socket by its frame, with SINGLESOCKET 0", async () => {
    const { rig, server } = await clientAndServer("AUNMODE 0\nSINGLESOCKET 0");
    (await rig.peer()).send(rig.ports[101], [...IN, 0x80, 0x90]);
    await rig.clock.advance(10);
    expect(framesOf(server)).toEqual([OUT]);
  });

  it("gets packets through when two stations send to each other at once", async () => {
    const rig = new Rig();
    await rig.list(101, 254);
    await rig.start("AUNMODE 0");
    const ends = [await rig.station(101), await rig.station(254, await rig.otherRoom("AUNMODE 0"))];
    await rig.clock.until(() => ends[0].socket.holderOf(254) && ends[1].socket.holderOf(101));
    const sending = ends.map((end, at) => end.send({ to: ends[1 - at].address, port: 0x99, data: Uint8Array.of(at) }));
    expect(await rig.clock.finish(Promise.all(sending))).toEqual(["ok", "ok"]);
    expect(ends.map(({ got }) => got.map(({ data }) => [...data]))).toEqual([[[1]], [[0]]]);
  });
});

describe("a file with no AUNMODE", () => {
  it("speaks AUN to a peer that does", async () => {
    const { rig, server, client } = await clientAndServer("");
    expect(await rig.send(client, 254, [1])).toBe("ok");
    expect(server.heard).toMatchObject([{ type: DATA }]);
  });

  it("finds out that a peer takes raw frames", async () => {
    const { rig, server, client } = await clientAndServer("");
    server.onHeard = ({ from, bytes }) => {
      if (bytes[0] === 254) server.send(from, bytes[4] === 0x88 ? [...IN, 1, 0, 0x60, 3] : IN);
    };
    expect(await rig.send(client, 254, [1], 5000)).toBe("ok");
    expect(framesOf(server).at(-1)).toEqual([...OUT, 1]);
  });

  it("answers a peer that opens with a raw scout", async () => {
    const { rig, server, client } = await clientAndServer("");
    script(server, [[5]]);
    server.send(rig.ports[101], [...IN, 0x80, 0x90]);
    await rig.clock.advance(10);
    expect(client.got).toMatchObject([{ data: Uint8Array.of(5) }]);
  });
});
