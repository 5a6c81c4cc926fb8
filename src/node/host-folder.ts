// A folder of this computer's, or one file, as the importer wants it.

import { readdir, readFile, realpath, stat } from "node:fs/promises";
import { basename, join } from "node:path";
import type { LocalFile } from "../formats/item.ts";
import { checkFileCount, checkInputSize } from "../formats/limits.ts";

/** Hidden files, and what editors leave beside the file that they are saving. */
const LITTER = /^\.|~$|^#.*#$|\.(swp|tmp|crswap)$|___jb_\w+___$|^4913$/i;

export interface Listed {
  /** Separated by `/`, and ending with one for a folder. */
  path: string;
  /** Where it is on this computer. */
  place: string;
  /** Changes whenever the file does. */
  stamp: string;
}

/** Symbolic links are followed, but into no folder twice, and never into those in `leaveOut`. */
export async function listFolder(top: string, leaveOut: readonly string[] = []): Promise<Listed[]> {
  const seen = new Set(await Promise.all(leaveOut.map((folder) => realpath(folder).catch(() => folder))));
  const listed: Listed[] = [];
  let bytes = 0;
  const visit = async (place: string, path: string): Promise<void> => {
    // A file may go at any moment, and a link may lead nowhere.
    const found = await stat(place).catch((error: unknown) => (path ? null : Promise.reject(error)));
    if (found?.isFile()) {
      listed.push({ path: path || basename(place), place, stamp: `${found.size} ${found.mtimeMs} ${found.ctimeMs}` });
      checkInputSize((bytes += found.size));
      checkFileCount(listed.length);
    }
    if (!found?.isDirectory()) return;
    const real = await realpath(place);
    if (seen.has(real)) return;
    seen.add(real);
    const prefix = path && `${path}/`;
    if (path) listed.push({ path: prefix, place, stamp: "" });
    const names = (await readdir(place)).filter((name) => !LITTER.test(name)).sort();
    for (const name of names) await visit(join(place, name), prefix + name);
  };
  await visit(top, "");
  return listed;
}

/** Gives a reader that reads again only the files whose stamps have changed. */
export function folderReader(): (listed: readonly Listed[]) => Promise<LocalFile[]> {
  let known = new Map<string, Uint8Array>();
  return async (listed) => {
    const read = new Map<string, Uint8Array>();
    const files: LocalFile[] = [];
    for (const { path, place, stamp } of listed) {
      const key = `${stamp} ${path}`;
      const bytes = known.get(key) ?? new Uint8Array(path.endsWith("/") ? [] : await readFile(place));
      read.set(key, bytes);
      files.push({ path, bytes });
    }
    known = read;
    return files;
  };
}
