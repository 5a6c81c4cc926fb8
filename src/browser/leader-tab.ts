import type { Cancel } from "../base/clock.ts";
import { Lifetime } from "../base/lifetime.ts";
import type { Room } from "../wire/room.ts";
import { roleSeat } from "../wire/roster.ts";
import type { Seat } from "../wire/seat.ts";
import { sharePageRoom, steadyClock } from "./page-room.ts";
import { StatusChannel, type StatusProtocol } from "./status-channel.ts";

export interface LeaderDuty<Status> {
  protocol: StatusProtocol<Status>;
  /** Called whenever this tab becomes the leader, which it is until `term` ends. */
  lead(term: Lifetime, report: (status: Status) => void): void;
  /** The leader's status, whichever tab that is. */
  heard(status: Status): void;
}

/** Has exactly one of a room's tabs do a duty, and passes that tab's status to all of them. */
export class LeaderTab<Status> {
  private readonly lifetime = new Lifetime();
  private readonly room: Room;
  private readonly seatName: string;
  private readonly channel: StatusChannel<Status>;
  private term: Lifetime | null = null;
  private cancelTakeover: Cancel | null = null;
  private claiming = false;

  constructor(
    room: string,
    private readonly duty: LeaderDuty<Status>,
  ) {
    const { lifetime } = this;
    const shared = sharePageRoom(room);
    lifetime.add(shared.release);
    this.room = shared.room;
    this.seatName = roleSeat(duty.protocol.role);
    const heard = (status: Status | null): void => (status ? duty.heard(status) : void this.claim());
    this.channel = lifetime.own(new StatusChannel(duty.protocol, room, heard));
    lifetime.add(() => this.resign());
    lifetime.add(this.room.roster.changed.add(() => this.watchVacancy()));
    addEventListener("pagehide", () => this.resign(), { signal: lifetime.signal });
    void this.claim();
  }

  close(): void {
    this.lifetime.end();
  }

  private resign(): void {
    if (!this.term) return;
    this.term.end();
    this.channel.resign();
  }

  private watchVacancy(): void {
    if (this.room.roster.claimsOn(this.seatName).length === 0) {
      this.cancelTakeover ??= this.lifetime.after(steadyClock, this.duty.protocol.takeoverDelayMs, () => {
        this.cancelTakeover = null;
        void this.claim();
      });
    } else {
      this.cancelTakeover?.();
      this.cancelTakeover = null;
    }
  }

  private async claim(): Promise<void> {
    if (this.claiming || this.term) return;
    this.claiming = true;
    // It is refused if the room closes first.
    const seat = await this.room.claim([this.seatName]).catch(() => null);
    this.claiming = false;
    if (this.lifetime.ended) seat?.release();
    else if (seat) this.lead(seat);
    else this.watchVacancy();
  }

  private lead(seat: Seat): void {
    const term = (this.term = new Lifetime());
    term.add(() => {
      this.term = null;
      this.channel.fallSilent();
      seat.release();
    });
    seat.lost.add(() => term.end());
    this.duty.lead(term, (status) => term.ended || this.channel.post(status));
  }
}
