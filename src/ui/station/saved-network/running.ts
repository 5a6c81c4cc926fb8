// This page's part of a room, as the saving and the pausing of a network see it.

import { Lifetime } from "../../../base/lifetime.ts";
import { sharePageRoom, steadyClock } from "../../../browser/page-room.ts";
import { workerHolding } from "../../../browser/servers/channel.ts";
import { ServerLink } from "../../../browser/servers/server-link.ts";
import { starterChanges } from "../../../browser/servers/starter-files.ts";
import { FILE_SERVER_STATION, PRINT_SERVER_STATION } from "../../../econet/address.ts";
import { writeNetwork } from "../../../saved-network/file.ts";
import { takeNetwork } from "../../../saved-network/network.ts";
import { type NetworkServers, pauseNetwork, type RunningNetwork } from "../../../saved-network/quiet-moment.ts";
import type { OwnerApi } from "../../../servers/owner-api.ts";
import { SERVER_KINDS } from "../../../servers/server-kinds.ts";
import type { Room } from "../../../wire/room.ts";
import { stationSeat } from "../../../wire/roster.ts";
import { membersOf } from "./members.ts";

/** From one Worker to another, on a busy computer. */
const TRANSIT_MS = 25;

export async function saveNetwork(room: string, caller: Lifetime): Promise<Uint8Array> {
  const saving = new Lifetime(caller);
  try {
    return await writeNetwork(await takeNetwork(await networkIn(room, saving), saving), starterChanges);
  } finally {
    saving.end();
  }
}

/** Resolves once the machines are still. They go on when the lifetime ends. */
export async function pauseRoom(room: string, lifetime: Lifetime): Promise<void> {
  await pauseNetwork(await networkIn(room, lifetime), lifetime);
}

/** It waits for machines that are starting. */
async function networkIn(name: string, lifetime: Lifetime): Promise<RunningNetwork> {
  const { room, release } = sharePageRoom(name);
  lifetime.add(release);
  const starting = membersOf(name).flatMap((member) => (member.state === "starting" ? member.use(() => {}) : []));
  await lifetime.during(Promise.allSettled([room.introduced, ...starting]));
  const machines = membersOf(name).flatMap(({ state, session }) =>
    state === "running" ? { machine: session!.machine!, econet: session!.econet! } : [],
  );
  return { machines, clock: steadyClock, transitMs: TRANSIT_MS, servers: serversIn(room, lifetime) };
}

/** Undefined unless the file server is in this browser. The print server may be in another tab, or nowhere. */
function serversIn(room: Room, lifetime: Lifetime): NetworkServers | undefined {
  const [files, printer] = [FILE_SERVER_STATION, PRINT_SERVER_STATION].map((address): OwnerApi | undefined => {
    const holder = room.roster.occupantOf(stationSeat(address));
    if (!holder || holder.remote || holder.kind !== SERVER_KINDS[address]) return undefined;
    return lifetime.own(new ServerLink(workerHolding(room, address))).owner;
  });
  return (
    files && {
      saveFileServer: files.saveFileServer,
      printouts: async (fetched) => printer?.printouts(fetched) ?? [],
      openRequests: async () => (await Promise.all([files.openRequests(), printer?.openRequests() ?? []])).flat(),
    }
  );
}
