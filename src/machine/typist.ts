// Types text through the keyboard buffer that both operating systems keep, which is far quicker than the keys.

import { BBC } from "jsbeeb/src/utils.js";
import { argument, printable } from "../base/check.ts";
import type { Lifetime } from "../base/lifetime.ts";
import { SR2 } from "../adlc/registers.ts";
import { inBbcCharacters, lackedIn, usesBbcCodes } from "../formats/basic/characters.ts";
import type { Core, ScheduledTask } from "../jsbeeb/core.ts";
import { type Keyboard, strokeFor } from "./keyboard.ts";
import { inBasic } from "./screen-text.ts";

export const MAX_TYPED_CHARACTERS = 1 << 20;

const BUFFER_PAGE = 0x300;
const BUFFER_FIRST = 0xe0;
/** Where the buffer's two indexes are kept. */
const MOS_1 = { out: 0x2d8, in: 0x2e1 };
const MOS_3 = { out: 0x2d7, in: 0x2e0 };
/** Not zero while a program has asked to hear of each character that enters the buffer. */
const INPUT_EVENT_FLAG = 0x2c1;
const CURSOR = 0x318;
/** One second: how long a key that shows no sign of arriving is waited for. */
const ECHO_CYCLES = 2_000_000;
/** While the machine is using the network it is waited for longer: until a pause that is more than one between retries. */
const NETWORK = { status: 0xfea1, pauseCycles: 200_000, longestCycles: 60_000_000 };
const BUFFER_BYTES = 0x100 - BUFFER_FIRST;
const KEYBOARD_STATUS = 0x25a;
const LOCK_BITS = 0xb0;
const NO_LOCKS = 0x30;
const CONTROL_OFFSET = 0x40;
const KEY_NAMES: Record<number, string> = { 0x0d: "Enter", 0x7f: "Delete" };
const POLL_CYCLES = 400;
const RETURN = 0x0d;
const ESCAPE = 0x1b;

/** Owlet's spelling of the control codes and DELETE, which would act at once and not become part of a line. */
const UNTYPABLE_CODE = /[\u0100-\u011f\u017f]/;
const TAB = 0x09;
const SPACE = 0x20;
/** BASIC's prompt beeps at any more, and drops them. */
const LONGEST_LINE = 238;
const PROGRAM_LINE = /^ *(\d+ *[^\d ]|PRINT|REM|DATA|VDU|IF|FOR|DEF)/;
/**
 * The buffer holds codes from &80 for function keys, so no such byte can be typed as itself. Code &C0 comes out as
 * whatever `*FX221` has set, which is changed for that moment.
 */
const TOP_BIT = { code: 0xc0, meaning: 0x26d, settleCycles: 40_000 };

interface QueuedText {
  codes: Uint8Array;
  taken: number;
  /** Whether it has more than control keys. */
  isText: boolean;
  done(): void;
  fail(error: Error): void;
}

/** Text is read as a listing is when it is imported. It throws unless all of it can be typed. */
function keyCodesOf(text: string, isForBasic: boolean): Uint8Array {
  const keepsTopBit = usesBbcCodes(text);
  const lines = text
    .replaceAll("\ufeff", "")
    .split(/\r\n|\n|\r/)
    .map((line, index) => {
      const keys = inBbcCharacters(line, keepsTopBit);
      const [control] = (keepsTopBit && UNTYPABLE_CODE.exec(line)) || [];
      const lacked = control ? `"${control}"` : lackedIn(keys, keepsTopBit);
      if (lacked) throw new RangeError(`Nothing was typed: a BBC Micro has no key for ${lacked}, on line ${index + 1}`);
      if (isForBasic && keys.trimEnd().length > LONGEST_LINE && PROGRAM_LINE.test(keys)) {
        throw new RangeError(
          `Nothing was typed: line ${index + 1} has ${keys.length} characters, and BASIC's prompt takes ${LONGEST_LINE}. Load it as a .bas file`,
        );
      }
      return keys;
    });
  return Uint8Array.from(lines.join("\r"), (character) => character.charCodeAt(0));
}

export class Typist {
  private readonly jobs: QueuedText[] = [];
  /** Where in the buffer our one character is waiting. */
  private slot: number | null = null;
  /** The CAPS LOCK and SHIFT LOCK bits, while they are off for a key of ours. */
  private locks: number | null = null;
  /** When our last key was pressed, and where the cursor was while it was still in the buffer. */
  private lastKey = { cycle: -Infinity, cursor: 0 };
  /** The user's own `*FX221`, while it is changed, and when our code was last seen in the buffer. */
  private borrowed: { meaning: number; cycle: number } | null = null;
  private lineBusyCycle = -Infinity;
  private readonly task: ScheduledTask;

  constructor(
    private readonly cpu: Core,
    private readonly keyboard: Keyboard,
    private readonly machine: { readonly lifetime: Lifetime },
  ) {
    this.task = cpu.scheduler.newTask(() => this.poll());
  }

  /** How many characters the machine has yet to take. */
  get waiting(): number {
    return this.jobs.reduce((sum, { codes, taken }) => sum + codes.length - taken, 0);
  }

  /** Resolves once the machine has taken every character. */
  async type(given: string): Promise<void> {
    const text = argument("text", given, printable);
    const { lifetime } = this.machine;
    lifetime.signal.throwIfAborted();
    if (this.waiting + text.length > MAX_TYPED_CHARACTERS) {
      throw new RangeError(`Nothing was typed: at most ${MAX_TYPED_CHARACTERS} characters can wait`);
    }
    const [codes, isText] = [keyCodesOf(text, inBasic(this.cpu)), /[!-~]/.test(text)];
    this.task.reschedule(1);
    return lifetime.during(new Promise<void>((done, fail) => this.jobs.push({ codes, taken: 0, isText, done, fail })));
  }

