// jsbeeb's snapshot of a core, without its disc tracks, and with stand-ins for what jsbeeb 1.13 leaves out: the second
// processor, sideways RAM and CMOS RAM. The first two have the fields of later jsbeeb's docs/snapshot-format.md.
//
// A state may come from another jsbeeb, or from a stranger. So it is never handed to a core as it is, but laid over
// that core's own snapshot: a field that the core lacks is dropped, and one that the state lacks stays as it was.

import { type Check, satisfying } from "../base/check.ts";
import { CMOS_STATION } from "../jsbeeb/station-number.ts";
import type { Surface, WholeCore } from "./jsbeeb-parts.ts";
import { ROM_BYTES } from "./roms.ts";

export interface WholeState {
  [field: string]: unknown;
}

const PARASITE_FIELDS = ["a", "x", "y", "s", "pc", "takeInt", "cycles", "romPaged", "memory"];
const TUBE_ULA_FIELDS = [
  "internalStatusRegister",
  "hostStatus",
  "parasiteStatus",
  "parasiteToHostData",
  "hostToParasiteData",
  "parasiteToHostFifoByteCount1",
  "parasiteToHostFifoByteCount3",
  "hostToParasiteFifoByteCount3",
];
const CMOS_FIELDS = ["enabled", "isRead", "addressSelect", "dataSelect", "cmosAddr"];
const CMOS_BYTES = 64;

const DEEPEST = 6;
const ANY_WORD = [-(2 ** 31), 2 ** 32];
/** The other numbers only make a mess of the machine. Out of these ranges, jsbeeb would loop for ever. */
const RANGES: [field: RegExp, range: number[]][] = [
  [/^(epoch|lastPolltime)$/, [0, Number.MAX_SAFE_INTEGER]],
  [/askOffset$/, [0, 2 ** 32]],
  [/^(t1l|sineTime|sineStep|residual|headPosition|pulsePosition|commandStepRateMs)$/, [0, 2 ** 18]],
  [/^(t1c|cycles)$/, [-(2 ** 18), 2 ** 18]],
  [/^serialReceiveCyclesPerByte$/, [1, 2 ** 32]],
];

export function takeState(cpu: WholeCore, surfaces: Surface[]): WholeState {
  for (const surface of surfaces) surface.snapshotState = () => null;
  const state: WholeState = { ...cpu.snapshotState!() };
  for (const surface of surfaces) delete surface.snapshotState;
  // The cycles that were still to be run are the host's business.
  state.targetCycles = state.currentCycles;
  state.swRamBanks = Object.fromEntries(ramSlots(cpu).map((slot) => [slot, bankOf(cpu, slot).slice()]));
  if (cpu.model.isMaster) state.cmos = { ...copyOf(cpu.cmos, CMOS_FIELDS), store: cmosBytes(cpu) };
  if (cpu.model.tube) {
    const { tube } = cpu;
    const lines = { p: tube.p.asByte(), nmiLevel: tube._nmiLevel, nmiEdge: tube._nmiEdge };
    state.tube = { ...copyOf(tube, PARASITE_FIELDS), ...lines, ula: copyOf(tube.tube, TUBE_ULA_FIELDS) };
  }
  return state;
}

/** Throws, with the core untouched, if a field is not of the kind that this core has. */
export function putState(cpu: WholeCore, surfaces: Surface[], saved: WholeState): void {
  const own = takeState(cpu, surfaces);
  const { tube, cmos, swRamBanks, ...state } = laidOver(own, saved, "state") as Record<string, WholeState>;
  // A core with no interface has no such field to lay it over, and one with an interface checks it for itself.
  cpu.restoreState({ ...state, targetCycles: state.currentCycles, econetBoard: saved.econetBoard });
  for (const slot of ramSlots(cpu)) bankOf(cpu, slot).set(swRamBanks[slot] as Uint8Array);
  if (cmos) {
    copyInto(cpu.cmos, cmos, CMOS_FIELDS);
    putCmos(cpu, cmos.store as Uint8Array);
  }
  if (tube) {
    const parasite = cpu.tube;
    copyInto(parasite, tube, PARASITE_FIELDS);
    copyInto(parasite.tube, tube.ula as WholeState, TUBE_ULA_FIELDS);
    parasite.p.setFromByte(tube.p as number);
    parasite.tube.updateInterrupts();
    Object.assign(parasite, { _nmiLevel: tube.nmiLevel, _nmiEdge: tube.nmiEdge });
  }
}

