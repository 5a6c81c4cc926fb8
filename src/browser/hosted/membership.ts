import { oneOf, shape, text } from "../../base/check.ts";
import { Lifetime } from "../../base/lifetime.ts";
import { type Share, sharing } from "../../base/sharing.ts";
import { BINDING, BROWSER_PARAMETER, NETWORK_END, NetworkRoute, NO_PASS } from "../../hosted/addresses.ts";
import { sign } from "../../wire/link/admission.ts";
import { HOST } from "../../wire/link/trust.ts";
import { KEEPS_TRYING, type UplinkStatus } from "../../wire/link/uplink-status.ts";
import { relayClass } from "../class/channel.ts";
import { Connection, LINGER_MS } from "../connection.ts";
import type { StatusProtocol } from "../status-channel.ts";
import { applyProtection } from "../webrtc/protection.ts";
import { patientDial } from "./dial.ts";
import { KEY_KINDS, Keys, roomFor } from "./keys.ts";

const WORDING = { up: "The link to the network's server is up.", down: "No link to the network's server." };
const RELEASED_STATES = { connecting: "joining", open: "open", locked: "locked", away: "away", refused: "away" };
const STILL_TRYING = ` ${KEEPS_TRYING}`;

const checkMessage = shape({ state: oneOf("joining", "open", "locked", "away"), problem: text() });

/** As released. Only the end of `problem` tells a passing trouble from a refusal. */
export const NETWORK_PROTOCOL: StatusProtocol<UplinkStatus> = {
  role: "network",
  // The server keeps the browser's numbers for longer than this.
  takeoverDelayMs: 3000,
  ask: "ask",
  resign: "resign",
  encode: ({ state, problem }) => ({
    state: RELEASED_STATES[state],
    problem: state === "away" ? problem + STILL_TRYING : problem,
  }),
  decode(message) {
    const { state, problem } = checkMessage(message);
    if (state === "away" && !problem.endsWith(STILL_TRYING)) return { state: "refused", problem, peers: [] };
    return { state: state === "joining" ? "connecting" : state, problem: problem.replace(STILL_TRYING, ""), peers: [] };
  },
};

/** This browser's connection to the hosted network. `changed` is for `isOwner` too. */
export class Membership extends Connection {
  private readonly stopWatching;

  constructor(
    readonly keys: Keys,
    private readonly badge: string = keys.badge,
  ) {
    super(roomFor(badge), NETWORK_PROTOCOL, () => WORDING);
    this.stopWatching = keys.watch(() => this.changed.emit());
    this.run((term, report) => {
      let visit = this.visit(term, report);
      term.add(
        keys.watch(() => {
          visit.end();
          visit = this.visit(term, report);
        }),
      );
    });
  }

  get isOwner(): boolean {
    return this.keys.get("owner") !== null;
  }

  /** Rejects with the server's reason. */
  async givePassword(password: string): Promise<void> {
    const request = { method: "POST", body: password, cache: "no-store" } as const;
    const route = `${NetworkRoute.pass}?${BROWSER_PARAMETER}=${sign(this.badge, "tries")}`;
    const response = await fetch(this.keys.addressOf(route, "http"), request).catch((cause: unknown) => {
      throw new Error("The server does not answer", { cause });
    });
    // A proxy's own pages are HTML. It may add a charset to ours.
    const isOurs = /^text\/plain\b/i.test(response.headers.get("Content-Type") ?? "");
    if (!isOurs) throw new Error(`The site answered ${response.status} ${response.statusText}`.trim());
    if (!response.ok) throw new Error(await response.text());
    this.keys.set("pass", await response.text());
  }

  override close(): void {
    this.stopWatching();
    super.close();
  }

  /** Shows the best key that this browser has, until the visit is ended. */
  private visit(term: Lifetime, report: (status: UplinkStatus) => void): Lifetime {
    const { keys, room, badge } = this;
    const visit = new Lifetime(term);
    const kind = KEY_KINDS.find((each) => keys.get(each) !== null);
    const secret = kind ? keys.get(kind)! : NO_PASS;
    const dial = patientDial(keys.addressOf(kind === "owner" ? NetworkRoute.owner : NetworkRoute.guest, "ws"));
    const uplink = this.uplink(visit, {
      dial: async (attempt) => ({ ...(await dial(attempt)), binding: BINDING }),
      admit: { secret, badge },
      trust: HOST,
      farEnd: NETWORK_END,
      advice: { removed: "" },
    });
    uplink.changed.add((status) => {
      if (uplink.cause !== "refused") report(status);
      else if (kind) keys.discard(kind, secret);
      else report({ ...status, state: "locked", problem: "" });
    });
    applyProtection(room, uplink.relay, visit);
    relayClass(room, uplink.classNotes, kind === "owner", visit);
    return visit;
  }
}

const share = sharing<Membership>(LINGER_MS);

export function shareMembership(network: string): Share<Membership> {
  return share(network, () => new Membership(new Keys(network)));
}
