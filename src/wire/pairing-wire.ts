// A Worker's end of a room. While nobody overhears, it sends an exchange to the other node alone. Two Workers of one page
// are given a MessagePort for that, which is the quickest. Any other two meet on a BroadcastChannel named after them both.
//
// What goes that way could overtake what has gone to the whole room, such as the claim to a number. So a node starts by
// the room, and changes over when the other has answered one of those messages with a welcome.

import { wallClock } from "../base/clock.ts";
import { BroadcastWire } from "./broadcast-wire.ts";
import { isTraffic, type WireMessage } from "./message.ts";
import type { PortOffer } from "./pair-workers.ts";
import { tallyOf } from "./tallies.ts";

const MAX_PAIRS = 256;
const WELCOME = "welcome";

interface Pair {
  channel: BroadcastChannel | MessagePort;
  welcomed: boolean;
}

export class PairingWire extends BroadcastWire {
  /** By the other node. */
  private readonly pairs = new Map<string, Pair>();
  private lastPresence = "";

  /** `page` is where the offers of `pairWorker` arrive. */
  constructor(
    room: string,
    private readonly node: string,
    page: EventTarget,
  ) {
    super(room);
    this.overhear(false);
    page.addEventListener("message", (event) => {
      const { data, ports } = event as MessageEvent<PortOffer>;
      if (data.pairWith) this.addPair(data.pairWith, ports[0]);
    });
  }

  override send(message: WireMessage, onlyFor?: string): void {
    if (message.type === "presence" && JSON.stringify(message) !== this.lastPresence) {
      this.lastPresence = JSON.stringify(message);
      for (const pair of this.pairs.values()) pair.welcomed = false;
    }
    const pair = onlyFor ? this.pairWith(onlyFor) : undefined;
    if (!pair?.welcomed || !isTraffic(message)) return super.send(message, onlyFor);
    pair.channel.postMessage(message);
    const [route, nowMs] = [`${message.from} ${message.to}`, wallClock.nowMs()];
    this.tallies.set(route, tallyOf(message, nowMs, this.tallies.get(route)));
    this.recent.add(message, nowMs);
  }

  override close(): void {
    super.close();
    this.forget(this.node);
  }

  protected override hearRoom(post: unknown[]): WireMessage | undefined {
    const message = super.hearRoom(post);
    const [, , , onlyFor] = post;
    if (message?.type === "goodbye") this.forget(message.node);
    else if (message && onlyFor === this.node) this.pairWith(message.node)?.channel.postMessage(WELCOME);
    return message;
  }

  /** There is none while somebody overhears. */
  private pairWith(other: string): Pair | undefined {
    if (!this.channel || this.overheard) return undefined;
    if (!this.pairs.has(other) && this.pairs.size < MAX_PAIRS) {
      this.addPair(other, new BroadcastChannel(`${[this.node, other].sort()} in ${this.channel.name}`));
    }
    return this.pairs.get(other);
  }

  private addPair(other: string, channel: Pair["channel"]): void {
    const pair = { channel, welcomed: false };
    channel.onmessage = ({ data }: MessageEvent) => (data === WELCOME ? (pair.welcomed = true) : this.receive(data));
    this.pairs.set(other, pair);
  }

  /** `gone` may be this node: a page says goodbye for its Workers, and may yet come back. */
  private forget(gone: string): void {
    for (const [other, { channel }] of this.pairs) {
      if (gone !== other && gone !== this.node) continue;
      channel.close();
      this.pairs.delete(other);
    }
  }
}
