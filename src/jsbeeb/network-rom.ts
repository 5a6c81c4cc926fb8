// jsbeeb's own page loads no network ROM into a Master, so it is lent one.

import type { Cancel } from "../base/clock.ts";
import type { Core } from "./core.ts";

const SLOT_BYTES = 0x4000;
/** Every NFS and ANFS announces the station with these words. A Master's own ROMs do not hold them. */
const BANNER = "Econet Station";
/** Acorn's socket for it, and then the cartridges'. */
const MASTER_SLOTS = [8, 3, 2, 1, 0];
/** Where the operating system notes each slot's type of ROM, the slot that is paged in, and the filing system's slot. */
const MOS = { romTypes: 0x2a1, pagedSlot: 0xf4, filingSlot: 0xdbc };
/** The vector that a network ROM claims, and the pointer to what the vectors hold at first. Both count from &200. */
const [NETV, DEFAULT_VECTORS] = [0x24, 0xffb7];

/** True for a Master that has none. Throws for a BBC Micro that has none, whose one chip would bring a second DFS. */
export function needsNetworkRom({ ramRomOs, romOffset, model }: Core): boolean {
  const roms = new TextDecoder("latin1").decode(ramRomOs.subarray(romOffset, romOffset + 16 * SLOT_BYTES));
  if (roms.includes(BANNER)) return false;
  if (model.isMaster) return true;
  throw new Error("This BBC Micro has no network ROM. Choose the one with DFS 1.2 (?model=B-DFS1.2), or a Master.");
}

/** Gives a way to take it out again, which has to restart a machine that is using it. */
export function lendNetworkRom(cpu: Core, rom: Uint8Array): Cancel {
  const { ramRomOs: memory, romOffset, osOffset } = cpu;
  const fromMos = (address: number): number => memory[osOffset + address - 0xc000];
  const socketOf = (slot: number): Uint8Array => memory.subarray(romOffset + slot * SLOT_BYTES).subarray(0, SLOT_BYTES);
  const slot = MASTER_SLOTS.find((each) => socketOf(each).every((byte) => byte === 0));
  if (slot === undefined) throw new Error("This Master has no empty socket for the network ROM.");
  socketOf(slot).set(rom);
  return () => {
    socketOf(slot).fill(0);
    memory[MOS.romTypes + slot] = 0;
    const defaults = fromMos(DEFAULT_VECTORS) | (fromMos(DEFAULT_VECTORS + 1) << 8);
    for (const at of [NETV, NETV + 1]) memory[0x200 + at] = fromMos(defaults + at);
    if (memory[MOS.pagedSlot] === slot || memory[MOS.filingSlot] === slot) cpu.reset(true);
  };
}
