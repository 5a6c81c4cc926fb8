// The QL network's protocol: a quiet line, then scout, header, ack, data, ack. Silence is the only refusal.
// On the line it is Minerva. Unlike Minerva it listens while it waits to send, and acknowledges a repeated block.

import type { Random } from "../../base/seeded-random.ts";
import { CYCLES_PER_MS } from "../zx8302/registers.ts";
import { type Block, decodeHeader, encodeHeader, type Header, HEADER_BYTES, QL_BROADCAST, sumOf } from "./block.ts";
import type { Processor, Routine } from "./processor.ts";
import { type Mark, SHORTEST_BYTE_CYCLES, Signalling } from "./signalling.ts";

const ACK = 0x01;
const POLL_CYCLES = 42;
/** A sender waits for 536 to 791 quiet polls: at least 3 ms. */
const FEWEST_QUIET_POLLS = 536;
const RANDOM_QUIET_POLLS = 256;
const LEAST_WAIT_CYCLES = FEWEST_QUIET_POLLS * POLL_CYCLES;
/** Activity after 2.8 ms of quiet is a scout. */
const GAP_CYCLES = 21_000;
/** 530 µs, which ends in a scout's last idle slot. */
const SKIP_SCOUT_CYCLES = 3975;
const SCOUT_TO_ACK_CYCLES = SKIP_SCOUT_CYCLES + HEADER_BYTES * SHORTEST_BYTE_CYCLES;
/** The work between reading a last byte and answering it. */
const CHECK_HEADER_CYCLES = 520;
const TURN_ROUND_CYCLES = 280;
const BEFORE_BROADCAST_DATA_CYCLES = 0.5 * CYCLES_PER_MS;
const AFTER_BROADCAST_CYCLES = 2 * CYCLES_PER_MS;
/** A little under what any sender takes, so that a bystander wakes before the data ends. */
const SENT_BYTE_CYCLES = 1150;
/** A length of 0 counts down through 256. */
const BYTES_FOR_NO_LENGTH = 256;

export type BlockOutcome =
  | "sent"
  | "header not acknowledged"
  | "data not acknowledged"
  | "gave way"
  | "received"
  | "refused"
  | "bad checksum"
  | "data lost";

/** One try at one block, as this station saw it. */
export interface Attempt {
  header: Omit<Block, "data">;
  verdict: BlockOutcome;
  marks: Mark[];
}

export interface DriverClient {
  /** The block to send when the line allows. Asked at every poll. */
  waiting(): Block | null;
  /** Whether to acknowledge a header that is meant for this station. */
  wants(header: Header): boolean;
  received(block: Block): void;
  attempted(attempt: Attempt): void;
  /** The data of the waiting block is about to go. */
  sendingData?(): void;
}

export class Driver {
  private readonly line: Signalling;

  constructor(
    private readonly processor: Processor,
    private readonly station: number,
    private readonly client: DriverClient,
    private readonly random: Random,
  ) {
    this.line = new Signalling(processor);
  }

  *run(): Routine<never> {
    for (;;) {
      const block = yield* this.awaitTurnOrScout();
      const scoutCycle = this.processor.cycle;
      this.line.marks = [];
      if (block && (yield* this.line.contend(this.station))) {
        this.report(block, yield* this.send(block));
        continue;
      }
      const scout: Mark = { part: "scout", from: scoutCycle, to: scoutCycle + SKIP_SCOUT_CYCLES };
      this.line.marks = [scout];
      if (block) this.report(block, "gave way");
      this.processor.spendUntil(scout.to);
      yield* this.receive();
    }
  }

  /** Gives the block when it is time to send it, or null at the start of somebody else's scout. */
  private *awaitTurnOrScout(): Routine<Block | null> {
    const { processor } = this;
    let quietSince = processor.cycle;
    let turn = Infinity;
    for (;;) {
      const block = this.client.waiting();
      if (!block) turn = Infinity;
      else if (turn === Infinity) turn = processor.cycle + this.randomWait();
      const soonestAck = Math.max(processor.cycle, quietSince + GAP_CYCLES) + SCOUT_TO_ACK_CYCLES;
      processor.keepSilentFor(Math.min(LEAST_WAIT_CYCLES, Math.min(turn, soonestAck) - processor.cycle));
      if (yield* this.line.lineActive()) {
        if (processor.cycle - quietSince >= GAP_CYCLES) return null;
        quietSince = processor.cycle;
        turn = Infinity;
      } else if (processor.cycle >= turn) {
        return block;
      }
      processor.spend(POLL_CYCLES);
    }
  }

  private randomWait(): number {
    return (FEWEST_QUIET_POLLS + Math.floor(this.random() * RANDOM_QUIET_POLLS)) * POLL_CYCLES;
  }

  private *send(block: Block): Routine<BlockOutcome> {
    const broadcast = block.to === QL_BROADCAST;
    this.line.send("header", encodeHeader(block));
    if (!broadcast && !(yield* this.hearAck())) return "header not acknowledged";
    this.processor.spend(broadcast ? BEFORE_BROADCAST_DATA_CYCLES : TURN_ROUND_CYCLES);
    this.client.sendingData?.();
    this.line.send("data", block.data);
    if (!broadcast) return (yield* this.hearAck()) ? "sent" : "data not acknowledged";
    this.processor.spend(AFTER_BROADCAST_CYCLES);
    return "sent";
  }

  private *receive(): Routine {
    const bytes = yield* this.line.receive("header", HEADER_BYTES, LEAST_WAIT_CYCLES);
    const header = bytes && decodeHeader(bytes);
    if (!header) return;
    if (header.to === this.station || header.to === QL_BROADCAST) {
      this.report(header, this.client.wants(header) ? yield* this.receiveData(header) : "refused");
    } else {
      this.processor.spend(TURN_ROUND_CYCLES);
      if (yield* this.hearAck()) this.processor.spend(header.length * SENT_BYTE_CYCLES);
    }
  }

  private *receiveData(header: Header): Routine<BlockOutcome> {
    this.acknowledge(header, CHECK_HEADER_CYCLES);
    const data = yield* this.line.receive("data", header.length || BYTES_FOR_NO_LENGTH, LEAST_WAIT_CYCLES);
    if (!data) return "data lost";
    if (sumOf(data) !== header.dataSum) return "bad checksum";
    this.acknowledge(header, TURN_ROUND_CYCLES);
    const { to, from, number, last, length } = header;
    this.client.received({ to, from, number, last, data: data.subarray(0, length) });
    return "received";
  }

  private acknowledge({ to }: Header, afterCycles: number): void {
    this.processor.spend(afterCycles);
    if (to !== QL_BROADCAST) this.line.send("ack", Uint8Array.of(ACK));
  }

  private *hearAck(): Routine<boolean> {
    return (yield* this.line.receive("ack", 1, LEAST_WAIT_CYCLES))?.[0] === ACK;
  }

  private report({ to, from, number, last }: Attempt["header"], verdict: BlockOutcome): void {
    this.client.attempted({ header: { to, from, number, last }, verdict, marks: [...this.line.marks] });
  }
}
