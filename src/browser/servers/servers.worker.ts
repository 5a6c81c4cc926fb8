// Every page that has a station runs one of these for its room. One of them hosts each server, and the rest stand by.

import { expose, wrap } from "comlink";
import { exposeChecked } from "../../base/checked-calls.ts";
import { sleep, wallClock } from "../../base/clock.ts";
import type { Change } from "../../fileserver/disc.ts";
import { addStarterFiles } from "../../fileserver/first-run.ts";
import type { Volume } from "../../fileserver/storage/volume.ts";
import { OWNER_CALLS } from "../../servers/owner-api.ts";
import { type RunningServers, runServers, type ServersInMemory } from "../../servers/run-servers.ts";
import { PairingWire } from "../../wire/pairing-wire.ts";
import { Room } from "../../wire/room.ts";
import { openChannel } from "./channel.ts";
import { type DiscNews, openDisc, openTray } from "./stores.ts";

/** What only the page can do. */
export interface Page {
  starterChanges(): Promise<Change[]>;
  notify(text: string): void;
  askToKeepStorage(): void;
}

/** Less than the ROMs wait for a reply. */
const WAIT_FOR_STARTER_MS = 10_000;

/** The starter files are fetched when the disc is first used, so a visitor who never logs on is spared them. */
function preparer(volume: Volume, page: Page): () => Promise<void> {
  let prepared: Promise<void> | undefined;
  const add = (): Promise<void> =>
    addStarterFiles(volume, () => page.starterChanges()).catch(({ message }: Error) =>
      page.notify(`The file server's starter files could not be added: ${message}`),
    );
  return () => (prepared ??= Promise.race([add(), sleep(wallClock, WAIT_FOR_STARTER_MS)]));
}

function start(room: string, node: string, pagePort: MessagePort, saved?: ServersInMemory): void {
  const page = wrap<Page>(pagePort);
  const hear = (news: DiscNews): void =>
    news === "wiped" ? servers.announced.emit({ changed: "wiped" }) : void page.askToKeepStorage();
  const servers: RunningServers = runServers(new Room(new PairingWire(room, node, self), { node }), {
    async openDisc(term) {
      const disc = await openDisc(room, term, hear, saved);
      return { ...disc, prepare: preparer(disc.volume, page) };
    },
    openTray: (term) => openTray(room, term, saved),
  });
  const channel = openChannel(node);
  exposeChecked(servers.owner, OWNER_CALLS, channel);
  servers.announced.add((event) => channel.postMessage(event));
  servers.faulted.add((sentence) => page.notify(sentence));
}

export type StartServers = typeof start;

if (self.name === "Econet servers") expose(start);
