import { describe, expect, it, vi } from "vitest";
import { Lifetime } from "../base/lifetime.ts";
import { seededRandom } from "../base/seeded-random.ts";
import { FUZZ_RUNS } from "../base/testing/fuzz.ts";
import { restoreNetwork } from "../node/restore-network.ts";
import { ownerOf } from "../servers/servers.ts";
import { pauseNetwork } from "./quiet-moment.ts";
import { busyNetwork, isOver, outcomeOf } from "./testing/busy-network.ts";

vi.mock("../node/starter-files.ts", () => ({ starterFiles: async () => [] }));

const CASES = [
  { name: "a Model B and a Master", models: [{}, { model: "Master" }], bus: {} },
  {
    name: "a Master and a second processor, far apart",
    models: [{ model: "Master" }, { tube: true }],
    bus: { delayMs: 2, jitterMs: 3 },
  },
];

/** One, except in `npm run fuzz`. */
const RUNS = Array.from({ length: Math.ceil(FUZZ_RUNS / 50_000) }, (_, run) => {
  const seed = Number(process.env.FUZZ_SEED ?? 1) + run;
  return { seed, ...CASES[(seed - 1) % CASES.length] };
});

describe.each(RUNS)("$name, with seed $seed,", ({ seed, models, bus }) => {
  let undisturbed;
  const expected = () =>
    (undisturbed ??= busyNetwork(models, bus).then(async (network) => {
      await network.net.clock.until(() => isOver(network));
      const outcome = await outcomeOf(network);
      for (const screen of outcome.screens) expect(screen).toMatch(/Sum \d+/);
      expect(Object.keys(outcome.files)).toHaveLength(14);
      expect(outcome.printouts).toHaveLength(1);
      return outcome;
    }));

  it("end with every byte the same, however often they are saved and restored", async () => {
    const random = seededRandom(seed);
    let network = await busyNetwork(models, bus);
    let restores = 0;
    for (; !isOver(network) && restores < 200; restores++) {
      await network.net.clock.advance(random() * 330);
      const file = await network.net.save(network.servers);
      network = await restoreNetwork(file, { ...bus, seed: restores });
    }
    expect(restores).toBeGreaterThan(10);
    expect(await outcomeOf(network)).toEqual(await expected());
  });

  it("do so too when they are paused for longer than anybody waits", async () => {
    const random = seededRandom(seed);
    const network = await busyNetwork(models, bus);
    const { clock } = network.net;
    const machines = network.machines.map((machine) => ({ machine, econet: machine.econet }));
    const times = () => machines.map(({ machine }) => machine.emulatedMs);
    for (let pauses = 0; !isOver(network) && pauses < 200; pauses++) {
      await clock.advance(random() * 600);
      const pause = new Lifetime();
      await clock.finish(pauseNetwork({ machines, clock, transitMs: 6, servers: ownerOf(network.servers) }, pause));
      const before = times();
      await clock.advance(pauses % 5 === 1 ? 45_000 : 100);
      expect(times()).toEqual(before);
      pause.end();
    }
    expect(await outcomeOf(network)).toEqual(await expected());
  });
});
