import type { Store, Writes } from "./store.ts";

const CACHE_BYTES = 8 * 1024 * 1024;
/** What a record that is not file data counts as in the cache. */
const NOMINAL_RECORD_BYTES = 4096;

function weigh(value: unknown): number {
  return NOMINAL_RECORD_BYTES + (value instanceof Uint8Array ? value.length : 0);
}

/** Keeps the records used most recently, so that a byte-by-byte reader does not wait for the store each time. */
export class RecordCache {
  /** Oldest first. */
  private readonly values = new Map<string, unknown>();
  private bytes = 0;

  constructor(private readonly store: Store) {}

  async get(key: string): Promise<unknown> {
    const value = this.values.has(key) ? this.values.get(key) : await this.store.get(key);
    this.keep(key, value);
    return value;
  }

  async commit(writes: Writes): Promise<void> {
    await this.store.commit(writes);
    for (const [key, value] of writes) this.keep(key, value);
  }

  private keep(key: string, value: unknown): void {
    this.forget(key);
    this.values.set(key, value);
    this.bytes += weigh(value);
    while (this.bytes > CACHE_BYTES) this.forget(this.values.keys().next().value!);
  }

  private forget(key: string): void {
    if (this.values.has(key)) this.bytes -= weigh(this.values.get(key));
    this.values.delete(key);
  }
}
