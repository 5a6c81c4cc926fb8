import { Cpu6502 } from "jsbeeb/src/6502.js";
import { Cmos } from "jsbeeb/src/cmos.js";
import { FakeDdNoise } from "jsbeeb/src/ddnoise.js";
import { findModel } from "jsbeeb/src/models.js";
import { BBC } from "jsbeeb/src/utils.js";
import { Video } from "jsbeeb/src/video.js";
import { argument, callable, copiedBytes, duration, fileBytes, text, whole } from "../base/check.ts";
import { Lifetime } from "../base/lifetime.ts";
import type { ModelName } from "../board/address-decode.ts";
import { CYCLES_PER_MS } from "../board/window.ts";
import type { Core } from "../jsbeeb/core.ts";
import { BreakKey, type BreakModifiers } from "./break-key.ts";
import { checkDrive, Drives } from "./drives.ts";
import { Floppy, isPacked } from "./floppy.ts";
import type { JsbeebModel, WholeCore } from "./jsbeeb-parts.ts";
import { keyNamed } from "./key-names.ts";
import { Keyboard } from "./keyboard.ts";
import { checkSidewaysRom, fitRom, MASTER_NETWORK_SLOT, type RomSet, SPARE_SLOTS } from "./roms.ts";
import { screenRows, showsPrompt } from "./screen-text.ts";
import { fitSecondProcessor } from "./second-processor.ts";
import { Sound } from "./sound.ts";
import { sharedInstructions } from "./shared-instructions.ts";
import { Typist } from "./typist.ts";

const MAIN_RAM_BYTES = 0x8000;
const JSBEEB_MODELS: Record<ModelName, string> = { B: "B-DFS1.2", Master: "MasterANFS" };
/** Its low half is the slot of the filing system that a Master starts in. */
const CMOS_DEFAULT_ROMS = 19;
/** Its top three bits are `*CONFIGURE PRINT`. */
const CMOS_PRINTER = 29;
const NETWORK_PRINTER = 4;
/** The keyboard link that makes a Model B's DNFS start in the network filing system. */
const NETWORK_LINK = [2, 0] as const;
const FIELD_CYCLES = 20 * CYCLES_PER_MS;
const SYNC_CYCLES = 256;
/** A network ROM gives up on a missing server well within this. */
export const FAILED_BOOT_MS = 30_000;
const STILL_MS = 200;
const POLL_CYCLES = 5 * CYCLES_PER_MS;

export interface MachineParts {
  model: ModelName;
  roms: RomSet;
  /** jsbeeb's `Video` and `SoundChip`. Without these the machine is blind and dumb, and several times faster. */
  video?: object;
  soundChip?: object;
}

/** A BBC Micro or a Master made of jsbeeb's parts, set up to start in the network filing system. */
export class Machine {
  readonly cpu: WholeCore;
  readonly keyboard: Keyboard;
  readonly typist: Typist;
  readonly drives: Drives;
  readonly breakKey: BreakKey;
  readonly model: ModelName;
  readonly roms: RomSet;
  /** Those that `addRom` has fitted. */
  readonly extraRoms: Uint8Array[] = [];
  private boots = 0;

  /** `lifetime` ends when it is switched off, and calls that were waiting for it then reject. */
  constructor(
    { model, roms, video, soundChip }: MachineParts,
    public lifetime: Lifetime = new Lifetime(),
  ) {
    const cpu = (this.cpu = new Cpu6502(ownModel(model, roms), {
      video: video ?? new BlindVideo(model === "Master", new Uint32Array(0), () => {}),
      soundChip: soundChip ?? new Sound(() => {}),
      ddNoise: new FakeDdNoise(),
      cmos: new Cmos(null, configuredForNetwork),
    }) as WholeCore);
    cpu.ramRomOs.set(roms.os, cpu.osOffset);
    for (const [slot, rom] of roms.sideways) fitRom(cpu, slot, rom);
    if (roms.tube) fitSecondProcessor(cpu.tube, roms.tube);
    cpu.reset(true);
    if (model === "B") cpu.sysvia.keyDownRaw(NETWORK_LINK);
    if (!video) supplyVerticalSync(cpu);
    this.model = model;
    this.roms = roms;
    this.keyboard = new Keyboard(cpu);
    this.typist = new Typist(cpu, this.keyboard, this);
    this.drives = new Drives(cpu, roms.source);
    this.breakKey = new BreakKey(cpu, this.keyboard, this.drives);
    this.breakKey.booted.add(() => void this.leaveCommandLine().catch(() => {}));
  }

  get emulatedMs(): number {
    return this.cpu.scheduler.epoch / CYCLES_PER_MS;
  }

  get atPrompt(): boolean {
    return !this.breakKey.restarting && showsPrompt(this.cpu);
  }

  screenText(): string {
    return screenRows(this.cpu).join("\n");
  }

  peek(address: number, length: number): Uint8Array {
    checkRange(address, length);
    return this.cpu.ramRomOs.slice(address, address + length);
  }

  poke(address: number, bytes: ArrayLike<number>): void {
    checkRange(address, argument("bytes", bytes, copiedBytes()).length);
    this.cpu.ramRomOs.set(bytes, address);
  }

