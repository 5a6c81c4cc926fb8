import { type IDBPDatabase, type IDBPObjectStore, openDB } from "idb";
import { Lifetime } from "../../base/lifetime.ts";
import { ServerError } from "../errors.ts";
import type { Store, Writes } from "./store.ts";

/** Covers the layout of every record. IndexedDB itself refuses to open a newer one. */
export const DISC_FORMAT_VERSION = 1;
const RECORDS = "records";
/** One key for each server that has had the disc: 1, 2, 3... Its value is that server's token. */
const EPOCHS = "epochs";
/** The errors of a connection that the browser has closed or, as Safari can, has lost. */
const CONNECTION_ERRORS = ["InvalidStateError", "UnknownError"];
/** Its making was called off, or the browser allows no storage here. */
const NO_DATABASE_ERRORS = ["AbortError", "SecurityError"];
/** Chromium calls off any opening that is asked for while it is still clearing the site's data. */
const OPEN_TRIES = 100;

/** Deleting a file also writes its directory, so it needs some room. This record holds that room until it is wanted. */
const RESERVE_KEY = "reserve";
/** Past 64 KB Chromium keeps a value in a file of its own, and so frees it at once. */
const RESERVE_BYTES = 256 * 1024;
const MAX_RANDOM_BYTES = 0x10000;

/** Browsers compress what they store. */
function randomReserve(): Uint8Array[] {
  return Array.from({ length: RESERVE_BYTES / MAX_RANDOM_BYTES }, () =>
    crypto.getRandomValues(new Uint8Array(MAX_RANDOM_BYTES)),
  );
}

/** A server's turn with a database. */
interface Tenure {
  epoch: number;
  /** Epochs start again at 1 when the user clears the site's data, so the number alone proves nothing. */
  token: string;
}

/** `lost` is called if the connection is taken away: by the browser, by a newer version, or to delete the database. */
async function open(name: string, lost: () => void, triesLeft: number = OPEN_TRIES): Promise<IDBPDatabase> {
  const database: IDBPDatabase = await openDB(name, DISC_FORMAT_VERSION, {
    upgrade(created) {
      created.createObjectStore(RECORDS);
      created.createObjectStore(EPOCHS);
    },
    blocking() {
      database.close();
      lost();
    },
    terminated: lost,
  }).catch((error: Error) => {
    if (error.name !== "AbortError" || triesLeft <= 1) throw error;
    return open(name, lost, triesLeft - 1);
  });
  return database;
}

/** One record's value, and how many keys start with `prefix`. It neither makes nor takes the database: null if there is none. */
export async function peekIndexedDbStore(
  name: string,
  key: string,
  prefix: string,
): Promise<{ value: unknown; count: number } | null> {
  let database: IDBPDatabase;
  try {
    database = await openDB(name, DISC_FORMAT_VERSION, {
      upgrade(_database, _from, _to, transaction) {
        transaction.done.catch(() => {});
        transaction.abort();
      },
    });
  } catch (error) {
    if (NO_DATABASE_ERRORS.includes((error as Error).name)) return null;
    throw error;
  }
  try {
    const [value, count] = await once(database, RECORDS, "readonly", (records) =>
      Promise.all([records.get(key), records.count(rangeOf(prefix))]),
    );
    return { value, count };
  } finally {
    database.close();
  }
}

function rangeOf(prefix: string): IDBKeyRange {
  return IDBKeyRange.bound(prefix, `${prefix}\uffff`);
}

/** Opens a database and takes it from whichever server had it before. `wiped` is called if it is ever cleared. */
export async function takeIndexedDbStore(name: string, wiped: () => void = () => {}): Promise<Store> {
  let store: IndexedDbStore | undefined = undefined;
  const database = await open(name, () => store?.reconnect());
  const token = crypto.getRandomValues(new Uint32Array(2)).join();
  for (;;) {
    const epoch = (await once(database, EPOCHS, "readonly", (epochs) => epochs.count())) + 1;
    try {
      await once(database, EPOCHS, "readwrite", (epochs) => epochs.add(token, epoch));
    } catch (error) {
      const { name: cause } = error as Error;
      // A rival was quicker. With no room even for this the disc can still be read, and nobody else can write either.
      if (cause === "ConstraintError") continue;
      if (cause !== "QuotaExceededError") throw error;
    }
    const reserves = await once(database, RECORDS, "readonly", (records) => records.count(RESERVE_KEY));
    return (store = new IndexedDbStore(database, { epoch, token }, reserves > 0, wiped));
  }
}

