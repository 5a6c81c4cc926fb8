// Plays typewriter.bas on two real machines with no browser, and loses packets on purpose. Run it with `node --test`.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { SimulatedEconet } from "jsbeeb-econet/headless";

const [DATA, FINAL_ACK] = [2, 3];

test("each key arrives once, whichever frame is lost", async () => {
  const net = new SimulatedEconet();
  const writer = await net.addMachine({ station: 101 });
  const reader = await net.addMachine({ station: 102, model: "Master" });
  const listing = await readFile(new URL("typewriter.bas", import.meta.url));
  for (const machine of [writer, reader]) await machine.runProgram(listing);
  await net.clock.until(() => reader.screenText().includes("Type to station 101"));

  for (const [key, step] of [
    ["A", DATA],
    ["B", FINAL_ACK],
  ]) {
    writer.room.armFault("drop", step);
    await writer.type(key);
    await net.clock.until(() => reader.screenText().trimEnd().endsWith(key));
    await net.clock.advance(500);
  }

  const rows = net.trace().filter((row) => row.includes("101 → 102"));
  console.log(rows.join("\n"));
  assert.equal(rows.filter((row) => /dropped/i.test(row)).length, 2);
  assert.equal(reader.screenText().trimEnd().split("\n").at(-1), "AB");
});
