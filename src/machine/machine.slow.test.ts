import { gzipSync } from "node:zlib";
import { BBC } from "jsbeeb/src/utils.js";
import { describe, expect, it } from "vitest";
import { MODELS } from "../board/address-decode.ts";
import { readInstalledRom, tokeniserInNode } from "../node/installed-roms.ts";
import { strokeFor } from "./keyboard.ts";
import { fitEconet } from "../jsbeeb/plug-in.ts";
import { startServers } from "../servers/servers.ts";
import { loadProgram, readProgram, runProgram, tokenised } from "./program.ts";
import { checkNetworkRom, SPARE_SLOTS } from "./roms.ts";
import { helpRom } from "./testing/made-up.ts";
import { shown } from "./testing/screens.ts";
import { SimulatedEconet } from "../node/simulated-econet.ts";

const PRINTABLE = String.fromCharCode(...Array.from({ length: 95 }, (_, index) => 32 + index)).replace("`", "£");

describe.each(MODELS)("a %s", (model) => {
  const addMachine = async () => {
    const network = new SimulatedEconet();
    return { network, machine: await network.addMachine({ model }) };
  };

  it("shows the character on each key, however fast they are pressed", async () => {
    const { network, machine } = await addMachine();
    const symbols = `AA${PRINTABLE.replace(/[ a-z]/g, "")}`;
    await machine.run("CLS");
    for (const character of symbols) machine.keyboard.tap(strokeFor(character)!);
    await network.clock.until(() => machine.keyboard.idle);
    await network.clock.advance(50);
    expect(machine.screenText().replaceAll("\n", "")).toBe(`>${symbols}`);
  });

  it("takes typed text whole, through a flush of the keyboard buffer", async () => {
    const { machine } = await addMachine();
    await machine.type(`TIME=0:REPEAT:OSCLI"FX15,1":UNTILTIME>9\r\nCLS\nREM${PRINTABLE}\n`);
    await machine.run("");
    expect(machine.screenText().replace(/\s/g, "")).toBe(`>REM${PRINTABLE.trim()}>>`);
  });

  it("types ESCAPE, and straightens curly quotes", async () => {
    const { machine } = await addMachine();
    await machine.type("REPEAT:UNTIL0\n\x1b");
    expect(await machine.run('P."OK"'.replace('"', "\u201c"))).toMatch(/Escape[^]*OK$/);
  });

  it("gives the text of every mode, in any colours, scrolled, and in shadow memory", async () => {
    const { machine } = await addMachine();
    for (const mode of [0, 1, 2, 3, 4, 5, 6, 129]) {
      await machine.run(`MODE ${mode}:FOR I=1 TO 33:PRINT:NEXT`);
      const line = "FOR I=33 TO 126:COLOUR I MOD 8:COLOUR 128+(I+1) MOD 8:VDU I:NEXT:PRINT";
      expect((await machine.run(line)).replaceAll("\n", "")).toBe(PRINTABLE.trim());
      expect(machine.screenText().split("\n")).toHaveLength(mode === 3 || mode === 6 ? 25 : 32);
    }
  });

  it("prints on the network from the start", async () => {
    const { network, machine } = await addMachine();
    const servers = await network.clock.finish(startServers(network.addRoom()));
    await machine.type("\x02");
    await machine.run('FOR I=1 TO 20:PRINT "LINE ";I:NEXT:VDU 3');
    await network.settle();
    expect(Buffer.from(servers.printouts[0].bytes).toString()).toMatch(/LINE 1\s[^]*LINE 20/);
  });

  it("takes sideways ROMs until its sockets are full", async () => {
    const letters = "STUVWXYZ".slice(0, SPARE_SLOTS[model].length);
    const network = new SimulatedEconet();
    const machine = await network.addMachine({ model, extraRoms: [...letters].map(helpRom) });
    // A Master's list is paged, and SHIFT lets it run on.
    machine.cpu.sysvia.keyDownRaw(BBC.SHIFT);
    await machine.type("*HELP\n");
    await shown(network.clock, machine, model === "B" ? letters : "WXYZSTUV");
    expect(() => machine.addRom(helpRom("A"))).toThrow("every spare socket is full");
    expect(() => machine.addRom(new Uint8Array(32768))).toThrow("32768 bytes long");
  });

  it.each([false, true])(
    "runs a program in place of one that will not stop, and reads it back (tube: %s)",
    async (tube) => {
      const network = new SimulatedEconet();
      const machine = await network.addMachine({ model, tube });
      expect(readProgram(machine)).toBeNull();
      await machine.type("*FX229,1\nREPEAT:UNTIL FALSE\n");
      const program = await tokenised('A$="RAN "\r\nPRINT A$;TOP-PAGE', tokeniserInNode);
      await network.clock.finish(runProgram(machine, program));
      await shown(network.clock, machine, `RAN ${program.length}\n>`);
      expect(readProgram(machine)).toEqual(program);
      const longer = await tokenised(gzipSync(`PRINT "${"LONGER ".repeat(9)}"`), tokeniserInNode);
      await network.clock.finish(loadProgram(machine, longer));
      await machine.type('A$="SET":PRINT A$;TOP-PAGE\n');
      await shown(network.clock, machine, `SET${longer.length}\n>`);
      expect(readProgram(machine)).toEqual(longer);
      await expect(network.clock.finish(runProgram(machine, new Uint8Array(40_000)))).rejects.toThrow(
        "40000 bytes long",
      );
    },
  );
});

