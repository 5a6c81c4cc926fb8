// How networks with a free seat find each other, through a broker that can list nobody.
//
// A door is one of a few broker IDs that everybody can work out. A network holds the first that is free, and keeps
// knocking at the earlier ones, whose holders may be asleep or out of reach. Two networks that meet at a door say how
// large they are. If there are seats for all, the smaller moves to the larger.

import { backOff } from "../../base/back-off.ts";
import type { Clock } from "../../base/clock.ts";
import { Lifetime } from "../../base/lifetime.ts";
import { messageOf } from "../../base/text.ts";
import { sign } from "../link/admission.ts";
import { Link } from "../link/link.ts";
import { GUEST } from "../link/trust.ts";
import type { Dialled } from "../link/uplink.ts";
import { partiesOn, type Party, sendParty } from "./party.ts";

const DOORS = 8;
/** A sleeping holder gives no error. The first try is short, since the machine is waiting to start. */
const knockPatienceMs = backOff(4000, 8000);
const roundGapMs = backOff(1000, 4000);
const MAX_KNOCKERS = 64;
/** How long a caller who found no way here is remembered. */
const MISSED_MS = 30_000;
const NO_ANSWER = "Somebody is there, but their browser is asleep or a strict network is in the way.";

export interface Callee {
  called(dialled: Required<Dialled>): void;
  /** A caller came through the broker, but no connection followed. */
  missed?(): void;
}

export interface Broker {
  /**
   * Answers to `id` until `hold` ends, and ends that if the broker is lost. Gives false if somebody else has the ID.
   * Rejects, with the reason in whole sentences, if the broker cannot be reached.
   */
  claim(id: string, hold: Lifetime, callee: Callee): Promise<boolean>;
  dial(id: string, attempt: Lifetime): Promise<Dialled>;
}

export interface Venue {
  broker: Broker;
  clock: Clock;
  /** The same for all who are to meet. */
  key: string;
  /** The most browsers on one network. */
  seats: number;
}

export interface Seeker {
  /** Its line begins with the address of the browser that serves it. */
  party(): Party;
  moveTo(other: Party): void;
  /** `trouble` may have changed. */
  changed(): void;
}

/** One network's search for others, until `lifetime` ends. */
export class Doors {
  private held: { door: number; hold: Lifetime } | undefined;
  private latestRound: string | undefined;
  private missedCalls = 0;
  private knockers = 0;

  constructor(
    private readonly venue: Venue,
    private readonly seeker: Seeker,
    readonly lifetime: Lifetime,
  ) {
    void this.search();
  }

  /** Why there may be others who cannot be reached. It is undefined until every earlier door has been tried. */
  get trouble(): string | undefined {
    return this.latestRound === "" && this.missedCalls > 0 ? NO_ANSWER : this.latestRound;
  }

  private async search(): Promise<void> {
    const { lifetime } = this;
    for (let round = 0; !lifetime.ended; round++) {
      this.latestRound = await this.goRound(knockPatienceMs(round)).catch(messageOf);
      if (!lifetime.ended) this.seeker.changed();
      await lifetime.sleep(this.venue.clock, roundGapMs(round));
    }
  }

  private async goRound(patienceMs: number): Promise<string> {
    let trouble = "";
    for (let door = 0; door < (this.held?.hold.ended === false ? this.held.door : DOORS); door++) {
      this.lifetime.signal.throwIfAborted();
      if (await this.take(door)) break;
      await this.knock(door, patienceMs).catch(() => (trouble = NO_ANSWER));
    }
    return trouble;
  }

  private async take(door: number): Promise<boolean> {
    const hold = new Lifetime(this.lifetime);
    const callee = { called: (dialled: Dialled) => this.answer(dialled), missed: () => this.miss() };
    try {
      if (!(await this.venue.broker.claim(this.idOf(door), hold, callee))) return false;
      this.held?.hold.end();
      this.held = { door, hold };
      return true;
    } finally {
      if (this.held?.hold !== hold) hold.end();
    }
  }

  private async knock(door: number, patienceMs: number): Promise<void> {
    const visit = this.visitLasting(patienceMs);
    try {
      const link = this.linkOver(await this.venue.broker.dial(this.idOf(door), visit), visit);
      const ours = this.seeker.party();
      sendParty(link, ours);
      const theirs = await visit.during(new Promise<Party>((heard) => partiesOn(link).add(heard)));
      if (ours.size <= theirs.size) this.moveIfSeated(ours, theirs);
    } finally {
      visit.end();
    }
  }

  private answer(dialled: Dialled): void {
    if (this.knockers >= MAX_KNOCKERS) return dialled.channel.close();
    const visit = this.visitLasting(knockPatienceMs(Infinity));
    this.knockers++;
    visit.add(() => this.knockers--);
    const link = this.linkOver(dialled, visit);
    partiesOn(link).add((theirs) => {
      const ours = this.seeker.party();
      sendParty(link, ours);
      if (ours.size < theirs.size) this.moveIfSeated(ours, theirs);
    });
  }

  private moveIfSeated(ours: Party, theirs: Party): void {
    if (ours.size + theirs.size <= this.venue.seats) this.seeker.moveTo(theirs);
  }

  private miss(): void {
    const count = (calls: number): void => {
      this.missedCalls += calls;
      this.seeker.changed();
    };
    count(1);
    this.lifetime.after(this.venue.clock, MISSED_MS, () => count(-1));
  }

  private visitLasting(limitMs: number): Lifetime {
    const visit = new Lifetime(this.lifetime);
    visit.after(this.venue.clock, limitMs, () => visit.end());
    return visit;
  }

  private linkOver({ channel }: Dialled, visit: Lifetime): Link {
    const link = new Link(channel, this.venue.clock, GUEST);
    visit.add(() => link.close("left", "The call is over"));
    link.ended.add(() => visit.end());
    return link;
  }

  private idOf(door: number): string {
    return sign(this.venue.key, "door", `${door}`);
  }
}
