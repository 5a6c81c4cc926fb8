import { FILE_SERVER_STATION, PRINT_SERVER_STATION } from "../../econet/address.ts";
import { Listeners } from "../../base/listeners.ts";
import type { Disc } from "../../fileserver/disc.ts";
import type { Supervisor } from "../../fileserver/supervisor.ts";
import { fetchPrintouts, type Printout, type TrayCalls } from "../../printserver/printout.ts";
import { discOf, type HubCalls } from "../../servers/owner-api.ts";
import { hostedServer } from "../hosted/where.ts";
import { kindOfRoom } from "../rooms.ts";
import { type SharedRoom, sharePageRoom } from "../page-room.ts";
import { workerHolding } from "./channel.ts";
import { ServerLink } from "./server-link.ts";

/** "absent" is also the status until a host has first answered. */
export type DiscStatus = "stored" | "memory" | "absent";

/** A room's disc and printouts as a page sees them, whichever of this browser's tabs has the servers. */
export class ServerClient {
  readonly disc: Disc;
  readonly supervisor: Supervisor;
  readonly tray: TrayCalls;
  readonly hub: HubCalls;
  /** What the supervisor gives may have changed. */
  readonly logonsChanged = new Listeners();
  readonly discChanged = new Listeners();
  /** The browser's storage was cleared, and the disc with it. */
  readonly wiped = new Listeners();
  readonly statusChanged = new Listeners();
  readonly printoutsChanged = new Listeners();
  discStatus: DiscStatus = "absent";
  /** While the status is "memory", the reason. */
  storageTrouble: string | null = null;
  /** While the status is "absent", the reason as a sentence, once that is known. */
  absence: string = "";
  /** The servers are the site's, and nothing of them is kept in this browser. */
  readonly isHosted: boolean;
  private readonly shared: SharedRoom;
  private readonly files: ServerLink;
  private readonly printer: ServerLink;
  private fetched: Printout[] = [];

  constructor(readonly room: string) {
    this.shared = sharePageRoom(room);
    this.isHosted = kindOfRoom(room) === "hosted";
    const linkTo = (address: number): ServerLink =>
      new ServerLink(this.isHosted ? hostedServer : workerHolding(this.shared.room, address));
    const files = (this.files = linkTo(FILE_SERVER_STATION));
    this.printer = linkTo(PRINT_SERVER_STATION);
    this.disc = discOf(files.owner);
    this.supervisor = this.hub = files.owner;
    this.tray = this.printer.owner;
    files.announced.add(({ changed }) => changed === "wiped" && this.wiped.emit());
    files.announced.add(({ changed }) => changed === "logons" && this.logonsChanged.emit());
    files.moved.add(() => this.logonsChanged.emit());
    files.announced.add(({ changed }) => changed === "disc" && this.discChanged.emit());
    files.moved.add(() => void this.learnStatus().then(() => this.discChanged.emit()));
    this.printer.announced.add(({ changed }) => changed === "printouts" && this.printoutsChanged.emit());
    this.printer.moved.add(() => this.printoutsChanged.emit());
    void this.learnStatus();
  }

  /** Resolves once the file server is listening, or is known not to be in this browser. */
  async learnStatus(): Promise<void> {
    const trouble = await this.files.owner
      .storageTrouble()
      .catch(({ message }: Error) => void (this.absence = `${message}.`));
    const status = trouble === undefined ? "absent" : trouble === null ? "stored" : "memory";
    this.storageTrouble = trouble ?? null;
    if (status === this.discStatus) return;
    this.discStatus = status;
    this.statusChanged.emit();
  }

  /** Oldest first. There are none where the print server is not in this browser. */
  async printouts(): Promise<Printout[]> {
    return (this.fetched = await fetchPrintouts(this.tray, this.fetched).catch(() => []));
  }

  release(): void {
    for (const listeners of [this.discChanged, this.logonsChanged, this.statusChanged, this.printoutsChanged])
      listeners.clear();
    this.files.close();
    this.printer.close();
    this.shared.release();
  }
}

export function connectServers(room: string): ServerClient {
  return new ServerClient(room);
}
