// What a browser keeps throughout a meeting, whether it is serving or has joined.

import { backOff } from "../../base/back-off.ts";
import { Lifetime } from "../../base/lifetime.ts";
import { Listeners } from "../../base/listeners.ts";
import { messageOf } from "../../base/text.ts";
import { randomToken, sign } from "../link/admission.ts";
import type { Hub } from "../link/hub.ts";
import { Link } from "../link/link.ts";
import { GUEST } from "../link/trust.ts";
import type { Dialled } from "../link/uplink.ts";
import type { Wire } from "../wire.ts";
import type { Venue } from "./doors.ts";

const claimGapMs = backOff(250, 1000, 2000, 4000, 8000);

export interface MeetingStatus {
  /** "open" with no `others` means that nobody is here. "away" means that any who are cannot be reached. */
  state: "connecting" | "open" | "away";
  /** Why it is "away", in whole sentences. */
  problem: string;
  others: number;
  /** The browser that is to have the file server: `HERE` or another's address. It is empty while "connecting". */
  server: string;
  /** That browser's file server has started. */
  ready: boolean;
}

export const HERE = "here";
export const LOOKING: MeetingStatus = { state: "connecting", problem: "", others: 0, server: "", ready: false };

export interface MeetingOptions extends Venue {
  /** Gives a new end of this browser's wire. */
  connect(): Wire;
  report(status: MeetingStatus): void;
}

export class Attendee {
  /** One of the next three has changed. */
  readonly changed = new Listeners();
  /** Its own ID at the broker. */
  address = "";
  /** Why nobody can call there: empty if they can, and undefined while that is not known. */
  unlisted: string | undefined;
  ready = false;
  /** Takes its calls, while it is serving. */
  hub: Hub | undefined;
  private readonly identity = randomToken();

  constructor(
    readonly options: MeetingOptions,
    private readonly lifetime: Lifetime,
  ) {
    void this.keepAddress();
  }

  /** One that a stranger has been shown is of no use with the next. */
  badgeFor(address: string): string {
    return sign(this.identity, address);
  }

  /** It is a new one each time, since the broker may hold on to the last for a minute or two. */
  private async keepAddress(): Promise<void> {
    const { broker, clock } = this.options;
    for (let failures = 0; !this.lifetime.ended; failures++) {
      const [address, hold] = [randomToken(), new Lifetime(this.lifetime)];
      try {
        if (await broker.claim(address, hold, { called: (dialled) => this.answer(dialled) })) {
          [this.address, this.unlisted, failures] = [address, "", 0];
          this.changed.emit();
          await new Promise<void>((lost) => hold.add(lost));
          this.unlisted = undefined;
        }
      } catch (error) {
        this.unlisted = messageOf(error);
      }
      hold.end();
      this.changed.emit();
      await this.lifetime.sleep(clock, claimGapMs(failures));
    }
  }

  private answer({ channel, binding }: Required<Dialled>): void {
    const { clock, key } = this.options;
    if (this.hub) this.hub.accept(channel, { admit: { secret: key, binding } });
    else new Link(channel, clock, GUEST).close("lost", "That browser is not serving");
  }
}
