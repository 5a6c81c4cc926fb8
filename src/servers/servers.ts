// The servers as a script has them.

import { type CallsOf, type CallTable, checkedArguments, forwardCalls, invoke } from "../base/call-table.ts";
import { argument, having, someOf } from "../base/check.ts";
import { messageOf } from "../base/text.ts";
import { type Change, type Disc, DiscError } from "../fileserver/disc.ts";
import { addFirstContents, addFirstUsers } from "../fileserver/first-run.ts";
import { MemoryStore } from "../fileserver/storage/store.ts";
import { memoryDisc, Volume } from "../fileserver/storage/volume.ts";
import { type Supervisor, SUPERVISOR_CALLS } from "../fileserver/supervisor.ts";
import type { Printout } from "../printserver/printout.ts";
import { Tray } from "../printserver/tray.ts";
import type { Room } from "../wire/room.ts";
import { checkChanges, DISC_CALLS, type OwnerApi } from "./owner-api.ts";
import { runServers, type ServersInMemory } from "./run-servers.ts";

export interface ServerOptions {
  /** What to put on the disc besides the users SYST and GUEST and their directories. */
  contents?: readonly Change[];
}

export interface Servers {
  readonly disc: Disc;
  /** Null while somebody else is the file server. */
  readonly supervisor: Supervisor | null;
  /** Oldest first. */
  readonly printouts: readonly Printout[];
  close(): void;
}

/**
 * Runs stations 254 and 235 on a disc in memory. Resolves once somebody holds each number. Where that is somebody
 * else, these servers stand by.
 */
export async function startServers(room: Room, options: ServerOptions = {}): Promise<Servers> {
  argument("room", room, having<Room>("a Room", "standBy", "lifetime")).lifetime.signal.throwIfAborted();
  const { contents = [] } = argument("options", options, someOf<ServerOptions>({ contents: checkChanges }));
  const volume = memoryDisc(room.clock);
  await addFirstUsers(volume);
  await addFirstContents(volume, async () => contents);
  return serveFromMemory(room, volume, new Tray());
}

const owners = new WeakMap<Servers, OwnerApi>();

/** As `startServers`, but they carry on from a saved network. */
export function restoreServers(room: Room, { records, printouts }: ServersInMemory): Promise<Servers> {
  return serveFromMemory(room, new Volume(new MemoryStore(records), room.clock), Tray.carryingOn(printouts));
}

async function serveFromMemory(room: Room, volume: Volume, tray: Tray): Promise<Servers> {
  const servers = runServers(room, {
    openDisc: async () => ({ volume, trouble: "The servers were started by a script" }),
    openTray: async () => tray,
  });
  servers.faulted.add(console.error);
  await servers.ready().catch((error: unknown) => {
    servers.close();
    throw error;
  });
  const scripted: Servers = {
    disc: forScript(DISC_CALLS, volume),
    get supervisor() {
      return servers.supervisor && forScript(SUPERVISOR_CALLS, servers.supervisor);
    },
    get printouts() {
      return tray.printouts;
    },
    close: () => servers.close(),
  };
  owners.set(scripted, servers.owner);
  return scripted;
}

/** Undefined for anything that `startServers` did not give. */
export function ownerOf(servers: Servers): OwnerApi | undefined {
  return owners.get(servers);
}

/** A wrong argument is refused as anything else is, with a `DiscError`. */
function forScript<Table extends CallTable>(table: Table, target: CallsOf<Table>): CallsOf<Table> {
  return forwardCalls(table, (name, values) => {
    try {
      values = checkedArguments(table[name], values);
    } catch (cause) {
      throw DiscError.coded("badArgument", messageOf(cause), { cause });
    }
    return invoke(target, name, values);
  });
}
