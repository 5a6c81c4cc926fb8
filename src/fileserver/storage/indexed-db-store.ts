import { type IDBPDatabase, openDB } from "idb";
import { ServerError } from "../errors.ts";
import type { Store, Writes } from "./store.ts";

/** Covers the layout of every record. IndexedDB itself refuses to open a newer one. */
export const DISC_FORMAT_VERSION = 1;
const RECORDS = "records";
/** One key for each server that has had the disc: 1, 2, 3... */
const EPOCHS = "epochs";

export function databaseName(room: string): string {
  return `jsbeeb-econet/disc/${room}`;
}

/** Opens a room's disc and takes it from whichever server had it before. */
export async function takeIndexedDbStore(room: string): Promise<Store> {
  const database: IDBPDatabase = await openDB(databaseName(room), DISC_FORMAT_VERSION, {
    upgrade(created) {
      created.createObjectStore(RECORDS);
      created.createObjectStore(EPOCHS);
    },
    blocking: () => database.close(),
  });
  const { store, done } = database.transaction(EPOCHS, "readwrite");
  const epoch = (await store.count()) + 1;
  // With no room even for this, the disc can still be read, and whoever had it before cannot write either.
  await Promise.all([store.add(true, epoch), done]).catch((error: unknown) => {
    if (translate(error).kind !== "discFull") throw error;
  });
  return new IndexedDbStore(database, epoch);
}

class IndexedDbStore implements Store {
  constructor(
    private readonly database: IDBPDatabase,
    readonly epoch: number,
  ) {}

  get(key: string): Promise<unknown> {
    return translating(() => this.database.get(RECORDS, key));
  }

  getAll(prefix: string): Promise<unknown[]> {
    return translating(() => this.database.getAll(RECORDS, IDBKeyRange.bound(prefix, `${prefix}\uffff`)));
  }

  commit(writes: Writes): Promise<void> {
    return translating(async () => {
      const transaction = this.database.transaction([RECORDS, EPOCHS], "readwrite");
      const [records, epochs] = [transaction.objectStore(RECORDS), transaction.objectStore(EPOCHS)];
      // The fence: adding a successor's key fails if there is a successor. The database decides that by itself, so a
      // tab that freezes here does not leave the transaction open and the successor waiting behind it.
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
