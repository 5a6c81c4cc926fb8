import { BBC } from "jsbeeb/src/utils.js";
import { CYCLES_PER_MS } from "../board/window.ts";
import type { Core, MatrixKey, ScheduledTask } from "../jsbeeb/core.ts";

/** A key of the BBC's, with SHIFT forced one way if the character needs it. */
export interface Stroke {
  key: MatrixKey;
  shift?: boolean;
}

/** The operating system scans every 10 ms and wants to see a key more than once. A game may look every other field. */
const HOLD_CYCLES = 40 * CYCLES_PER_MS;
const GAP_CYCLES = 22 * CYCLES_PER_MS;
const MAX_WAITING_CHANGES = 4096;
/** Begins the id of a key that is held by its name. */
const NAMED = "named ";

/** Each key's two characters, plain and shifted. */
const SYMBOL_KEYS: Record<string, string> = {
  K0: "0",
  K1: "1!",
  K2: '2"',
  K3: "3#",
  K4: "4$",
  K5: "5%",
  K6: "6&",
  K7: "7'",
  K8: "8(",
  K9: "9)",
  MINUS: "-=",
  HAT_TILDE: "^~",
  PIPE_BACKSLASH: "\\|",
  AT: "@",
  LEFT_SQUARE_BRACKET: "[{",
  RIGHT_SQUARE_BRACKET: "]}",
  UNDERSCORE_POUND: "_£",
  SEMICOLON_PLUS: ";+",
  COLON_STAR: ":*",
  COMMA: ",<",
  PERIOD: ".>",
  SLASH: "/?",
};

/** By the names that browsers give keys. */
const NAMED_KEYS: Record<string, string> = {
  " ": "SPACE",
  Enter: "RETURN",
  Backspace: "DELETE",
  Delete: "DELETE",
  Escape: "ESCAPE",
  Tab: "TAB",
  End: "COPY",
  Shift: "SHIFT",
  Control: "CTRL",
  CapsLock: "CAPSLOCK",
  ArrowLeft: "LEFT",
  ArrowRight: "RIGHT",
  ArrowUp: "UP",
  ArrowDown: "DOWN",
  F10: "F0",
};

/** By `KeyboardEvent.code`, where jsbeeb's own "physical" layout has them. */
const POSITIONS: Record<string, string> = {
  Minus: "MINUS",
  Equal: "HAT_TILDE",
  BracketLeft: "LEFT_SQUARE_BRACKET",
  BracketRight: "RIGHT_SQUARE_BRACKET",
  Backslash: "PIPE_BACKSLASH",
  IntlBackslash: "PIPE_BACKSLASH",
  Semicolon: "SEMICOLON_PLUS",
  Quote: "COLON_STAR",
  Backquote: "AT",
  Comma: "COMMA",
  Period: "PERIOD",
  Slash: "SLASH",
  PageUp: "UNDERSCORE_POUND",
  PageDown: "SHIFTLOCK",
};

/** The Master's keypad, by what follows "Numpad" in a `code` and "NUMPAD" in jsbeeb's name. Digits are the same in both. */
const KEYPAD: Record<string, string> = {
  Add: "PLUS",
  Subtract: "MINUS",
  Multiply: "ASTERISK",
  Divide: "SLASH",
  Decimal: "_DECIMAL_POINT",
  Comma: "COMMA",
  Enter: "ENTER",
};

/** The stroke for a `KeyboardEvent.code`, whatever is printed on that key. Null for those that `strokeFor` names. */
export function strokeAt(code: string, hasKeypad: boolean = false): Stroke | null {
  const [, onKeypad] = /^Numpad(\w+)$/.exec(code) ?? [];
  const keypadKey = hasKeypad && BBC[`NUMPAD${KEYPAD[onKeypad] ?? onKeypad}`];
  if (keypadKey) return { key: keypadKey };
  const name = Object.hasOwn(POSITIONS, code) ? POSITIONS[code] : /^Key([A-Z])$/.exec(code)?.[1];
  const digit = /^Digit(\d)$/.exec(code)?.[1];
  return name || digit ? { key: BBC[name ?? `K${digit}`] } : null;
}

