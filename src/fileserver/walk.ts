import { type Disc, DiscError, type Entry, isDirectory, type Path } from "./disc.ts";

export type ReadableDisc = Pick<Disc, "list" | "find" | "read">;

export interface Visit {
  /** Starts with the name of the chosen object that it lies in. */
  path: Path;
  entry: Entry;
  /** Empty for a directory. */
  bytes: Uint8Array;
  /** An estimate of how much has gone before, from 0 to 1. */
  fraction: number;
}

interface Waiting {
  path: Path;
  entry: Entry;
  share: number;
}

export async function entriesNamed(disc: ReadableDisc, parent: Path, names: readonly string[]): Promise<Entry[]> {
  const entries: Entry[] = [];
  for (const name of names) {
    const entry = await disc.find([...parent, name]);
    if (!entry) throw DiscError.at([...parent, name], "notFound", "Not found");
    entries.push(entry);
  }
  return entries;
}

/**
 * The chosen entries of `parent` and all that they hold, each directory just before its contents. Only one file is in
 * memory at a time. Stations may be at work meanwhile: whatever they take away is passed to `gone`.
 */
export async function* walk(
  disc: ReadableDisc,
  parent: Path,
  chosen: readonly Entry[],
  gone: (path: Path) => void,
): AsyncGenerator<Visit> {
  const waiting: Waiting[] = [];
  const wait = (above: Path, entries: readonly Entry[], share: number): unknown =>
    waiting.push(
      ...entries.map((entry) => ({ path: [...above, entry.name], entry, share: share / entries.length })).reverse(),
    );
  wait([], chosen, 1);
  for (let fraction = 0; waiting.length > 0;) {
    const { path, entry, share } = waiting.pop()!;
    const whole = [...parent, ...path];
    let contents: Entry[] | Uint8Array;
    try {
      contents = await (isDirectory(entry) ? disc.list(whole) : disc.read(whole));
    } catch (error) {
      if (await disc.find(whole)) throw error;
      gone(whole);
      continue;
    }
    const bytes = Array.isArray(contents) ? new Uint8Array(0) : contents;
    // A file that has been saved again since it was listed may have new addresses too.
    const current = bytes.length === entry.length ? entry : ((await disc.find(whole)) ?? entry);
    yield { path, entry: { ...current, length: bytes.length }, bytes, fraction };
    if (Array.isArray(contents) && contents.length > 0) wait(path, contents, share);
    else fraction += share;
  }
}
