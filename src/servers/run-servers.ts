// Stations 254 and 235, wherever they run: in a script, a page's Worker or the command. Only the storage differs.
//
// Each server stands by until its number is vacant, and then serves for a term. A term opens the storage afresh, and
// ends when the number is lost, the storage is taken by another server, or the servers or their room are closed.

import { forwardCalls, invoke } from "../base/call-table.ts";
import type { Cancel } from "../base/clock.ts";
import type { Visitor } from "../base/fair-shares.ts";
import { Lifetime } from "../base/lifetime.ts";
import { Listeners } from "../base/listeners.ts";
import { type Address, FILE_SERVER_STATION, PRINT_SERVER_STATION } from "../econet/address.ts";
import { type Change, DiscError } from "../fileserver/disc.ts";
import { FileServer } from "../fileserver/file-server.ts";
import type { Volume } from "../fileserver/storage/volume.ts";
import { Strangers } from "../fileserver/strangers.ts";
import { type Supervisor, SUPERVISOR_CALLS } from "../fileserver/supervisor.ts";
import { PrintServer } from "../printserver/print-server.ts";
import { type Printout, TRAY_CALLS } from "../printserver/printout.ts";
import { type Tray, trayCalls } from "../printserver/tray.ts";
import type { Room } from "../wire/room.ts";
import { stationSeat } from "../wire/roster.ts";
import type { Seat } from "../wire/seat.ts";
import {
  ANNOUNCE_CHANGES_MS,
  DISC_CALLS,
  HUB_CALLS,
  OWNER_CALLS,
  type OwnerApi,
  type OwnerEvent,
} from "./owner-api.ts";
import { SERVER_KINDS } from "./server-kinds.ts";
import { type CallerAddresses, visitorFor } from "./visitors.ts";

/** Time for a rival's claim to arrive, and for the request that found the trouble to be refused. */
const RESIGN_AFTER_MS = 500;
/** How many of the latest batches the disc remembers. */
const BATCH_NOTES = 64;
const NEVER = new Promise<never>(() => {});

/** One spell as the holder of a server's number. */
export interface Term {
  readonly lifetime: Lifetime;
  /** Gives the number up shortly, so that a term can begin afresh. */
  resign(): void;
}

export interface OpenDisc {
  /** It has the logons and the open files too. */
  volume: Volume;
  /** Why it is only in memory; null if it is stored. */
  trouble: string | null;
  /** Each use of the disc waits for this. */
  prepare?(): Promise<void>;
}

export interface ServerStorage {
  openDisc(term: Term): Promise<OpenDisc>;
  openTray(term: Term): Promise<Tray>;
}

/** What servers in memory start from, to carry on from a saved network. */
export interface ServersInMemory {
  /** For a `MemoryStore`. */
  records: Map<string, unknown>;
  printouts: Printout[];
}

export interface RunningServers {
  readonly owner: OwnerApi;
  readonly announced: Listeners<OwnerEvent>;
  /** A request has met a fault in the program, and has been refused. This gives a sentence about it. */
  readonly faulted: Listeners<string>;
  /** Null while somebody else is the file server. */
  readonly supervisor: Supervisor | null;
  /** Resolves once somebody holds each number, and any server here is listening. */
  ready(): Promise<void>;
  close(): void;
}

export function runServers(room: Room, storage: ServerStorage, addressOf?: CallerAddresses): RunningServers {
  return new Servers(room, storage, addressOf);
}

interface ServedDisc extends OpenDisc {
  server: FileServer;
}

class Servers implements RunningServers {
  readonly announced = new Listeners<OwnerEvent>();
  readonly faulted = new Listeners<string>();
  supervisor: Supervisor | null = null;
  private readonly lifetime: Lifetime;
  /** Watched all along, so that nothing is missed while another server, or none, has the number. */
  private readonly strangers: Strangers;
  /** These two are `NEVER` between terms. */
  private disc: Promise<ServedDisc> = NEVER;
  private tray: Promise<Tray> = NEVER;
  private readonly serving = new Set<FileServer | PrintServer>();

  readonly owner: OwnerApi = {
    ...forwardCalls(DISC_CALLS, (name, values) => this.withVolume((volume) => invoke(volume, name, values))),
    ...forwardCalls(SUPERVISOR_CALLS, (name, values) =>
      this.whileServing(({ server }) => invoke(server.supervisor, name, values)),
    ),
    ...forwardCalls(TRAY_CALLS, async (name, values) => invoke(trayCalls(await this.tray), name, values)),
    ...forwardCalls(HUB_CALLS, () => Promise.reject(new DiscError("This is not a hosted network"))),
    apply: (changes, batchId) => this.withVolume((volume) => applyOnce(volume, changes, batchId)),
    storageTrouble: async () => (await this.disc).trouble,
    openRequests: async () => [...this.serving].flatMap(({ openRequests }) => openRequests),
    saveFileServer: async () => {
      if (this.disc === NEVER) throw new DiscError("These servers are not station 254 at present");
      return this.whileServing(({ server }) => server.save());
    },
    calls: async () => Object.keys(OWNER_CALLS),
  };