/**
 * One request in a transaction of its own. Every transaction here is committed as soon as it is asked for: one left to
 * commit by itself would stay open if its tab froze, and the successor would wait behind it.
 */
async function once<Mode extends IDBTransactionMode, T>(
  database: IDBPDatabase,
  name: string,
  mode: Mode,
  ask: (store: IDBPObjectStore<unknown, [string], string, Mode>) => Promise<T>,
): Promise<T> {
  const transaction = database.transaction(name, mode);
  const answer = ask(transaction.store);
  transaction.commit();
  return (await Promise.all([answer, transaction.done]))[0];
}

class IndexedDbStore implements Store {
  private readonly lifetime = new Lifetime();
  private reopening: Promise<void> | null = null;

  constructor(
    private database: IDBPDatabase,
    private readonly tenure: Tenure,
    private hasReserve: boolean,
    private readonly wiped: () => void,
  ) {
    this.lifetime.add(() => this.database.close());
  }

  get(key: string): Promise<unknown> {
    return this.connected(() => once(this.database, RECORDS, "readonly", (records) => records.get(key)));
  }

  getAll(prefix: string): Promise<unknown[]> {
    return this.connected(() => once(this.database, RECORDS, "readonly", (records) => records.getAll(rangeOf(prefix))));
  }

  /** Files may not use the last of the quota: they go in only beside the reserve, which gives way to anything else. */
  commit(writes: Writes): Promise<void> {
    const hasFileBytes = [...writes.values()].some((value) => value instanceof Uint8Array);
    return this.connected(async () => {
      if (hasFileBytes) {
        await this.write(this.hasReserve ? writes : new Map(writes).set(RESERVE_KEY, randomReserve()));
        this.hasReserve = true;
        return;
      }
      await this.write(writes).catch(async (error: Error) => {
        if (error?.name !== "QuotaExceededError" || !this.hasReserve) throw error;
        await once(this.database, RECORDS, "readwrite", (records) => records.delete(RESERVE_KEY));
        this.hasReserve = false;
        await this.write(writes);
      });
    });
  }

  close(): void {
    this.lifetime.end();
  }

  /** Finds out now, and not at the next request, whether the records are still there. */
  reconnect(): void {
    if (!this.lifetime.ended) this.reopenOnce().catch(() => {});
  }

  private async write(writes: Writes): Promise<void> {
    const successor = this.tenure.epoch + 1;
    const transaction = this.database.transaction([RECORDS, EPOCHS], "readwrite");
    const [records, epochs] = [transaction.objectStore(RECORDS), transaction.objectStore(EPOCHS)];
    // The fence: adding a successor's key fails if there is a successor.
    const requests: Promise<unknown>[] = [epochs.add(true, successor), epochs.delete(successor)];
    for (const [key, value] of writes) {
      requests.push(value === undefined ? records.delete(key) : records.put(value, key));
    }
    transaction.commit();
    await Promise.all([...requests, transaction.done]);
  }

  /** If the connection is lost, does `work` again on a new one. A commit that had got through only repeats itself. */
  private async connected<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work().catch(async (error: Error) => {
        if (this.lifetime.ended || !CONNECTION_ERRORS.includes(error?.name)) throw error;
        await this.reopenOnce();
        return work();
      });
    } catch (error) {
      throw error instanceof ServerError ? error : translate(error);
    }
  }

  private reopenOnce(): Promise<void> {
    return (this.reopening ??= this.reopen().finally(() => (this.reopening = null)));
  }

  private async reopen(): Promise<void> {
    const { epoch, token } = this.tenure;
    const database = await open(this.database.name, () => this.reconnect());
    try {
      const holder = await once(database, EPOCHS, "readonly", (epochs) => epochs.get(epoch));
      if (!this.lifetime.ended && holder !== token) {
        this.close();
        this.wiped();
      }
      if (this.lifetime.ended) throw new ServerError("discChanged");
    } catch (error) {
      database.close();
      throw error;
    }
    this.database.close();
    this.database = database;
  }
}

function translate(error: unknown): ServerError {
  const name = (error as Error | null)?.name;
  if (name === "QuotaExceededError") return new ServerError("discFull");
  // There is a successor; this store has been closed; a newer version has taken the database.
  if (["ConstraintError", "InvalidStateError", "VersionError"].includes(name!)) return new ServerError("discChanged");
  return new ServerError("discFault");
}
