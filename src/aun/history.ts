import { crcOf } from "../adlc/crc.ts";
import type { Clock } from "../econet/clock.ts";
import type { Datagram } from "./datagram.ts";

/** Twice as long as aund and PiEconetBridge go on repeating a packet. */
export const MEMORY_MS = 10_000;
/** Longer than any peer leaves between repeats. */
const RESTART_QUIET_MS = 2500;
const MAX_REMEMBERED = 1024;

/** Tells apart two datagrams that bear the same sequence number. */
export function fingerprintOf({ type, port, control, payload }: Datagram): string {
  return `${type} ${port} ${control} ${payload.length} ${crcOf(payload)}`;
}

/** The packets lately delivered from one sender to one station, so that a repeat can be told from a restart. */
export class History {
  private readonly delivered = new Map<number, { fingerprint: string; seenMs: number }>();
  private first: number | null = null;
  private latest: number | null = null;

  constructor(private readonly clock: Clock) {}

  /** Whether this datagram has been delivered already. If it shows that the sender has restarted, all is forgotten. */
  repeats(sequence: number, fingerprint: string): boolean {
    const known = this.delivered.get(sequence);
    if (!known) return false;
    const quietMs = this.clock.nowMs() - known.seenMs;
    // A restarted sender may say just what it said before, but it goes back to its first number to do so.
    const startsOver = sequence === this.first && sequence !== this.latest && quietMs >= RESTART_QUIET_MS;
    if (known.fingerprint === fingerprint && quietMs < MEMORY_MS && !startsOver) {
      known.seenMs += quietMs;
      return true;
    }
    this.delivered.clear();
    this.first = null;
    return false;
  }

  add(sequence: number, fingerprint: string): void {
    this.first ??= sequence;
    this.latest = sequence;
    this.delivered.set(sequence, { fingerprint, seenMs: this.clock.nowMs() });
    if (this.delivered.size > MAX_REMEMBERED) this.delivered.delete(this.delivered.keys().next().value as number);
  }
}
