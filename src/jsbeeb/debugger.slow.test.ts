import { describe, expect, it } from "vitest";
import { MODELS } from "../board/address-decode.ts";
import { Immediate } from "../econet/frame.ts";
import { pattern } from "./testing/basic-lines.ts";
import { debuggedNetwork, NMI_HANDLER } from "./testing/debugged-network.ts";
import { asLaterCore } from "./testing/later-core.ts";

const CORES = [
  ...MODELS.map((model) => ({ model, core: "jsbeeb 1.13", alter: undefined })),
  { model: "B", core: "a later interface", alter: asLaterCore },
];
const askType = (script, retryForMs = 0) =>
  script.immediate(101, Immediate.machineType, undefined, undefined, { retryForMs });

describe.each(CORES)("the debugger of a $model on $core", ({ model, alter }) => {
  it("stops in the NMI handler, and steps through a whole exchange one instruction at a time", async () => {
    const { clock, host, cpu, script } = await debuggedNetwork(model, alter);
    let answer;
    void askType(script).then((result) => (answer = result));
    await host.runTo(NMI_HANDLER);
    expect(cpu.pc).toBe(NMI_HANDLER);
    expect(host.econet.paused).toBe(true);

    let instructions = 0;
    cpu.debugInstruction.add(() => void instructions++);
    host.step();
    for (let steps = 1; !answer; steps++) {
      expect(steps).toBeLessThan(3000);
      const before = instructions;
      host.step();
      const { epoch } = cpu.scheduler;
      await clock.advance(0.5);
      expect([instructions - before, cpu.scheduler.epoch]).toEqual([1, epoch]);
    }
    expect(answer.outcome).toBe("ok");
    expect(await host.econet.inspect()).toMatchObject({ mismatches: 0 });
  });

  it("hits a breakpoint in the handler each time that it is passed", async () => {
    const { clock, host, cpu, script } = await debuggedNetwork(model, alter);
    let [passes, stops, answer] = [0, 0, undefined];
    cpu.debugRead.add((address) => void (address === 0xfffa && passes++));
    cpu.debugInstruction.add((pc) => pc === NMI_HANDLER);
    void askType(script).then((result) => (answer = result));
    for (; ; stops++) {
      await clock.until(() => !host.running || answer);
      if (host.running) break;
      expect(cpu.pc).toBe(NMI_HANDLER);
      host.go();
    }
    expect(answer.outcome).toBe("ok");
    await clock.advance(40);
    expect(stops).toBeGreaterThan(2);
    expect(stops + (host.running ? 0 : 1)).toBe(passes);
  });

  it("runs and sends nothing while paused, refuses its peers at once, and then carries on", async () => {
    const { clock, host, cpu, script, sent } = await debuggedNetwork(model, alter);
    host.stop();
    host.step();
    const { epoch } = cpu.scheduler;
    expect((await clock.finish(askType(script), 50)).outcome).toBe("not-listening");
    script.broadcast(0x55, new Uint8Array(8));
    await clock.advance(5000);
    expect([cpu.scheduler.epoch, sent]).toEqual([epoch, []]);
    host.go();
    expect((await clock.finish(askType(script, 100))).outcome).toBe("ok");
  });

  it("reads the registers, in the middle of a frame, without changing them", async () => {
    const { clock, host, cpu, script } = await debuggedNetwork(model, alter);
    const data = pattern(64);
    const poked = script.immediate(101, Immediate.poke, Uint8Array.of(0, 0x30, 255, 255, 64, 0x30, 255, 255), data);
    for (let interrupts = 0; interrupts < 16; interrupts++) {
      await host.runTo(NMI_HANDLER);
      const before = await host.econet.inspect();
      expect([cpu.peekmem(0xfea0), cpu.peekmem(0xfea1)]).toEqual([before.sr1, before.sr2]);
      for (const address of [0xfe18, 0xfe38, 0xfea0, 0xfea1, 0xfea2, 0xfea3]) {
        cpu.peekmem(address);
        cpu.readmem(address);
      }
      expect({ ...(await host.econet.inspect()), roundTrips: 0 }).toEqual({ ...before, roundTrips: 0 });
    }
    host.go();
    expect((await clock.finish(poked)).outcome).toBe("ok");
    expect(host.machine.peek(0x3000, 64)).toEqual(data);
  });

  it("keeps the preview of a rewind off the network", async () => {
    const { clock, disc, host, cpu, sent } = await debuggedNetwork(model, alter);
    await host.type("*DELETE KEEP\n");
    const asReturnWasPressed = cpu.snapshotState();
    await host.run("*SAVE KEEP 3000+100");
    host.stop();
    const present = cpu.snapshotState();
    sent.length = 0;
    host.preview(asReturnWasPressed);
    await clock.advance(1000);
    host.preview(present);
    host.go();
    await clock.advance(1000);
    expect(sent).toEqual([]);
    expect(await disc.read(["GUEST", "KEEP"])).toHaveLength(0x100);
    expect(await host.run("*INFO KEEP")).toContain("000100");
  });

  it("takes the board's set-up from a state, even one of the very moment that the machine is at", async () => {
    const { cpu, host } = await debuggedNetwork(model);
    const { econetBoard, ...state } = cpu.snapshotState();
    cpu.writemem(0xfea0, 0xc0);
    cpu.restoreState({ ...state, econetBoard });
    expect(await host.run("*CAT")).toContain("GUEST");
  });

  it("finishes a transfer after a rewind that was cancelled in the middle of it", async () => {
    const { clock, disc, host, cpu } = await debuggedNetwork(model, alter);
    const earlier = cpu.snapshotState();
    host.machine.poke(0x3000, pattern(0x2000));
    const watch = cpu.debugRead.add((address) => address === 0x3100);
    void host.machine.typist.type("*SAVE BIG 3000+2000\n");
    await clock.until(() => !host.running, 5000);
    watch.remove();
    const present = cpu.snapshotState();
    host.preview(earlier);
    await clock.advance(100);
    host.preview(present);
    host.go();
    await clock.until(() => host.machine.atPrompt);
    expect(await disc.read(["GUEST", "BIG"])).toEqual(pattern(0x2000));
    expect(await host.econet.inspect()).toMatchObject({ mismatches: 0 });
  });
});
