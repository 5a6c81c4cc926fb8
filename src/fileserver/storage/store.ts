/** Values to keep, by key; undefined deletes. */
export type Writes = ReadonlyMap<string, unknown>;

/** Where a disc's records live. Nobody changes a value once it has been given to or taken from a store. */
export interface Store {
  get(key: string): Promise<unknown>;
  /** The values of every key that starts with `prefix`. */
  getAll(prefix: string): Promise<unknown[]>;
  /** All or nothing. Rejects with a `ServerError`: "discFull", "discChanged" once deposed, or "discFault". */
  commit(writes: Writes): Promise<void>;
  close(): void;
}

export class MemoryStore implements Store {
  constructor(readonly values: Map<string, unknown> = new Map()) {}

  async get(key: string): Promise<unknown> {
    return this.values.get(key);
  }

  async getAll(prefix: string): Promise<unknown[]> {
    return [...this.values].filter(([key]) => key.startsWith(prefix)).map(([, value]) => value);
  }

  async commit(writes: Writes): Promise<void> {
    for (const [key, value] of writes) {
      if (value === undefined) this.values.delete(key);
      else this.values.set(key, value);
    }
  }

  close(): void {}
}
