// All that the owner can ask of the servers, from another tab or over a socket. Arguments and results are plain data, so
// any channel can carry them. A new call is a row in one part of `OWNER_CALLS`, and its handler.

import { type CallsOf, forwardCalls, invoke, named, nothing, row } from "../base/call-table.ts";
import {
  bytes,
  type Check,
  copiedBytes,
  flag,
  listOf,
  nullable,
  number,
  oneOf,
  onOrOff,
  optional,
  satisfying,
  shape,
  tagged,
  text,
} from "../base/check.ts";
import { type CallChannel, wrapChecked } from "../base/checked-calls.ts";
import { type Change, type Disc, DiscError, type Entry, type Path, type UserChange } from "../fileserver/disc.ts";
import type { SavedFileServer } from "../fileserver/saved-file-server.ts";
import { SUPERVISOR_CALLS } from "../fileserver/supervisor.ts";
import { TRAY_CALLS } from "../printserver/printout.ts";
import { checkPeer } from "../wire/link/check-peer.ts";

// These check only that each value is of the right kind. The disc refuses a bad name or number, and says why.
const names: Check<Path> = listOf(text());
const path = named("path", names);
const replace = optional(onOrOff);
const details = { load: optional(number), exec: optional(number), access: optional(number), date: optional(number) };
const entry = shape<Entry>({ name: text(), load: number, exec: number, access: number, date: number, length: number });
const account = {
  name: text(),
  password: optional(text()),
  system: optional(onOrOff),
  limited: optional(onOrOff),
  bootOption: optional(number),
};
const user = { ...account, freeBytes: optional(number), replace };
export const checkChanges: Check<readonly Change[]> = listOf(
  tagged<Change>({
    file: { path, bytes: copiedBytes(), ...details, fromStranger: optional(onOrOff), replace },
    directory: { path, ...details, replace },
    user,
    editUser: { ...account, freeBytes: optional(nullable(number)) },
    removeUser: { name: text() },
    remove: { path, evenIfOpen: optional(onOrOff) },
    rename: { path, to: names, checksum: optional(number), evenIfOpen: optional(onOrOff) },
    note: { key: text(), value: text() },
  }),
);
const changes = named("changes", checkChanges);

/** Those of `Disc`. */
export const DISC_CALLS = {
  list: row([path], listOf(entry)),
  find: row([path], nullable(entry)),
  read: row([path], bytes()),
  note: row([named("key", text())], optional(text())),
  users: row([], listOf(tagged<UserChange>({ user }))),
  apply: row([changes], nothing),
};

/** Only a hosted network answers these. */
export const HUB_CALLS = {
  isProtected: row([], flag),
  setProtected: row([flag], nothing),
  /** Those who are here or lately were, and how many are kept out. */
  browsers: row([], shape({ peers: listOf(checkPeer), removed: number })),
  removeBrowser: row([text()], nothing),
  readmitBrowsers: row([], nothing),
};
export type HubCalls = CallsOf<typeof HUB_CALLS>;

export const OWNER_CALLS = {
  ...DISC_CALLS,
  ...HUB_CALLS,
  ...SUPERVISOR_CALLS,
  ...TRAY_CALLS,
  /** A batch that is sent again after a takeover is not made twice. */
  apply: row([changes, named("batchId", number)], nothing),
  /** Why the disc is only in memory; null if it is stored. */
  storageTrouble: row([], nullable(text())),
  /** The stations that the servers here have yet to answer. */
  openRequests: row([], listOf(number)),
  /** What it gives is checked as it is written to a file. */
  saveFileServer: row(
    [],
    satisfying<SavedFileServer>("anything", () => true),
  ),
  /** The names of the rows that the servers' own version has. */
  calls: row([], listOf(text())),
};

/** A call to servers that are standing by is never answered: the caller learns of the new host from the roster. */
export type OwnerApi = CallsOf<typeof OWNER_CALLS>;

/** Changes that come within this of each other are announced together. */
export const ANNOUNCE_CHANGES_MS = 50;

/** "disc" covers the users too, and "logons" all that a `Supervisor` gives, and protection. "wiped" means that the storage was cleared. */
export interface OwnerEvent {
  changed: "disc" | "logons" | "printouts" | "wiped";
}

export const checkOwnerEvent = shape<OwnerEvent>({ changed: oneOf("disc", "logons", "printouts", "wiped") });

const CALLS_OF_0_1_0 = [
  "list",
  "find",
  "read",
  "note",
  "users",
  "apply",
  "storageTrouble",
  "printouts",
  "removePrintout",
];
const CALLS_OF_0_2_0 = [...CALLS_OF_0_1_0, "logons", "logOff", "guarding", "setGuarding"];

/** Neither release has `calls`. 0.1.0 fails it. 0.2.0 ignores it, and so answers one of two harmless later calls first. */
function callsAt(servers: OwnerApi): Promise<string[]> {
  const answer = servers.calls().catch(() => CALLS_OF_0_1_0);
  const later = Promise.race([servers.storageTrouble(), servers.removePrintout("")]);
  return Promise.race([answer, later.then(() => CALLS_OF_0_2_0)]);
}

/** The servers at the far end of a channel, of this version or of an older one. */
export function ownerAt(channel: CallChannel): OwnerApi {
  const servers = wrapChecked(OWNER_CALLS, channel);
  let known: Promise<string[]> | undefined;
  return forwardCalls(OWNER_CALLS, async (name, values) => {
    if (!CALLS_OF_0_1_0.includes(name) && !(await (known ??= callsAt(servers))).includes(name)) {
      throw DiscError.coded(
        "olderVersion",
        "The file server is in a tab with an older version of this page. Reload that tab",
      );
    }
    return invoke(servers, name, values).catch((error: DiscError) => {
      // An error loses its class on the way.
      throw error.name === "DiscError" ? Object.assign(new DiscError(error.message), error) : error;
    });
  });
}

export function discOf(owner: OwnerApi): Disc {
  return {
    ...forwardCalls(DISC_CALLS, (name, values) => invoke(owner, name, values)),
    apply: (batch) => owner.apply(batch, crypto.getRandomValues(new Uint32Array(1))[0]),
  };
}
