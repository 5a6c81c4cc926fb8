// A network at one instant: its machines, their floppies, and its servers.

import { Lifetime } from "../base/lifetime.ts";
import type { SavedFileServer } from "../fileserver/saved-file-server.ts";
import { currentImage } from "../machine/floppy-image.ts";
import type { DiscImage } from "../machine/floppy.ts";
import { type SavedMachine, saveMachine } from "../machine/saved-machine.ts";
import type { Printout } from "../printserver/printout.ts";
import { type Hold, type NetworkServers, quietMoment, type RunningNetwork } from "./quiet-moment.ts";

export interface SavedStation {
  machine: SavedMachine;
  /** By drive. */
  floppies: (DiscImage | null)[];
}

export interface SavedServers {
  files: SavedFileServer;
  printouts: Printout[];
}

export interface SavedNetwork {
  stations: SavedStation[];
  /** Null if it had none of its own. */
  servers: SavedServers | null;
}

/** The machines stand still from the quiet moment until the servers have been saved too. */
export async function takeNetwork(network: RunningNetwork, lifetime: Lifetime): Promise<SavedNetwork> {
  const holding = new Lifetime(lifetime);
  try {
    const holds = await quietMoment(network, holding);
    const stations = holds.filter(({ machine }) => !machine.lifetime.ended).map(takeStation);
    return { stations, servers: network.servers ? await holding.during(takeServers(network.servers)) : null };
  } finally {
    holding.end();
  }
}

async function takeServers(servers: NetworkServers): Promise<SavedServers> {
  const [files, printouts] = await Promise.all([servers.saveFileServer(), servers.printouts([])]);
  return { files, printouts };
}

function takeStation({ machine, econet, atRest }: Hold): SavedStation {
  const floppies = machine.drives.floppies.map((floppy) => floppy && currentImage(floppy));
  const saved = saveMachine(machine, econet);
  saved.state.econetBoard = { ...(saved.state.econetBoard as object), atRest };
  return { machine: saved, floppies };
}
