import { findModel } from "jsbeeb/src/models.js";
import type { Floppy } from "./floppy.ts";
import type { DiscController, JsbeebModel, WholeCore } from "./jsbeeb-parts.ts";
import { fitRom, type RomSource } from "./roms.ts";

export const DRIVES = [0, 1];
/** The setting that names each drive's floppy. */
export const DISC_SETTINGS = ["disc", "second-disc"] as const;

/** DNFS leaves discs to these when it finds no 8271. */
const ROMS_FOR_1770 = [
  { slot: 13, name: "b1770/dfs1770.rom" },
  { slot: 12, name: "b1770/zADFS.ROM" },
];

export interface SavedDrives {
  used: boolean;
  has1770: boolean;
}

/**
 * Two floppy drives and their controller. A Model B's 8271 cannot read ADFS discs, so Acorn's 1770 upgrade is fitted
 * for them. It is taken out again for DFS discs, since its ROMs take memory that games need.
 */
export class Drives {
  readonly floppies: (Floppy | null)[] = DRIVES.map(() => null);
  /** Whether a floppy has ever been in. */
  used = false;
  private upgradeRoms: Uint8Array[] | null = null;
  /** While the upgrade is fitted, what was in its slots. */
  private displacedRoms: Uint8Array[] | null = null;

  constructor(
    private readonly cpu: WholeCore,
    private readonly romSource?: RomSource,
  ) {
    makeForgiving(cpu.fdc);
  }

  /** The drive has it at once. Resolves when the machine has all that it needs to read it. */
  async insert(drive: number, floppy: Floppy | null): Promise<void> {
    this.floppies[drive]?.surface.flushWrites();
    this.floppies[drive] = floppy;
    this.used ||= floppy !== null;
    this.load(drive);
    if (this.needsUpgrade) await this.fetchUpgrade();
  }

  save(): SavedDrives {
    return { used: this.used, has1770: this.displacedRoms !== null };
  }

  /** Fits the controller that a saved machine had. */
  async restore({ used, has1770 }: SavedDrives): Promise<void> {
    this.used ||= used;
    if (!has1770) return;
    await this.fetchUpgrade();
    this.fitController(this.upgradeRoms!);
  }

  private async fetchUpgrade(): Promise<void> {
    const { romSource } = this;
    if (!romSource) throw new Error("An ADFS disc needs the 1770's ROMs, and this machine's ROMs came with no source");
    this.upgradeRoms ??= await Promise.all(ROMS_FOR_1770.map(({ name }) => romSource(name)));
  }

  /** Whether an ADFS disc must wait for the next BREAK. */
  get needsUpgrade(): boolean {
    return !this.cpu.model.isMaster && !this.displacedRoms && this.holdsAdfs;
  }

  /** Fits the controller that suits the discs. True if it changed, and so the machine must be switched on afresh. */
  suitDiscs(booting: boolean): boolean {
    const { upgradeRoms, displacedRoms } = this;
    const upgrading = this.needsUpgrade && upgradeRoms;
    const roms = upgrading || (booting && displacedRoms && !this.holdsAdfs && displacedRoms);
    if (roms) this.fitController(roms);
    return !!roms;
  }

  private fitController(roms: Uint8Array[]): void {
    const { cpu } = this;
    const upgrading = roms === this.upgradeRoms;
    const displaced = ROMS_FOR_1770.map(({ slot }, index) => fitRom(cpu, slot, roms[index]));
    this.displacedRoms = upgrading ? displaced : null;
    cpu.fdc.powerOnReset();
    const { Fdc } = upgrading ? (findModel("B1770") as JsbeebModel) : cpu.model;
    cpu.fdc = new Fdc(cpu, cpu.ddNoise, cpu.scheduler);
    makeForgiving(cpu.fdc);
    for (const drive of DRIVES) this.load(drive);
  }

  private load(drive: number): void {
    const floppy = this.floppies[drive];
    this.cpu.fdc.loadDisc(drive, floppy?.surface);
    this.cpu.fdc.drives[drive]._is40Track = floppy?.isDoubleStepped ?? false;
  }

  private get holdsAdfs(): boolean {
    return this.floppies.some((floppy) => floppy?.kind.filingSystem === "ADFS");
  }
}

/**
 * jsbeeb's controllers throw at whatever no filing system does, such as a command with no drive selected, or the 1770's
 * immediate interrupt. A real machine carries on, so here the controller just goes no further with that.
 */
function makeForgiving(controller: DiscController): void {
  const methods = controller as unknown as Record<string, (...values: number[]) => unknown>;
  for (const name of ["read", "write", "_pulsesCallback", "_timerFired"]) {
    const strict = methods[name];
    methods[name] = (first, second) => {
      try {
        return strict.call(controller, first, second);
      } catch {
        return 0;
      }
    };
  }
}

export function checkDrive(drive: number): void {
  if (!DRIVES.includes(drive))
    throw new RangeError(`The drives are 0 and 1, and there is no drive ${JSON.stringify(drive)}`);
}
