// A new disc's programs, made from their sources. For the build and the tests: the command serves them ready made.

import { numberAt } from "../base/bytes.ts";
import { hex } from "../base/hex.ts";
import type { Change } from "../fileserver/disc.ts";
import { COMMAND_ROOM, demos } from "../fileserver/starter/demos.ts";
import { ACORN_PACK, formatPack, parsePack } from "../fileserver/starter/pack.ts";
import { acornFiles } from "./acorn-files.ts";
import { tokeniserInNode } from "./installed-roms.ts";
import { SimulatedEconet } from "./simulated-econet.ts";

/** Where BASIC keeps P%. */
const P_PERCENT = 0x440;

/** By BBC BASIC's own assembler, on a Model B. */
async function assemble(program: Uint8Array): Promise<Uint8Array> {
  const net = new SimulatedEconet();
  const machine = await net.addMachine();
  await machine.loadProgram(program);
  const complaint = await machine.run("RUN");
  machine.switchOff();
  const end = numberAt(machine.peek(P_PERCENT, 2), 0, 2);
  if (complaint || end > COMMAND_ROOM.end) throw new Error(`Cannot assemble: ${complaint || `it ends at ${hex(end)}`}`);
  return machine.peek(COMMAND_ROOM.start, end - COMMAND_ROOM.start);
}

export async function demosPack(): Promise<Uint8Array> {
  return formatPack(await demos(await tokeniserInNode(), assemble));
}

export async function starterChangesInNode(): Promise<Change[]> {
  return [(await acornFiles()).get(ACORN_PACK)!, await demosPack()].flatMap(parsePack);
}
