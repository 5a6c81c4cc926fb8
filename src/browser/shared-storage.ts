// Text that every tab of the site shares. Where a browser forbids storage, it lasts as long as the page.

import type { Cancel } from "../base/clock.ts";
import { Lifetime } from "../base/lifetime.ts";
import { Listeners } from "../base/listeners.ts";

const PREFIX = "jsbeeb-econet/";
const unstorable = new Map<string, string | null>();
const writtenHere = new Listeners<string>();

export function readStored(name: string): string | null {
  try {
    return unstorable.has(name) ? unstorable.get(name)! : localStorage.getItem(PREFIX + name);
  } catch {
    return null;
  }
}

/** What is not `lasting` stays in this page. */
export function writeStored(name: string, text: string | null, lasting: boolean = true): void {
  try {
    if (!lasting) unstorable.set(name, text);
    else if (text === null) localStorage.removeItem(PREFIX + name);
    else localStorage.setItem(PREFIX + name, text);
    if (lasting) unstorable.delete(name);
  } catch {
    unstorable.set(name, text);
  }
  writtenHere.emit(name);
}

/** What follows `prefix` in each stored name that starts with it. */
export function storedNames(prefix: string): string[] {
  try {
    const names = Object.keys(localStorage).filter((name) => name.startsWith(PREFIX + prefix));
    return names.map((name) => name.slice(PREFIX.length + prefix.length));
  } catch {
    return [];
  }
}

/** Calls `changed` after this tab or any other has written it. */
export function watchStored(name: string, changed: () => void): Cancel {
  const writtenElsewhere = ({ key }: StorageEvent): void => {
    if (key === null || key === PREFIX + name) changed();
  };
  const watching = new Lifetime();
  addEventListener("storage", writtenElsewhere, { signal: watching.signal });
  watching.add(writtenHere.add((written) => written === name && changed()));
  return () => watching.end();
}

/** Calls `written` with the rest of the name, when another tab stores one that starts with `prefix`. */
export function watchStoredElsewhere({ signal }: Lifetime, prefix: string, written: (rest: string) => void): void {
  const listener = ({ key, newValue }: StorageEvent): void => {
    if (newValue !== null && key?.startsWith(PREFIX + prefix)) written(key.slice(PREFIX.length + prefix.length));
  };
  addEventListener("storage", listener, { signal });
}
