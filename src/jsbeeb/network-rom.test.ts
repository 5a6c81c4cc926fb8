import { expect, it } from "vitest";
import { Machine } from "../machine/machine.ts";
import { loadRoms } from "../machine/roms.ts";
import { readInstalledRom } from "../node/installed-roms.ts";
import { SimulatedNetwork } from "../wire/simulated-network.ts";
import { lendNetworkRom, needsNetworkRom } from "./network-rom.ts";
import { fitEconet } from "./plug-in.ts";

it("gives a Master its network vector back with the lent ROM", async () => {
  const network = new SimulatedNetwork();
  const roms = await loadRoms("Master", readInstalledRom);
  const machine = new Machine({ model: "Master", roms });
  const { cpu } = machine;
  const socket = cpu.ramRomOs.subarray(cpu.romOffset + 8 * 0x4000).subarray(0, 0x4000);
  const anfs = socket.slice();
  socket.fill(0);
  const vectorAfterStarting = async () => {
    cpu.reset(true);
    for (let field = 0; field < 100; field++) await network.clock.finish(Promise.resolve(cpu.execute(40_000)));
    return machine.peek(0x224, 2);
  };
  expect(needsNetworkRom(cpu)).toBe(true);
  const before = await vectorAfterStarting();

  await network.clock.finish(fitEconet(cpu, { room: network.addRoom() }));
  const takeBack = lendNetworkRom(cpu, anfs);
  expect(await vectorAfterStarting()).not.toEqual(before);
  cpu.reset = () => {}; // A restart would set every vector.
  takeBack();
  expect(machine.peek(0x224, 2)).toEqual(before);
});
