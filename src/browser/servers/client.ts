import { FILE_SERVER_STATION, PRINT_SERVER_STATION } from "../../econet/address.ts";
import { Listeners } from "../../base/listeners.ts";
import { type Disc, DiscError } from "../../fileserver/disc.ts";
import type { Supervisor } from "../../fileserver/supervisor.ts";
import type { Printout } from "../../printserver/printout.ts";
import { discOf } from "../../servers/hosted-servers.ts";
import { hostedServer } from "../hosted/where.ts";
import { kindOfRoom } from "../rooms.ts";
import { type SharedRoom, sharePageRoom } from "../page-room.ts";
import { workerHolding } from "./channel.ts";
import { HostLink } from "./host-link.ts";

/** "absent" is also the status until a host has first answered. */
export type DiscStatus = "stored" | "memory" | "absent";

/** A host that lacks a call fails as it tries to make it. */
function blameOldHost(error: Error): never {
  if (error.name !== "TypeError") throw error;
  throw new DiscError("The file server is in a tab with an older version of this page. Reload that tab");
}

/** A room's disc and printouts as a page sees them, whichever of this browser's tabs has the servers. */
export class ServerClient {
  readonly disc: Disc;
  readonly supervisor: Supervisor;
  /** What the supervisor gives may have changed. */
  readonly logonsChanged = new Listeners();
  readonly discChanged = new Listeners();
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
  private readonly files: HostLink;
  private readonly printer: HostLink;

  constructor(room: string) {
    this.shared = sharePageRoom(room);
    this.isHosted = kindOfRoom(room) === "hosted";
    const linkTo = (address: number): HostLink =>
      new HostLink(this.isHosted ? hostedServer : workerHolding(this.shared.room, address));
    const files = (this.files = linkTo(FILE_SERVER_STATION));
    this.printer = linkTo(PRINT_SERVER_STATION);
    this.disc = discOf((work) => files.call(work));
    const supervising = <T>(work: (host: Supervisor) => Promise<T>): Promise<T> => files.call(work).catch(blameOldHost);
    this.supervisor = {
      logons: () => supervising((host) => host.logons()),
      logOff: (address) => supervising((host) => host.logOff(address)),
      guarding: () => supervising((host) => host.guarding()),
      setGuarding: (guarding) => supervising((host) => host.setGuarding(guarding)),
    };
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
    const trouble = await this.files
      .call((host) => host.storageTrouble())
      .catch(({ message }: Error) => void (this.absence = `${message}.`));
    const status = trouble === undefined ? "absent" : trouble === null ? "stored" : "memory";
    this.storageTrouble = trouble ?? null;
    if (status === this.discStatus) return;
    this.discStatus = status;
    this.statusChanged.emit();
  }

  /** Oldest first. There are none where the print server is not in this browser. */
  printouts(): Promise<Printout[]> {
    return this.printer.call((host) => host.printouts()).catch(() => []);
  }

  removePrintout(id: string): Promise<void> {
    return this.printer.call((host) => host.removePrintout(id));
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
