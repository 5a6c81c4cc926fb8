// One machine at one instant, as plain data.
//
// `saveMachine` is synchronous and asks the Worker nothing, so it can be called as a page goes away. To carry on from
// it, make a new machine with `romsFor`, add its `extraRoms`, fit its interface, insert its floppies, and wait for
// `restoreMachine` before running it. It then sees the network's clock stop for a moment, which ends any exchange that
// it was in. Its network ROM remembers the station number, so under another number it needs BREAK.
//
// It holds no stock ROM and no floppy. Nor does it hold its user's fingers: keys come up, and typing stops.

import { gzipSync } from "fflate";
import { joinBytes, numberAt, textAt } from "../base/bytes.ts";
import { argument, bytes, type Check, flag, listOf, oneOf, optional, shape, whole } from "../base/check.ts";
import { messageOf } from "../base/text.ts";
import type { ModelName } from "../board/address-decode.ts";
import { checkClockRate, type ClockRate } from "../board/line-clock.ts";
import { checkStationNumber } from "../econet/address.ts";
import { gunzip } from "../formats/archives/gzip.ts";
import type { FittedEconet } from "../jsbeeb/interface.ts";
import { BOOT_CYCLES, type SavedBreak } from "./break-key.ts";
import type { SavedDrives } from "./drives.ts";
import type { Surface } from "./jsbeeb-parts.ts";
import type { Machine } from "./machine.ts";
import { checkNetworkRom, checkSidewaysRom, loadRoms, type RomSet, type RomSource, SPARE_SLOTS } from "./roms.ts";
import { checkState, putState, takeState, type WholeState } from "./whole-state.ts";

export interface SavedMachine {
  model: ModelName;
  tube: boolean;
  station: number;
  clock: ClockRate;
  /** In place of the stock one. */
  networkRom?: Uint8Array;
  /** In the order in which they were added. */
  extraRoms: Uint8Array[];
  drives: SavedDrives;
  breakKey: SavedBreak;
  state: WholeState;
}

export function saveMachine(
  machine: Machine,
  { station, clock }: Pick<FittedEconet, "station" | "clock">,
): SavedMachine {
  const { model, roms, extraRoms } = machine;
  return {
    model,
    tube: !!roms.tube,
    station,
    clock,
    networkRom: roms.networkRom,
    extraRoms: [...extraRoms],
    drives: machine.drives.save(),
    breakKey: machine.breakKey.save(),
    state: takeState(machine.cpu, surfacesOf(machine)),
  };
}

export function romsFor({ model, networkRom, tube }: SavedMachine, source: RomSource): Promise<RomSet> {
  return loadRoms(model, source, { networkRom, tube });
}

/** The machine must not have been run yet. If this rejects, it must not be run at all. */
export async function restoreMachine(machine: Machine, saved: SavedMachine): Promise<void> {
  await machine.drives.restore(saved.drives);
  try {
    putState(machine.cpu, surfacesOf(machine), saved.state);
  } catch (cause) {
    throw damaged(cause);
  }
  machine.breakKey.restore(saved.breakKey);
}

function surfacesOf({ drives }: Machine): Surface[] {
  return drives.floppies.flatMap((floppy) => (floppy ? [floppy.surface] : []));
}

// As bytes it is `MARK`, a byte of version, and a gzip stream. That holds a line of JSON and then the contents of every
// Uint8Array, each of which the JSON gives as `{ "bytesAt": offset, "length": length }`.

const MARK = "ECONETM";
const VERSION = 1;
/** Twice a machine with all its memory full. */
export const MAX_SAVED_MACHINE_BYTES = 1 << 20;
const NEWLINE = 0x0a;

/** Level 1 takes half the time of level 9, and gives a tenth more. */
export function encodeMachine(saved: SavedMachine, level: 1 | 9 = 9): Uint8Array {
  const arrays: Uint8Array[] = [];
  let bytesAt = 0;
  const json = JSON.stringify(saved, function (this: WholeState, field: string, value: unknown) {
    // Node's Buffer has been through its own `toJSON` by now.
    const array = this[field];
    if (!(array instanceof Uint8Array)) return ArrayBuffer.isView(array) ? Array.from(array as Int32Array) : value;
    const place = { bytesAt, length: array.length };
    arrays.push(array);
    bytesAt += array.length;
    return place;
  });
  const text = new TextEncoder();
  const packed = gzipSync(joinBytes([text.encode(`${json}\n`), ...arrays]), { level, mtime: 0 });
  return joinBytes([text.encode(MARK), Uint8Array.of(VERSION), packed]);
}

/** Rejects, naming the cause, unless these are the whole and sound bytes of a version that this release knows. */
export async function decodeMachine(file: Uint8Array): Promise<SavedMachine> {
  if (textAt(file, 0, MARK.length) !== MARK) throw new Error("This is not a saved machine");
  if (numberAt(file, MARK.length, 1) > VERSION)
    throw Object.assign(new Error("The machine was saved by a newer jsbeeb-econet"), { code: "newerVersion" });
  try {
    if (file.length > MAX_SAVED_MACHINE_BYTES) throw new Error("it is larger than any machine");
    const plain = await gunzip(file.subarray(MARK.length + 1), MAX_SAVED_MACHINE_BYTES);
    const arraysAt = plain.indexOf(NEWLINE) + 1;
    const parsed = JSON.parse(new TextDecoder().decode(plain.subarray(0, arraysAt)), (_, value) => {
      if (value?.bytesAt === undefined) return value;
      const { bytesAt, length } = argument("place", value, checkPlace);
      return plain.subarray(arraysAt + bytesAt, arraysAt + bytesAt + length);
    });
    return argument("machine", parsed, checkMachine);
  } catch (cause) {
    throw damaged(cause);
  }
}

function damaged(cause: unknown): Error {
  return new Error(`The saved machine is damaged: ${messageOf(cause)}`, { cause });
}

const checkPlace = shape({ bytesAt: whole(), length: whole() });
const checkMachine: Check<SavedMachine> = shape<SavedMachine>({
  model: oneOf("B", "Master"),
  tube: flag,
  station: checkStationNumber,
  clock: checkClockRate,
  networkRom: optional((value, name) => checkNetworkRom(bytes()(value, name))),
  extraRoms: listOf((value, name) => checkSidewaysRom(bytes()(value, name)), SPARE_SLOTS.Master.length),
  drives: shape<SavedDrives>({ used: flag, has1770: flag }),
  breakKey: shape<SavedBreak>({
    ctrl: flag,
    booting: optional(oneOf("DFS", "ADFS", "network")),
    cyclesAgo: whole(BOOT_CYCLES),
  }),
  state: checkState,
});
