// What the store needs to know of the computer's disc.

import { closeSync, fsyncSync, openSync, rmSync, statfsSync, statSync, writeSync } from "node:fs";
import { dirname } from "node:path";

const PROBE_BYTES = 64 * 1024;
/** A full disc, a user's quota, and a limit on the size of a file. */
const NO_ROOM = ["ENOSPC", "EDQUOT", "EFBIG"];

export function sizeOf(path: string): number {
  return statSync(path, { throwIfNoEntry: false })?.size ?? 0;
}

/** Infinity where the file system keeps no count. */
export function freeBytesAt(path: string): number {
  try {
    const { blocks, bavail, bsize } = statfsSync(dirname(path));
    return blocks > 0 ? bavail * bsize : Infinity;
  } catch {
    return Infinity;
  }
}

/** The longest that this process may make a file, as `ulimit -f` sets it. */
export function maxFileBytes(): number {
  // Or else the report looks up the name of every open socket's address.
  Object.assign(process.report, { excludeNetwork: true });
  const { userLimits } = process.report.getReport() as {
    userLimits?: { file_size_blocks?: { soft: number | string } };
  };
  // It is in bytes, whatever its name says, or else "unlimited".
  return Number(userLimits?.file_size_blocks?.soft) || Infinity;
}

/** Whether there is no room for the longest of these files to grow. A scratch file beside them is tried instead. */
export function refusesToGrow(...paths: string[]): boolean {
  const probe = `${paths[0]}.probe`;
  let file: number | undefined;
  try {
    file = openSync(probe, "w");
    // Windows would fill the gap before a distant offset, and has no limit on a file's size to find.
    const offset = process.platform === "win32" ? 0 : Math.max(...paths.map(sizeOf));
    return writeSync(file, new Uint8Array(PROBE_BYTES), 0, PROBE_BYTES, offset) < PROBE_BYTES;
  } catch (error) {
    return NO_ROOM.includes((error as NodeJS.ErrnoException).code ?? "");
  } finally {
    if (file !== undefined) {
      closeSync(file);
      rmSync(probe);
    }
  }
}

/** Makes a new file's name last. Windows, and some file systems, cannot be asked to. */
export function syncFolderOf(path: string): void {
  let folder: number | undefined;
  try {
    fsyncSync((folder = openSync(dirname(path), "r")));
  } catch {
    // The name is then written when the system sees fit.
  } finally {
    if (folder !== undefined) closeSync(folder);
  }
}
