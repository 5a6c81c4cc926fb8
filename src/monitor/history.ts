import type { Cancel } from "../base/clock.ts";
import { Listeners } from "../base/listeners.ts";
import type { TrafficMessage } from "../wire/message.ts";
import type { Room } from "../wire/room.ts";
import { Conversations } from "./conversations.ts";
import { holdsFrame, type LineEvent, Transaction } from "./transaction.ts";

export interface HistoryLimits {
  frames: number;
  bytes: number;
}

export const HISTORY_LIMITS: HistoryLimits = { frames: 100_000, bytes: 16 * 1024 * 1024 };
/** Four frames, and idles that crossed them. A peer that goes on using one exchange gets a new row. */
const MAX_EVENTS_IN_TRANSACTION = 8;

/** The latest transactions. Past either limit the oldest go, whole. */
export class History {
  /** Gives the serial of the earliest transaction that is new or different. */
  readonly changed = new Listeners<number>();
  frames = 0;
  bytes = 0;
  /** How many frames the limits have pushed out. */
  framesDiscarded = 0;
  /** Oldest first. The places before `first` are spent. */
  private held: ({ exchange: string; transaction: Transaction } | null)[] = [];
  private first = 0;
  private readonly byExchange = new Map<string, Transaction>();
  private readonly conversations = new Conversations();
  private serial = 0;

  constructor(private readonly limits: HistoryLimits = HISTORY_LIMITS) {}

  get size(): number {
    return this.held.length - this.first;
  }

  get framesRecorded(): number {
    return this.frames + this.framesDiscarded;
  }

  /** Serials run on from here without a gap. */
  get firstSerial(): number {
    return this.serial - this.size + 1;
  }

  /** Records a room's traffic until cancelled. It sends nothing. */
  watch(room: Room): Cancel {
    return room.traffic.add((message) => this.hear(message, room.clock.nowMs()));
  }

  hear(message: TrafficMessage, atMs: number): void {
    if (message.type === "part") return;
    const { exchange, step, from, to, bytes } = message;
    const idle = message.type === "frame" ? null : message.protected ? "protected" : message.reason;
    // A copy, because a view would keep alive a buffer of any size.
    this.record(exchange, { atMs, step, from, to, idle, bytes: new Uint8Array(bytes) });
  }

  record(exchange: string, event: LineEvent): void {
    let transaction = this.byExchange.get(exchange);
    if (!transaction || transaction.events.length >= MAX_EVENTS_IN_TRANSACTION) {
      if (!holdsFrame(event)) return;
      transaction = new Transaction(++this.serial, event);
      this.byExchange.set(exchange, transaction);
      this.held.push({ exchange, transaction });
    }
    const unfinished = transaction.verdict.kind === "unfinished";
    transaction.add(event);
    // Frames from different tabs can arrive out of order, so a scout or data frame may come after the verdict.
    if (unfinished || (event.step % 2 === 0 && holdsFrame(event))) this.conversations.follow(transaction);
    this.count(event, 1);
    while (this.frames > this.limits.frames || this.bytes > this.limits.bytes) this.discardOldest();
    this.changed.emit(transaction.serial);
  }

  /** Those from `serial` on, oldest first. */
  transactions(serial: number = 0, limit: number = Infinity): Transaction[] {
    const start = this.first + Math.max(0, serial - this.firstSerial);
    return this.held.slice(start, start + limit).map((entry) => entry!.transaction);
  }

  /** The transactions held now, in a history that nothing pushes them out of. */
  snapshot(): History {
    const { frames, bytes, framesDiscarded, serial } = this;
    return Object.assign(new History(), { frames, bytes, framesDiscarded, serial, held: this.held.slice(this.first) });
  }

  clear(): void {
    this.held = [];
    this.byExchange.clear();
    this.first = this.frames = this.bytes = this.framesDiscarded = 0;
    this.changed.emit(this.firstSerial);
  }

  private count(event: LineEvent, sign: 1 | -1): void {
    if (holdsFrame(event)) this.frames += sign;
    this.bytes += sign * event.bytes.length;
  }

  private discardOldest(): void {
    const { exchange, transaction } = this.held[this.first]!;
    this.held[this.first++] = null;
    if (this.byExchange.get(exchange) === transaction) this.byExchange.delete(exchange);
    const framesBefore = this.frames;
    for (const event of transaction.events) this.count(event, -1);
    this.framesDiscarded += framesBefore - this.frames;
    if (this.first * 2 < this.held.length) return;
    this.held = this.held.slice(this.first);
    this.first = 0;
  }
}
