// A room's wire inside one browser. Every end is on the room's BroadcastChannel, where each message wakes them all.
//
// Most ends are selective: they want only their own exchanges, and show it by adding tallies to whatever they post
// there. While every end does, an exchange goes between its two nodes alone (pairing-wire.ts), and the room hears only a
// tally of it with the next heartbeat. An end that overhears, as a monitor, a link or a tab of an older version does,
// posts without tallies. For a while after any such post, everything goes to the whole room.

import { argument, passed, printable } from "../base/check.ts";
import { type Cancel, wallClock } from "../base/clock.ts";
import { Listeners } from "../base/listeners.ts";
import { checkMessage } from "./check-message.ts";
import { WIRE_VERSION, type WireMessage } from "./message.ts";
import { RecentTraffic } from "./recent-traffic.ts";
import { checkTallies, type Tally } from "./tallies.ts";
import type { Wire } from "./wire.ts";

/** As long as a silent node takes to count as gone. */
const OVERHEARD_MS = 5000;
/** An end that only listens has no heartbeat, so it speaks up this often. */
const REMIND_MS = 500;
/** `[RECALL, name]` asks every end to post its recent traffic on the channel `recall name`. */
export const RECALL = "recall";
/** `[LISTENING]` comes from an end that overhears, and has nothing else to post. */
const LISTENING = "listening";

export function channelOfRoom(room: string): string {
  return `jsbeeb-econet/${room}`;
}

/** Joins every page and Worker of one origin that names the same room. */
export class BroadcastWire implements Wire {
  /** Far more than the channel needs, because a Worker on a busy computer may wait this long for its turn. */
  readonly roundTripMs: number = 150;
  /** Tells of the frames that other nodes have sent in pairs. */
  readonly tallied = new Listeners<Tally>();
  protected channel: BroadcastChannel | null;
  protected readonly tallies = new Map<string, Tally>();
  protected readonly recent = new RecentTraffic();
  private readonly listeners = new Listeners<WireMessage>();
  private overhears = true;
  private overheardUntilMs = 0;
  private postedMs = 0;
  private heldNothing = false;

  constructor(room: string) {
    this.channel = new BroadcastChannel(channelOfRoom(argument("room", room, printable)));
    this.channel.onmessage = ({ data }: MessageEvent<unknown>) => Array.isArray(data) && this.hearRoom(data);
  }

  /** Whether it must hear other nodes' exchanges. A new wire does. */
  overhear(wanted: boolean): void {
    this.overhears = wanted;
    const { postedMs } = this;
    queueMicrotask(() => this.overhears && this.postedMs === postedMs && this.post([LISTENING]));
  }

  send(message: WireMessage, onlyFor?: string): void {
    this.recent.add(message, wallClock.nowMs());
    if (message.type === "presence") {
      // Most nodes hold nothing, and their heartbeats would be most of what the room hears. Only a link needs them.
      const { heldNothing } = this;
      this.heldNothing = message.claims.length === 0 && !Object.values(message.conditions).some(Boolean);
      if (heldNothing && this.heldNothing && !message.asking && !this.overhears && !this.overheard) return;
    }
    this.post(this.overhears ? [WIRE_VERSION, message] : [WIRE_VERSION, message, [...this.tallies.values()], onlyFor]);
  }

  listen(listener: (message: WireMessage) => void): Cancel {
    this.overhear(this.overhears);
    return this.listeners.add(listener);
  }

  close(): void {
    this.channel?.close();
    this.channel = null;
  }

  protected get overheard(): boolean {
    return wallClock.nowMs() < this.overheardUntilMs;
  }

  /** Gives the message, if the post has one. */
  protected hearRoom([version, body, tallies]: unknown[]): WireMessage | undefined {
    if (version === RECALL) this.answerRecall(`${body}`);
    if (version !== WIRE_VERSION && version !== LISTENING) return;
    const nowMs = wallClock.nowMs();
    if (tallies) for (const tally of passed(checkTallies, tallies) ?? []) this.tallied.emit(tally);
    const message = body ? this.receive(body) : undefined;
    if (!tallies && message?.type !== "goodbye") this.overheardUntilMs = nowMs + OVERHEARD_MS;
    const isNewcomer = message?.type === "presence" && message.asking;
    if (this.overhears && tallies && (isNewcomer || nowMs > this.postedMs + REMIND_MS)) this.post([LISTENING]);
    return message;
  }

  protected receive(body: unknown): WireMessage | undefined {
    const message = passed(checkMessage, body);
    if (!message) return;
    this.recent.add(message, wallClock.nowMs());
    this.listeners.emit(message);
    return message;
  }

  private post(post: unknown[]): void {
    this.channel?.postMessage(post);
    this.tallies.clear();
    this.postedMs = wallClock.nowMs();
  }

  private answerRecall(name: string): void {
    const channel = new BroadcastChannel(`${RECALL} ${name}`);
    channel.postMessage(this.recent.kept);
    channel.close();
  }
}
