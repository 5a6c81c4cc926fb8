// For Node only.

import type { TokeniseLine } from "../formats/basic/program.ts";
import { createTokeniser } from "../machine/tokeniser.ts";
import { readJsbeebFile } from "./installed-jsbeeb.ts";

let tokeniser: Promise<TokeniseLine> | undefined;

export function readInstalledRom(name: string): Promise<Uint8Array> {
  return readJsbeebFile(`public/roms/${name}`);
}

export function tokeniserInNode(): Promise<TokeniseLine> {
  return (tokeniser ??= createTokeniser(readInstalledRom));
}
