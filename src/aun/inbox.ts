import { Lifetime } from "../base/lifetime.ts";
import { isTwoWay } from "../econet/frame.ts";
import { type Packet, transmit } from "../econet/handshake.ts";
import type { Socket } from "../econet/socket.ts";
import { answerTo, AunType, type Datagram } from "./datagram.ts";
import { fingerprintOf, History } from "./history.ts";

/** How long a station may take to open its port. PiEconetBridge drops a packet after three naks in quick succession. */
const PATIENCE_MS = 1000;
const LONGEST_GAP_MS = 32;
/** BeebEm's ROM gives up on an ack after 250 ms. */
const ABANDONED_MS = 200;
const MAX_WAITING = 64;
const MAX_WAITING_BYTES = 256 * 1024;

interface Arrival {
  datagram: Datagram;
  packet: Packet;
  fingerprint: string;
  atMs: number;
}

/** Packets from one AUN station to one station of the room. Each is acknowledged only once that station has taken it. */
export class Inbox {
  private readonly history: History;
  private readonly waiting: Arrival[] = [];
  /** The port that the station is turning down. Packets queued for it share one wait. */
  private refusal: { port: number; sinceMs: number } | null = null;
  private readonly lifetime = new Lifetime();

  constructor(
    private readonly socket: Socket,
    private readonly answer: (datagram: Datagram) => void,
  ) {
    this.history = new History(socket.clock);
  }

  take(datagram: Datagram, packet: Packet): void {
    const { sequence, payload } = datagram;
    const fingerprint = fingerprintOf(datagram);
    if (this.waiting.some((other) => other.datagram.sequence === sequence && other.fingerprint === fingerprint)) return;
    if (this.history.repeats(sequence, fingerprint)) return this.confirm(datagram);
    const bytes = this.waiting.reduce((sum, other) => sum + other.datagram.payload.length, payload.length);
    if (this.waiting.length >= MAX_WAITING || bytes > MAX_WAITING_BYTES) return;
    this.waiting.push({ datagram, packet, fingerprint, atMs: this.socket.clock.nowMs() });
    if (this.waiting.length === 1) void this.drain();
  }

  close(): void {
    this.lifetime.end();
  }

  private async drain(): Promise<void> {
    for (; this.waiting.length > 0; this.waiting.shift()) await this.deliver(this.waiting[0]);
    this.refusal = null;
  }

  private async deliver(arrival: Arrival): Promise<void> {
    const { datagram, packet, fingerprint } = arrival;
    const { clock } = this.socket;
    for (let gapMs = 1; !this.lifetime.ended; gapMs = Math.min(2 * gapMs, LONGEST_GAP_MS)) {
      const { outcome, reply } = await transmit(this.socket, packet);
      if (outcome === "ok") {
        this.refusal = null;
        // An operation that only reads is simply done again if it is repeated.
        if (reply.length === 0) this.history.add(datagram.sequence, fingerprint);
        return this.confirm(datagram, reply);
      }
      if (this.refusal?.port !== packet.port) this.refusal = { port: packet.port, sinceMs: clock.nowMs() };
      if (isTwoWay(packet) || clock.nowMs() - this.refusal.sinceMs >= PATIENCE_MS) return this.refuse(datagram);
      await this.lifetime.sleep(clock, gapMs);
      if (this.isSuperseded(arrival)) return void (this.refusal = null);
    }
  }

  /** BeebEm retries under a new number. The old try gets no answer, so a sender that still wants it will repeat it. */
  private isSuperseded({ fingerprint, atMs }: Arrival): boolean {
    return this.waiting.some((later) => later.fingerprint === fingerprint && later.atMs - atMs >= ABANDONED_MS);
  }

  private confirm(datagram: Datagram, reply?: Uint8Array): void {
    const immediate = datagram.type === AunType.immediate;
    this.answer(immediate ? answerTo(datagram, AunType.immediateReply, reply) : answerTo(datagram, AunType.ack));
  }

  /** Standard AUN has no way to refuse an immediate operation. */
  private refuse(datagram: Datagram): void {
    if (datagram.type === AunType.data) this.answer(answerTo(datagram, AunType.nak));
  }
}
