// A page's part in a meeting. Its room is the page's own, so each tab or frame is one visitor.

import { flag, listOf, oneOf, shape, text, whole } from "../../base/check.ts";
import type { Lifetime } from "../../base/lifetime.ts";
import { type Share, sharing } from "../../base/sharing.ts";
import { BroadcastWire } from "../../wire/broadcast-wire.ts";
import { HERE, type MeetingStatus } from "../../wire/meeting/attendee.ts";
import type { Broker } from "../../wire/meeting/doors.ts";
import { Meeting } from "../../wire/meeting/meeting.ts";
import { MEETING_VERSION } from "../../wire/meeting/party.ts";
import { Connection, LINGER_MS } from "../connection.ts";
import { steadyClock } from "../page-room.ts";
import type { StationSettings } from "../settings.ts";
import { assetUrl, siteInfo } from "../site.ts";
import type { StatusProtocol } from "../status-channel.ts";
import { claimPeer, dialPeer } from "./broker.ts";

/** Strangers can delay each step of a machine's start by no more than this. */
const MAX_WAIT_MS = 20_000;
const UNSPOKEN = { up: "", down: "" };

type Status = MeetingStatus & { peers: never[] };

const PROTOCOL: StatusProtocol<Status> = {
  role: "meeting",
  takeoverDelayMs: 0,
  ask: "ask",
  resign: "resign",
  encode: (status) => status,
  decode: shape<Status>({
    state: oneOf("connecting", "open", "away"),
    problem: text(),
    others: whole(),
    server: text(),
    ready: flag,
    peers: listOf(oneOf()),
  }),
};

export class RoomMeeting extends Connection<Status> {
  private meeting: Meeting | undefined;
  /** Its file server then stands by with its disc, in case it should serve again. */
  private hasServed = false;
  private isReady = false;

  constructor({ room, seats, broker: brokerSetting, ice }: StationSettings, key: string) {
    super(room, PROTOCOL, () => UNSPOKEN);
    const route = { broker: brokerSetting, ice };
    const broker: Broker = {
      claim: (id, hold, callee) => claimPeer(id, route, hold, callee),
      dial: (id, attempt) => dialPeer(id, route, attempt),
    };
    const venue = { broker, clock: steadyClock, key, seats, connect: () => new BroadcastWire(room) };
    this.changed.add(() => (this.hasServed ||= this.status.server === HERE));
    this.run((term, report) => {
      this.meeting = term.own(new Meeting({ ...venue, report: (status) => report({ ...status, peers: [] }) }));
      if (this.isReady) this.meeting.markReady();
    });
  }

  /** Resolves once the others are known, or known not to be there. */
  async arrive(lifetime: Lifetime): Promise<void> {
    await Promise.race([this.settled(), lifetime.sleep(steadyClock, MAX_WAIT_MS)]);
  }

  /** Calls `host` if this page comes to serve. Resolves once the file server has started, here or elsewhere. */
  async hostServers(host: () => Promise<void>, lifetime: Lifetime): Promise<void> {
    const hosted = this.until(() => this.hasServed, lifetime).then(async () => {
      await host();
      this.isReady = true;
      this.meeting?.markReady();
    });
    const elsewhere = this.until(() => this.status.ready && this.status.server !== HERE, lifetime);
    await Promise.race([hosted, elsewhere, lifetime.sleep(steadyClock, MAX_WAIT_MS)]);
  }

  /** It never resolves if `lifetime` ends first. */
  private until(condition: () => boolean, lifetime: Lifetime): Promise<void> {
    return new Promise((resolve) => {
      const look = (): void => void (condition() && resolve());
      lifetime.add(this.changed.add(look));
      look();
    });
  }
}

const share = sharing<RoomMeeting>(LINGER_MS);

/** The same for all who open this name at this site. A site with its own broker is the same at each of its addresses. */
export async function meetingKey({ meet, seats, broker }: StationSettings): Promise<string> {
  const { host, pathname } = assetUrl("");
  const site = !broker && (await siteInfo()).signalling ? "" : host + pathname;
  return JSON.stringify([MEETING_VERSION, site, meet, seats]);
}

/** The broker is contacted at once, so the visitor must have agreed. */
export function shareMeeting(settings: StationSettings, key: string): Share<RoomMeeting> {
  const { room, broker, ice } = settings;
  return share(JSON.stringify([room, key, broker, ice]), () => new RoomMeeting(settings, key));
}
