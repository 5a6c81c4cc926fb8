import { textAt } from "../base/bytes.ts";
import type { ModelName } from "../board/address-decode.ts";
import type { WholeCore } from "./jsbeeb-parts.ts";
import { START_UP_ROM, START_UP_SLOT } from "./start-up-rom.ts";

/** Gives one of jsbeeb's ROMs, by its path below `roms/`. */
export type RomSource = (name: string) => Promise<Uint8Array>;

export interface RomSet {
  os: Uint8Array;
  /** By sideways slot. */
  sideways: Map<number, Uint8Array>;
  /** The one among them that is not the stock network ROM. */
  networkRom?: Uint8Array;
  /** With this, the machine has a second processor. */
  tube?: Uint8Array;
  /** For those that are fitted only when a disc needs them. */
  source?: RomSource;
}

export interface RomChoices {
  /** In place of the stock one. */
  networkRom?: Uint8Array;
  tube?: boolean;
}

export const ROM_BYTES = 0x4000;
export const MASTER_NETWORK_ROM = "master/anfs-4.25.rom";
export const MASTER_NETWORK_SLOT = 8;
/** Below BASIC, so that it stays the language. Sideways RAM is taken last, and a Model B always keeps four banks. */
export const SPARE_SLOTS: Record<ModelName, number[]> = {
  B: [11, 10, 9, 3, 2, 1, 0],
  Master: [3, 2, 1, 0, 7, 6, 5, 4],
};
const SLOTS = 16;
const COPYRIGHT_POINTER = 7;
const TITLE_OFFSET = 9;

/** Gives the bytes back, or throws if they are not a sideways ROM. */
export function checkNetworkRom(rom: Uint8Array): Uint8Array {
  if (rom.length !== ROM_BYTES && rom.length !== ROM_BYTES / 2) {
    throw new Error(`it is ${rom.length} bytes long, and a network ROM is 8192 or 16384`);
  }
  return checkSidewaysRom(rom);
}

export function checkSidewaysRom(rom: Uint8Array): Uint8Array {
  if (rom.length > ROM_BYTES) throw new Error(`it is ${rom.length} bytes long, and a socket holds ${ROM_BYTES}`);
  if (textAt(rom, rom[COPYRIGHT_POINTER], 4) !== "\0(C)") throw new Error("it lacks the header of a sideways ROM");
  return rom;
}

/** Gives what was in the slot. */
export function fitRom(cpu: WholeCore, slot: number, rom: Uint8Array): Uint8Array {
  const socket = cpu.ramRomOs.subarray(cpu.romOffset + slot * ROM_BYTES).subarray(0, ROM_BYTES);
  const displaced = socket.slice();
  socket.fill(0).set(rom);
  // An 8 KB chip appears twice in its socket.
  if (rom.length === ROM_BYTES / 2) socket.set(rom, rom.length);
  cpu.model.swram[slot] = false;
  return displaced;
}

export async function loadRoms(model: ModelName, source: RomSource, choices: RomChoices = {}): Promise<RomSet> {
  const [host, tube] = await Promise.all([
    loadHostRoms(model, source, choices.networkRom),
    choices.tube ? source("tube/6502Tube.rom") : undefined,
  ]);
  return { ...host, networkRom: choices.networkRom, tube, source };
}

async function loadHostRoms(
  model: ModelName,
  source: RomSource,
  networkRom?: Uint8Array,
): Promise<Pick<RomSet, "os" | "sideways">> {
  if (model === "Master") {
    const [mos, anfs] = await Promise.all([source("master/mos3.20"), networkRom ?? source(MASTER_NETWORK_ROM)]);
    const sideways = new Map([[MASTER_NETWORK_SLOT, anfs]]);
    // The operating system comes first in this file, and then the topmost slots.
    const banks = mos.length / ROM_BYTES - 1;
    for (let bank = 1; bank <= banks; bank++) {
      sideways.set(SLOTS - banks - 1 + bank, mos.subarray(bank * ROM_BYTES, (bank + 1) * ROM_BYTES));
    }
    return { os: mos.subarray(0, ROM_BYTES), sideways };
  }
  const needsDfs = networkRom && !textAt(networkRom, TITLE_OFFSET, 16).includes("DFS");
  const [os, ...fromTheTop] = await Promise.all([
    source("os.rom"),
    source("BASIC.ROM"),
    networkRom ?? source("b/DFS-1.2.rom"),
    ...(needsDfs ? [source("b/DFS-0.9.rom")] : []),
  ]);
  const sideways = new Map(fromTheTop.map((rom, index) => [SLOTS - 1 - index, rom]));
  return { os, sideways: sideways.set(START_UP_SLOT, START_UP_ROM) };
}
