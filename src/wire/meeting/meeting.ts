// One browser's part in a network that strangers share and nobody owns.
//
// Each browser answers at an address of its own at the broker, and is always either serving a hub or joined to one by
// an uplink. It starts by serving itself alone, and `doors.ts` finds it company. To move, a browser follows a line of
// addresses. It joins the first that lets it in, and serves if it comes to its own or to the end. A hub keeps its
// members told of the line that is to succeed it, so a departure, a silence and a merger all go the same way. A line
// that fails strands nobody, since whoever is serving with a free seat goes back to the doors.

import { Lifetime } from "../../base/lifetime.ts";
import { HOST, type Trust } from "../link/trust.ts";
import { redialGapMs, Uplink } from "../link/uplink.ts";
import { Attendee, LOOKING, type MeetingOptions } from "./attendee.ts";
import { partiesOn, type Party, sendParty } from "./party.ts";
import { Serving } from "./serving.ts";

/** The browser that serves is a stranger too. Its silence is noticed soon enough for a game to ride it out. */
const SERVER: Trust = { ...HOST, controlsLine: false, overhears: false, maxSilentPings: 3 };
const JOIN_WITHIN_MS = 10_000;
/** A successor turns callers away until it has noticed the silence for itself. */
const MAX_REFUSALS = 4;
const ALONE: Party = { size: 1, line: [], ready: false };

export class Meeting {
  private readonly lifetime = new Lifetime();
  private readonly self: Attendee;

  constructor(private readonly options: MeetingOptions) {
    this.self = new Attendee(options, this.lifetime);
    void this.attend();
  }

  /** Tells those whom this browser serves, now and later, that its file server has started. */
  markReady(): void {
    this.self.ready = true;
    this.self.changed.emit();
  }

  close(): void {
    this.lifetime.end();
  }

  private async attend(): Promise<void> {
    const { lifetime, self, options } = this;
    let party = ALONE;
    let failures = 0;
    while (!lifetime.ended) {
      options.report(LOOKING);
      const [address = self.address, ...rest] = party.line;
      if (address === self.address) {
        party = (await this.serve(party.size)) ?? ALONE;
        continue;
      }
      const told = await this.join(address);
      party = told ?? (rest.length > 0 ? { ...party, line: rest } : ALONE);
      if (told) failures = 0;
      else await lifetime.sleep(options.clock, redialGapMs(failures++));
    }
  }

  private async serve(expected: number): Promise<Party | undefined> {
    const term = new Lifetime(this.lifetime);
    const serving = new Serving(this.self, expected, term);
    await new Promise<void>((over) => term.add(over));
    return serving.next;
  }

  /** Stays until the link ends, and gives those who are left. It gives nothing if it never got in. */
  private async join(address: string): Promise<Party | undefined> {
    const { self } = this;
    const { broker, clock, connect, key, report } = this.options;
    const term = new Lifetime(this.lifetime);
    const uplink = term.own(
      new Uplink({
        wire: connect(),
        clock,
        dial: (attempt) => broker.dial(address, attempt),
        admit: { secret: key, badge: self.badgeFor(address) },
        trust: SERVER,
        farEnd: { name: "host", label: "Host" },
      }),
    );
    uplink.relay.protecting = true;
    let party: Party | undefined;
    let refusals = 0;
    const giveUp = clock.after(JOIN_WITHIN_MS, () => term.end());
    term.add(giveUp);
    const reportIfIn = (): void => {
      if (!party || uplink.status.state !== "open") return;
      giveUp();
      report({ state: "open", problem: "", others: party.size - 1, server: address, ready: party.ready });
    };

    uplink.joined.add((link) => {
      const introduce = (): void => sendParty(link, { ...ALONE, line: [self.address] });
      link.lifetime.add(self.changed.add(() => self.unlisted === "" && introduce()));
      introduce();
      partiesOn(link).add((told) => {
        party = told;
        reportIfIn();
      });
    });
    uplink.changed.add(({ state }) => {
      if (state === "open") reportIfIn();
      else if (party || uplink.cause !== "lost" || ++refusals > MAX_REFUSALS) term.end();
    });
    await new Promise<void>((over) => term.add(over));
    return party && { ...party, size: party.size - 1 };
  }
}
