import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { SR2 } from "../adlc/registers.ts";
import { starterChangesInNode } from "../node/build-demos.ts";
import { startServers } from "../servers/servers.ts";
import { SimulatedEconet, type SimulatedMachine } from "../node/simulated-econet.ts";
import { notify, transmit } from "../jsbeeb/testing/basic-lines.ts";
import { CLEAN_LINE } from "../wire/message.ts";
import { exportText } from "./capture/text-capture.ts";
import { History } from "./history.ts";
import { bitsSetIn, collapseRepeats } from "./registers.ts";
import { mode3Text } from "./testing/mode3-text.ts";
import { summaries } from "./testing/traffic.ts";

/** Sends 16 bytes to port &55 of station 112, once, and prints the ROM's result. */
const TRANSMIT = transmit(112, 16);

async function watchedNetwork(contents = []) {
  const net = new SimulatedEconet();
  const [room, history] = [net.addRoom(), new History()];
  history.watch(room);
  await net.clock.finish(startServers(net.addRoom(), { contents }));
  return { net, room, history };
}

describe.each(["B", "Master"] as const)("a real %s", (model) => {
  let network: Awaited<ReturnType<typeof watchedNetwork>>;
  let machine: SimulatedMachine;
  let script: Awaited<ReturnType<SimulatedEconet["addStation"]>>;

  beforeAll(async () => {
    network = await watchedNetwork();
    machine = await network.net.addMachine({ model });
    script = await network.net.addStation({ station: 112 });
    script.listen(0x55, () => {});
  });

  async function watch(line: string) {
    const { net, history } = network;
    await net.settle();
    history.clear();
    const printed = await machine.run(line);
    await net.settle();
    return { printed, verdicts: history.transactions().map(({ verdict }) => verdict.text), said: summaries(history) };
  }

  test("logs on with no failed row", async () => {
    await watch("*I AM GUEST");
    expect(network.history.transactions().filter(({ verdict }) => verdict.kind === "failed")).toEqual([]);
  });

  test.each([
    ["*I AM GUEST", ["I AM GUEST", "Logged on: URD &01, CSD &02, library &04, boot option off (I AM GUEST)"]],
    ['*PASS "" SECRET', ["PASS ******"]],
    ["*I AM GUEST SECRET", ["I AM GUEST ******"]],
    ["*I AM GUEST :\nSECRET", ["I AM GUEST ******"]],
    ["*SAVE T 3000+100", ["Data for SAVE T: 256 bytes at &0000", "Done: WR/, 2026-01-01 (SAVE T)"]],
    ["*LOAD T", ["OK: load &00003000, exec &00003000, 256 bytes, WR/, 2026-01-01 (LOAD T)", "Done (LOAD T)"]],
    ["*LOAD NONE", ["Error &D6 Not found (LOAD NONE)"]],
    ["*CAT", ["OK: 1 object: T (Examine the current directory from entry 0)"]],
    ['F=OPENOUT"D":BPUT#F,65:CLOSE#F', ["OPENOUT D", "BPUT &41 to handle &08", "CLOSE handle &08"]],
    [
      'OSCLI"FX5,4":VDU2,1,72,1,73,3',
      ["Start of print job", "End of print job, 2 bytes: HI", "Printer is ready for more"],
    ],
    [notify(112, "A"), ['Notify "A"']],
  ])("has %j put into words", async (line, expected) => {
    const stop = script.listen(0, () => {});
    const { said } = await watch(line);
    stop();
    expect(said).toEqual(expect.arrayContaining(expected));
    expect(said.join()).not.toContain("SECRET");
  });

  test.each([
    ["corrupt", undefined, "42", "CRC error"],
    ["corrupt", 3, "41", "CRC error"],
    ["drop", undefined, "42", "Dropped"],
    ["drop", 2, "41", "Dropped"],
    ["collide", undefined, "41", "Collision"],
  ] as const)("feels the fault %s at step %s as &%s, once", async (fault, step, result, verdict) => {
    network.room.armFault(fault, step);
    expect(await watch(TRANSMIT)).toMatchObject({ printed: result, verdicts: [verdict] });
    expect(await watch(TRANSMIT)).toMatchObject({ printed: "0", verdicts: ["OK"] });
  });

  test("reads ERR from SR2 when a frame is corrupted, as the inspector shows", async () => {
    const statusBits = async () => {
      await network.net.clock.finish(script.immediate(machine.station, 0x88, undefined, undefined, { retryForMs: 0 }));
      const { recent } = await network.net.clock.finish(machine.econet.inspect());
      const latest = recent.filter(({ cycle }) => cycle > recent.at(-1).cycle - 4000);
      return collapseRepeats(latest).flatMap(({ register, value }) => bitsSetIn(register, value));
    };
    await network.net.clock.advance(10);
    expect(await statusBits()).not.toContain("ERR");
    network.room.armFault("corrupt");
    await network.net.clock.advance(10);
    expect(await statusBits()).toContain("ERR");
  });

  test("is inspected as it is now, with its last access counted", async () => {
    await watch(TRANSMIT);
    const { gateOpen, recent } = await network.net.clock.finish(machine.econet.inspect());
    expect([gateOpen, recent.at(-1).register]).toEqual([true, "INTON"]);
  });

  test.each([
    [{ jammed: true }, "40", /^Line jammed$/i],
    [{ clockStopped: true }, "43", /^No clock$/i],
  ])("feels %o as &%s, until it is switched off", async (conditions, result, error) => {
    network.room.setConditions(conditions);
    expect((await watch(TRANSMIT)).printed).toBe(result);
    expect((await watch("*LOAD T")).printed).toMatch(error);
    const { sr2 } = await network.net.clock.finish(machine.econet.inspect());
    expect(sr2 & (SR2.DCD | SR2.IDLE)).toBe(conditions.jammed ? 0 : SR2.DCD);
    network.room.setConditions(CLEAN_LINE);
    expect((await watch("*LOAD T")).printed).toBe("");
  });

  test("feels added delay on its own clock, once for each frame", async () => {
    const centiseconds = async () => Number((await watch(`TIME=0:${TRANSMIT.replace("~R%", "TIME+R%*100")}`)).printed);
    expect(await centiseconds()).toBeLessThan(10);
    network.room.setConditions({ delayMs: 100 });
    expect(Math.round((await centiseconds()) / 10)).toBe(4);
    network.room.setConditions(CLEAN_LINE);
  });
});

