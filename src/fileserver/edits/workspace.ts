// One edit of the disc by its owner, of any size, that is made whole or not at all and can be undone. What is to arrive is
// first written to the `ASIDE` tree in batches. Renames then bring it in, and take out whatever it displaces. Stations
// carry on meanwhile, so an edit is planned again if they get in its way. undo.ts works from the record of the last commit.

import { checksumOf } from "../checksum.ts";
import {
  ASIDE,
  type Change,
  type Disc,
  DiscError,
  type DiscErrorCode,
  type Entry,
  isDirectory,
  type Path,
} from "../disc.ts";
import { type Item, pathKey } from "../../formats/item.ts";

const BATCH_BYTES = 4 * 1024 * 1024;
const BATCH_ITEMS = 1000;
/** Enough for a whole disc's users and the entries of its `$` to change places in one commit. */
const BATCH_STEPS = 4000;
const ENTRIES_PER_SHELF = 128;
/** A page that is closed leaves its workspace behind. Other tabs may be using the newest. */
const KEEP_WORKSPACES = 8;
const KEEP_MS = 24 * 60 * 60 * 1000;
const TIME_DIGITS = 7;
const INCOMING = "incoming";
const DISPLACED = "displaced";
/** The refusals that mean that a station has made a plan out of date, and how often that is put up with. */
const OVERTAKEN: (DiscErrorCode | undefined)[] = ["changed", "alreadyExists", "notFound"];
const MAX_REPLANS = 5;

/** A change, and the change that takes it back. */
export interface EditStep {
  change: Change;
  inverse: Change;
}

/** A file's checksum, or that it is a directory. */
export type Likeness = number | "directory";

export interface Commit {
  steps: readonly EditStep[];
  /** By path key, what it left on the disc. Of a directory that was only moved, the contents are not listed. */
  left: ReadonlyMap<string, Likeness>;
}

/** By path key, the refusals to touch what a station has open. A directory is here if anything in it is open. */
export type InUse = ReadonlyMap<string, DiscError>;

/** With `checksum`, it is refused if the files are no longer those that the plan saw. */
export function moveStep(path: Path, to: Path, checksum?: number): EditStep {
  return { change: { type: "rename", path, to, checksum }, inverse: { type: "rename", path: to, to: path } };
}

export function turnedRound({ change, inverse }: EditStep): EditStep {
  return { change: inverse, inverse: change };
}

/** Workspaces are named so that they sort by age. */
function stampAt(timeMs: number): string {
  return Math.max(0, Math.floor(timeMs / 1000))
    .toString(36)
    .toUpperCase()
    .padStart(TIME_DIGITS, "0");
}

/** Removes what earlier edits have left, unless it is recent enough to be in use. */
export async function sweepWorkspaces(disc: Disc, nowMs: number): Promise<void> {
  const names = (await disc.list([ASIDE])).map(({ name }) => name);
  const isStale = (name: string, index: number): boolean =>
    index < names.length - KEEP_WORKSPACES || name < stampAt(nowMs - KEEP_MS);
  for (const name of names.filter(isStale)) await removeIfThere(disc, [ASIDE, name]);
}

/** Two tabs may both be removing it. */
async function removeIfThere(disc: Disc, path: Path): Promise<void> {
  await disc.apply([{ type: "remove", path }]).catch(async (error: unknown) => {
    if (await disc.find(path)) throw error;
  });
}

export class Workspace {
  /** Where `stage` puts things. */
  readonly incoming: Path;
  /** `depth` is the number of names in the longest path. */
  staged = { files: 0, bytes: 0, depth: 0 };
  /** Null until the disc has been changed. */
  lastCommit: Commit | null = null;
  private displaced = 0;
  /** By path key, so that what has been staged need not be read back. */
  private readonly stagedChecksums = new Map<string, number>();

  static async open(disc: Disc, nowMs: number): Promise<Workspace> {
    if (!(await disc.find([ASIDE]))) {
      throw new DiscError("The file server is in a tab with an older version of this page. Reload that tab");
    }
    await sweepWorkspaces(disc, nowMs);
    const [random] = crypto.getRandomValues(new Uint16Array(1));
    const workspace = new Workspace(disc, [ASIDE, stampAt(nowMs) + (random >> 1).toString(36).toUpperCase()]);
    await disc.apply([
      { type: "file", path: workspace.seal, bytes: new Uint8Array(0) },
      { type: "directory", path: workspace.incoming },
    ]);
    return workspace;
  }

  private constructor(
    readonly disc: Disc,
    private readonly path: Path,
  ) {
    this.incoming = [...path, INCOMING];
  }

  async stage(items: Iterable<Item> | AsyncIterable<Item>): Promise<void> {
    let batch: Change[] = [];
    let bytes = 0;
    for await (const item of items) {
      const length = item.type === "file" ? item.bytes.length : 0;
      this.staged.files += Number(item.type === "file");
      this.staged.bytes += length;
      this.staged.depth = Math.max(this.staged.depth, item.path.length);
      const path = [...this.incoming, ...item.path];
      if (item.type === "file") this.stagedChecksums.set(pathKey(path), checksumOf(item, item.bytes));
      batch.push({ ...item, path });
      bytes += length + item.path.join().length;
      if (bytes < BATCH_BYTES && batch.length < BATCH_ITEMS) continue;
      await this.apply(batch);
      [batch, bytes] = [[], 0];
    }
    await this.apply(batch);
  }

