// The site's files that come from the installed jsbeeb. They are not free software, so the package carries none.

import { acornPrograms } from "../fileserver/starter/acorn-programs.ts";
import { ACORN_PACK, formatPack } from "../fileserver/starter/pack.ts";
import { readJsbeebFile } from "./installed-jsbeeb.ts";

/** Contents by path within the site. */
export type SiteFiles = Map<string, Uint8Array>;

const ROMS = [
  "os.rom",
  "BASIC.ROM",
  "b/DFS-0.9.rom",
  "b/DFS-1.2.rom",
  "master/mos3.20",
  "master/anfs-4.25.rom",
  "tube/6502Tube.rom",
  "b1770/dfs1770.rom",
  "b1770/zADFS.ROM",
];

export async function acornFiles(): Promise<SiteFiles> {
  const files: SiteFiles = new Map();
  for (const name of [...ROMS, "README"]) {
    files.set(`roms/${name}`, await readJsbeebFile(`public/roms/${name}`));
  }
  const level3Disc = await readJsbeebFile("src/econet/scsi.dat");
  const { readLevel3Image } = await import("../formats/discs/level3.ts");
  return files.set(ACORN_PACK, formatPack(acornPrograms(readLevel3Image(level3Disc))));
}
