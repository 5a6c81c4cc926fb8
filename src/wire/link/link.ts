import { BadMessageError } from "../../base/check.ts";
import type { Clock } from "../../base/clock.ts";
import { Lifetime } from "../../base/lifetime.ts";
import { Listeners } from "../../base/listeners.ts";
import { TokenBucket } from "../../base/token-bucket.ts";
import { isTraffic, type WireMessage } from "../message.ts";
import {
  type Cause,
  decodeLinkMessage,
  encodeLinkMessage,
  LinkError,
  type LinkMessage,
  MAX_REASON_LENGTH,
} from "./codec.ts";

const PING_MS = 1000;
/** Counted in pings, not timed, so that a stall of our own does not end the link. */
const MAX_SILENT_PINGS = 8;
/** Past this backlog frames are lost, as on a busy line; past the next the link is given up. */
const CONGESTED_BYTES = 1 << 20;
const STUCK_BYTES = 4 << 20;
/** What is only offered gives way long before frames do, and so never holds them up for long. */
const BUSY_BYTES = 128 << 10;
/** What a stall at either end can pile up and then deliver at once. */
const BURST_SECONDS = 4;

/** What an open `WebSocket` (a browser's, or the ws package's) and an open `RTCDataChannel` have in common. */
export interface Channel {
  binaryType: string;
  readonly bufferedAmount: number;
  send(bytes: Uint8Array<ArrayBuffer>): void;
  close(): void;
  addEventListener(type: "message", listener: (event: { data: unknown }) => void): void;
  addEventListener(type: "close", listener: () => void): void;
  addEventListener(type: "error", listener: () => void): void;
}

/** A peer that keeps sending faster than this is flooding. */
export interface Rates {
  messagesPerSecond: number;
  bytesPerSecond: number;
  /** One that is silent for more pings than this has gone. */
  maxSilentPings?: number;
}

export interface Ending {
  cause: Cause;
  /** A sentence with no full stop. It may come from the peer: show it as text. */
  reason: string;
}

/** Whether it is likely to clear by itself. */
export function isPassing({ cause }: Pick<Ending, "cause">): boolean {
  return cause === "lost" || cause === "left" || cause === "full";
}

/** One end of a connection to another computer. It checks each message, times the round trip, and ends with a reason. */
export class Link {
  /** These listeners, and a topic's, may throw a `LinkError` to end the link. */
  readonly received = new Listeners<WireMessage>();
  /** A ping has been answered, so all that the peer sent before it has arrived. */
  readonly measured = new Listeners<number>();
  readonly ended = new Listeners<Ending>();
  roundTripMs: number | null = null;
  ending: Ending | null = null;
  /** For what should last no longer than the link. */
  readonly lifetime = new Lifetime();
  private readonly topics = new Map<string | null, (words: string[], bytes?: Uint8Array) => void>();
  private readonly countMessages: (amount: number) => void;
  private readonly countBytes: (amount: number) => void;
  private lastPing = { serial: 0, sentMs: 0, answered: true };
  private silentPings = 0;
  private readonly maxSilentPings: number;

  constructor(
    private readonly channel: Channel,
    private readonly clock: Clock,
    { messagesPerSecond, bytesPerSecond, maxSilentPings = MAX_SILENT_PINGS }: Rates,
  ) {
    this.maxSilentPings = maxSilentPings;
    this.countMessages = floodLimit(clock, messagesPerSecond, "messages");
    this.countBytes = floodLimit(clock, bytesPerSecond, "bytes");
    const lost = (): void => this.end({ cause: "lost", reason: "The connection was lost" });
    channel.binaryType = "arraybuffer";
    channel.addEventListener("message", ({ data }) => this.receive(data));
    channel.addEventListener("close", lost);
    channel.addEventListener("error", lost);
    this.lifetime.after(clock, PING_MS, () => this.tick());
  }

  send(message: WireMessage): void {
    if (!isTraffic(message) || this.channel.bufferedAmount < CONGESTED_BYTES) this.transmit(message);
  }

