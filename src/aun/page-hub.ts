import { formatAddress } from "../econet/address.ts";
import type { Cancel, Clock } from "../base/clock.ts";
import { Lifetime } from "../base/lifetime.ts";
import { Listeners } from "../base/listeners.ts";
import { Hub } from "../wire/link/hub.ts";
import type { Channel } from "../wire/link/link.ts";
import type { Wire } from "../wire/wire.ts";
import { quote } from "./config-lines.ts";
import { PAGE, sendRows } from "./page-link.ts";
import type { Registry } from "./registry.ts";
import type { StatusRow } from "./status.ts";

export const MAX_PAGES = 64;
/** Stations come and go in bursts. */
const TABLE_DELAY_MS = 50;

/** The gateway's hub, which also sends pages its table. Rooms must not hear each other, so it serves one name at a time. */
export class PageHub {
  /** A sentence for whoever runs the gateway. */
  readonly news = new Listeners<string>();
  private readonly lifetime = new Lifetime();
  private readonly hub: Hub;
  private room = "";
  private cancelTables: Cancel | null = null;

  constructor(
    private readonly registry: Registry,
    wire: Wire,
    private readonly clock: Clock,
  ) {
    this.hub = this.lifetime.own(new Hub({ wire, clock, trust: PAGE, maxGuests: MAX_PAGES, unshared: true }));
    this.lifetime.add(registry.changed.add(() => this.scheduleTables()));
    this.hub.changed.add(() => this.scheduleTables());
    this.hub.joined.add(({ name, link }) => {
      this.news.emit(`A browser has linked its room ${quote(this.room)}`);
      sendRows(link, this.rowsFor(name, registry.rows()));
    });
    this.hub.left.add(({ ending }) => this.news.emit(`A browser has left: ${quote(ending.reason, Infinity)}`));
  }

  /** `name` is the same for all the tabs of one room in one browser, so that a new link replaces a stale one. */
  accept(channel: Channel, room: string, name: string): void {
    if (room !== this.room && this.hub.present.some((page) => page.name !== name)) {
      return this.hub.refuse(channel, "full", `It is in use by the room ${quote(this.room)}`);
    }
    this.room = room;
    this.hub.accept(channel, { admit: { name } });
  }

  close(): void {
    this.lifetime.end();
  }

  private scheduleTables(): void {
    this.cancelTables ??= this.lifetime.after(this.clock, TABLE_DELAY_MS, () => {
      this.cancelTables = null;
      const rows = this.registry.rows();
      for (const { name, link } of this.hub.present) sendRows(link, this.rowsFor(name, rows));
    });
  }

  private rowsFor(page: string, rows: StatusRow[]): StatusRow[] {
    const others = this.hub.list().filter(({ name }) => name !== page);
    const theirs = new Set(others.flatMap(({ stations }) => stations).map(formatAddress));
    return rows.map((row) => (theirs.has(row.name) ? { ...row, state: "elsewhere" } : row));
  }
}
