import { expect, it } from "vitest";
import { startServers } from "../../fileserver/servers.ts";
import { SimulatedEconet } from "../../jsbeeb/simulated-econet.ts";
import { Star } from "./testing/star.ts";

const [START, LENGTH] = [0x3000, 0x4000];
const pattern = (seed) => Uint8Array.from({ length: LENGTH }, (_, i) => (i * seed) ^ (i >> 8));

async function guestMachine(model, delayMs) {
  const net = new SimulatedEconet();
  await net.clock.finish(startServers(net.addRoom()));
  const guest = await new Star(net).addGuest({ delayMs });
  const machine = await net.addMachine({ model, room: guest.addRoom() });
  const save = (bytes) => (machine.poke(START, bytes), machine.run("*SAVE BIG 3000+4000", 200_000));
  const load = async () => {
    machine.poke(START, new Uint8Array(LENGTH));
    expect(await machine.run("*LOAD BIG")).toBe("");
    return machine.peek(START, LENGTH);
  };
  return { net, guest, machine, save, load };
}

it("a guest's BBC B is no system user, and at a 100 ms round trip loads 16 KB within 2.5 simulated seconds", async () => {
  const { net, machine, save, load } = await guestMachine("B", 50);
  expect(await machine.run("*I AM SYST")).toMatch(/password/i);
  expect([await machine.run("*I AM GUEST"), await save(pattern(3))]).toEqual(["", ""]);
  const startMs = net.clock.elapsedMs;
  expect(await load()).toEqual(pattern(3));
  console.log(net.clock.elapsedMs - startMs);
  expect(net.clock.elapsedMs - startMs).toBeLessThan(2500);
}, 120_000);

it.each(["B", "Master"])("a %s whose link goes silent mid-save gets an error, and the old file is whole", async (model) => {
  const { net, guest, machine, save, load } = await guestMachine(model, 5);
  await machine.run("*I AM GUEST");
  await save(pattern(3));
  const stop = net.addRoom().traffic.add(({ step, bytes }) => {
    if (step === 2 && bytes.length > 100) guest.near.cut = guest.far.cut = true;
  });
  const startMs = net.clock.elapsedMs;
  const said = await save(pattern(5));
  console.log(said, net.clock.elapsedMs - startMs);
  expect(said).toMatch(/not listening|no reply|net error|not present/i);
  stop();
  await guest.connect();
  expect(await load()).toEqual(pattern(3));
  expect([await save(pattern(7)), await load()]).toEqual(["", pattern(7)]);
}, 120_000);
