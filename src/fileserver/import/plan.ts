// Sets what the `files` setting offers beside what the disc already has. Unlike a panel's import it writes nothing to do
// so, since on most visits nothing has changed.

import {
  Access,
  type Disc,
  type Entry,
  foldName,
  formatPath,
  isDirectory,
  MAX_NAME_LENGTH,
  type Path,
  type UserChange,
} from "../disc.ts";
import { sameBytes } from "../../base/bytes.ts";
import { planUsers } from "../edits/user-steps.ts";
import { type Contents, type Item, pathKey } from "../../formats/item.ts";
import { UniqueNames } from "../../formats/names.ts";

export interface ImportStep {
  /** With its whole path on the disc. */
  change: Item | UserChange;
  state: "new" | "same" | "clash";
}

export interface Plan {
  steps: ImportStep[];
  notices: string[];
}

interface Listing {
  entries: Map<string, Entry>;
  spareNames: UniqueNames;
}

function sameDetails(item: Item, old: Entry): boolean {
  const accessBits = item.type === "file" ? Access.directory - 1 : Access.locked;
  const sameAccess = (((item.access ?? old.access) ^ old.access) & accessBits) === 0;
  return sameAccess && (["load", "exec", "date"] as const).every((field) => (item[field] ?? old[field]) === old[field]);
}

class Planner {
  readonly plan: Plan;
  /** By the key of each directory's path in the import: where it goes, and what is there now. */
  private readonly places = new Map<string, { path: Path; listing: Listing }>();
  private readonly incomingNames = new Map<string, string[]>();

  constructor(
    private readonly disc: Disc,
    { items, notices }: Contents,
  ) {
    this.plan = { steps: [], notices: [...notices] };
    for (const { path } of items) {
      const key = pathKey(path.slice(0, -1));
      if (!this.incomingNames.has(key)) this.incomingNames.set(key, []);
      this.incomingNames.get(key)!.push(path.at(-1)!);
    }
  }

  async enter(incoming: Path, path: Path, exists: boolean): Promise<void> {
    const entries = exists ? await this.disc.list(path) : [];
    const taken = [...entries.map(({ name }) => name), ...(this.incomingNames.get(pathKey(incoming)) ?? [])];
    const listing = {
      entries: new Map(entries.map((entry) => [foldName(entry.name), entry])),
      spareNames: new UniqueNames(MAX_NAME_LENGTH, taken),
    };
    this.places.set(pathKey(incoming), { path, listing });
  }

  async place(item: Item): Promise<void> {
    const { path: parent, listing } = this.places.get(pathKey(item.path.slice(0, -1)))!;
    const name = item.path.at(-1)!;
    let path: Path = [...parent, name];
    let old = listing.entries.get(foldName(name));
    if (old && isDirectory(old) !== (item.type === "directory")) {
      const taken = `${formatPath(path)} is a ${isDirectory(old) ? "directory" : "file"}`;
      path = [...parent, listing.spareNames.claim(name)];
      old = undefined;
      this.plan.notices.push(`${taken}, so the new ${item.type} is ${formatPath(path)}`);
    }
    const change = { ...item, path };
    this.plan.steps.push({ change, state: !old ? "new" : (await this.matches(change, old)) ? "same" : "clash" });
    if (item.type === "directory") await this.enter(item.path, path, old !== undefined);
  }

  private async matches(item: Item, old: Entry): Promise<boolean> {
    if (!sameDetails(item, old)) return false;
    if (item.type === "directory") return true;
    return item.bytes.length === old.length && sameBytes(item.bytes, await this.disc.read(item.path));
  }
}

export async function planImport(disc: Disc, contents: Contents): Promise<Plan> {
  const planner = new Planner(disc, contents);
  await planner.enter([], [], true);
  for (const item of contents.items) await planner.place(item);
  for (const { user, state } of await planUsers(disc, contents.users)) planner.plan.steps.push({ change: user, state });
  return planner.plan;
}

export function describe(change: Item | UserChange): string {
  if (change.type === "user") return `user ${change.name}`;
  return change.type === "file" ? formatPath(change.path) : `the date and lock of ${formatPath(change.path)}`;
}
