import { describe, expect, it } from "vitest";
import { seededRandom } from "../base/seeded-random.ts";
import { MODELS } from "../board/address-decode.ts";
import { SimulatedEconet } from "../node/simulated-econet.ts";
import { startServers } from "../servers/servers.ts";
import { blankImage, currentImage } from "./floppy-image.ts";
import { Floppy } from "./floppy.ts";
import { decodeMachine, encodeMachine, saveMachine } from "./saved-machine.ts";
import { helpRom } from "./testing/made-up.ts";

/** Saves the machine as bytes, and puts a new one in its place. */
async function replace(net, machine) {
  const file = encodeMachine(saveMachine(machine, machine.econet), 1);
  const floppies = machine.drives.floppies.map((floppy) => floppy && new Floppy(currentImage(floppy)));
  machine.switchOff();
  await net.settle();
  const next = await net.addSavedMachine(await decodeMachine(file), floppies);
  next.start();
  return next;
}

describe.each(MODELS)("a saved %s", (model) => {
  it("carries on with its second processor, sideways memory and network", async () => {
    const net = new SimulatedEconet();
    await net.clock.finish(startServers(net.addRoom()));
    let machine = await net.addMachine({ model, tube: true, extraRoms: [helpRom("Q")] });
    const bank = machine.cpu.romOffset + 4 * 0x4000;
    machine.cpu.ramRomOs[bank + 0x1234] = 77;
    await machine.type("S=0:FOR I=1 TO 300:S=S+I:VDU 46:NEXT\n");
    for (let times = 0; times < 3; times++) {
      const endMs = machine.emulatedMs + 35;
      await net.clock.until(() => machine.emulatedMs > endMs);
      expect(machine.atPrompt).toBe(false);
      machine = await replace(net, machine);
    }
    expect(await machine.run("CLS:PRINT S")).toBe("45150");
    expect(machine.cpu.ramRomOs[bank + 0x1234]).toBe(77);
    expect(await machine.run('OSCLI"HELP X":PRINT')).toContain("Q");
    await machine.run("*I AM GUEST");
    expect(await machine.run('!&3000=12345678:OSCLI"SAVE X 3000+300":OSCLI"LOAD X 4000":PRINT !&4000')).toBe(
      "12345678",
    );
  });

  it("goes on reading an ADFS floppy, and has its program after BREAK", async () => {
    const net = new SimulatedEconet();
    let machine = await net.addMachine({ model });
    await machine.insertDisc("a.adl", blankImage("ADFS").bytes);
    machine.pressBreak();
    machine = await replace(net, machine);
    for (const line of ["*ADFS", "10 REM kept", 'SAVE "P"', "NEW"]) await machine.run(line);
    await machine.type('LOAD "P"\n');
    machine = await replace(net, machine);
    expect(await machine.run("LIST")).toBe("10 REM kept");
    machine.pressBreak();
    await net.clock.until(() => machine.atPrompt);
    await machine.run("OLD");
    expect(await machine.run("LIST")).toBe("10 REM kept");
  });
});

describe("a saved machine's bytes", async () => {
  const net = new SimulatedEconet();
  const machine = await net.addMachine({ model: "Master" });
  await machine.run("*CONFIGURE MODE 3");
  const saved = saveMachine(machine, machine.econet);
  const file = encodeMachine(saved);
  const withState = (changes) => encodeMachine({ ...saved, state: { ...saved.state, ...changes } }, 1);
  const open = async (bytes) => new SimulatedEconet().addSavedMachine(await decodeMachine(bytes));

  it("are few, and give the same machine", async () => {
    expect(file.length).toBeLessThan(5000);
    const copy = await open(file);
    expect(encodeMachine(saveMachine(copy, copy.econet))).toEqual(file);
    expect(copy.cpu.cmos.store[24] & 7).toBe(3);
  });

  it("open in a jsbeeb that has more fields, or fewer", async () => {
    const copy = await open(withState({ adc: undefined, laterDevice: { on: true } }));
    expect(copy.screenText()).toBe(machine.screenText());
  });

  it("are refused when cut short, altered or newer", async () => {
    const random = seededRandom(1);
    for (let times = 0; times < 40; times++) {
      const at = 18 + Math.floor(random() * (file.length - 30));
      await expect(decodeMachine(file.subarray(0, at))).rejects.toThrow("damaged");
      await expect(decodeMachine(file.with(at, file[at] ^ 0x55))).rejects.toThrow("damaged");
    }
    await expect(decodeMachine(file.with(7, 2))).rejects.toThrow("newer");
    await expect(decodeMachine(new Uint8Array(9))).rejects.toThrow("not a saved machine");
  });

  it.each([
    ["too much memory", { ram: new Uint8Array(2 << 20) }],
    ["too little memory", { ram: new Uint8Array(9) }],
    ["text for a number", { pc: "7" }],
    ["a timer that would never finish", { sysvia: { t1l: -4 } }],
  ])("are refused with %s", async (_, changes) => {
    await expect(open(withState(changes))).rejects.toThrow("The saved machine is damaged");
  });
});
