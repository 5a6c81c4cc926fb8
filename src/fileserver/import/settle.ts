// Turns the names that files came with into names that a file server allows, none used twice.

import { foldName, isValidName, MAX_DIRECTORY_ENTRIES, MAX_NAME_LENGTH, MAX_PATH_DEPTH, type Path } from "../disc.ts";
import { type Item, printable } from "../../formats/item.ts";
import { acornName, UniqueNames } from "../../formats/names.ts";

interface Member {
  name: string;
  item?: Item;
  /** Set for a directory. */
  inner?: Item[];
}

function membersAt(depth: number, items: readonly Item[]): Member[] {
  const directories = new Map<string, Member & { inner: Item[] }>();
  const files: Member[] = [];
  for (const item of items) {
    const name = item.path[depth];
    const isLeaf = item.path.length === depth + 1;
    if (isLeaf && item.type === "file") {
      files.push({ name, item });
      continue;
    }
    const directory = directories.get(foldName(name)) ?? { name, inner: [] };
    directories.set(foldName(name), directory);
    if (isLeaf) directory.item = item;
    else directory.inner.push(item);
  }
  // Those who come first keep their names: any that need no change, and of those the directories.
  return [...directories.values(), ...files].sort((a, b) => Number(isValidName(b.name)) - Number(isValidName(a.name)));
}

export interface Settled {
  /** Every directory has an item of its own, before what it holds. */
  items: Item[];
  /** Where each of the given items went. */
  places: Map<Item, Path>;
  /** One for each changed name. */
  notices: string[];
  /** One for each directory that a file server could not hold, and that is left out. */
  faults: string[];
}

function faultOf(directory: Path, members: readonly Member[]): string | undefined {
  const place = directory.join(".") || "One directory";
  if (members.length > MAX_DIRECTORY_ENTRIES) {
    return `${place} would hold ${members.length} entries, and the limit is ${MAX_DIRECTORY_ENTRIES}`;
  }
  const isTooDeep = members.length > 0 && directory.length >= MAX_PATH_DEPTH;
  return isTooDeep ? `Its directories are more than ${MAX_PATH_DEPTH} deep` : undefined;
}

export function settleNames(all: readonly Item[]): Settled {
  const settled: Settled = { items: [], places: new Map(), notices: [], faults: [] };
  const settle = (directory: Path, items: readonly Item[], own?: Item): void => {
    const members = membersAt(directory.length, items);
    const fault = faultOf(directory, members);
    if (fault) return void settled.faults.push(fault);
    if (directory.length > 0) settled.items.push({ ...(own ?? { type: "directory" }), path: directory });
    const names = new UniqueNames(MAX_NAME_LENGTH);
    for (const { name, item, inner } of members) {
      const given = names.claim(acornName(name));
      const path = [...directory, given];
      if (given !== name) settled.notices.push(`${printable(name)} is called ${path.join(".")} here`);
      if (item) settled.places.set(item, path);
      if (inner) settle(path, inner, item);
      else if (item) settled.items.push({ ...item, path });
    }
  };
  settle([], all);
  return settled;
}
