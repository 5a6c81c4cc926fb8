import { expect, it } from "vitest";
import { SimulatedEconet } from "../node/simulated-econet.ts";
import { transcribe } from "./transcript.ts";

it.each([7, 3])("gives each finished line once, in MODE %i", async (mode) => {
  const net = new SimulatedEconet();
  const machine = await net.addMachine();
  await machine.run(`MODE ${mode}`);
  const lines = [];
  transcribe(machine.cpu, (_rows, finished) => lines.push(...finished));
  const after = async (text) => (await machine.type(text), await net.clock.advance(2000), lines.splice(0));

  expect(await after("FOO\n")).toEqual([">FOO", "Mistake"]);
  expect([await after("B"), await after("A")]).toEqual([[], []]);
  expect(await after("R\n")).toEqual([">BAR", "Mistake"]);
  const loop = "FOR I=0 TO 59:PRINT I DIV 30:NEXT";
  expect(await after(`${loop}\n`)).toEqual([`>${loop}`, ...Array(30).fill("0"), ...Array(30).fill("1")]);
  expect(await after('INPUT "Name",N$\n')).toEqual(['>INPUT "Name",N$', "Name?"]);
  expect([await after("Je"), await after("ss\n")]).toEqual([[], ["Jess"]]);
});
