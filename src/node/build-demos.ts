// A new disc's programs, made from their sources. For the build and the tests: the command serves them ready made.

import type { Change } from "../fileserver/disc.ts";
import { demos } from "../fileserver/starter/demos.ts";
import { ACORN_PACK, formatPack, parsePack } from "../fileserver/starter/pack.ts";
import type { TokeniseLine } from "../formats/basic/program.ts";
import { readInstalledRom } from "./installed-roms.ts";
import { createTokeniser } from "../machine/tokeniser.ts";
import { acornFiles } from "./acorn-files.ts";

let tokeniser: Promise<TokeniseLine> | undefined;

export function tokeniserInNode(): Promise<TokeniseLine> {
  return (tokeniser ??= createTokeniser(readInstalledRom));
}

export async function demosPack(): Promise<Uint8Array> {
  return formatPack(await demos(await tokeniserInNode()));
}

export async function starterChangesInNode(): Promise<Change[]> {
  return [(await acornFiles()).get(ACORN_PACK)!, await demosPack()].flatMap(parsePack);
}