export function cmosBytes({ cmos }: WholeCore): Uint8Array {
  return Uint8Array.from({ length: CMOS_BYTES }, (_, address) => cmos.store[address] ?? 0);
}

/** The wire has the last word on the station number. */
export function putCmos({ cmos }: WholeCore, bytes: Uint8Array): void {
  cmos.store = Array.from(bytes).with(CMOS_STATION, cmos.store[CMOS_STATION]);
}

/** All that can be said of a state without a core to put it in. */
export const checkState: Check<WholeState> = (value) =>
  satisfying<WholeState>("the state of a machine", (it) => isRecord(it) && isSound(it, "", 0))(value, "state");

function isSound(value: unknown, field: string, depth: number): boolean {
  if (typeof value === "number") {
    const [lowest, highest] = RANGES.find(([pattern]) => pattern.test(field))?.[1] ?? ANY_WORD;
    return value >= lowest && value <= highest;
  }
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return true;
  return depth < DEEPEST && Object.entries(value).every(([name, part]) => isSound(part, name, depth + 1));
}

function laidOver(own: unknown, saved: unknown, field: string): unknown {
  if (saved === undefined || field === "disc" || field === "roms") return own;
  // A timer that is not running is null.
  if (field.endsWith("askOffset") && (saved === null || typeof saved === "number")) return saved;
  if (isList(own) && isList(saved) && own.length === saved.length) {
    if (Array.isArray(own)) return own.map((item, index) => laidOver(item, saved[index], field));
    (own as Uint8Array).set(saved as Uint8Array);
    return own;
  }
  if (isRecord(own) && isRecord(saved)) {
    return Object.fromEntries(Object.entries(own).map(([name, part]) => [name, laidOver(part, saved[name], name)]));
  }
  if (isScalar(own) && isScalar(saved)) return saved;
  if (typeof own === "string" && typeof saved === "string") return saved;
  throw new Error(`its ${field} does not fit this machine`);
}

/** jsbeeb has fields that are numbers at one time, and true, false or undefined at another. */
function isScalar(value: unknown): boolean {
  return ["number", "boolean", "undefined"].includes(typeof value);
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}

function isRecord(value: unknown): value is WholeState {
  return typeof value === "object" && value !== null && !isList(value);
}

function ramSlots({ model }: WholeCore): number[] {
  return model.swram.flatMap((isRam, slot) => (isRam ? [slot] : []));
}

function bankOf(cpu: WholeCore, slot: number): Uint8Array {
  return cpu.ramRomOs.subarray(cpu.romOffset + slot * ROM_BYTES).subarray(0, ROM_BYTES);
}

function copyOf(part: object, fields: string[]): WholeState {
  return structuredClone(Object.fromEntries(fields.map((field) => [field, (part as WholeState)[field]])));
}

/** Arrays are filled and not replaced, since the stand-in in second-processor.ts knows the Tube's by identity. */
function copyInto(part: object, state: WholeState, fields: (string | number)[]): void {
  for (const field of fields) {
    const [own, saved] = [(part as WholeState)[field], state[field]];
    if (own instanceof Uint8Array) own.set(saved as Uint8Array);
    else if (Array.isArray(own)) copyInto(own, saved as WholeState, [...own.keys()]);
    else (part as WholeState)[field] = saved;
  }
}
