import { BBC } from "jsbeeb/src/utils.js";
import { argument, onOrOff, someOf } from "../base/check.ts";
import { Listeners } from "../base/listeners.ts";
import { CYCLES_PER_MS } from "../board/window.ts";
import type { Core, MatrixKey, ScheduledTask } from "../jsbeeb/core.ts";
import type { Drives } from "./drives.ts";
import type { FilingSystem } from "./floppy.ts";
import type { Keyboard } from "./keyboard.ts";

export interface BreakModifiers {
  shift?: boolean;
  ctrl?: boolean;
}

const checkModifiers = someOf<BreakModifiers>({ shift: onOrOff, ctrl: onOrOff });

export type BootSource = FilingSystem | "network";

/** How far the last restart had got. */
export interface SavedBreak {
  ctrl: boolean;
  booting?: BootSource;
  cyclesAgo: number;
}

/** Each filing system starts if its letter is held at BREAK. */
const LETTERS: Record<BootSource, MatrixKey> = { DFS: BBC.D, ADFS: BBC.A, network: BBC.N };
/** Long enough for the operating system to have begun to start afresh, and to have looked at CTRL. */
const RESTART_CYCLES = 100 * CYCLES_PER_MS;
/** Long enough for the filing systems to have looked at SHIFT and the letter, and too short for the letter to repeat. */
export const BOOT_CYCLES = 480 * CYCLES_PER_MS;

/** BREAK, which with SHIFT holds the letter of whatever there is to boot, as its user would have had to. */
export class BreakKey {
  readonly booted = new Listeners<BootSource>();
  /** Null while the key is up. */
  private modifiers: BreakModifiers | null = null;
  private restartedCycle = -Infinity;
  private readonly letGoOfCtrl: ScheduledTask;
  private readonly letGoOfAll: ScheduledTask;
  private bootKeys: MatrixKey[] = [];
  private lastRestart: Omit<SavedBreak, "cyclesAgo"> = { ctrl: false };

  constructor(
    private readonly cpu: Core,
    private readonly keyboard: Keyboard,
    private readonly drives: Drives,
  ) {
    this.letGoOfCtrl = cpu.scheduler.newTask(() => keyboard.wedge(this.bootKeys));
    this.letGoOfAll = cpu.scheduler.newTask(() => keyboard.wedge((this.bootKeys = [])));
  }

  get restarting(): boolean {
    return this.bootKeys.length > 0 || this.cpu.scheduler.epoch < this.restartedCycle + RESTART_CYCLES;
  }

  press(modifiers: BreakModifiers = {}): void {
    this.modifiers = this.withKeysPressed(argument("modifiers", modifiers, checkModifiers));
    this.restartedCycle = this.cpu.scheduler.epoch;
    this.cpu.setReset(true);
    // A press that began and ended between two slices must still count.
    this.cpu.reset(false);
  }

  release(): void {
    if (!this.modifiers) return;
    const { shift, ctrl } = this.withKeysPressed(this.modifiers);
    const userChose = this.keyboard.pressed.some((key) => key !== BBC.SHIFT && key !== BBC.CTRL);
    const source = shift && !userChose ? this.bootSource() : null;
    // A Model B's disc ROMs overwrite the file server's number, which only a hard reset puts back.
    const serverForgotten = source === "network" && this.drives.used && !this.cpu.model.isMaster;
    if (this.drives.suitDiscs(source === "DFS") || serverForgotten) this.cpu.reset(true);
    this.modifiers = null;
    this.cpu.setReset(false);
    this.restore({ ctrl: !!ctrl, booting: source ?? undefined, cyclesAgo: 0 });
  }

  save(): SavedBreak {
    return { ...this.lastRestart, cyclesAgo: Math.min(this.cpu.scheduler.epoch - this.restartedCycle, BOOT_CYCLES) };
  }

  /** Holds the keys for what is left of a restart. */
  restore({ ctrl, booting, cyclesAgo }: SavedBreak): void {
    if (cyclesAgo === BOOT_CYCLES) return;
    this.lastRestart = { ctrl, booting };
    this.restartedCycle = this.cpu.scheduler.epoch - cyclesAgo;
    this.bootKeys = booting ? [BBC.SHIFT, LETTERS[booting]] : [];
    this.keyboard.wedge(ctrl ? [BBC.CTRL, ...this.bootKeys] : this.bootKeys);
    this.letGoOfCtrl.reschedule(Math.max(0, RESTART_CYCLES - cyclesAgo));
    this.letGoOfAll.reschedule(BOOT_CYCLES - cyclesAgo);
    if (booting) this.booted.emit(booting);
  }

  private withKeysPressed({ shift, ctrl }: BreakModifiers): BreakModifiers {
    const { pressed } = this.keyboard;
    return { shift: shift || pressed.includes(BBC.SHIFT), ctrl: ctrl || pressed.includes(BBC.CTRL) };
  }

  private bootSource(): BootSource {
    const floppy = this.drives.floppies[0]?.kind;
    return floppy?.bootable ? floppy.filingSystem : "network";
  }
}