  async unstage(): Promise<void> {
    await this.apply([
      { type: "remove", path: this.incoming },
      { type: "directory", path: this.incoming },
    ]);
    this.staged = { files: 0, bytes: 0, depth: 0 };
  }

  /** The step that takes an object off the disc, and keeps it here. */
  displace(path: Path, checksum?: number): EditStep {
    const number = this.displaced++;
    const shelves = [2, 1, 0].map((power) => `${Math.floor(number / ENTRIES_PER_SHELF ** power) % ENTRIES_PER_SHELF}`);
    return moveStep(path, [...this.path, DISPLACED, ...shelves], checksum);
  }

  /** As `displace`, for what the owner has chosen to delete. No station can prevent that by holding it open. */
  deletion(path: Path): EditStep {
    const { change, inverse } = this.displace(path);
    return { change: { ...change, evenIfOpen: true } as Change, inverse };
  }

  makeDirectory(path: Path): EditStep {
    return { change: { type: "directory", path }, inverse: this.displace(path).change };
  }

  /** Takes all the steps, or rejects having taken none. */
  async commit(steps: readonly EditStep[]): Promise<void> {
    const left = await this.foresee(steps);
    let done = 0;
    try {
      for (; done < steps.length; done += BATCH_STEPS) await this.take(steps.slice(done, done + BATCH_STEPS));
    } catch (error) {
      await this.takeBack(steps.slice(0, done));
      throw error;
    }
    if (steps.length > 0) this.lastCommit = { steps, left };
  }

  /** Commits what `plan` gives. If a station gets in the way it is called again, and must then leave alone what is in use. */
  async commitPlanned(plan: (inUse: InUse) => Promise<readonly EditStep[]>): Promise<void> {
    const inUse = new Map<string, DiscError>();
    for (let replans = 0; ;) {
      try {
        return await this.commit(await plan(inUse));
      } catch (error) {
        if (!(error instanceof DiscError) || !error.about) throw error;
        const key = pathKey(error.about.path);
        if (error.code === "alreadyOpen" && !inUse.has(key)) inUse.set(key, error);
        else if (!OVERTAKEN.includes(error.code) || ++replans > MAX_REPLANS) throw error;
      }
    }
  }

  async likenessOf(path: Path, entry: Entry): Promise<Likeness> {
    if (isDirectory(entry)) return "directory";
    return this.stagedChecksums.get(pathKey(path)) ?? checksumOf(entry, await this.disc.read(path));
  }

  async checkNotSwept(): Promise<void> {
    if (!(await this.disc.find(this.seal))) throw new DiscError("What was set aside for this has since been cleared");
  }

  /** Frees what is kept here, after which there is no undo. */
  close(): Promise<void> {
    return removeIfThere(this.disc, this.path);
  }

  /** A file that is made only once, so that it is missing if another tab has swept the workspace away. */
  private get seal(): Path {
    return [...this.path, "seal"];
  }

  /** What the steps will leave on the disc. Afterwards would be too late to look: a station might have been there first. */
  private async foresee(steps: readonly EditStep[]): Promise<Commit["left"]> {
    const left = new Map<string, Likeness>();
    const note = async (path: Path, entry: Entry, to: Path): Promise<void> => {
      left.set(pathKey(to), await this.likenessOf(path, entry));
      if (!isDirectory(entry) || path[0] !== ASIDE) return;
      for (const inner of await this.disc.list(path)) await note([...path, inner.name], inner, [...to, inner.name]);
    };
    for (const { change } of steps) {
      if (change.type === "directory" && !change.replace) left.set(pathKey(change.path), "directory");
      if (change.type !== "rename" || change.to[0] === ASIDE) continue;
      const entry = await this.disc.find(change.path);
      if (entry) await note(change.path, entry, change.to);
    }
    return left;
  }

  private take(steps: readonly EditStep[]): Promise<void> {
    return this.apply(steps.map(({ change }) => change));
  }

  private async takeBack(taken: readonly EditStep[]): Promise<void> {
    const steps = taken.map(turnedRound).reverse();
    for (let done = 0; done < steps.length; done += BATCH_STEPS) await this.take(steps.slice(done, done + BATCH_STEPS));
  }

  private async apply(changes: Change[]): Promise<void> {
    try {
      await this.disc.apply([{ type: "rename", path: this.seal, to: this.seal }, ...changes]);
    } catch (error) {
      if (!(error instanceof DiscError)) throw error;
      await this.checkNotSwept();
      if (!error.code || error.about?.path[0] !== ASIDE) throw error;
      // The user knows what is incoming by the path that it is to have, and what is displaced by no path at all.
      const { path, reason } = error.about;
      const [part, ...rest] = path.slice(this.path.length);
      throw DiscError.coded(error.code, part === INCOMING ? `${rest.join(".")}: ${reason}` : reason);
    }
  }
}
