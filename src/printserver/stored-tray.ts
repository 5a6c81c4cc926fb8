import type { Clock } from "../base/clock.ts";
import { Lifetime } from "../base/lifetime.ts";
import type { Store } from "../fileserver/storage/store.ts";
import type { Printout } from "./printout.ts";
import { Tray } from "./tray.ts";

const PRINTOUT_PREFIX = "printout/";
/** A job that is still growing is stored this often. */
const STORE_PRINTOUT_MS = 1000;

/** A tray that starts with the store's printouts, and keeps the store up to date until the lifetime ends. */
export async function storedTray(store: Store, clock: Clock, lifetime: Lifetime = new Lifetime()): Promise<Tray> {
  const tray = new Tray((await store.getAll(PRINTOUT_PREFIX).catch(() => [])) as Printout[]);
  const unstored = new Set<string>();
  const isOver = (id: string): boolean => tray.get(id)?.finished !== false;
  let committing = false;
  /** One commit at a time, so that a flood of jobs cannot queue them up. */
  const flush = async (): Promise<void> => {
    if (committing || unstored.size === 0) return;
    const writes = new Map(Array.from(unstored, (id) => [PRINTOUT_PREFIX + id, tray.get(id)]));
    unstored.clear();
    committing = true;
    // A printout that cannot be stored is still in the tray.
    await store.commit(writes).catch(() => {});
    committing = false;
    if ([...unstored].some(isOver)) void flush();
    else if (unstored.size > 0) lifetime.after(clock, STORE_PRINTOUT_MS, flush);
  };
  tray.changed.add((id) => {
    if (unstored.size === 0) lifetime.after(clock, STORE_PRINTOUT_MS, flush);
    unstored.add(id);
    if (isOver(id)) void flush();
  });
  lifetime.add(() => void flush());
  return tray;
}
