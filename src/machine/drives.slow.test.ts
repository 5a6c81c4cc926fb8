import { toHfe } from "jsbeeb/src/disc-hfe.js";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { seededRandom } from "../base/seeded-random.ts";
import { ssd } from "../formats/testing/images.ts";
import { SimulatedEconet } from "../node/simulated-econet.ts";
import { Floppy } from "./floppy.ts";

const DATA = Array.from({ length: 2000 }, (_, index) => `${index}`.padStart(4)).join("");
const IMAGE = ssd([{ name: "$.LONG", data: DATA }], 400);

/** As an 80-track drive sees a 40-track disc: on every other track. */
function onEvenTracks(bytes: Uint8Array) {
  const [from, to] = [0, 1].map(() => new Floppy({ name: "a.ssd", bytes }).surface);
  for (let place = 0; place < 80; place++) {
    const { pulses2Us } = from.getTrack(false, place >> 1);
    to.getTrack(false, place).pulses2Us.set(pulses2Us.map((pulses) => (place % 2 ? 0 : pulses)));
  }
  return toHfe(to);
}

describe.each([
  ["B", 0xfe80],
  ["Master", 0xfe24],
] as const)("the drives of a %s", (model, registers) => {
  it("step twice for a 40-track disc that was recorded in an 80-track drive, and once for the next", async () => {
    const machine = await new SimulatedEconet().addMachine({ model });
    for (const [name, bytes] of [
      ["a.hfe", onEvenTracks(IMAGE)],
      ["a.ssd", IMAGE],
    ]) {
      await machine.insertDisc(name, bytes);
      machine.poke(0x3000, new Uint8Array(DATA.length));
      await machine.run("*DISC");
      await machine.run("*CAT");
      expect(await machine.run("*LOAD LONG 3000")).toBe("");
      expect(Buffer.from(machine.peek(0x3000, DATA.length)).toString()).toBe(DATA);
    }
  });

  it("carry on whatever is written to their controller", async () => {
    const { cpu } = await new SimulatedEconet().addMachine({ model });
    const complaints = vi.spyOn(console, "log").mockImplementation(() => {});
    onTestFinished(() => complaints.mockRestore());
    const random = seededRandom(1);
    const start = cpu.scheduler.epoch;
    for (let write = 0; write < 2000; write++) {
      cpu.writemem(registers + Math.floor(random() * 8), Math.floor(random() * 256));
      cpu.readmem(registers + Math.floor(random() * 8));
      cpu.scheduler.polltime(1000);
    }
    expect(cpu.scheduler.epoch - start).toBe(2_000_000);
  });
});

it("a Master carries on after the 1770's immediate interrupt", async () => {
  const machine = await new SimulatedEconet().addMachine({ model: "Master" });
  await machine.insertDisc("a.ssd", IMAGE);
  expect(await machine.run("?&FE24=5:?&FE28=&D8:PRINT 6*7")).toMatch(/^ *42$/);
  await machine.run("*DISC");
  expect(await machine.run("*CAT")).toContain("LONG");
});
