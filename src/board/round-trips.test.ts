import { expect, it } from "vitest";
import { BUFFER, openReceive, pattern, transmit } from "../jsbeeb/testing/basic-lines.ts";
import { addPair } from "../jsbeeb/testing/pairs.ts";
import { SimulatedEconet } from "../node/simulated-econet.ts";
import { startServers } from "../servers/servers.ts";
import { makeBoardsPatient } from "./testing/patient-boards.ts";

it("a small handshake costs each side at most 10 round trips, once there has been one", async () => {
  const { a, b } = await addPair(["B", "Master"]);
  const counts = () => Promise.all([a, b].map(async ({ econet }) => (await econet.inspect()).roundTrips));
  const costs = [];
  for (const length of [1, 1, 6]) {
    a.poke(BUFFER, pattern(length, costs.length));
    await b.run(openReceive(length));
    const before = await counts();
    expect(await a.run(transmit(102, length))).toBe("0");
    expect(b.peek(BUFFER, length)).toEqual(pattern(length, costs.length));
    costs.push(Math.max(...(await counts()).map((count, side) => count - before[side])));
  }
  expect(Math.max(...costs.slice(1))).toBeLessThanOrEqual(10);
});

it("a patient board costs a BGET 5 round trips, and the machine none of its own time", async () => {
  makeBoardsPatient([102]);
  const network = new SimulatedEconet();
  const { clock } = network;
  await clock.finish(startServers(network.addRoom()));
  const [prompt, patient] = [await network.addMachine(), await network.addMachine()];
  const read = async (machine, bytes: number) => {
    await machine.type(`FORI%=1TO${bytes}:B%=BGET#F%:NEXT`);
    const look = async () => [(await machine.econet.inspect()).roundTrips, machine.emulatedMs, clock.elapsedMs];
    const before = await look();
    await machine.run("");
    const [trips, emulatedMs, wallMs] = (await look()).map((count, at) => (count - before[at]) / bytes);
    return { trips, emulatedMs, wallMs };
  };
  for (const machine of [prompt, patient]) {
    for (const line of ["*I AM GUEST", `*SAVE F${machine.station} 8000+100`, `F%=OPENIN"F${machine.station}"`])
      await machine.run(line);
    await read(machine, 5);
  }
  const [usual, saved] = [await read(prompt, 100), await read(patient, 100)];
  expect(saved.trips).toBeLessThan(5.1);
  expect(saved.emulatedMs).toBeLessThanOrEqual(usual.emulatedMs);

  // Its patience runs out, so the machine keeps time however slow the server is.
  network.bus.options.delayMs = 100;
  const slow = await read(patient, 3);
  expect(slow.emulatedMs / slow.wallMs).toBeGreaterThan(0.95);
});
