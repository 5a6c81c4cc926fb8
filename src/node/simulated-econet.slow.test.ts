import { decode } from "fast-png";
import { expect, it } from "vitest";
import { MODELS } from "../board/address-decode.ts";
import { SimulatedEconet } from "./simulated-econet.ts";

function coloursIn(png) {
  const { data, width, height } = decode(png);
  expect([width, height]).toEqual([784, 544]);
  return [...new Set(new Uint32Array(data.slice().buffer))].map((colour) => colour.toString(16)).sort();
}

it.each(MODELS)("a headless %s takes programs, gives them back, and shows its screen", async (model) => {
  const net = new SimulatedEconet();
  const machine = await net.addMachine({ model });
  expect(await machine.readProgram()).toBeNull();
  expect(coloursIn(await machine.screenPicture()).at(-1)).toMatch(/^ff([ef].)\1\1$/);

  await machine.loadProgram("MODE 129:VDU 23;8202;0;0;0;:GCOL 0,1:MOVE 900,0:PLOT 85,0,900\nREPEAT UNTIL FALSE");
  const program = await machine.readProgram();
  await machine.runProgram("PRINT 6*7");
  await net.clock.until(() => machine.screenText().includes("42"));
  await machine.runProgram(program);
  await net.clock.advance(1000);
  expect(coloursIn(await machine.screenPicture())).toEqual(["ff000000", "ff0000ff"]);
  await expect(machine.runProgram(7)).rejects.toThrow(/^program must be/);
});

it("traces the traffic, and shows it with the screens when a wait times out", async () => {
  const net = new SimulatedEconet();
  const [machine, script] = [await net.addMachine(), await net.addStation({ station: 7 })];
  expect(net.trace()).toEqual([]);
  await net.clock.finish(script.send({ to: 101, port: 0x55, data: [1] }, { retryForMs: 0 }));
  expect(net.trace()).toEqual([expect.stringMatching(/7 → 101 +&55 +Not listening/)]);
  const scene = /Station 101:\n[^]*BASIC[^]*The latest traffic:\n1 .*7 → 101/;
  await expect(net.clock.until(() => false, 10)).rejects.toThrow(scene);
  await expect(machine.run("REPEAT UNTIL 0", 500)).rejects.toThrow(scene);
});
