// A process of its own for each kind of machine, so that one kind's compiled code cannot slow another's.
// It prints how many ms its quickest emulated second took, at the BASIC prompt.

import { CYCLES_PER_MS } from "../../src/board/window.ts";
import { fitEconet } from "../../src/jsbeeb/plug-in.ts";
import { SimulatedNetwork } from "../../src/wire/simulated-network.ts";
import { quietly, stockMachine } from "./baseline.ts";

const SECONDS = 12;
const SLICE_MS = 10;

const kind = process.argv[2];
const quickestMs = await quietly(async () => {
  const cpu = await stockMachine(kind === "built-in");
  if (kind === "board") {
    const network = new SimulatedNetwork();
    await network.clock.finish(fitEconet(cpu, { room: network.addRoom() }));
  }
  const times = Array.from({ length: SECONDS }, () => {
    const startMs = performance.now();
    for (let ms = 0; ms < 1000; ms += SLICE_MS) cpu.execute(SLICE_MS * CYCLES_PER_MS);
    return performance.now() - startMs;
  });
  return Math.min(...times.slice(2));
});
console.log(quickestMs);
