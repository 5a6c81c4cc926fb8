import { type Address, netOf, stationOf } from "../../econet/address.ts";
import type { Clock } from "../../base/clock.ts";
import { Step } from "../../econet/frame.ts";
import { MAX_TEXT_LENGTH } from "../check-message.ts";
import {
  type Claim,
  CLEAN_LINE,
  isTraffic,
  type PresenceMessage,
  type TrafficMessage,
  type WireMessage,
} from "../message.ts";
import { roleSeat } from "../roster.ts";
import { LinkError } from "./codec.ts";
import { floodLimit } from "./link.ts";
import type { Trust } from "./trust.ts";

const SOURCE_OFFSET = 2;
/** Beyond one for each seat: nodes that only set the line's conditions. */
const SPARE_NODES = 16;

export function isRole({ seat }: Claim): boolean {
  return seat.startsWith(roleSeat(""));
}

/** Whether there is anything in it that another computer needs to know. */
export function hasNews({ claims, conditions }: PresenceMessage): boolean {
  return claims.length > 0 || conditions.jammed || conditions.clockStopped || conditions.delayMs > 0;
}

/** A ROM believes the source address inside a frame, so that must agree with the envelope's. */
export function showsItsSource(message: TrafficMessage): boolean {
  const start = SOURCE_OFFSET - (message.type === "part" ? message.offset : 0);
  return sourceBytes(message.from).every((byte, index) => (message.bytes[start + index] ?? byte) === byte);
}

function sourceBytes(from: Address): number[] {
  return [stationOf(from), netOf(from)];
}

/**
 * Puts one peer's messages into our terms. Its nodes and exchanges get its name in front, so that it cannot speak for
 * anybody else's, and its claims are cut down to what it may hold and dated by us.
 */
export class PeerFilter {
  /** What the peer's nodes ask for, whether or not the seats are free. */
  readonly nodes = new Map<string, PresenceMessage>();
  private readonly prefix: string;
  private readonly countChanges: (amount: number) => void;

  constructor(
    name: string,
    private readonly trust: Trust,
    clock: Clock,
    private readonly dateOfNewClaim: () => number,
  ) {
    this.prefix = `${name}:`;
    this.countChanges = floodLimit(clock, trust.changesPerSecond, "changes");
  }

  /**
   * Throws a `LinkError` for what no honest peer sends. Gives null if a name has grown too long, which need not be this
   * peer's fault: it may only be passing the message on.
   */
  inward(message: WireMessage): WireMessage | null {
    const node = this.prefix + message.node;
    if (node.length > MAX_TEXT_LENGTH) return null;
    if (isTraffic(message)) {
      const exchange = this.exchangeOf(message);
      return exchange.length > MAX_TEXT_LENGTH ? null : { ...message, node, exchange };
    }
    this.countChanges(1);
    const renamed = { ...message, node };
    if (renamed.type === "goodbye") this.nodes.delete(node);
    if (renamed.type === "presence") this.record(renamed);
    return renamed;
  }

  outward(message: TrafficMessage): TrafficMessage {
    const { exchange } = message;
    return exchange.startsWith(this.prefix) ? { ...message, exchange: exchange.slice(this.prefix.length) } : message;
  }

  private exchangeOf({ type, node, exchange, step }: TrafficMessage): string {
    // The node that opens an exchange names it after itself.
    const opener = exchange.split("/")[0];
    if (opener === node) return this.prefix + exchange;
    if (type === "frame" && step === Step.scout)
      throw new LinkError("malformed", "A scout was sent under another node's name");
    return this.nodes.has(this.prefix + opener) ? this.prefix + exchange : exchange;
  }

  private record({ node, claims, conditions }: PresenceMessage): void {
    const { mayHold, reserved, controlsLine, maxSeats, owner } = this.trust;
    const before = new Map(this.nodes.get(node)?.claims.map((claim) => [identityOf(claim), claim.sinceMs]));
    const presence: PresenceMessage = {
      type: "presence",
      node,
      asking: false,
      claims: claims
        .filter((claim) => !isRole(claim) && mayHold(claim.seat) && !reserved.includes(claim.seat))
        .map((claim) => ({
          ...claim,
          remote: true,
          owner: owner && !claim.remote,
          sinceMs: before.get(identityOf(claim)) ?? this.dateOfNewClaim(),
        })),
      conditions: controlsLine ? conditions : CLEAN_LINE,
    };
    if (hasNews(presence)) this.nodes.set(node, presence);
    else this.nodes.delete(node);
    const seats = [...this.nodes.values()].reduce((sum, { claims }) => sum + claims.length, 0);
    if (seats > maxSeats || this.nodes.size > maxSeats + SPARE_NODES) {
      throw new LinkError("excess", `One link may bring at most ${maxSeats} stations`);
    }
  }
}

function identityOf({ serial, seat }: Claim): string {
  return `${serial} ${seat}`;
}
