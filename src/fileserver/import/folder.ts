// The user's files as a tree of folders, with each .inf file matched to what it describes.

import { foldName, MAX_PATH_DEPTH } from "../disc.ts";
import { type Details, type LocalFile, printable } from "../../formats/item.ts";
import { AUND_FOLDER, isClutter } from "../../formats/names.ts";

/** PiEconetBridge may use a colon, which some systems turn into a private character. */
const INF_SUFFIX = /(?<=.)[.:\uf03a\uf022]inf$/i;

/** A file under its own name, without its folder's. */
export interface Member extends Omit<LocalFile, "path"> {
  name: string;
}

export interface Folder {
  files: Map<string, Member>;
  folders: Map<string, Folder>;
  details?: Details;
}

const emptyFolder = (): Folder => ({ files: new Map(), folders: new Map() });

export function withoutExtension(name: string): string {
  return name.replace(/(?<=.)\.[^.]*$/, "");
}

/** `refuse` is told of each file that has no place in the tree. */
export function intoFolders(files: readonly LocalFile[], refuse: (reason: string) => void): Folder {
  const top = emptyFolder();
  for (const { path, ...file } of files) {
    const names = path.split("/").filter((name) => !["", ".", ".."].includes(name));
    if (names.length > MAX_PATH_DEPTH) {
      refuse(`${printable(path)} is more than ${MAX_PATH_DEPTH} folders deep`);
      continue;
    }
    if (names.some(isClutter)) continue;
    const leaf = path.endsWith("/") ? undefined : names.pop();
    let folder = top;
    for (const name of names) {
      if (!folder.folders.has(name)) folder.folders.set(name, emptyFolder());
      folder = folder.folders.get(name)!;
    }
    if (leaf === undefined) folder.details = file.details;
    else if (folder.files.has(leaf)) refuse(`There are two files called ${printable(path)}`);
    else folder.files.set(leaf, { name: leaf, ...file });
  }
  return top;
}

/**
 * Takes the .inf files, and aund's links, out of a folder. `sidecars` has them by the name of the file or folder that each describes;
 * `orphans` describe nothing that is there.
 */
export function takeSidecars({ files, folders }: Folder): { sidecars: Map<string, Member>; orphans: Member[] } {
  const infs = [...files].filter(([name]) => INF_SUFFIX.test(name) && !files.has(`${name}.inf`));
  for (const [name] of infs) files.delete(name);
  const links = folders.get(AUND_FOLDER)?.files ?? [];
  folders.delete(AUND_FOLDER);
  const names = [...files.keys(), ...folders.keys()];
  const sidecars = new Map<string, Member>();
  let unmatched = infs.map(([, sidecar]) => sidecar);
  // The exact name first; then without regard to case; then ELITE.inf for ELITE.bin.
  for (const keyOf of [String, foldName, (name: string) => foldName(withoutExtension(name))]) {
    const free = new Map(names.filter((name) => !sidecars.has(name)).map((name) => [keyOf(name), name]));
    unmatched = unmatched.filter((sidecar) => {
      const stem = sidecar.name.replace(INF_SUFFIX, "");
      const owner = free.get(keyOf === String ? stem : foldName(stem));
      if (owner === undefined || sidecars.has(owner)) return true;
      sidecars.set(owner, sidecar);
      return false;
    });
  }
  for (const [name, link] of links) if (!sidecars.has(name)) sidecars.set(name, link);
  return { sidecars, orphans: unmatched };
}
