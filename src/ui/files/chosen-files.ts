// Reads the files and folders that the user has dropped or picked.

import { MAX_PATH_DEPTH } from "../../fileserver/disc.ts";
import { type LocalFile, naming, type Progress, TransferError } from "../../formats/item.ts";
import { checkFileCount, checkInputSize } from "../../formats/limits.ts";
import { isClutter } from "../../formats/names.ts";
import type { Given } from "../controls.ts";

/** A folder has no `file`, and its path ends with `/`. */
export interface Chosen {
  path: string;
  file?: File;
}

function unreadable(path: string): TransferError {
  return new TransferError(`${path}: The browser could not read it`);
}

async function walk(entry: FileSystemEntry, chosen: Chosen[]): Promise<void> {
  if (isClutter(entry.name)) return;
  const path = entry.fullPath.slice("/".length);
  const attempt = <Result>(read: (done: (result: Result) => void, fail: () => void) => void): Promise<Result> =>
    new Promise((resolve, reject) => read(resolve, () => reject(unreadable(path))));
  await naming(path.split("/")[0], () => checkFileCount(chosen.length));
  if (entry.isFile) {
    chosen.push({ path, file: await attempt((done, fail) => (entry as FileSystemFileEntry).file(done, fail)) });
    return;
  }
  chosen.push({ path: `${path}/` });
  if (path.split("/").length > MAX_PATH_DEPTH) return;
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  // A reader gives a folder's entries some at a time.
  for (let some; (some = await attempt<FileSystemEntry[]>(reader.readEntries.bind(reader))).length > 0;) {
    for (const inner of some) await walk(inner, chosen);
  }
}

export async function chosenIn(given: readonly Given[]): Promise<Chosen[]> {
  const chosen: Chosen[] = [];
  for (const { entry, file } of given) {
    if (entry?.isDirectory) await walk(entry, chosen);
    else chosen.push({ path: file.webkitRelativePath || file.name, file });
  }
  return chosen;
}

export async function readChosen(chosen: readonly Chosen[], progress: Progress): Promise<LocalFile[]> {
  const wanted = chosen.filter(({ path }) => !path.split("/").some(isClutter));
  let total = 0;
  for (const [index, { path, file }] of wanted.entries()) {
    await naming(path, () => checkInputSize(file?.size ?? 0));
    total += file?.size ?? 0;
    await naming(`Everything as far as ${path}`, () => [checkInputSize(total), checkFileCount(index)]);
  }
  const files: LocalFile[] = [];
  for (const { path, file } of wanted) {
    const buffer = await file?.arrayBuffer().catch(() => Promise.reject(unreadable(path)));
    files.push({ path, bytes: new Uint8Array(buffer ?? new ArrayBuffer(0)) });
    await progress(files.length / wanted.length);
  }
  return files;
}
