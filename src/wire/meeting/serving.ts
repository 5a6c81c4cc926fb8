import { Lifetime } from "../../base/lifetime.ts";
import { Hub } from "../link/hub.ts";
import { floodLimit, type Link } from "../link/link.ts";
import { GUEST } from "../link/trust.ts";
import { type Attendee, HERE, LOOKING } from "./attendee.ts";
import { Doors, type Seeker } from "./doors.ts";
import { partiesOn, type Party, sendParty } from "./party.ts";

/** How long a successor keeps the seats of the others from newcomers. */
const GATHER_MS = 5000;
/** A browser that has just woken still has its old links, and must not outbid those who have gone on without it. */
const LATELY_MS = 5000;
/** Each costs a message to every member. */
const ADDRESSES_PER_SECOND = 2;

/** A browser's term as the hub of a meeting. It ends the term when its network is to move to another. */
export class Serving implements Seeker {
  /** Where it is moving to. */
  next: Party | undefined;
  private readonly hub: Hub;
  private readonly addresses = new WeakMap<Link, string>();
  private readonly heardMs = new WeakMap<Link, number>();
  private doors: Doors | undefined;

  /** `expected` is the network's size once all who are on their way have come. */
  constructor(
    private readonly self: Attendee,
    private expected: number,
    private readonly term: Lifetime,
  ) {
    const { clock, connect, seats } = self.options;
    // No number is kept for one who has gone, so that a program can count on a pair being 101 and 102.
    this.hub = self.hub = term.own(new Hub({ wire: connect(), clock, trust: GUEST, maxGuests: seats - 1 }));
    term.add(() => (self.hub = undefined));
    this.hub.relay.protecting = true;
    this.hub.joined.add(({ link }) => this.welcome(link));
    this.hub.left.add(() => this.update());
    term.add(self.changed.add(() => this.update()));
    term.after(clock, GATHER_MS, () => {
      this.expected = 0;
      this.update();
    });
    this.update();
  }

  party(): Party {
    const sinceMs = this.self.options.clock.nowMs() - LATELY_MS;
    const heard = this.hub.present.filter(({ link }) => this.heardMs.get(link)! > sinceMs);
    return { size: heard.length + 1, line: [this.self.address], ready: this.self.ready };
  }

  /** If the other cannot be joined, the network comes together here again. */
  moveTo({ line }: Party): void {
    this.next = this.partyBehind(...line.slice(0, 1), this.self.address);
    this.tellMembers(this.next);
    this.term.end();
  }

  changed(): void {
    const { unlisted, ready, options } = this.self;
    const others = this.hub.present.length;
    const problem = others > 0 ? "" : unlisted || this.doors?.trouble;
    if (problem === undefined) options.report(LOOKING);
    else options.report({ state: problem ? "away" : "open", problem, others, server: HERE, ready });
  }

  private welcome(link: Link): void {
    const { clock } = this.self.options;
    this.heardMs.set(link, clock.nowMs());
    link.measured.add(() => this.heardMs.set(link, clock.nowMs()));
    const count = floodLimit(clock, ADDRESSES_PER_SECOND, "addresses");
    partiesOn(link).add(({ line: [address] }) => {
      count(1);
      this.addresses.set(link, address);
      this.update();
    });
    this.update();
  }

  private update(): void {
    const { options, unlisted } = this.self;
    const party = this.partyBehind();
    if (party.size >= this.expected) this.expected = 0;
    if (party.size < options.seats && this.expected === 0 && unlisted === "") {
      this.doors ??= new Doors(options, this, new Lifetime(this.term));
    } else {
      this.doors?.lifetime.end();
      this.doors = undefined;
    }
    this.tellMembers(party);
    this.changed();
  }

  /** After `first`, the line has the members in the order in which they came. */
  private partyBehind(...first: string[]): Party {
    const { present } = this.hub;
    const successors = present.flatMap(({ link }) => this.addresses.get(link) ?? []);
    return { size: present.length + 1, line: [...first, ...successors], ready: this.self.ready };
  }

  private tellMembers(party: Party): void {
    for (const { link } of this.hub.present) sendParty(link, party);
  }
}