test("Acorn's NETMON shows other stations' frames only on a promiscuous station", async () => {
  const { net } = await watchedNetwork(await starterChangesInNode());
  const [talker, watcher] = [await net.addMachine(), await net.addMachine()];
  const manual = readFileSync(new URL("../../docs/monitor.md", import.meta.url), "utf8");
  await watcher.type(/```\n([^`]*\*NETMON\n)```/.exec(manual)[1]);
  await net.clock.advance(500);
  const screenAfterLogon = async () => {
    await talker.run("*I AM SYST");
    await net.clock.advance(300);
    return mode3Text((address) => watcher.cpu.readmem(address));
  };
  expect(await screenAfterLogon()).toBe("ECONET MONITOR 102");
  watcher.econet.promiscuous = true;
  // NETMON prints v before the last byte of a frame whose CRC is good, and i when the line goes idle.
  expect(await screenAfterLogon()).toMatch(/^FE00650080v99 6500FEv00 FE006500900001020449204\w+v0D 6500FEv00 i$/m);
});

test("watching and inspecting change no frame, no time and no cycle", async () => {
  const session = async (watched: boolean) => {
    const { net, history } = await watchedNetwork();
    const machine = await net.addMachine();
    const inspectOften = () => net.clock.after(3, () => void machine.econet.inspect().then(inspectOften));
    if (watched) {
      new History().watch(net.addRoom());
      inspectOften();
    }
    for (const line of ["*I AM GUEST", "*SAVE T 3000+400", "*LOAD T"]) await machine.run(line);
    const { recent } = await net.clock.finish(machine.econet.inspect());
    return [exportText(history.transactions()), recent];
  };
  const unwatched = await session(false);
  expect(unwatched[0]).toContain("Done (LOAD T)");
  expect(await session(true)).toEqual(unwatched);
});
