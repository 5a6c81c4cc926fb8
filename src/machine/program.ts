// The BASIC program in a machine's memory.

import { numberAt, textAt } from "../base/bytes.ts";
import { tokeniseListing } from "../formats/basic/listing.ts";
import { isTokenised, splitProgram, type TokeniseLine } from "../formats/basic/program.ts";
import { fromRussell, russellLines } from "../formats/basic/russell.ts";
import type { Machine } from "./machine.ts";
import { inBasic } from "./screen-text.ts";

/** BASIC's pointers in page 0. That to PAGE is its high byte alone. */
const [LOMEM, VARIABLES_END, HIMEM, TOP, PAGE] = [0x00, 0x02, 0x06, 0x12, 0x18];
/** The high byte of the address that BASIC is obeying, which is in its input buffer unless a program is running. */
const STATEMENT_PAGE = 0x0c;
/** Where BASIC keeps the first variable of each initial letter. */
const VARIABLE_LISTS = [0x480, 0x500] as const;
/** &F4 is the token for REM. */
const PAD_REMARK = /^ *\xf4 *pad *=(.*)/i;
const ESCAPE_MS = 500;
const BREAK_MS = 5000;
const GZIP_MARK = 0x8b1f;
const MAX_UNPACKED_BYTES = 1 << 20;

/** The program may be gzipped. `tokeniser` is asked for only if it is text. */
export async function tokenised(
  program: string | Uint8Array,
  tokeniser: () => Promise<TokeniseLine>,
): Promise<Uint8Array> {
  if (typeof program === "string") return (await tokeniseListing(program, await tokeniser())).bytes;
  const bytes = await unpacked(program);
  if (isTokenised(bytes)) return bytes;
  const lines = russellLines(bytes);
  return lines ? fromRussell(lines) : (await tokeniseListing(bytes, await tokeniser())).bytes;
}

async function unpacked(bytes: Uint8Array): Promise<Uint8Array> {
  if (numberAt(bytes, 0, 2) !== GZIP_MARK) return bytes;
  const { gunzip } = await import("../formats/archives/gzip.ts");
  return gunzip(bytes, MAX_UNPACKED_BYTES);
}

/** Loads a tokenised program, and resolves once RUN has been typed. */
export async function runProgram(machine: Machine, program: Uint8Array): Promise<void> {
  await loadProgram(machine, program);
  await machine.typist.type("RUN\n");
}

/** Stops whatever is running, and puts a tokenised program at PAGE. */
export async function loadProgram(machine: Machine, program: Uint8Array): Promise<void> {
  await reachBasic(machine);
  const memory = languageMemory(machine);
  const page = memory[PAGE] << 8;
  const room = numberAt(memory, HIMEM, 2) - page;
  if (program.length > room) {
    throw new RangeError(`the program is ${program.length} bytes long, and there is room for ${Math.max(0, room)}`);
  }
  memory.set(program, page);
  const top = page + programLength(program);
  // Otherwise a variable that is set before the next RUN would be stored over the program.
  for (const pointer of [TOP, LOMEM, VARIABLES_END]) memory.set([top, top >> 8], pointer);
  memory.fill(0, ...VARIABLE_LISTS);
}

/** The program as `SAVE` would give it. Null if there is none. */
export function readProgram(machine: Machine): Uint8Array | null {
  const memory = languageMemory(machine);
  const fromPage = memory.subarray(memory[PAGE] << 8, machine.cpu.model.tube ? undefined : 0x8000);
  const length = inBasic(machine.cpu) ? programLength(fromPage) : 0;
  return length > 0 ? fromPage.slice(0, length) : null;
}

/** What follows `REM pad=`, if a program is running and one of its lines begins so. */
export function padRemark(machine: Machine): string | undefined {
  const memory = languageMemory(machine);
  const program = memory[STATEMENT_PAGE] >= memory[PAGE] ? readProgram(machine) : null;
  const lines = (program && splitProgram(program)?.lines) ?? [];
  return lines.flatMap(({ tokens }) => PAD_REMARK.exec(textAt(tokens, 0, tokens.length))?.[1] ?? [])[0];
}

/** Up to and with its end mark. 0 if the lines do not lead to one. */
function programLength(bytes: Uint8Array): number {
  const parts = splitProgram(bytes);
  return parts ? bytes.length - parts.end.length + 1 : 0;
}

async function reachBasic(machine: Machine): Promise<void> {
  const prompted = (): boolean => machine.keyboard.idle && machine.atPrompt && inBasic(machine.cpu);
  // A key that is down while the machine restarts chooses its filing system.
  await machine.waitFor(() => !machine.breakKey.restarting, BREAK_MS);
  if (prompted()) return;
  machine.pressEscape();
  if (await machine.waitFor(prompted, ESCAPE_MS)) return;
  machine.pressBreak({ ctrl: true });
  if (!(await machine.waitFor(prompted, BREAK_MS))) throw new Error("the machine does not reach BASIC's prompt");
}

function languageMemory({ cpu }: Machine): Uint8Array {
  return cpu.model.tube ? cpu.tube.memory : cpu.ramRomOs;
}