/** The stroke for a `KeyboardEvent.key`, so that the character on the user's key is the one that appears. */
export function strokeFor(name: string): Stroke | null {
  if (Object.hasOwn(NAMED_KEYS, name)) return { key: BBC[NAMED_KEYS[name]] };
  if (/^([a-z]|F[1-9])$/i.test(name)) return { key: BBC[name.toUpperCase()] };
  // A BBC has the pound sign where ASCII has the backtick.
  const character = name === "`" ? "£" : name;
  const found = Object.entries(SYMBOL_KEYS).find(([, pair]) => character.length === 1 && pair.includes(character));
  return found ? { key: BBC[found[0]], shift: found[1].indexOf(character) === 1 } : null;
}

/** The keyboard's matrix. Presses are kept in order and stretched until the machine can see them, however quick they were. */
export class Keyboard {
  private readonly changes: { id: string; stroke: Stroke | null }[] = [];
  /** In order of pressing. */
  private readonly held = new Map<string, Stroke>();
  private readonly changedAt = new Map<MatrixKey, number>();
  private lastPress = -Infinity;
  /** Held for the user, whatever their own keys do. */
  private wedged: MatrixKey[] = [];
  private down = new Set<MatrixKey>();
  private readonly task: ScheduledTask;

  constructor(private readonly cpu: Core) {
    this.task = cpu.scheduler.newTask(() => this.applyChanges());
  }

  get idle(): boolean {
    return this.changes.length === 0 && this.wedged.length === 0;
  }

  /** The keys that the user holds now, even those that the machine has yet to see go down or come up. */
  get pressed(): MatrixKey[] {
    const latest = new Map<string, Stroke | null>(this.held);
    for (const { id, stroke } of this.changes) latest.set(id, stroke);
    return [...latest.values()].flatMap((stroke) => (stroke ? [stroke.key] : []));
  }

  /** Holds these keys down at once, in place of those last given. */
  wedge(keys: MatrixKey[]): void {
    this.wedged = keys;
    this.updateMatrix();
  }

  /** `id` names the user's own key, which may give another character by the time that it comes up. */
  press(id: string, stroke: Stroke): void {
    if (this.changes.length >= MAX_WAITING_CHANGES) return;
    this.changes.push({ id, stroke });
    this.applyChanges();
  }

  release(id: string): void {
    if (!this.isPressed(id)) return;
    this.changes.push({ id, stroke: null });
    this.applyChanges();
  }

  tap(stroke: Stroke): void {
    this.press("tap", stroke);
    this.release("tap");
  }

  /** Holds a key by jsbeeb's name for it. It is down while any holder has it, as a script and a finger both may. */
  hold(holder: string, name: string, down: boolean): void {
    const id = `${NAMED}${holder} ${name}`;
    if (!down) this.release(id);
    else if (!this.isPressed(id)) this.press(id, { key: BBC[name] });
  }

  /** Lets go of the keys that were pressed, and with `named` of those that `hold` has too. */
  releaseAll(named: boolean = false): void {
    const ids = new Set([...this.held.keys(), ...this.changes.map((change) => change.id)]);
    for (const id of ids) if (named || !id.startsWith(NAMED)) this.release(id);
  }

  private isPressed(id: string): boolean {
    const waiting = this.changes.findLast((change) => change.id === id);
    return waiting ? waiting.stroke !== null : this.held.has(id);
  }

  private applyChanges(): void {
    const now = this.cpu.scheduler.epoch;
    while (this.changes.length > 0) {
      const { id, stroke } = this.changes[0];
      const key = (stroke ?? this.held.get(id))?.key;
      const changedAt = (key && this.changedAt.get(key)) ?? -Infinity;
      const due = stroke ? Math.max(changedAt + GAP_CYCLES, this.lastPress + HOLD_CYCLES) : changedAt + HOLD_CYCLES;
      if (due > now) return this.task.reschedule(due - now);
      this.changes.shift();
      this.held.delete(id);
      if (stroke) this.held.set(id, stroke);
      if (stroke && key !== BBC.SHIFT && key !== BBC.CTRL) this.lastPress = now;
      if (key) this.changedAt.set(key, now);
      this.updateMatrix();
    }
  }

  private updateMatrix(): void {
    const strokes = [...this.held.values()];
    const down = new Set(strokes.map(({ key }) => key));
    const shift = strokes.at(-1)?.shift;
    if (shift) down.add(BBC.SHIFT);
    if (shift === false) down.delete(BBC.SHIFT);
    for (const key of this.wedged) down.add(key);
    for (const key of this.down) if (!down.has(key)) this.cpu.sysvia.keyUpRaw(key);
    for (const key of down) this.cpu.sysvia.keyDownRaw(key);
    this.down = down;
  }
}