  /** Gives up whatever is still to be typed. */
  cancel(reason: string): void {
    this.slot = null;
    this.restoreLocks();
    this.restoreMeaning();
    for (const { fail } of this.jobs.splice(0)) fail(new DOMException(`Typing was stopped: ${reason}`, "AbortError"));
  }

  private poll(): void {
    const [job] = this.jobs;
    if (!job) return;
    this.task.reschedule(POLL_CYCLES);
    if (this.buffered() > 0) this.lastKey.cursor = this.cursor();
    if (!(this.cpu.peekmem!(NETWORK.status) & (SR2.IDLE | SR2.DCD))) this.lineBusyCycle = this.cpu.scheduler.epoch;
    if (!this.keyboard.idle) return;
    this.restoreLocks();
    if (this.borrowed) {
      // The operating system looks up a code's meaning a little after it has taken it.
      if (this.slot !== null) this.borrowed.cycle = this.cpu.scheduler.epoch;
      else if (this.cpu.scheduler.epoch - this.borrowed.cycle < TOP_BIT.settleCycles) return;
      else this.restoreMeaning();
    }
    if (this.slot === null && job.taken === job.codes.length) return void this.jobs.shift()?.done();
    if (this.slot === null && job.codes[job.taken] === ESCAPE) {
      job.taken++;
      return this.keyboard.tap({ key: BBC.ESCAPE });
    }
    // The operating system masks interrupts while it works on a buffer.
    if (!this.cpu.p.i) this.feed(job);
  }

  /** One character at a time, so that a program that flushes the buffer can be given that character again. */
  private feed(job: QueuedText): void {
    const ram = this.cpu.ramRomOs;
    const index = this.cpu.model.isMaster ? MOS_3 : MOS_1;
    // BASIC's prompt ignores a TAB, which would run two words together.
    const code = job.codes[job.taken] === TAB && job.isText && inBasic(this.cpu) ? SPACE : job.codes[job.taken];
    const empty = ram[index.in] === ram[index.out];
    if (this.slot !== null && ram[index.out] !== this.slot) {
      this.slot = null;
      job.taken++;
    } else if (ram[INPUT_EVENT_FLAG] !== 0) {
      if (this.slot !== null) [ram[index.in], this.slot] = [this.slot, null];
      else if (code >= 0x80) this.cancel("only keys reach this program, and no key gives a teletext code");
      else if (this.lastKeyArrived()) {
        job.taken++;
        this.press(code);
      }
    } else if (empty && ram[index.in] >= BUFFER_FIRST) {
      this.slot = ram[index.in];
      ram[BUFFER_PAGE + this.slot] = code < 0x80 ? code : this.standInFor(code);
      ram[index.in] = this.slot === 0xff ? BUFFER_FIRST : this.slot + 1;
    }
  }

  private standInFor(code: number): number {
    const ram = this.cpu.ramRomOs;
    this.borrowed ??= { meaning: ram[TOP_BIT.meaning], cycle: this.cpu.scheduler.epoch };
    ram[TOP_BIT.meaning] = code;
    return TOP_BIT.code;
  }

  private restoreMeaning(): void {
    if (this.borrowed) this.cpu.ramRomOs[TOP_BIT.meaning] = this.borrowed.meaning;
    this.borrowed = null;
  }

  private buffered(): number {
    const index = this.cpu.model.isMaster ? MOS_3 : MOS_1;
    return (this.cpu.ramRomOs[index.in] - this.cpu.ramRomOs[index.out]) & (BUFFER_BYTES - 1);
  }

  private cursor(): number {
    return this.cpu.ramRomOs[CURSOR] | (this.cpu.ramRomOs[CURSOR + 1] << 8);
  }

  /** `*REMOTE` loses a key if the next comes while it is sending, and only the echo shows that it has finished. */
  private lastKeyArrived(): boolean {
    if (this.buffered() === 0 && this.cursor() !== this.lastKey.cursor) return true;
    const { epoch } = this.cpu.scheduler;
    const waitCycles = epoch - this.lineBusyCycle < NETWORK.pauseCycles ? NETWORK.longestCycles : ECHO_CYCLES;
    return epoch - this.lastKey.cycle > waitCycles && this.buffered() < BUFFER_BYTES / 2;
  }

  /** Only a real key raises the event, and `*REMOTE` waits for nothing else. */
  private press(code: number): void {
    const ram = this.cpu.ramRomOs;
    this.lastKey = { cycle: this.cpu.scheduler.epoch, cursor: this.cursor() };
    this.locks = ram[KEYBOARD_STATUS] & LOCK_BITS;
    ram[KEYBOARD_STATUS] = (ram[KEYBOARD_STATUS] & ~LOCK_BITS) | NO_LOCKS;
    const control = code < 0x20 && code !== RETURN;
    const name = KEY_NAMES[code] ?? String.fromCharCode(control ? code + CONTROL_OFFSET : code);
    if (control) this.keyboard.press("typed control", { key: BBC.CTRL });
    this.keyboard.tap({ shift: /^[A-Z]$/.test(name), ...strokeFor(name)! });
    this.keyboard.release("typed control");
  }

  private restoreLocks(): void {
    const ram = this.cpu.ramRomOs;
    if (this.locks !== null) ram[KEYBOARD_STATUS] = (ram[KEYBOARD_STATUS] & ~LOCK_BITS) | this.locks;
    this.locks = null;
  }
}
