// Reads the files and folders that the user has dropped or picked.

import { messageOf } from "../../base/text.ts";
import { MAX_PATH_DEPTH } from "../../fileserver/disc.ts";
import { type LocalFile, naming, type Progress } from "../../formats/item.ts";
import { checkFileCount, checkInputSize } from "../../formats/limits.ts";
import { isClutter } from "../../formats/names.ts";
import type { Given } from "../controls.ts";

/** A folder has no `file`, and its path ends with `/`. */
export interface Chosen {
  path: string;
  file?: File;
  /** Why it must be left out. */
  fault?: string;
}

const UNREADABLE = "The browser could not read it";

async function walk(entry: FileSystemEntry, chosen: Chosen[]): Promise<void> {
  if (isClutter(entry.name)) return;
  const path = entry.fullPath.slice("/".length);
  await naming(path.split("/")[0], () => checkFileCount(chosen.length));
  try {
    if (entry.isDirectory) await walkFolder(entry as FileSystemDirectoryEntry, path, chosen);
    else
      chosen.push({ path, file: await new Promise((done, fail) => (entry as FileSystemFileEntry).file(done, fail)) });
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
    chosen.push({ path, fault: UNREADABLE });
  }
}

async function walkFolder(folder: FileSystemDirectoryEntry, path: string, chosen: Chosen[]): Promise<void> {
  chosen.push({ path: `${path}/` });
  if (path.split("/").length > MAX_PATH_DEPTH) return;
  const reader = folder.createReader();
  // A reader gives a folder's entries some at a time.
  for (let some; (some = await new Promise<FileSystemEntry[]>(reader.readEntries.bind(reader))).length > 0;) {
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

function withSizeChecked(chosen: Chosen): Chosen {
  try {
    checkInputSize(chosen.file?.size ?? 0);
    return chosen;
  } catch (error) {
    return { path: chosen.path, fault: chosen.fault ?? messageOf(error) };
  }
}

/** One that cannot be read has a `fault`. It throws only past a limit on the whole. */
export async function readChosen(chosen: readonly Chosen[], progress: Progress): Promise<LocalFile[]> {
  const wanted = chosen.filter(({ path }) => !path.split("/").some(isClutter)).map(withSizeChecked);
  let total = 0;
  for (const [index, { path, file }] of wanted.entries()) {
    total += file?.size ?? 0;
    await naming(`Everything as far as ${path}`, () => [checkInputSize(total), checkFileCount(index)]);
  }
  const files: LocalFile[] = [];
  for (const { path, file, fault } of wanted) {
    const buffer = await file?.arrayBuffer().catch(() => undefined);
    files.push({
      path,
      bytes: new Uint8Array(buffer ?? new ArrayBuffer(0)),
      fault: file && !buffer ? UNREADABLE : fault,
    });
    await progress(files.length / wanted.length);
  }
  return files;
}