  /** Resolves with true once `condition` holds, or with false after `limitMs` of the machine's own time. */
  waitFor(condition: () => boolean, limitMs: number = Infinity): Promise<boolean> {
    argument("condition", condition, callable());
    const endMs = this.emulatedMs + argument("limitMs", limitMs, duration);
    const outcome = new Promise<boolean>((resolve) => {
      const task = this.cpu.scheduler.newTask(() => {
        const met = condition();
        if (met || this.emulatedMs >= endMs) resolve(met);
        else task.reschedule(POLL_CYCLES);
      });
      task.reschedule(1);
    });
    return this.lifetime.during(outcome);
  }

  /** Holds a key of the BBC's keyboard until `keyUp`, and for 40 ms at least. */
  keyDown(key: string): void {
    this.keyboard.hold("script", keyNamed(key), true);
  }

  keyUp(key: string): void {
    this.keyboard.hold("script", keyNamed(key), false);
  }

  holdBreak(held: boolean, modifiers?: BreakModifiers): void {
    if (held) this.breakKey.press(modifiers);
    else this.breakKey.release();
    this.typist.cancel("BREAK was pressed");
  }

  pressBreak(modifiers?: BreakModifiers): void {
    this.holdBreak(true, modifiers);
    this.holdBreak(false);
  }

  pressEscape(): void {
    this.typist.cancel("ESCAPE was pressed");
    this.keyboard.tap({ key: BBC.ESCAPE });
  }

  /** Takes a plain image at once, or throws. A packed one is in, and either is readable, when it resolves. */
  insertDisc(name: string, image: Uint8Array, drive: number = 0): Promise<void> {
    argument("name", name, text());
    const bytes = argument("bytes", image, fileBytes);
    checkDrive(drive);
    if (isPacked(bytes)) {
      const unpacking = import("./packed.ts").then(({ unpackFloppy }) => unpackFloppy({ name, bytes }, () => {}));
      return unpacking.then((floppy) => this.drives.insert(drive, floppy));
    }
    return this.drives.insert(drive, new Floppy({ name, bytes }));
  }

  /** Fits a sideways ROM, which the machine finds at its next CTRL+BREAK. Gives its slot. */
  addRom(bytes: Uint8Array): number {
    const rom = checkSidewaysRom(argument("rom", bytes, fileBytes));
    const slot = SPARE_SLOTS[this.model].at(this.extraRoms.length);
    if (slot === undefined) throw new Error("every spare socket is full");
    fitRom(this.cpu, slot, rom);
    this.extraRoms.push(rom);
    return slot;
  }

  /** A boot that fails can leave the operating system's own prompt, with no language. */
  private async leaveCommandLine(): Promise<void> {
    const boot = ++this.boots;
    const failed = (): boolean => !this.breakKey.restarting && showsPrompt(this.cpu, "*");
    await this.waitFor(() => failed() || this.atPrompt, FAILED_BOOT_MS);
    // A program may only have been printing a line that starts with a star.
    const movedOn = await this.waitFor(() => !failed() || boot !== this.boots, STILL_MS);
    if (!movedOn) await this.typist.type("BASIC\n");
  }
}

/** Keeps its registers, so that the machine can be saved and then seen elsewhere, but draws nothing. */
class BlindVideo extends Video {
  override polltime(): void {}
}

/** jsbeeb's models are shared by all its machines, so each of ours changes a copy. */
function ownModel(name: ModelName, roms: RomSet): JsbeebModel {
  const shared = findModel(JSBEEB_MODELS[name]) as JsbeebModel;
  const tube = roms.tube && findModel("Tube65C02");
  const own = Object.create(Object.getPrototypeOf(shared), { opcodesFactory: { value: sharedInstructions(shared) } });
  return Object.assign(own, shared, { swram: [...shared.swram], tube });
}

function configuredForNetwork(cmos: number[]): number[] {
  return cmos
    .with(CMOS_DEFAULT_ROMS, (cmos[CMOS_DEFAULT_ROMS] & 0xf0) | MASTER_NETWORK_SLOT)
    .with(CMOS_PRINTER, (cmos[CMOS_PRINTER] & 0x1f) | (NETWORK_PRINTER << 5));
}

function checkRange(address: number, length: number): void {
  const end = argument("address", address, whole(MAIN_RAM_BYTES)) + argument("length", length, whole(MAIN_RAM_BYTES));
  if (end <= MAIN_RAM_BYTES) return;
  throw new RangeError(`${length} bytes at address ${address} are not all in main RAM, 0 to ${MAIN_RAM_BYTES - 1}`);
}

/** A Master waits for vertical sync as it starts, and both machines count time by it. */
function supplyVerticalSync(cpu: Core): void {
  let inSync = false;
  const task = cpu.scheduler.newTask(() => {
    cpu.sysvia.setVBlankInt((inSync = !inSync));
    task.reschedule(inSync ? SYNC_CYCLES : FIELD_CYCLES - SYNC_CYCLES);
  });
  task.reschedule(FIELD_CYCLES);
  // Restoring a snapshot cancels every task.
  const restoreState = cpu.restoreState.bind(cpu);
  cpu.restoreState = (state) => {
    restoreState(state);
    task.reschedule(SYNC_CYCLES);
  };
}
