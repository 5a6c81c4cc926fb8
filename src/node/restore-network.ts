import { argument, fileBytes } from "../base/check.ts";
import { Floppy } from "../machine/floppy.ts";
import { readNetwork, refuse } from "../saved-network/file.ts";
import { restoreServers, type Servers, startServers } from "../servers/servers.ts";
import type { MemoryBusOptions } from "../wire/memory-wire.ts";
import { SimulatedEconet, type SimulatedMachine } from "./simulated-econet.ts";
import { starterFiles } from "./starter-files.ts";

export interface RestoredNetwork {
  net: SimulatedEconet;
  /** In the order in which they were saved. They go on when the clock does. */
  machines: SimulatedMachine[];
  /** New ones, if the file has none. */
  servers: Servers;
}

/** Opens a saved network. `options` are those of `SimulatedEconet`. */
export async function restoreNetwork(bytes: Uint8Array, options?: MemoryBusOptions): Promise<RestoredNetwork> {
  const net = new SimulatedEconet(options);
  const saved = await readNetwork(argument("bytes", bytes, fileBytes), starterFiles);
  for (const notice of saved.notices) console.warn(notice);
  const machines: SimulatedMachine[] = [];
  for (const { machine, floppies } of saved.stations) {
    const add = async (): Promise<SimulatedMachine> =>
      net.addSavedMachine(
        machine,
        floppies.map((image) => image && new Floppy(image)),
      );
    machines.push(await add().catch(refuse));
  }
  const room = net.addRoom();
  const servers = await net.clock.finish(saved.servers ? restoreServers(room, saved.servers) : startServers(room));
  await net.settle();
  for (const machine of machines) machine.start();
  return { net, machines, servers };
}
