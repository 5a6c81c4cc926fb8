// The work of `addEconet`, once it has hold of the page's machine.

import type { Lifetime } from "../../base/lifetime.ts";
import type { StationEvent } from "../../board/networked-board.ts";
import { fetchStockRom } from "../../browser/download.ts";
import { HiddenRunner, type JsbeebPage, noticeLoadedState, type StartUp } from "../../browser/jsbeeb-page.ts";
import type { HostOptions } from "../../browser/servers/index.ts";
import { Services } from "../../browser/services.ts";
import { readSettings, type Settings, type StationSettings } from "../../browser/settings.ts";
import { siteInfo, useServerAt } from "../../browser/site.ts";
import type { Core } from "../../jsbeeb/core.ts";
import { logEvent, noticeOf } from "../../jsbeeb/interface.ts";
import { lendNetworkRom, needsNetworkRom } from "../../jsbeeb/network-rom.ts";
import { type EconetOptions, fitEconetFor, type FittedEconet } from "../../jsbeeb/plug-in.ts";
import { MASTER_NETWORK_ROM } from "../../machine/roms.ts";
import { DEFAULT_ROOM } from "../../wire/names.ts";
import { askPassword } from "../hosted/ask-password.ts";
import { keepKeysInPanels } from "./panel-keys.ts";

const LEFT_RUNNING = "The machine had started before its Econet was ready. Press CTRL and BREAK to use the network.";
const STATE_LOADED =
  "A saved state does not bring its logon back, so log on again with *I AM. " +
  "One that was saved with no Econet needs CTRL and BREAK first.";

export interface PageOptions extends Omit<EconetOptions, "room" | "ticker">, Partial<HostOptions> {
  /** Adds an Econet menu to the page, and shows notices there. */
  controls?: boolean;
  /** These four are the settings of the same names. */
  join?: string;
  gateway?: string;
  broker?: string;
  ice?: string;
  /** The address that `serve` gives for a network that it hosts. */
  hosted?: string;
}

interface PageMachine {
  page: JsbeebPage;
  cpu: Core;
  startUp: StartUp;
  lifetime: Lifetime;
}

export async function joinNetwork(machine: PageMachine, options: PageOptions): Promise<FittedEconet> {
  const { page, cpu, startUp, lifetime } = machine;
  const { station, preferred, clock, notify = console.warn, onEvent = logEvent } = options;
  const { progress = (text) => text && notify(text) } = options;
  const settings = settingsFrom(options);
  keepKeysInPanels(lifetime);
  const menu = options.controls ? new (await import("./menu.ts")).Menu(lifetime) : undefined;
  const tell = (text: string, topic?: string): void => {
    if (lifetime.ended) return;
    menu?.notices.show({ text, topic });
    if (topic === "files") progress(text);
    else if (text) notify(text);
  };
  const hear = (event: StationEvent): void => {
    const text = noticeOf(event);
    if (text) menu?.notices.show({ text });
    onEvent(event);
  };

  await startUp.romsLoaded();
  if (needsNetworkRom(cpu)) lifetime.add(lendNetworkRom(cpu, await fetchStockRom(MASTER_NETWORK_ROM)));
  if (options.hosted) await findHostedNetwork(options.hosted, lifetime);
  let econet: FittedEconet | undefined = undefined;
  const services = new Services({
    settings: () => settings,
    station: () => econet?.station ?? 0,
    notify: tell,
    askPassword,
  });
  lifetime.add(() => services.release());
  await services.enterRoom();

  const { room } = services;
  const ticker = new HiddenRunner(page, cpu);
  // A guest cannot know which numbers its host's network has free.
  const number = settings.join ? { preferred: station ?? preferred } : { station, preferred };
  econet = await fitEconetFor(lifetime, cpu, { ...number, clock, room, ticker, onEvent: hear });
  noticeLoadedState(cpu, lifetime, () => tell(STATE_LOADED));
  await startUp.finish(econet, services.serve());
  ticker.watch(econet, lifetime);
  menu?.show({ econet, room, settings, hasFixedNumber: !!number.station });
  if (startUp.way === "left running") tell(LEFT_RUNNING);
  return econet;
}

function settingsFrom({ room, files, join, gateway, broker, ice, hosted }: PageOptions): StationSettings {
  if (hosted && (join || gateway || files || (room ?? DEFAULT_ROOM) !== DEFAULT_ROOM)) {
    throw new TypeError("options.hosted is a network of its own, and cannot go with join, gateway, files or room");
  }
  // Any `gateway` keeps a station from what its site's server offers, which here must be asked for.
  const texts: Partial<Settings> = { files, join, broker, ice, gateway: hosted ? undefined : gateway || "off" };
  return { ...readSettings((name) => texts[name] ?? null), room: room ?? DEFAULT_ROOM };
}

async function findHostedNetwork(address: string, lifetime: Lifetime): Promise<void> {
  // Its query and fragment are left out, since the owner's link has a secret there.
  const folder = address.trim().replace(/(\/index\.html|\/)?([?#].*)?$/, "/");
  lifetime.add(useServerAt(folder));
  if ((await siteInfo()).network) return;
  throw new Error(`No hosted network answers at ${folder}. Give the address that its server printed.`);
}
