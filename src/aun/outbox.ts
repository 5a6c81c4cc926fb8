import { Lifetime } from "../base/lifetime.ts";
import type { Address } from "../econet/address.ts";
import { type Clock } from "../base/clock.ts";
import { Immediate, isTwoWay } from "../econet/frame.ts";
import type { Packet } from "../econet/handshake.ts";
import type { Exchange } from "../econet/socket.ts";
import { AunType, type Datagram, datagramOf, encodeDatagram, SEQUENCE_STEP } from "./datagram.ts";
import { ANSWER_WAIT_MS, type SendDatagram, Silence } from "./far-station.ts";
import { fingerprintOf, MEMORY_MS } from "./history.ts";

const SENDS_OF_DATA = 7;
const SENDS_OF_IMMEDIATE = 4;
const SENDS_INTO_SILENCE = 2;
const MAX_WAITING = 256;
/** BeebEm says nothing if its ROM has not yet opened the port, which takes up to a video frame after the last ack. */
const TURNAROUND_MS = 25;
const FIRST_SEQUENCE_LIMIT = 2 ** 30;

/** Each sender's one counter. It starts from the time, so that a peer does not take a restart for a repeat. */
export class Sequences {
  private readonly last = new Map<Address, number>();

  constructor(private readonly clock: Clock) {}

  next(sender: Address): number {
    const last = this.last.get(sender) ?? (Math.floor(this.clock.nowMs()) * SEQUENCE_STEP) % FIRST_SEQUENCE_LIMIT;
    const sequence = (last + SEQUENCE_STEP) >>> 0;
    this.last.set(sender, sequence);
    return sequence;
  }
}

interface Awaited {
  from: Address;
  question: Datagram;
  exchange: Exchange;
  settle(answer: Datagram | null): void;
}

/** Packets on their way to one AUN station. They go one at a time: BeebEm and aund lose any that come meanwhile. */
export class Outbox {
  private readonly silence: Silence;
  /** Each sender's last packet, if that failed. */
  private readonly failed = new Map<Address, { fingerprint: string; sequence: number; atMs: number }>();
  private last: Promise<unknown> = Promise.resolve();
  private waiting = 0;
  private awaited: Awaited | null = null;
  private slowToListen = false;
  private readonly lifetime = new Lifetime();

  constructor(
    private readonly clock: Clock,
    private readonly sequences: Sequences,
    private readonly send: SendDatagram,
    private readonly rollCallMs: number,
  ) {
    this.silence = new Silence(clock);
  }

  accepts(port: number): boolean {
    return !this.lifetime.ended && this.waiting < MAX_WAITING && !this.silence.covers(port);
  }

  /** Gives the payload of the ack or reply, or null for a nak or no answer. Stops trying once `exchange` is over. */
  post(packet: Packet, exchange: Exchange): Promise<Uint8Array | null> {
    // A query whose asker has given up holds nothing back. Data is still waited for, since it may have arrived.
    if (this.awaited?.exchange.over && this.awaited.question.type === AunType.immediate) this.awaited.settle(null);
    this.waiting++;
    const result = this.last.then(() => this.carry(packet, exchange)).finally(() => this.waiting--);
    this.last = result;
    return result;
  }

  /** Call with everything that the station sends. */
  hear(local: Address, datagram: Datagram): void {
    this.silence.end();
    if (this.awaited?.from === local && answers(datagram, this.awaited.question)) this.awaited.settle(datagram);
  }

  close(): void {
    this.lifetime.end();
    this.awaited?.settle(null);
  }

  private async carry(packet: Packet, exchange: Exchange): Promise<Uint8Array | null> {
    const { from, port } = packet;
    if (this.silence.covers(port)) return null;
    if (this.slowToListen) await this.lifetime.sleep(this.clock, TURNAROUND_MS);
    const question = datagramOf(packet, 0);
    const fingerprint = fingerprintOf(question);
    question.sequence = this.sequenceFor(from, fingerprint);
    const patience = isTwoWay(packet) ? SENDS_OF_IMMEDIATE : SENDS_OF_DATA;
    const isRollCall = this.silence.isRollCall(packet);
    const limit = this.silence.unbroken || isRollCall ? SENDS_INTO_SILENCE : patience;
    const waitMs = isRollCall ? this.rollCallMs / limit : ANSWER_WAIT_MS;
    let answer: Datagram | null = null;
    let sends = 0;
    for (; !answer && sends < limit && !this.lifetime.ended && !exchange.over; sends++)
      answer = await this.ask(from, question, exchange, waitMs);
    if (answer?.type === AunType.ack || answer?.type === AunType.immediateReply) {
      this.slowToListen ||= sends > 1;
      this.failed.delete(from);
      return answer.payload;
    }
    if (!answer && sends === limit) this.silence.begin(port);
    this.failed.set(from, { fingerprint, sequence: question.sequence, atMs: this.clock.nowMs() });
    return null;
  }

  /** A ROM's own retry keeps its number, so that the far end can tell if only the ack was lost. */
  private sequenceFor(from: Address, fingerprint: string): number {
    const failed = this.failed.get(from);
    const retried = failed?.fingerprint === fingerprint && this.clock.nowMs() - failed.atMs < MEMORY_MS;
    return retried ? failed.sequence : this.sequences.next(from);
  }

  private ask(from: Address, question: Datagram, exchange: Exchange, waitMs: number): Promise<Datagram | null> {
    return new Promise((resolve) => {
      const settle = (answer: Datagram | null): void => {
        cancel();
        this.awaited = null;
        resolve(answer);
      };
      const cancel = this.clock.after(waitMs, () => settle(null));
      this.awaited = { from, question, exchange, settle };
      this.send(from, encodeDatagram(question));
    });
  }
}

/** Only the number is compared: aund leaves the port and control byte of an ack zero. */
function answers({ type, sequence }: Datagram, question: Datagram): boolean {
  if (sequence !== question.sequence) return false;
  if (type === AunType.nak || type === AunType.immediateNak) return true;
  if (question.type === AunType.data) return type === AunType.ack;
  const needsNoData = question.control === Immediate.halt || question.control === Immediate.continue;
  return type === AunType.immediateReply || (needsNoData && type === AunType.ack);
}
