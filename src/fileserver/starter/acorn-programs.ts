// The libraries and the Welcome programs, chosen from the Level 3 disc image in jsbeeb's package.

import { Access, type Change, foldName } from "../disc.ts";
import { readLevel3Image } from "../transfer/level3.ts";

const DIRECTORIES = new Map(["Library", "Library1", "Welcome"].map((name) => [foldName(name), name]));
const EXEC_BOOT_FILE = 3;

export function acornPrograms(image: Uint8Array): Change[] {
  const items = readLevel3Image(image).flatMap((item): Change[] => {
    const directory = DIRECTORIES.get(foldName(item.path[0]));
    if (!directory) return [];
    // On Acorn's disc only their owner may read the Welcome programs.
    const access = (item.access ?? 0) | Access.publicRead;
    return [{ ...item, path: [directory, ...item.path.slice(1)], access }];
  });
  return [...items, { type: "user", name: "WELCOME", bootOption: EXEC_BOOT_FILE }];
}
