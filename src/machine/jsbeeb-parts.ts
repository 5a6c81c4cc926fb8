// The parts of jsbeeb that a whole machine touches, beyond those that the plug-in does.

import type { Core } from "../jsbeeb/core.ts";

/** Each of these has a `cpu`. */
export interface Instructions {
  runInstruction: object;
  disassembler: object;
}

export interface JsbeebModel {
  isMaster: boolean;
  isAtom?: boolean;
  /** Which sideways slots are RAM. */
  swram: boolean[];
  tube?: JsbeebModel;
  opcodesFactory(cpu: object | null): Instructions;
  Fdc: new (cpu: Core, noise: unknown, scheduler: unknown) => DiscController;
}

export interface DiscController {
  /** `_is40Track` is the 40/80 switch, which jsbeeb 1.13.1 has but never moves. */
  drives: { _is40Track: boolean }[];
  /** The status register of an 8271, and that of a 1770. */
  internalStatus?: number;
  _statusRegister?: number;
  loadDisc(drive: number, disc: unknown): void;
  powerOnReset(): void;
}

export interface Track {
  findSectors(): { trackNumber: number; sectorNumber: number; sectorData: Uint8Array | null; isMfm: boolean }[];
}

/** A floppy's magnetic surface. */
export interface Surface {
  getTrack(upperSide: boolean, track: number): Track;
  setWriteTrackCallback(written: (upperSide: boolean, track: number) => void): void;
  /** It has been written to since the last `flushWrites`. */
  isDirty: boolean;
  flushWrites(): void;
  snapshotState?(): unknown;
}

/** The second processor. */
export interface Parasite {
  memory: Uint8Array;
  rom: Uint8Array;
  p: { asByte(): number; setFromByte(flags: number): void };
  _nmiLevel: boolean;
  _nmiEdge: boolean;
  tube: {
    hostToParasiteData: (Uint8Array | number)[];
    hostWrite(address: number, value: number): void;
    updateInterrupts(): void;
  };
}

export interface WholeCore extends Core {
  model: JsbeebModel;
  video: { snapshotState(): object };
  fdc: DiscController;
  ddNoise: unknown;
  /** Only where the model has a `tube`. */
  tube: Parasite;
}
