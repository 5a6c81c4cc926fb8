// What the owner sees of a hosted network's hub, and the choices there that outlast a restart.

import { flag, listOf, oneOf, passed, shape, text } from "../base/check.ts";
import type { Store } from "../fileserver/storage/store.ts";
import type { HubCalls } from "../servers/owner-api.ts";
import type { Hub } from "../wire/link/hub.ts";

const CHOICES_KEY = "hosted/choices";
const VERSION = 1;

export interface Choices {
  version: number;
  protecting: boolean;
  removed: string[];
}

const checkChoices = shape<Choices>({ version: oneOf(VERSION), protecting: flag, removed: listOf(text()) });

export async function storedChoices(store: Store): Promise<Choices | undefined> {
  return passed(checkChoices, await store.get(CHOICES_KEY));
}

/** A choice holds at once, even if it cannot be stored. */
export function hubCalls(hub: Hub, store: Store, stored: Choices | undefined, changed: () => void): HubCalls {
  hub.relay.protecting = stored?.protecting ?? false;
  for (const name of stored?.removed ?? []) hub.remove(name);
  const choose = async (change: () => void): Promise<void> => {
    change();
    changed();
    const choices: Choices = { version: VERSION, protecting: hub.relay.protecting, removed: hub.removed };
    await store.commit(new Map([[CHOICES_KEY, choices]]));
  };
  return {
    isProtected: async () => hub.relay.protecting,
    setProtected: (protect) => choose(() => (hub.relay.protecting = protect)),
    browsers: async () => ({ peers: hub.list(), removed: hub.removed.length }),
    removeBrowser: (name) => choose(() => hub.remove(name)),
    readmitBrowsers: () => choose(() => (hub.removed = [])),
  };
}
