// One page's part in keeping a room connected to other computers, shared by its stations and panels. One of the room's
// tabs leads: it runs the uplink or the hub, and the others hear its status and stand by.

import type { Cancel } from "../base/clock.ts";
import type { Lifetime } from "../base/lifetime.ts";
import { Listeners } from "../base/listeners.ts";
import { BroadcastWire } from "../wire/broadcast-wire.ts";
import { CONNECTING, noticeOf, type UplinkStatus, type Wording } from "../wire/link/uplink-status.ts";
import { Uplink, type UplinkOptions } from "../wire/link/uplink.ts";
import { LeaderTab } from "./leader-tab.ts";
import { steadyClock } from "./page-room.ts";
import type { StatusProtocol } from "./status-channel.ts";

/** A station that restarts lets go and takes hold again, and its connection should outlast that. */
export const LINGER_MS = 2000;

/** A status, with what the stations are to be told of it, once. Without `notice`, each tab works that out. */
export type Announced<Status> = Status & { notice?: string };

/** What the leader does, until its term ends. */
export type Lead<Status> = (term: Lifetime, report: (status: Announced<Status>) => void) => void;

/** A notice with a topic replaces the older ones on that topic. */
export type Notify = (text: string, topic?: string) => void;

export class Connection<Status extends UplinkStatus = UplinkStatus> {
  readonly changed = new Listeners();
  status = CONNECTING as Status;
  private readonly notices = new Listeners<string>();
  private leader: LeaderTab<Announced<Status>> | null = null;

  /** `room` is the one that the page's stations use. */
  constructor(
    readonly room: string,
    private readonly protocol: StatusProtocol<Announced<Status>>,
    private readonly wording: (status: Status) => Wording,
  ) {}

  /** Stands for leader, in place of whatever it did before. With null it only stops. */
  run(lead: Lead<Status> | null): void {
    this.leader?.close();
    this.leader =
      lead &&
      new LeaderTab(this.room, {
        protocol: this.protocol,
        lead: (term, post) => lead(term, (status) => post({ notice: this.noticeOf(this.status, status), ...status })),
        heard: (status) => this.hear(status),
      });
    this.hear(CONNECTING as Status);
  }

  /** For a `Lead`: links the room to another computer for the term. */
  uplink(term: Lifetime, options: Omit<UplinkOptions, "wire" | "clock">): Uplink {
    return term.own(new Uplink({ ...options, wire: new BroadcastWire(this.room), clock: steadyClock }));
  }

  /** Tells a station's user of any trouble that stands, and of what follows. */
  tell(notify: Notify): Cancel {
    const tell = (notice?: string): void => void (notice && notify(notice, this.protocol.role));
    tell(this.noticeOf(CONNECTING, this.status));
    return this.notices.add(tell);
  }

  /** The status, once the first try has worked or failed, or been given up. */
  settled(): Promise<Status> {
    return new Promise((resolve) => {
      const look = (): void => {
        if (this.status.state === "connecting" && this.leader) return;
        stop();
        resolve(this.status);
      };
      const stop = this.changed.add(look);
      look();
    });
  }

  close(): void {
    this.run(null);
  }

  private noticeOf(before: UplinkStatus, after: Status): string | undefined {
    return noticeOf(before, after, this.wording(after));
  }

  private hear(status: Announced<Status>): void {
    const notice = status.notice ?? this.noticeOf(this.status, status);
    this.status = status;
    if (notice) this.notices.emit(notice);
    this.changed.emit();
  }
}
