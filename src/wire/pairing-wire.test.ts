import { expect, it, onTestFinished, vi } from "vitest";
import { Station } from "../econet/station.ts";
import { recallAndListen } from "../monitor/recall.ts";
import { channelOfRoom } from "./broadcast-wire.ts";
import { sayGoodbye } from "./goodbye.ts";
import { CLEAN_LINE, WIRE_VERSION } from "./message.ts";
import { randomNodeId } from "./names.ts";
import { pairWorker } from "./pair-workers.ts";
import { PairingWire } from "./pairing-wire.ts";
import { RECENT_LIMITS, RecentTraffic } from "./recent-traffic.ts";
import { Room } from "./room.ts";

const PORT = 0x55;
const until = (check: () => unknown) => vi.waitFor(check, { timeout: 60_000, interval: 5 });

/** Stations 1 and 2, and a bystander, all selective. `send` gives how many of its four frames the bystander heard. */
async function selectiveRoom(onOnePage = false) {
  const name = randomNodeId();
  const [one, two, bystander] = [1, 2, 3].map(() => {
    const [node, page] = [randomNodeId(), new EventTarget()];
    const wire = new PairingWire(name, node, page);
    const room = new Room(wire, { node });
    const postMessage = (data, ports) => page.dispatchEvent(new MessageEvent("message", { data, ports }));
    if (onOnePage) onTestFinished(pairWorker(name, node, { postMessage }));
    onTestFinished(() => room.close());
    return { wire, room };
  });
  const seats = await Promise.all([one.room.claimStation({ station: 1 }), two.room.claimStation({ station: 2 })]);
  const [sender, receiver] = seats.map((seat) => new Station(seat));
  const [counts, received] = [{ sent: 0, heard: 0, tallied: 0 }, []];
  receiver.listen(PORT, ({ data }) => received.push(data[0]));
  bystander.room.traffic.add(() => counts.heard++);
  bystander.wire.tallied.add(({ frames }) => (counts.tallied += frames));
  await until(() => expect(one.room.roster.holderOf(2)).toBeDefined());
  async function send() {
    const { heard } = counts;
    expect(await sender.send({ to: 2, port: PORT, data: Uint8Array.of(counts.sent++) })).toBe("ok");
    await until(() => expect(counts.heard + counts.tallied).toBe(4 * counts.sent));
    expect(received).toEqual([...Array(counts.sent).keys()]);
    return counts.heard - heard;
  }
  const pairUp = () => until(async () => expect(await send()).toBe(0));
  await pairUp();
  return { name, one, two, bystander, send, pairUp, counts };
}

it("keeps an exchange to its two nodes, until a tab of an older version is there", async () => {
  const { name, one, two, send } = await selectiveRoom();
  const old = new BroadcastChannel(channelOfRoom(name));
  onTestFinished(() => old.close());
  old.postMessage([WIRE_VERSION, { type: "presence", node: "old", asking: true, claims: [], conditions: CLEAN_LINE }]);
  await until(() => expect(one.room.roster.has("old") && two.room.roster.has("old")).toBe(true));
  expect(await send()).toBe(4);
});

it("lets no frame overtake a new claim, and pairs again after a page has gone and come back", async () => {
  const { name, one, two, send, pairUp } = await selectiveRoom(true);
  await one.room.claimStation({ station: 9 });
  expect(await send()).toBeGreaterThan(0);
  await pairUp();
  const heardGoodbye = ({ wire }) =>
    new Promise((resolve) => wire.listen(({ type }) => type === "goodbye" && resolve(0)));
  sayGoodbye(name, one.room.node);
  await Promise.all([one, two].map(heardGoodbye));
  await until(() => expect(two.room.roster.holderOf(1)).toBeDefined());
  expect(await send()).toBeGreaterThan(0);
  await pairUp();
});

it("gives a monitor what was sent before it opened, once and in order, and then what follows", async () => {
  const { name, bystander, send, counts } = await selectiveRoom();
  const steps = [];
  onTestFinished(recallAndListen(bystander.room, name, 0, ({ step }) => steps.push(step)));
  const handshakes = () => Array(counts.sent).fill([0, 1, 2, 3]).flat();
  await until(() => expect(steps).toEqual(handshakes()));
  expect(await send()).toBe(4);
  expect(steps).toEqual(handshakes());
});

it("keeps recent traffic within its limits of count, size and age", () => {
  const recent = new RecentTraffic();
  const add = (length: number) => recent.add({ type: "frame", bytes: new Uint8Array(length) }, 0);
  for (let count = 0; count <= RECENT_LIMITS.messages; count++) add(6);
  expect(recent.kept).toHaveLength(RECENT_LIMITS.messages);
  for (let count = 0; count < 3; count++) add(RECENT_LIMITS.bytes / 2);
  expect(recent.kept).toHaveLength(2);
  recent.add({ type: "goodbye", node: "any" }, RECENT_LIMITS.ms + 1);
  expect(recent.kept).toEqual([]);
});
