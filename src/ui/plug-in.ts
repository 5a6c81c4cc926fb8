// The site's plug-in.js, for a page that has its own jsbeeb and no bundler.

import { argument, callable, type Check, onOrOff, printable, someOf, text } from "../base/check.ts";
import { Lifetime } from "../base/lifetime.ts";
import { type JsbeebPage, processorOf, StartUp } from "../browser/jsbeeb-page.ts";
import { fitEconet, type FittedEconet } from "../jsbeeb/plug-in.ts";
import { DEFAULT_ROOM } from "../wire/names.ts";
import type { Hosting, HostOptions } from "../browser/servers/index.ts";
import { useWorkerFilesIfSameOrigin } from "../browser/worker-files.ts";
import type { PageOptions } from "./jsbeeb-page/join-network.ts";

export { Station } from "../econet/station.ts";
export { fitEconet, type PageOptions };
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

const checkPageOptions = someOf<Omit<PageOptions, keyof HostOptions | "station" | "preferred" | "clock">>({
  onEvent: callable(),
  controls: onOrOff,
  join: address,
  gateway: address,
  broker: address,
  ice: text(),
  hosted: address,
});

/** Puts the machine of jsbeeb's own page on the network, with the servers. `remove()` undoes it all. */
export async function addEconet(given: PageOptions = {}): Promise<FittedEconet> {
  const hosting = argument("options", given, checkHostOptions);
  const options = { ...given, ...hosting, ...argument("options", given, checkPageOptions) };
  const page = window as unknown as JsbeebPage;
  const cpu = await processorOf(page);
  const lifetime = new Lifetime();
  try {
    // This is a race with the page's own start, so nothing more is fetched before it.
    const startUp = new StartUp(cpu, lifetime);
    const { joinNetwork } = await import("./jsbeeb-page/join-network.ts");
    return await joinNetwork({ page, cpu, startUp, lifetime }, options);
  } catch (error) {
    lifetime.end(error as Error);
    if (options.controls) (await import("./jsbeeb-page/menu.ts")).showFailure(error);
    throw error;
  }
}
