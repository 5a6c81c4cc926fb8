// The libraries and the Welcome programs, chosen from the Level 3 disc image in jsbeeb's package.

import { Access, type Change, foldName } from "../disc.ts";
import { type Item, pathKey } from "../../formats/item.ts";
import { mended } from "./mends.ts";

const DIRECTORIES = new Map(["Library", "Library1", "Welcome"].map((name) => [foldName(name), name]));
/** These are among the Master's programs, but work only on a Model B. The B has its own PS; so has the Master's ROM. */
const MISFILED: Record<string, string[]> = { "LIBRARY1.NETMON": ["Library"], "LIBRARY1.PS": [] };
export const EXEC_BOOT_FILE = 3;

export function acornPrograms(onDisc: Item[]): Change[] {
  const items = onDisc.flatMap((original): Change[] => {
    const directory = DIRECTORIES.get(foldName(original.path[0]));
    if (!directory) return [];
    const item = original.type === "file" ? mended(original) : original;
    // On Acorn's disc only their owner may read the Welcome programs.
    const access = (item.access ?? 0) | Access.publicRead;
    const places = MISFILED[pathKey(item.path)] ?? [directory];
    return places.map((place) => ({ ...item, path: [place, ...item.path.slice(1)], access }));
  });
  return [...items, { type: "user", name: "WELCOME", bootOption: EXEC_BOOT_FILE }];
}
