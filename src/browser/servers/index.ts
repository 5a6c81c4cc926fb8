// A page's part in keeping stations 254 and 235 on the network.

import { proxy, wrap } from "comlink";
import { Listeners } from "../../base/listeners.ts";
import { sharing } from "../../base/sharing.ts";
import { sayGoodbye, sayGoodbyeOnPageHide } from "../../wire/goodbye.ts";
import { randomNodeId } from "../../wire/names.ts";
import { askToKeepStorage } from "../persistence.ts";
import { kindOfRoom } from "../rooms.ts";
import { connectServers, type ServerClient } from "./client.ts";
import type { Page, StartServers } from "./servers.worker.ts";
import ServersWorker from "./servers.worker.ts?worker&inline";
import { holdsOwnWork } from "./stored-work.ts";

export interface HostOptions {
  room: string;
  /** The address of a disc image or zip to put on the disc. */
  files?: string;
  notify(text: string): void;
}

export interface Hosting {
  /** Somebody is serving station 254, and `files` is on the disc. */
  ready: Promise<void>;
  release(): void;
}

/** The Worker that a page's stations in one room share. */
class Candidate {
  readonly notices = new Listeners<string>();
  readonly client: ServerClient;
  readonly started: Promise<void>;
  /** By address, so that stations with the same `files` import it once. */
  readonly imports = new Map<string, Promise<void>>();
  private readonly worker = new ServersWorker();
  private readonly node = randomNodeId();
  private readonly stopWatching: () => void;

  constructor(private readonly room: string) {
    const page: Page = {
      starterChanges: async () => (await import("./starter-files.ts")).starterChanges(),
      notify: (text) => this.notices.emit(text),
    };
    this.client = connectServers(room);
    askToKeepAfterFirstSave(room, this.client);
    this.stopWatching = sayGoodbyeOnPageHide(room, this.node);
    this.started = new Promise((resolve, reject) => {
      this.worker.onerror = () => reject(new Error("The file server's Worker could not be started"));
      wrap<StartServers>(this.worker)(room, this.node, proxy(page)).then(resolve, reject);
    });
  }

  close(): void {
    this.worker.terminate();
    this.stopWatching();
    this.client.release();
    sayGoodbye(this.room, this.node);
  }
}

function askToKeepAfterFirstSave(room: string, client: ServerClient): void {
  const stop = client.discChanged.add(async () => {
    if (client.discStatus !== "stored" || !(await holdsOwnWork(room).catch(() => false))) return;
    stop();
    askToKeepStorage();
  });
}

const share = sharing<Candidate>();

async function becomeReady({ started, client, imports }: Candidate, { files, notify }: HostOptions): Promise<void> {
  await started;
  await client.learnStatus();
  if (!files) return;
  const importFiles = async (): Promise<void> =>
    (await import("./starter-files.ts")).importFilesSetting(client.disc, files, notify);
  if (!imports.has(files)) imports.set(files, importFiles());
  await imports.get(files);
}

export function hostServers(options: HostOptions): Hosting {
  const { room, notify } = options;
  const { thing: candidate, release } = share(room, () => new Candidate(room));
  const { client, notices } = candidate;
  const warnIfInMemory = (): void => {
    if (client.discStatus !== "memory" || kindOfRoom(room) === "scratch") return;
    notify(`${client.storageTrouble}, so the file server's disc is in memory. It will be lost when its tab closes.`);
  };
  warnIfInMemory();
  const stops = [notices.add(notify), client.statusChanged.add(warnIfInMemory)];
  return {
    ready: becomeReady(candidate, options),
    release() {
      for (const stop of stops) stop();
      release();
    },
  };
}