  constructor(
    private readonly room: Room,
    private readonly storage: ServerStorage,
    private readonly addressOf?: CallerAddresses,
  ) {
    this.lifetime = new Lifetime(room.lifetime);
    this.strangers = this.lifetime.own(new Strangers(room));
    this.standFor(FILE_SERVER_STATION, (seat, term) => (this.disc = this.serveFiles(seat, term)));
    this.standFor(PRINT_SERVER_STATION, (seat, term) => (this.tray = this.servePrinter(seat, term)));
  }

  async ready(): Promise<void> {
    await Promise.all([FILE_SERVER_STATION, PRINT_SERVER_STATION].map((address) => this.whenHeld(address)));
    // The roster hears of our own claim just before the term begins.
    await this.lifetime.sleep(this.room.clock, 0);
    this.lifetime.signal.throwIfAborted();
    await Promise.all([this.disc, this.tray].filter((starting) => starting !== NEVER));
  }

  close(): void {
    this.lifetime.end("The servers were closed");
  }

  /** Null for the owner's stations. */
  private readonly visitorAt = (station: Address): Visitor | null => {
    const holder = this.room.roster.holderOf(station);
    return holder && this.strangers.suspects(holder) ? visitorFor(station, holder, this.addressOf) : null;
  };

  /** Takes the number whenever it is vacant, and has `serve` start a server on it. */
  private standFor(address: Address, serve: (seat: Seat, term: Term) => Promise<unknown>): void {
    const { room } = this;
    const begin = (seat: Seat): void => {
      const lifetime = new Lifetime(this.lifetime);
      const resign = (): void => void lifetime.after(room.clock, RESIGN_AFTER_MS, () => lifetime.end());
      seat.lost.add(() => lifetime.end());
      lifetime.add(() => seat.release());
      serve(seat, { lifetime, resign }).catch(resign);
    };
    this.lifetime.add(room.standBy(stationSeat(address), { kind: SERVER_KINDS[address] }, begin));
  }

  private async serveFiles(seat: Seat, term: Term): Promise<ServedDisc> {
    const { lifetime } = term;
    lifetime.add(() => (this.disc = NEVER));
    const disc = await this.storage.openDisc(term);
    lifetime.add(disc.volume.deposed.add(term.resign));
    lifetime.add(disc.volume.changed.add(this.announcer("disc")));
    const server = this.employ(
      await FileServer.start(seat, disc.volume, this.strangers, this.visitorAt, disc.prepare),
      term,
    );
    server.supervisorChanged.add(this.announcer("logons"));
    server.faulted.add((sentence) => this.faulted.emit(sentence));
    if (!lifetime.ended) {
      this.supervisor = server.supervisor;
      lifetime.add(() => (this.supervisor = null));
    }
    return { ...disc, server };
  }

  private async servePrinter(seat: Seat, term: Term): Promise<Tray> {
    const { lifetime } = term;
    lifetime.add(() => (this.tray = NEVER));
    const tray = await this.storage.openTray(term);
    lifetime.add(tray.changed.add(this.announcer("printouts")));
    this.employ(new PrintServer(seat, tray, this.visitorAt), term);
    return tray;
  }

  private employ<Server extends FileServer | PrintServer>(server: Server, { lifetime }: Term): Server {
    this.serving.add(server);
    lifetime.add(() => this.serving.delete(server));
    return lifetime.own(server);
  }

  /** A call that finds the disc taken by another server is left for that server to answer. */
  private async whileServing<T>(work: (disc: ServedDisc) => Promise<T>): Promise<T> {
    return work(await this.disc).catch((error: unknown) => {
      if (error instanceof DiscError && error.code === "discChanged") return NEVER;
      throw error;
    });
  }

  private withVolume<T>(work: (volume: Volume) => Promise<T>): Promise<T> {
    return this.whileServing(async ({ volume, prepare }) => {
      await prepare?.();
      return work(volume);
    });
  }

  /** Gives a listener that announces the change, once for any number of calls that come close together. */
  private announcer(changed: OwnerEvent["changed"]): () => void {
    let due: Cancel | null = null;
    return () => {
      due ??= this.lifetime.after(this.room.clock, ANNOUNCE_CHANGES_MS, () => {
        due = null;
        this.announced.emit({ changed });
      });
    };
  }

  private async whenHeld(address: Address): Promise<void> {
    const { roster } = this.room;
    const looking = new Lifetime(this.lifetime);
    const held = new Promise<void>((resolve) => {
      const look = (): void => void (roster.occupantOf(stationSeat(address)) && resolve());
      looking.add(roster.changed.add(look));
      look();
    });
    await looking.during(held).finally(() => looking.end());
  }
}

async function applyOnce(volume: Volume, changes: readonly Change[], batchId: number): Promise<void> {
  const note = { type: "note", key: `batch/${batchId % BATCH_NOTES}`, value: `${batchId}` } as const;
  if ((await volume.note(note.key)) !== note.value) await volume.apply([...changes, note]);
}
