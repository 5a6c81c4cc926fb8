import { type IDBPDatabase, type IDBPObjectStore, openDB } from "idb";
import { ServerError } from "../errors.ts";
import type { Store, Writes } from "./store.ts";

/** Covers the layout of every record. IndexedDB itself refuses to open a newer one. */
export const DISC_FORMAT_VERSION = 1;
const RECORDS = "records";
/** One key for each server that has had the disc: 1, 2, 3... */
const EPOCHS = "epochs";

/** Opens a database and takes it from whichever server had it before. */
export async function takeIndexedDbStore(name: string): Promise<Store> {
  const database: IDBPDatabase = await openDB(name, DISC_FORMAT_VERSION, {
    upgrade(created) {
      created.createObjectStore(RECORDS);
      created.createObjectStore(EPOCHS);
    },
    blocking: () => database.close(),
  });
  for (;;) {
    const epoch = (await once(database, EPOCHS, "readonly", (epochs) => epochs.count())) + 1;
    try {
      await once(database, EPOCHS, "readwrite", (epochs) => epochs.add(true, epoch));
    } catch (error) {
      const { name: cause } = error as Error;
      // A rival was quicker. With no room even for this the disc can still be read, and nobody else can write either.
      if (cause === "ConstraintError") continue;
      if (cause !== "QuotaExceededError") throw error;
    }
    return new IndexedDbStore(database, epoch);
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
  constructor(
    private readonly database: IDBPDatabase,
    private readonly epoch: number,
  ) {}

  get(key: string): Promise<unknown> {
    return translating(() => once(this.database, RECORDS, "readonly", (records) => records.get(key)));
  }

  getAll(prefix: string): Promise<unknown[]> {
    const range = IDBKeyRange.bound(prefix, `${prefix}\uffff`);
    return translating(() => once(this.database, RECORDS, "readonly", (records) => records.getAll(range)));
  }

  commit(writes: Writes): Promise<void> {
    return translating(async () => {
      const transaction = this.database.transaction([RECORDS, EPOCHS], "readwrite");
      const [records, epochs] = [transaction.objectStore(RECORDS), transaction.objectStore(EPOCHS)];
      // The fence: adding a successor's key fails if there is a successor.
      const requests: Promise<unknown>[] = [epochs.add(true, this.epoch + 1), epochs.delete(this.epoch + 1)];
      for (const [key, value] of writes) {
        requests.push(value === undefined ? records.delete(key) : records.put(value, key));
      }
      transaction.commit();
      await Promise.all([...requests, transaction.done]);
    });
  }

  close(): void {
    this.database.close();
  }
}

async function translating<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw translate(error);
  }
}

function translate(error: unknown): ServerError {
  const name = (error as Error | null)?.name;
  if (name === "QuotaExceededError") return new ServerError("discFull");
  // The second comes from a connection that the browser has closed, as when the user clears the site's data.
  if (name === "ConstraintError" || name === "InvalidStateError") return new ServerError("discChanged");
  return new ServerError("discFault");
}
