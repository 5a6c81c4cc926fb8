import { describe, expect, it } from "vitest";
import { Station } from "../../econet/station.ts";
import { classroom } from "./testing/classroom.ts";

const discsReply = (...names: string[]) =>
  Buffer.from(`\x0a\0${String.fromCharCode(names.length)}${names.map((name) => `\0${name.padEnd(16)}`).join("")}`);

describe.each([
  ["B", false],
  ["Master", true],
] as const)("on a %s, with a second processor: %s", (model, tube) => {
  it("*STATIONS and *FSLIST list the network, and leave the program alone", async () => {
    const { net } = await classroom();
    const machine = await net.addMachine({ model, tube });
    const stationAt = async (station: number, type: number[]) =>
      new Station(await net.clock.finish(net.addRoom().claimStation({ station })), Uint8Array.of(...type, 0, 1));
    await stationAt(1, [15, 0]);
    await stationAt(20, [5, 0]);
    await stationAt(100, [8, 0]);
    const other = await stationAt(9, [0xee, 0xee]);
    other.listen(0x99, ({ from, data }) => {
      expect([...data.subarray(1, 6)]).toEqual([14, 0, 0, 0, 0]);
      void other.send({ to: from, port: data[0], data: discsReply("First", "Sixteen-letters!") });
    });
    await machine.run("*I AM GUEST");
    await machine.run("10PRINT 42");
    expect((await machine.run("*STATIONS")).split("\n")).toEqual([
      "Stn Machine",
      "  1 Risc PC",
      "  9 Type &EEEE",
      " 20 Master 128",
      "100 Type &0008",
      `101 ${model === "B" ? "BBC Micro" : "Master 128"} (you)`,
      "235 BBC Micro (printer)",
      "254 BBC Micro (files)",
    ]);
    const [heading, ...servers] = (await machine.run("*FSLIST")).split(/\n(?= +\d)/);
    expect([heading, ...servers.sort()]).toEqual([
      "Net.Stn Discs",
      "  0.009 First\n        Sixteen-letters!",
      "  0.254 Econet",
    ]);
    expect(await machine.run("RUN")).toBe("42");
    expect(await machine.run("*CAT")).toContain("GUEST");
  });
});
