// The baseline: a Model B with jsbeeb's built-in Econet and Level 3 server.

import { Lifetime } from "../../src/base/lifetime.ts";
import { dirname } from "node:path";
import { createRequire } from "node:module";
import { Cpu6502 } from "jsbeeb/src/6502.js";
import { Cmos } from "jsbeeb/src/cmos.js";
import { FakeDdNoise } from "jsbeeb/src/ddnoise.js";
import { Econet } from "jsbeeb/src/econet.js";
import { findModel } from "jsbeeb/src/models.js";
import { FakeSoundChip } from "jsbeeb/src/soundchip.js";
import { setNodeBasePath } from "jsbeeb/src/utils.js";
import { Video } from "jsbeeb/src/video.js";
import { CYCLES_PER_MS } from "../../src/board/window.ts";
import { Keyboard } from "../../src/machine/keyboard.ts";
import { cursorRow, screenRows, showsPrompt } from "../../src/machine/screen-text.ts";
import { Typist } from "../../src/machine/typist.ts";

/** jsbeeb reports every step of starting up. */
export async function quietly<Result>(work: () => Promise<Result>) {
  const { log } = console;
  console.log = () => {};
  try {
    return await work();
  } finally {
    console.log = log;
  }
}

/** A Model B as jsbeeb makes it, drawing its screen, with or without jsbeeb's own Econet. */
export async function stockMachine(builtInEconet: boolean) {
  const source = dirname(createRequire(import.meta.url).resolve("jsbeeb/src/6502.js"));
  setNodeBasePath(dirname(source));
  const cpu = new Cpu6502(findModel("B-DFS1.2"), {
    dbgr: { setCpu() {} },
    video: new Video(false, new Uint32Array(1024 * 625), () => {}),
    soundChip: new FakeSoundChip(),
    ddNoise: new FakeDdNoise(),
    cmos: new Cmos(),
    econet: builtInEconet ? new Econet(101) : undefined,
  });
  await cpu.initialise();
  if (builtInEconet) {
    // The server's files, which it has just asked for, are in src/ and not beside the ROMs.
    setNodeBasePath(source);
    // As shipped it raises NMI and never lowers it, and the 6502 takes only edges.
    const setNmi = cpu.NMI.bind(cpu);
    cpu.NMI = (level) => (setNmi(false), setNmi(level));
    while (!cpu.filestore.l3fs?.length || !cpu.filestore.scsi?.length) await new Promise(setImmediate);
  }
  return cpu;
}

/** Gives a function that types a line and gives the emulated seconds from RETURN to the prompt. */
export async function loggedOnBaseline() {
  const cpu = await stockMachine(true);
  const typist = new Typist(cpu, new Keyboard(cpu), { lifetime: new Lifetime() });
  async function runUntil(condition: () => boolean) {
    for (let ms = 0; !condition(); ms++) {
      if (ms > 60_000) throw new Error(`The baseline hung:\n${screenRows(cpu).join("\n")}`);
      cpu.execute(CYCLES_PER_MS);
      await Promise.resolve();
    }
  }
  async function type(text: string) {
    let taken = false;
    void typist.type(text).then(() => (taken = true));
    await runUntil(() => taken);
  }
  async function time(line: string) {
    await type(`\x0c${line}`);
    const { epoch } = cpu.scheduler;
    await type("\n");
    await runUntil(() => showsPrompt(cpu));
    if (cursorRow(cpu) > Math.floor(line.length / 40) + 1) throw new Error(screenRows(cpu).join("\n"));
    return (cpu.scheduler.epoch - epoch) / CYCLES_PER_MS / 1000;
  }
  await runUntil(() => showsPrompt(cpu) && cpu.econet.receiveBlocks.length > 0);
  for (const line of ["*NET", "*I AM SYST"]) await time(line);
  return time;
}