  /**
   * Hears the greetings whose first word is `name`; with null, those that no other topic takes. Greetings that nobody
   * takes are passed over, so a later release may add topics. `check` makes a note of the other words, or gives
   * undefined to pass one over. If it throws a `BadMessageError`, the link ends.
   */
  topic<Note>(name: string | null, check: (words: string[], bytes?: Uint8Array) => Note | undefined): Listeners<Note> {
    const notes = new Listeners<Note>();
    this.topics.set(name, (words, bytes) => {
      const note = check(name === null ? words : words.slice(1), bytes);
      if (note !== undefined) notes.emit(note);
    });
    return notes;
  }

  /** Says something on the topic that the first word names. */
  greet(...words: string[]): void {
    this.transmit({ type: "greeting", words });
  }

  /** A greeting with a body. It is lost if the link is busy. */
  offer(words: string[], bytes: Uint8Array): void {
    if (this.channel.bufferedAmount < BUSY_BYTES) this.transmit({ type: "greeting", words, bytes });
  }

  /** Measures the round trip now, rather than within the next second. */
  ping(): void {
    this.lastPing = { serial: this.lastPing.serial + 1, sentMs: this.clock.nowMs(), answered: false };
    this.transmit({ type: "ping", serial: this.lastPing.serial });
  }

  /** Ends the link, and tells the peer why. */
  close(cause: Cause, reason: string): void {
    this.transmit({ type: "bye", cause, reason: reason.slice(0, MAX_REASON_LENGTH) });
    this.end({ cause, reason });
  }

  /** Runs `work`, and ends the link if that finds fault with the peer. */
  guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (error instanceof LinkError) this.close(error.cause, error.message);
      else if (error instanceof BadMessageError) this.close("malformed", error.message);
      else throw error;
    }
  }

  private transmit(message: LinkMessage): void {
    if (this.ending) return;
    try {
      this.channel.send(encodeLinkMessage(message));
    } catch {
      // A data channel refuses from the moment that it begins to close. Its close event, or silence, ends the link.
    }
  }

  private tick(): void {
    this.lifetime.after(this.clock, PING_MS, () => this.tick());
    if (++this.silentPings > this.maxSilentPings) this.close("lost", "The other computer stopped answering");
    else if (this.channel.bufferedAmount > STUCK_BYTES) this.close("lost", "The connection could not keep up");
    else if (this.lastPing.answered) this.ping();
  }

  private receive(data: unknown): void {
    if (this.ending) return;
    this.silentPings = 0;
    this.guarded(() => {
      if (!(data instanceof ArrayBuffer)) throw new LinkError("malformed", "A message was not binary");
      const message = decodeLinkMessage(new Uint8Array(data));
      this.countMessages(1);
      this.countBytes(data.byteLength);
      this.dispatch(message);
    });
  }

  private dispatch(message: LinkMessage): void {
    switch (message.type) {
      case "ping":
        return this.transmit({ type: "pong", serial: message.serial });
      case "pong":
        return this.hearPong(message.serial);
      case "greeting":
        return (this.topics.get(message.words[0]) ?? this.topics.get(null))?.(message.words, message.bytes);
      case "bye":
        return this.end({ cause: message.cause, reason: message.reason });
      default:
        return this.received.emit(message);
    }
  }

  private hearPong(serial: number): void {
    if (serial !== this.lastPing.serial || this.lastPing.answered) return;
    this.lastPing.answered = true;
    this.roundTripMs = Math.max(0, this.clock.nowMs() - this.lastPing.sentMs);
    this.measured.emit(this.roundTripMs);
  }

  private end(ending: Ending): void {
    if (this.ending) return;
    this.ending = ending;
    this.lifetime.end(ending.reason);
    this.channel.close();
    this.ended.emit(ending);
  }
}

/** Gives a way to count what a peer sends, which throws a `LinkError` once that is a flood. */
export function floodLimit(clock: Clock, perSecond: number, unit: string): (amount: number) => void {
  const bucket = new TokenBucket(clock, { perSecond, burst: perSecond * BURST_SECONDS });
  return (amount) => {
    if (bucket.spend(amount)) return;
    throw new LinkError("excess", `The link was flooded with more than ${perSecond} ${unit} a second`);
  };
}
