// The libraries and the Welcome programs, chosen from the Level 3 disc image in jsbeeb's package.

import { Access, type Change, type FileChange, foldName } from "../disc.ts";
import { numberAt } from "../transfer/bytes.ts";
import { readLevel3Image } from "../transfer/level3.ts";

const DIRECTORIES = new Map(["Library", "Library1", "Welcome"].map((name) => [foldName(name), name]));
const EXEC_BOOT_FILE = 3;
/** Where NFS keeps a command's execution address while it loads the command. */
const NFS_EXEC_POINTER = 0xffff0f09;
const ADDRESS_BYTES = 4;

/**
 * The Model B's commands load over NFS's workspace, so they must carry their own execution address at that place.
 * DATE has zeros there, and as it comes would start at address 0.
 */
function withExecPointer(file: FileChange): FileChange {
  const { load = 0, exec = 0 } = file;
  const at = NFS_EXEC_POINTER - load;
  if (at < 0 || at + ADDRESS_BYTES > file.bytes.length || numberAt(file.bytes, at, ADDRESS_BYTES) !== 0) return file;
  const bytes = new Uint8Array(file.bytes);
  new DataView(bytes.buffer).setUint32(at, exec, true);
  return { ...file, bytes };
}

export function acornPrograms(image: Uint8Array): Change[] {
  const items = readLevel3Image(image).flatMap((item): Change[] => {
    const directory = DIRECTORIES.get(foldName(item.path[0]));
    if (!directory) return [];
    // On Acorn's disc only their owner may read the Welcome programs.
    const access = (item.access ?? 0) | Access.publicRead;
    return [
      { ...(item.type === "file" ? withExecPointer(item) : item), path: [directory, ...item.path.slice(1)], access },
    ];
  });
  return [...items, { type: "user", name: "WELCOME", bootOption: EXEC_BOOT_FILE }];
}
