import { argument, having } from "../../base/check.ts";
import { wallClock } from "../../base/clock.ts";
import { randomNodeId } from "../names.ts";
import { checkWire, type Wire } from "../wire.ts";
import { type Channel, Link } from "./link.ts";
import { Relay } from "./relay.ts";
import { GUEST, HOST } from "./trust.ts";

export interface WireLink {
  /** Gives the reason. The wire's end is closed by then; the channel is not reopened. */
  readonly ended: Promise<string>;
  close(): void;
}

/**
 * Carries a wire over an open WebSocket or data channel. `wire` must be an end that nothing else uses.
 * One side is the host, whose station numbers win, and the other is the guest.
 */
export function linkWire(wire: Wire, channel: Channel, side: "host" | "guest"): WireLink {
  argument("wire", wire, checkWire);
  argument("channel", channel, having<Channel>("a WebSocket or a data channel", "send", "close", "addEventListener"));
  if (side !== "host" && side !== "guest") throw new TypeError(`The side must be "host" or "guest", not ${side}`);
  const farEnd = side === "host" ? GUEST : HOST;
  const relay = new Relay(wire, wallClock);
  const link = new Link(channel, wallClock, farEnd);
  relay.join(link, randomNodeId(), farEnd);
  const ended = new Promise<string>((resolve) => link.ended.add(({ reason }) => resolve(reason)));
  return {
    ended: ended.finally(() => relay.close()),
    close: () => link.close("left", "The other computer has left"),
  };
}
