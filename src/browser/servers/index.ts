// A page's part in keeping stations 254 and 235 on the network.

import { expose, releaseProxy, transfer, wrap } from "comlink";
import type { Cancel } from "../../base/clock.ts";
import { Lifetime } from "../../base/lifetime.ts";
import { Listeners } from "../../base/listeners.ts";
import { sharing } from "../../base/sharing.ts";
import type { ServersInMemory } from "../../servers/run-servers.ts";
import { sayGoodbye, sayGoodbyeOnPageHide } from "../../wire/goodbye.ts";
import { randomNodeId } from "../../wire/names.ts";
import { pairWorker } from "../../wire/pair-workers.ts";
import { askToKeepStorage } from "../persistence.ts";
import { kindOfRoom } from "../rooms.ts";
import { connectServers, type ServerClient } from "./client.ts";
import type { Page, StartServers } from "./servers.worker.ts";
import ServersWorker from "./servers.worker.ts?worker&inline";

const WIPED =
  "This site's data was cleared from the browser, and the file server's files, users and printouts went with it. " +
  "It starts again with a new disc: log on again.";

export interface HostOptions {
  room: string;
  /** The address of a disc image or zip to put on the disc. */
  files?: string;
  notify(text: string): void;
  /** Shows one line, in place of the last. Empty text takes it away. Without this, each line goes to `notify`. */
  progress?(text: string): void;
}

export interface Hosting {
  /** Somebody is serving station 254, and `files` is on the disc. */
  ready: Promise<void>;
  release(): void;
  /** Tells nobody any more, so that a machine which has ended is not kept in memory, and lets go a while later. */
  releaseAfter(ms: number): void;
}

const savedServers = new Map<string, ServersInMemory | undefined>();
const renewed = new Listeners<string>();

/** Has a scratch room's servers begin again, from `saved` or with a new disc. Gives a way to let go of `saved`. */
export function renewServers(room: string, saved?: ServersInMemory): Cancel {
  savedServers.set(room, saved);
  renewed.emit(room);
  return () => void savedServers.delete(room);
}

/** The Worker that a page's stations in one room share. */
class ServerWorker {
  readonly notices = new Listeners<string>();
  readonly client: ServerClient;
  started!: Promise<void>;
  /** By address, so that stations with the same `files` import it once. */
  readonly imports = new Map<string, Promise<void>>();
  private readonly lifetime = new Lifetime();
  private running: Lifetime | undefined;

  constructor(private readonly room: string) {
    const { lifetime } = this;
    this.start();
    lifetime.add(renewed.add((name) => name === room && this.start()));
    this.client = connectServers(room);
    lifetime.add(() => this.client.release());
    this.client.wiped.add(() => this.notices.emit(WIPED));
  }

  private start(): void {
    this.running?.end();
    this.imports.clear();
    const { room } = this;
    const lifetime = (this.running = new Lifetime(this.lifetime));
    const [worker, node] = [new ServersWorker({ name: "Econet servers" }), randomNodeId()];
    lifetime.add(() => sayGoodbye(room, node));
    lifetime.add(sayGoodbyeOnPageHide(room, node));
    lifetime.add(() => worker.terminate());

    const page: Page = {
      starterChanges: async () => (await import("./starter-files.ts")).starterChanges(),
      notify: (text) => this.notices.emit(text),
      askToKeepStorage,
    };
    // Left open, a port would keep all of this alive.
    const { port1: ours, port2: theirs } = new MessageChannel();
    expose(page, lifetime.own(ours));
    const starting = new Promise<void>((resolve, reject) => {
      const fail = (): void => reject(new Error("The file server's Worker could not be started"));
      worker.addEventListener("error", fail, { signal: lifetime.signal });
      const start = wrap<StartServers>(worker);
      lifetime.add(() => start[releaseProxy]());
      start(room, node, transfer(theirs, [theirs]), savedServers.get(room)).then(resolve, reject);
    });
    lifetime.add(pairWorker(room, node, worker));
    this.started = lifetime.during(starting);
    this.started.catch(() => {});
  }

  close(): void {
    this.lifetime.end("This page has left the room");
  }
}

const share = sharing<ServerWorker>();

async function becomeReady({ started, client, imports }: ServerWorker, options: HostOptions): Promise<void> {
  const { files, notify, progress = (text) => text && notify(text) } = options;
  await started;
  await client.learnStatus();
  if (!files) return;
  const importFiles = async (): Promise<void> =>
    (await import("./starter-files.ts")).importFilesSetting(client.disc, files, notify, progress);
  if (!imports.has(files)) imports.set(files, importFiles());
  await imports.get(files);
}

export function hostServers(options: HostOptions): Hosting {
  const { room, notify } = options;
  const { thing: worker, release } = share(room, () => new ServerWorker(room));
  const { client, notices } = worker;
  const warnIfInMemory = (): void => {
    if (client.discStatus !== "memory" || kindOfRoom(room) === "scratch") return;
    notify(`${client.storageTrouble}, so the file server's disc is in memory. It will be lost when its tab closes.`);
  };
  warnIfInMemory();
  const lifetime = new Lifetime();
  lifetime.add(notices.add(notify));
  lifetime.add(client.statusChanged.add(warnIfInMemory));
  return {
    ready: becomeReady(worker, options),
    release() {
      lifetime.end();
      release();
    },
    releaseAfter(ms) {
      lifetime.end();
      setTimeout(release, ms);
    },
  };
}
