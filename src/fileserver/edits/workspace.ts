// One edit of the disc by its owner, of any size, that is made whole or not at all and can be undone. What is to arrive is
// first written to the `ASIDE` tree in batches. Renames then bring it in, and take out whatever it displaces.

import { ASIDE, type Change, type Disc, DiscError, type Path } from "../disc.ts";
import type { Item } from "../../formats/item.ts";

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

/** A change, and the change that takes it back. */
export interface Step {
  change: Change;
  inverse: Change;
  /** What takes back the inverse, if `change` does not. */
  again?: Change;
}

export function moveStep(path: Path, to: Path): Step {
  return { change: { type: "rename", path, to }, inverse: { type: "rename", path: to, to: path } };
}

function reversed(steps: readonly Step[]): Step[] {
  return steps.map(({ change, inverse, again = change }) => ({ change: inverse, inverse: again })).reverse();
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
  private displaced = 0;
  private taken: Step[] = [];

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
      batch.push({ ...item, path: [...this.incoming, ...item.path] });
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
  displace(path: Path): Step {
    const number = this.displaced++;
    const shelves = [2, 1, 0].map((power) => `${Math.floor(number / ENTRIES_PER_SHELF ** power) % ENTRIES_PER_SHELF}`);
    return moveStep(path, [...this.path, DISPLACED, ...shelves]);
  }

  /** The step that makes an empty directory. Undone, the directory is kept here with whatever it has come to hold. */
  makeDirectory(path: Path): Step {
    const { change: away, inverse: back } = this.displace(path);
    return { change: { type: "directory", path }, inverse: away, again: back };
  }

  /** Takes all the steps, or rejects having taken none. */
  async commit(steps: Step[]): Promise<void> {
    let done = 0;
    try {
      for (; done < steps.length; done += BATCH_STEPS) await this.take(steps.slice(done, done + BATCH_STEPS));
    } catch (error) {
      for (; done > 0; done -= BATCH_STEPS) await this.take(reversed(steps.slice(done - BATCH_STEPS, done)));
      throw error;
    }
    this.taken = steps;
  }

  get hasChangedDisc(): boolean {
    return this.taken.length > 0;
  }

  /** Takes back the last commit. That is a commit too, so a second call makes the edit again. */
  undo(): Promise<void> {
    return this.commit(reversed(this.taken));
  }

  /** Frees what is kept here, after which there is no undo. */
  close(): Promise<void> {
    return removeIfThere(this.disc, this.path);
  }

  /** A file that is made only once, so that it is missing if another tab has swept the workspace away. */
  private get seal(): Path {
    return [...this.path, "seal"];
  }

  private take(steps: Step[]): Promise<void> {
    return this.apply(steps.map(({ change }) => change));
  }

  private async apply(changes: Change[]): Promise<void> {
    try {
      await this.disc.apply([{ type: "rename", path: this.seal, to: this.seal }, ...changes]);
    } catch (error) {
      if (!(error instanceof DiscError)) throw error;
      if (!(await this.disc.find(this.seal))) throw new DiscError("What was set aside for this has since been cleared");
      if (!error.code || error.about?.path[0] !== ASIDE) throw error;
      // The user knows what is incoming by the path that it is to have, and what is displaced by no path at all.
      const { path, reason } = error.about;
      const [part, ...rest] = path.slice(this.path.length);
      throw DiscError.coded(error.code, part === INCOMING ? `${rest.join(".")}: ${reason}` : reason);
    }
  }
}
