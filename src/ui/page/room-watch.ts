import { FILE_SERVER_STATION, stationOf } from "../../econet/address.ts";
import { type Cancel, wallClock } from "../../base/clock.ts";
import { Lifetime } from "../../base/lifetime.ts";
import { Listeners } from "../../base/listeners.ts";
import { MODELS } from "../../board/address-decode.ts";
import { CLEAN_LINE, type LineConditions } from "../../wire/message.ts";
import type { Occupant, Roster } from "../../wire/roster.ts";
import { type Tally, tallyOf } from "../../wire/tallies.ts";
import { sharePageRoom } from "../../browser/page-room.ts";

/** Longer than another tab needs to take the server over, so that a hand-over raises no alarm. */
const SERVER_GRACE_MS = 3000;

/** What the page hears of the room that its stations are in. It only listens. */
export class RoomWatch {
  readonly changed = new Listeners();
  /** Who has been talking to whom. Most frames are not heard here, only counted. */
  readonly talk = new Listeners<Tally>();
  /** Null until a station has found its room, which an invitation decides. */
  name: string | null = null;
  serverMissing = false;
  private roster: Roster | null = null;
  private cancelAlarm: Cancel | undefined;
  /** Lasts while the page is in the room. */
  private visit = new Lifetime();

  get conditions(): LineConditions {
    return this.roster?.conditions ?? CLEAN_LINE;
  }

  get fileServer(): Occupant | undefined {
    return this.stations().find(({ address }) => stationOf(address) === FILE_SERVER_STATION);
  }

  stations(): ReturnType<Roster["stations"]> {
    return this.roster?.stations() ?? [];
  }

  /** Those who stand for a whole net, as a gateway does. */
  nets(): Occupant[] {
    return this.roster?.occupants().filter(({ seat }) => seat.endsWith(".*")) ?? [];
  }

  /** The seat through which an address is reached. */
  seatOf(address: number): string | undefined {
    return this.roster?.holderOf(address)?.seat;
  }

  enter(name: string): void {
    if (name === this.name) return;
    this.visit.end();
    this.visit = new Lifetime();
    const { room, tallied, release } = sharePageRoom(name);
    this.visit.add(release);
    this.visit.add(room.roster.changed.add(() => this.rosterChanged()));
    this.visit.add(
      room.traffic.add((message) => message.type !== "idle" && this.talk.emit(tallyOf(message, Date.now()))),
    );
    this.visit.add(tallied.add((tally) => this.talk.emit(tally)));
    this.visit.add(() => this.forgetMissingServer());
    this.name = name;
    this.roster = room.roster;
    this.rosterChanged();
  }

  private rosterChanged(): void {
    if (this.fileServer) {
      this.forgetMissingServer();
    } else {
      this.cancelAlarm ??= this.visit.after(wallClock, SERVER_GRACE_MS, () => {
        this.serverMissing = true;
        this.changed.emit();
      });
    }
    this.changed.emit();
  }

  private forgetMissingServer(): void {
    this.cancelAlarm?.();
    this.cancelAlarm = undefined;
    this.serverMissing = false;
  }
}

export function isMicro({ kind }: Occupant): boolean {
  return MODELS.some((model) => model === kind);
}
