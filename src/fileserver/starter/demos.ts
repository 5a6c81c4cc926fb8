// Our own programs, which the build tokenises. For Node only.

import { readdir, readFile } from "node:fs/promises";
import { packDate } from "../../formats/date.ts";
import { Access, type Change } from "../disc.ts";
import { BASIC_ADDRESSES, tokeniseListing } from "../../formats/basic/listing.ts";
import type { TokeniseLine } from "../../formats/basic/program.ts";
import { EXEC_BOOT_FILE } from "./acorn-programs.ts";
import { BOOT_USER } from "./boot.ts";

const ACCESS = Access.locked | Access.ownerRead | Access.publicRead;
/** Fixed, so that every new disc is the same. */
const DATE = packDate({ year: 2026, month: 12, day: 21 });

export async function demos(tokenise: TokeniseLine): Promise<Change[]> {
  const bytes = new TextEncoder().encode('CHAIN "Menu"\r');
  return [
    ...(await programs("demos/", "Demos", tokenise)),
    ...(await programs("boot/", BOOT_USER, tokenise)),
    { type: "file", path: [BOOT_USER, "!BOOT"], bytes, access: ACCESS, date: DATE },
    { type: "user", name: BOOT_USER, limited: true, bootOption: EXEC_BOOT_FILE },
  ];
}

async function programs(source: string, directory: string, tokenise: TokeniseLine): Promise<Change[]> {
  const folder = new URL(source, import.meta.url);
  const changes: Change[] = [{ type: "directory", path: [directory], date: DATE }];
  for (const name of (await readdir(folder)).sort()) {
    const { bytes } = await tokeniseListing(await readFile(new URL(name, folder)), tokenise);
    const path = [directory, name.replace(/\.bas$/, "")];
    changes.push({ type: "file", path, bytes, ...BASIC_ADDRESSES, access: ACCESS, date: DATE });
  }
  return changes;
}
