import { expect, it } from "vitest";
import { SimulatedEconet } from "../../node/simulated-econet.ts";
import { discWith } from "../edits/testing/discs.ts";
import { pattern } from "../testing/client.ts";
import { exportSsd } from "./dfs-writer.ts";

it.each(["B", "Master"] as const)("writes a floppy that a %s's own DFS reads, and can add to", async (model) => {
  const disc = await discWith({ "Game.!BOOT": "CHAIN\r" });
  const code = pattern(1000);
  await disc.apply([
    { type: "file", path: ["Game", "Big"], bytes: pattern(70_000, 1), load: 0xffff1900, exec: 0x12345 },
    { type: "file", path: ["Game", "Empty"], bytes: new Uint8Array(0) },
    { type: "file", path: ["Game", "L", "LongerName"], bytes: code, load: 0xffff3000, exec: 0xffff3001, access: 0x1c },
    { type: "file", path: ["Game", "Typed"], bytes: code, load: 0xfffffb12, exec: 0x9abcdef0 },
  ]);
  const notices = [];
  const image = await exportSsd(disc, { parent: [], names: ["Game"] }, { notify: (text) => notices.push(text) });
  expect(notices).toEqual([
    "L.LongerName is called L.LongerN on the floppy",
    "Typed has lost the top of its addresses, as DFS keeps 18 bits",
  ]);

  const net = new SimulatedEconet();
  const machine = await net.addMachine({ model });
  await net.clock.finish(machine.insertDisc("game.ssd", image));
  await machine.run("*DISC");
  expect(await machine.run("*CAT")).toMatch(/^Game[^]*Option 3 \(EXEC\)/);
  expect(await machine.run("*SAVE New 4000+400")).toBe("");
  expect((await machine.run("*INFO *.*")).split("\n").map((line) => line.replace(/ +/g, " "))).toEqual([
    expect.stringMatching(/^\$\.New \w+ \w+ 000400 11D$/),
    "$.Typed FFFB12 FFDEF0 0003E8 119",
    "L.LongerN L FF3000 FF3001 0003E8 115",
    "$.Empty 000000 000000 000000 115",
    "$.Big FF1900 012345 011170 003",
    "$.!BOOT 000000 000000 000006 002",
  ]);
  expect(await machine.run("*LOAD L.LongerN")).toBe("");
  expect(machine.peek(0x3000, code.length)).toEqual(code);
});

it("refuses what a floppy cannot hold", async () => {
  const many = Array.from({ length: 32 }, (_, n) => [`Many.F${n}`, "x"]);
  const disc = await discWith({
    ...Object.fromEntries(many),
    Fits: "x".repeat(798 * 256),
    Over: "x".repeat(798 * 256 + 1),
  });
  const write = (name: string) => exportSsd(disc, { parent: [], names: [name] });
  await expect(write("Many")).rejects.toThrow("at most 31 files");
  await expect(write("Over")).rejects.toThrow("at most 200 KB");
  expect(await write("Fits")).toHaveLength(204_800);
});
