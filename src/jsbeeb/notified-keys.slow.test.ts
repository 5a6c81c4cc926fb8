// NFS acknowledges a notified key in its NMI, keeps it in one byte, and hands it to the keyboard from an IRQ. While the
// operating system masks IRQs, as it does for nearly 4 ms of a change of filing system, the next key takes that byte.

import { expect, it } from "vitest";
import { sleep } from "../base/clock.ts";
import { Immediate } from "../econet/frame.ts";
import type { Station } from "../econet/station.ts";
import { SimulatedEconet, type SimulatedMachine } from "../node/simulated-econet.ts";
import { notify } from "./testing/basic-lines.ts";

const COMMENT = "*|ABCDEFGHIJKL";
/** No four-way handshake is quicker than this at 200 kHz. */
const HANDSHAKE_MS = 1.5;

async function notifyKeys(script: Station, to: number, text: string, gapMs: number) {
  for (const key of new TextEncoder().encode(text)) {
    const { outcome } = await script.immediate(to, Immediate.osProcedure, new Uint8Array(4), Uint8Array.of(key));
    expect(outcome).toBe("ok");
    await sleep(script.socket.clock, gapMs);
  }
}

/** Whether the comment arrived whole, and the longest that the 6502 itself kept an IRQ waiting meanwhile. */
async function watch(network: SimulatedEconet, machine: SimulatedMachine, send: () => Promise<unknown>) {
  const { cpu } = machine;
  let [freeMs, maskedMs] = [machine.emulatedMs, 0];
  const hook = cpu.debugInstruction.add(() => {
    if (cpu.interrupt && cpu.p.i) maskedMs = Math.max(maskedMs, machine.emulatedMs - freeMs);
    else freeMs = machine.emulatedMs;
  });
  await send();
  await network.clock.advance(50);
  hook.remove();
  const whole = machine.screenText().includes(`>${COMMENT}\n`);
  await machine.run("\x15CLS:*DISC");
  return { whole, maskedMs };
}

it.each(["B", "Master"] as const)("a %s at its prompt takes every key, at any pace", async (model) => {
  const network = new SimulatedEconet();
  const [machine, script] = [await network.addMachine({ model }), await network.addStation()];
  for (let gapMs = 0; gapMs < 6; gapMs += 0.3) {
    const send = () => network.clock.finish(notifyKeys(script, machine.station, `REM\r${COMMENT}\r`, gapMs));
    expect(await watch(network, machine, send), `${gapMs} ms apart`).toMatchObject({ whole: true });
  }
});

it("a Model B loses a key only while its own ROM has kept the last one's IRQ waiting for a whole handshake", async () => {
  const network = new SimulatedEconet();
  const [machine, script] = [await network.addMachine(), await network.addStation()];
  await machine.run("*DISC");
  const lostAtMs = [];
  for (let gapMs = 0; gapMs < 8; gapMs += 0.3) {
    const send = () => network.clock.finish(notifyKeys(script, machine.station, `*NET\r${COMMENT}\r`, gapMs));
    const { whole, maskedMs } = await watch(network, machine, send);
    if (whole) continue;
    expect(maskedMs, `${gapMs} ms apart`).toBeGreaterThan(HANDSHAKE_MS);
    lostAtMs.push(gapMs);
  }
  expect(Math.max(...lostAtMs)).toBeCloseTo(4, 0);
});

it("another BBC Micro's own ROM sends quickly enough to lose a key in that way", async () => {
  const network = new SimulatedEconet();
  const [machine, sender] = [await network.addMachine(), await network.addMachine()];
  await machine.run("*DISC");
  const line = `${notify(machine.station, "*NET")}:$&903="${COMMENT}":CALL&FFF1`;
  const { whole, maskedMs } = await watch(network, machine, async () => expect(await sender.run(line)).toBe(""));
  expect([whole, maskedMs > HANDSHAKE_MS]).toEqual([false, true]);
});
