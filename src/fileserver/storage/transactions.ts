// Work on a store is done one piece at a time, but a piece does not wait for the one before it to be committed. All that
// is written while one commit is under way goes into the next, and each piece is answered once its own has succeeded.

import { RecordCache } from "./record-cache.ts";
import type { Store, Writes } from "./store.ts";

/** One piece of work's dealings with the store. */
export interface Transaction {
  get(key: string): Promise<unknown>;
  /** Later pieces see the writes before they are committed. If they cannot be committed, the piece is undone and run again by itself. */
  write(writes: Writes): Promise<void>;
  /** For what the piece has changed outside the store. */
  onUndo(undo: () => void): void;
  /** Says that no other uncommitted record can affect the result. If the piece writes nothing it need not wait. */
  dependsOnlyOn(key: string): void;
}

/** The records as one piece of work sees them: its own writes over those of the pieces before it. */
export class Draft {
  readonly writes = new Map<string, unknown>();

  constructor(readonly transaction: Transaction) {}

  async get<T>(key: string): Promise<T | undefined> {
    return (this.writes.has(key) ? this.writes.get(key) : await this.transaction.get(key)) as T | undefined;
  }

  /** Undefined deletes. */
  set(key: string, value: unknown): void {
    this.writes.set(key, value);
  }
}

interface Piece {
  undoers: (() => void)[];
  answer(): void;
  /** Runs the work again with a commit of its own, and answers. */
  redo(): Promise<void>;
}

class Group {
  readonly writes = new Map<string, unknown>();
  readonly pieces: Piece[] = [];
}

export class Transactions {
  private readonly cache: RecordCache;
  private queue: Promise<unknown> = Promise.resolve();
  private committing: Group | null = null;
  private gathering = new Group();

  constructor(store: Store) {
    this.cache = new RecordCache(store);
  }

  /** `work` must wait for nothing but the store. It may be run a second time, after a first that has been undone. */
  run<T>(work: (transaction: Transaction) => Promise<T>): Promise<T> {
    return new Promise((resolve) => {
      const redo = (): Promise<void> => {
        const result = work(this.byItself());
        resolve(result);
        return ended(result);
      };
      this.inTurn(async () => {
        const undoers: (() => void)[] = [];
        const written = new Map<string, unknown>();
        let mustWait = true;
        const result = work({
          get: (key) => this.get(key),
          write: async (writes) => writes.forEach((value, key) => written.set(key, value)),
          onUndo: (undo) => void undoers.push(undo),
          dependsOnlyOn: (key) => void (mustWait = this.groupWith(key) !== undefined),
        });
        await ended(result);
        if (mustWait || written.size > 0) this.join({ undoers, answer: () => resolve(result), redo }, written);
        else resolve(result);
      });
    });
  }

  private inTurn(action: () => Promise<void>): void {
    this.queue = this.queue.then(action);
  }

  private groupWith(key: string): Group | undefined {
    if (this.gathering.writes.has(key)) return this.gathering;
    return this.committing?.writes.has(key) ? this.committing : undefined;
  }

  private async get(key: string): Promise<unknown> {
    const group = this.groupWith(key);
    return group ? group.writes.get(key) : this.cache.get(key);
  }

  private byItself(): Transaction {
    return {
      get: (key) => this.cache.get(key),
      write: async (writes) => (writes.size > 0 ? this.cache.commit(writes) : undefined),
      onUndo() {},
      dependsOnlyOn() {},
    };
  }

  /** A piece that has only read waits for whatever it may have seen. */
  private join(piece: Piece, writes: Writes): void {
    for (const [key, value] of writes) this.gathering.writes.set(key, value);
    const group = this.gathering.writes.size > 0 ? this.gathering : this.committing;
    if (group) group.pieces.push(piece);
    else piece.answer();
    this.commitNext();
  }

  private commitNext(): void {
    if (this.committing || this.gathering.writes.size === 0) return;
    const group = (this.committing = this.gathering);
    this.gathering = new Group();
    this.cache.commit(group.writes).then(
      () => {
        this.committing = null;
        this.commitNext();
        for (const piece of group.pieces) piece.answer();
      },
      () => this.inTurn(() => this.recover(group)),
    );
  }

  /** One piece's failure, such as a save too big for the quota, must not become the others'. */
  private async recover(failed: Group): Promise<void> {
    const pieces = [...failed.pieces, ...this.gathering.pieces];
    [this.committing, this.gathering] = [null, new Group()];
    for (const undo of pieces.flatMap(({ undoers }) => undoers).reverse()) undo();
    for (const piece of pieces) await piece.redo();
  }
}

function ended(work: Promise<unknown>): Promise<void> {
  const ignore = (): void => {};
  return work.then(ignore, ignore);
}
