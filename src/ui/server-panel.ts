import type { Lifetime } from "../base/lifetime.ts";
import { connectServers, type ServerClient } from "../browser/servers/client.ts";
import { Jobs } from "./parts/jobs.ts";
import partsCss from "./parts/parts.css?inline";
import { RoomPanel } from "./room-panel.ts";
import { styleSheet, themedShadow } from "./theme.ts";

const sheet = styleSheet(partsCss);

/** A panel that shows something of a room's servers. */
export abstract class ServerPanel extends RoomPanel {
  /** Undefined while the panel is not in a document. */
  protected servers: ServerClient | undefined;
  protected readonly jobs: Jobs;
  private refreshes: "idle" | "running" | "owed" = "idle";

  constructor(...ownSheets: CSSStyleSheet[]) {
    super();
    this.jobs = new Jobs(themedShadow(this, sheet, ...ownSheets));
  }

  /** Subscribes to whatever should cause a refresh. */
  protected abstract watch(servers: ServerClient, room: string, visit: Lifetime): void;

  /** Brings the panel up to date. It is never run twice at once, and must not reject. */
  protected abstract show(servers: ServerClient): Promise<void>;

  protected enter(room: string, visit: Lifetime): void {
    const servers = (this.servers = connectServers(room));
    visit.add(() => {
      this.servers = undefined;
      servers.release();
    });
    this.jobs.enter(servers, visit);
    // Until the host has answered, its status is not known.
    void servers.learnStatus().then(this.refresh);
    visit.add(servers.statusChanged.add(this.refresh));
    this.watch(servers, room, visit);
  }

  protected readonly refresh = async (): Promise<void> => {
    const wasIdle = this.refreshes === "idle";
    this.refreshes = "owed";
    if (!wasIdle) return;
    try {
      while (this.refreshes === "owed" && this.servers) {
        this.refreshes = "running";
        await this.show(this.servers);
      }
    } finally {
      this.refreshes = "idle";
    }
  };
}
