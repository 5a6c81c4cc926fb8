// The site's plug-in.js, for a page that has its own jsbeeb and no bundler.

import { argument, callable, type Check, printable, someOf, text } from "../base/check.ts";
import { Lifetime } from "../base/lifetime.ts";
import { HiddenRunner, type JsbeebPage, processorOf } from "../browser/jsbeeb-page.ts";
import { checkForNetworkRom } from "../jsbeeb/network-rom.ts";
import { type EconetOptions, fitEconet, fitEconetFor, type FittedEconet } from "../jsbeeb/plug-in.ts";
import { DEFAULT_ROOM } from "../wire/names.ts";
import type { Hosting, HostOptions } from "../browser/servers/index.ts";
import { useWorkerFilesIfSameOrigin } from "../browser/worker-files.ts";

export { Station } from "../econet/station.ts";
export { fitEconet };
export { BroadcastWire } from "../wire/broadcast-wire.ts";
export { Room } from "../wire/room.ts";

useWorkerFilesIfSameOrigin();

const address: Check<string> = (value, name) => text()(value instanceof URL ? value.href : value, name);
const checkHostOptions = someOf<HostOptions>({
  room: printable,
  files: address,
  notify: callable(),
  progress: callable(),
});

/** Runs the file server and the print server as an <econet-station> does. Resolves once somebody is serving. */
export async function hostServers(options: Partial<HostOptions> = {}): Promise<Pick<Hosting, "release">> {
  const given = argument("options", options, checkHostOptions);
  const servers = await import("../browser/servers/index.ts");
  const { ready, release } = servers.hostServers({ room: DEFAULT_ROOM, notify: console.warn, ...given });
  await ready.catch((error: unknown) => {
    release();
    throw error;
  });
  return { release };
}

export interface PageOptions extends Omit<EconetOptions, "room" | "ticker">, Partial<HostOptions> {}

/** Puts the machine of jsbeeb's own page on the network, with the servers, and restarts it. `remove()` undoes it all. */
export async function addEconet(options: PageOptions = {}): Promise<FittedEconet> {
  const { room = DEFAULT_ROOM, ...hosting } = argument("options", options, checkHostOptions);
  const page = window as unknown as JsbeebPage;
  const cpu = await processorOf(page);
  checkForNetworkRom(cpu);
  const runner = new HiddenRunner(page, cpu);
  const lifetime = new Lifetime();
  const econet = await fitEconetFor(lifetime, cpu, { ...options, room, ticker: runner });
  const servers = await hostServers({ room, ...hosting }).catch((error: Error) => {
    lifetime.end(error);
    throw error;
  });
  lifetime.add(servers.release);
  runner.watch(econet, lifetime);
  cpu.reset(true);
  return econet;
}
