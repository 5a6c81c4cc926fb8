import { type Clock, wallClock } from "../../base/clock.ts";
import { Listeners } from "../../base/listeners.ts";
import {
  type Change,
  type Disc,
  DiscError,
  type Entry,
  foldName,
  isDirectory,
  NEW_DIRECTORY_ACCESS,
  type Path,
  type UserChange,
} from "../disc.ts";
import { ServerError } from "../errors.ts";
import { chargeAllowances } from "./allowances.ts";
import { applyChange, describeUsers, locate, mustLocate, noteKey, type OpenCheck } from "./batch.ts";
import { MemoryStore, type Store } from "./store.ts";
import { Draft, type Transaction, Transactions } from "./transactions.ts";
import { BLANK_HEADER, type Header, HEADER_KEY, ROOT_ID, type StoredEntry, Tree } from "./tree.ts";
import { USERS_KEY } from "./users.ts";

const ROOT_ENTRY: Entry = { name: "$", load: 0, exec: 0, access: NEW_DIRECTORY_ACCESS, date: 0, length: 0 };

function withoutId({ name, load, exec, access, date, length }: StoredEntry): Entry {
  return { name, load, exec, access, date, length };
}

/** What a file server adds to the owner's batches. */
export interface Occupants {
  /** So that a batch cannot pull a file from under a station. */
  checkClosed: OpenCheck;
  /** Commits a batch, with what it does to those who are logged on. */
  commit(tree: Tree): Promise<void>;
}

/** A disc in a store. Work on it is done one piece at a time, and each piece is committed whole or not at all. */
export class Volume implements Disc {
  /** A listing or a user has changed. A call made in response sees the change only once it is committed. */
  readonly changed = new Listeners();
  /** Another server has taken the store. */
  readonly deposed = new Listeners();
  occupants: Occupants = { checkClosed() {}, commit: (tree) => this.commit(tree) };
  private readonly transactions: Transactions;

  constructor(
    readonly store: Store,
    private readonly clock: Clock = wallClock,
  ) {
    this.transactions = new Transactions(store);
  }

  /**
   * Runs `work` alone, and settles once all that it wrote or read has been committed. It must wait for nothing but the
   * disc, and what it does not `commit` is forgotten. If a commit that it shared fails, it is run again.
   */
  async exclusively<T>(work: (tree: Tree) => Promise<T>): Promise<T> {
    try {
      return await this.transactions.run(async (transaction) => work(await this.begin(transaction)));
    } catch (error) {
      if (error instanceof ServerError && error.kind === "discChanged") this.deposed.emit();
      throw error;
    }
  }

  /** A view of the disc without this transaction's own changes. */
  async begin(transaction: Transaction): Promise<Tree> {
    const draft = new Draft(transaction);
    return new Tree(draft, (await draft.get<Header>(HEADER_KEY)) ?? BLANK_HEADER, this.clock.nowMs());
  }

  async commit({ draft, touched }: Tree): Promise<void> {
    await draft.transaction.write(draft.writes);
    if (touched.size > 0 || draft.writes.has(USERS_KEY)) this.changed.emit();
  }

  list(path: Path): Promise<Entry[]> {
    return this.asOperator(async (tree) => {
      const entry = path.length > 0 ? (await mustLocate(tree, path)).entry : null;
      if (entry && !isDirectory(entry)) throw DiscError.at(path, "notADirectory", "Not a directory");
      return (await tree.directory(entry?.id ?? ROOT_ID)).entries.map(withoutId);
    });
  }

  find(path: Path): Promise<Entry | null> {
    return this.asOperator(async (tree) => {
      const found = await locate(tree, path);
      return path.length === 0 ? { ...ROOT_ENTRY } : found && withoutId(found.entry);
    });
  }

  read(path: Path): Promise<Uint8Array> {
    return this.asOperator(async (tree) => {
      const { entry } = await mustLocate(tree, path);
      if (isDirectory(entry)) throw DiscError.at(path, "isADirectory", "Is a directory");
      return tree.read(entry.id, 0, entry.length);
    });
  }

  note(key: string): Promise<string | undefined> {
    return this.asOperator(({ draft }) => draft.get<string>(noteKey(key)));
  }

  users(): Promise<UserChange[]> {
    return this.asOperator(describeUsers);
  }

  apply(changes: readonly Change[]): Promise<void> {
    return this.asOperator(async (tree) => {
      for (const change of changes) await applyChange(tree, change, this.occupants.checkClosed);
      // An allowance that the batch gives, as a restore does, already counts the batch's files.
      for (const change of changes) {
        if ("freeBytes" in change && change.freeBytes !== undefined) tree.charges.delete(foldName(change.name));
      }
      await chargeAllowances(tree);
      await this.occupants.commit(tree);
    });
  }

  /** Runs `work` for the disc's owner, to whom a refusal is a `DiscError`. */
  async asOperator<T>(work: (tree: Tree) => Promise<T>): Promise<T> {
    try {
      return await this.exclusively((tree) => {
        tree.seesAside = true;
        return work(tree);
      });
    } catch (error) {
      throw error instanceof ServerError ? DiscError.coded(error.kind, error.message, { cause: error }) : error;
    }
  }
}

/** A blank disc that lasts as long as the program. */
export function memoryDisc(clock: Clock = wallClock): Volume {
  return new Volume(new MemoryStore(), clock);
}
