// Where a room's disc and printouts are stored, and whether any of that is the visitor's own.

import { peekIndexedDbStore } from "../../fileserver/storage/indexed-db-store.ts";
import type { Store } from "../../fileserver/storage/store.ts";

const DATABASE = /^jsbeeb-econet\/(?:disc|printouts)\/(.*)$/s;
/** False on a new disc, and true from the first change that is the visitor's. The first release wrote neither. */
const OWN_WORK = "own-work";
const FIRST_USERS_NOTE = "note/first-run/users";
const CONTENT = /^(users$|directory\/|page\/)/;
/** One of these is in each commit of what the site or a `files` setting brings. */
const BROUGHT = /^note\/(first-run\/|offered files)/;

export function databaseName(kind: "disc" | "printouts", room: string): string {
  return `jsbeeb-econet/${kind}/${room}`;
}

/** The mark goes into the same commit as the work, so the one is never stored without the other. */
export function markingOwnWork(store: Store, firstMarked: () => void): Store {
  let hasMarked = false;
  return {
    get: (key) => store.get(key),
    getAll: (prefix) => store.getAll(prefix),
    close: () => store.close(),
    commit(writes) {
      const keys = [...writes.keys()];
      const isOwn = keys.some((key) => CONTENT.test(key)) && !keys.some((key) => BROUGHT.test(key));
      if (isOwn && !hasMarked) firstMarked();
      hasMarked ||= isOwn;
      return store.commit(isOwn || writes.has(FIRST_USERS_NOTE) ? new Map(writes).set(OWN_WORK, isOwn) : writes);
    },
  };
}

/** Makes and changes nothing. Rejects if a database cannot be read. */
export async function holdsOwnWork(room: string): Promise<boolean> {
  const [disc, printouts] = await Promise.all([
    peekIndexedDbStore(databaseName("disc", room), OWN_WORK, "page/"),
    peekIndexedDbStore(databaseName("printouts", room), OWN_WORK, ""),
  ]);
  // An unmarked disc that has never been used does not have even the starter files.
  return (printouts?.count ?? 0) > 0 || Boolean(disc?.value ?? disc?.count);
}

export async function roomsWithStores(): Promise<string[]> {
  return (await indexedDB.databases()).flatMap(({ name = "" }) => DATABASE.exec(name)?.[1] ?? []);
}