describe("bad input", () => {
  it("is refused by name", async () => {
    const machine = await new SimulatedEconet().addMachine();
    await expect(machine.typist.type("10\nP.→")).rejects.toThrow('no key for "→", on line 2');
    expect(() => machine.peek(0x7fff, 2)).toThrow("not all in main RAM");
    expect(() => machine.insertDisc("a.zip", new Uint8Array(999))).toThrow('"a.zip" is not a floppy disc image');
    expect(() => machine.insertDisc("a.ssd", new Uint8Array(900_000))).toThrow("not a floppy disc image");
    expect(() => checkNetworkRom(new Uint8Array(100))).toThrow("100 bytes long");
    expect(() => checkNetworkRom(new Uint8Array(8192))).toThrow("header");
    await expect(fitEconet(machine.cpu)).rejects.toThrow("already has");
    await expect(fitEconet({ ...machine.cpu, NMI: undefined })).rejects.toThrow("has no NMI");
  });
});

describe("the plug-in", () => {
  it("fits another network ROM in place of the stock one", async () => {
    const machine = await new SimulatedEconet().addMachine({ rom: await readInstalledRom("b/DFS-0.9.rom") });
    expect(await machine.run("*HELP")).toMatch(/^DFS 0\.90\s+DFS\s+UTILS\s+OS 1\.20$/);
  });

  it("reports a debugger's stop, and hides its own", async () => {
    const network = new SimulatedEconet();
    const { cpu } = await network.addMachine();
    cpu.reset(false);
    expect(cpu.execute(2_000_000)).toBe(true);
    const { epoch } = cpu.scheduler;
    cpu.scheduler.newTask(() => cpu.stop()).reschedule(1000);
    expect(cpu.execute(2_000_000)).toBe(false);
    expect(cpu.scheduler.epoch - epoch).toBeLessThan(1020);
  });

  it("leaves a machine with no Econet when it is removed, and frees the number", async () => {
    const network = new SimulatedEconet();
    const machine = await network.addMachine();
    machine.econet.remove();
    machine.cpu.reset(true);
    await network.clock.advance(2000);
    expect(machine.screenText()).toMatch(/BBC Computer 32K\s+Acorn DFS/);
    expect((await network.addMachine()).station).toBe(101);
  });
});
