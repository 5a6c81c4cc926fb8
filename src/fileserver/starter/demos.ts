// Our own programs, which the build tokenises or assembles. For Node only.

import { readdir, readFile } from "node:fs/promises";
import { packDate } from "../../formats/date.ts";
import { Access, type Change, type Path } from "../disc.ts";
import { LIBRARIES } from "../first-run.ts";
import { BASIC_ADDRESSES, tokeniseListing } from "../../formats/basic/listing.ts";
import type { TokeniseLine } from "../../formats/basic/program.ts";
import { EXEC_BOOT_FILE } from "./acorn-programs.ts";
import { BOOT_USER } from "./boot.ts";

const ACCESS = Access.locked | Access.ownerRead | Access.publicRead;
/** Fixed, so that every new disc is the same. */
const DATE = packDate({ year: 2026, month: 12, day: 21 });
/** The serial and cassette buffers of the I/O processor, so that a command leaves BASIC's program alone. */
export const COMMAND_ROOM = { start: 0x900, end: 0xb00 };
const COMMAND_ADDRESS = 0xffff0000 + COMMAND_ROOM.start;

/** Runs a BASIC program, and gives the code that it has assembled in `COMMAND_ROOM`. */
export type Assemble = (program: Uint8Array) => Promise<Uint8Array>;

export async function demos(tokenise: TokeniseLine, assemble: Assemble): Promise<Change[]> {
  const bytes = new TextEncoder().encode('CHAIN "Menu"\r');
  return [
    ...directoryOf("Demos", await programsIn("demos/", tokenise)),
    ...directoryOf(BOOT_USER, await programsIn("boot/", tokenise)),
    ...(await commands(await programsIn("library/", tokenise), assemble)),
    { type: "file", path: [BOOT_USER, "!BOOT"], bytes, access: ACCESS, date: DATE },
    { type: "user", name: BOOT_USER, limited: true, bootOption: EXEC_BOOT_FILE },
  ];
}

async function programsIn(source: string, tokenise: TokeniseLine): Promise<Map<string, Uint8Array>> {
  const folder = new URL(source, import.meta.url);
  const programs = new Map<string, Uint8Array>();
  for (const name of (await readdir(folder)).sort()) {
    const { bytes } = await tokeniseListing(await readFile(new URL(name, folder)), tokenise);
    programs.set(name.replace(/\.bas$/, ""), bytes);
  }
  return programs;
}

function directoryOf(directory: string, programs: Map<string, Uint8Array>): Change[] {
  const files = [...programs].map(([name, bytes]) => fileOf([directory, name], bytes, BASIC_ADDRESSES));
  return [{ type: "directory", path: [directory], date: DATE }, ...files];
}

async function commands(sources: Map<string, Uint8Array>, assemble: Assemble): Promise<Change[]> {
  const addresses = { load: COMMAND_ADDRESS, exec: COMMAND_ADDRESS };
  const changes: Change[] = [];
  for (const [name, source] of sources) {
    const code = await assemble(source);
    changes.push(...LIBRARIES.map((library) => fileOf([library, name], code, addresses)));
  }
  return changes;
}

function fileOf(path: Path, bytes: Uint8Array, addresses: { load: number; exec: number }): Change {
  return { type: "file", path, bytes, ...addresses, access: ACCESS, date: DATE };
}
