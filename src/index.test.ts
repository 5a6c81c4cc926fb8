import { once } from "node:events";
import { expect, it, onTestFinished, vi } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { BroadcastWire, linkWire, Room, Station } from "./index.ts";

async function stationIn(name: string, station: number) {
  const room = new Room(new BroadcastWire(name));
  onTestFinished(() => room.close());
  return new Station(await room.claimStation({ station }));
}

it("joins two rooms over a WebSocket, until one side closes the link", async () => {
  const server = new WebSocketServer({ host: "127.0.0.1", port: 0 });
  onTestFinished(() => server.close());
  await once(server, "listening");
  const hosting = once(server, "connection").then(([socket]) => linkWire(new BroadcastWire("here"), socket, "host"));
  const socket = new WebSocket(`ws://127.0.0.1:${server.address().port}`);
  const guest = await new Promise((resolve) =>
    socket.on("open", () => resolve(linkWire(new BroadcastWire("there"), socket, "guest"))),
  );
  const [here, there] = await Promise.all([stationIn("here", 1), stationIn("there", 2)]);

  const received = new Promise((resolve) => here.listen(0x55, resolve));
  expect(await there.send({ to: 1, port: 0x55, data: Uint8Array.of(1, 2, 3) }, { retryForMs: 60_000 })).toBe("ok");
  expect(await received).toMatchObject({ from: 2, data: Uint8Array.of(1, 2, 3) });

  guest.close();
  expect(await (await hosting).ended).toBe("The other computer has left");
  await vi.waitFor(() => expect(here.socket.holderOf(2)).toBeUndefined(), { timeout: 60_000 });
});
