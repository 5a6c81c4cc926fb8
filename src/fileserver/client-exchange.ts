// One request's traffic with its client: the replies, and the blocks that go either way.

import { sameBytes } from "../base/bytes.ts";
import type { Address } from "../econet/address.ts";
import type { Cancel } from "../base/clock.ts";
import { type Amounts, type Held, shareLeft, tally, type Visitor } from "../base/fair-shares.ts";
import { Lifetime } from "../base/lifetime.ts";
import { Immediate, NO_BYTES } from "../econet/frame.ts";
import type { Outcome } from "../econet/handshake.ts";
import type { Holder } from "../econet/socket.ts";
import { retryGapMs, type Station } from "../econet/station.ts";
import { ServerError } from "./errors.ts";
import type { Caller } from "./protocol/job.ts";
import type { Download, Upload } from "./protocol/reply.ts";
import type { Request } from "./protocol/request.ts";

/** All of a BBC Micro's RAM, so that its files go as one frame and pay for one handshake. */
const MAX_BLOCK_BYTES = 0x8000;
/** Where a request that moves data names the port for the blocks, or for their acknowledgements. */
const TRANSFER_PORT_AT = 2;
const SEND_FOR_MS = 10_000;
const WAIT_FOR_BLOCK_MS = 60_000;
/** Both must be reached, so that neither a slow line nor a busy computer makes a live client seem deaf. */
const MIN_ATTEMPTS = 4;
const ASK_TYPE_FOR_MS = 100;
/** Some AUN clients never answer the query. */
const WAIT_FOR_TYPE_MS = 200;
/** The Master 128, Master ET and Master Compact. */
const MASTER_TYPES = [0x05, 0x0a, 0x0c];

const MB = 1024 * 1024;
const TRANSFER_MEMORY_BYTES = 128 * MB;
const TRANSFER_SHARES: Amounts = { browser: 16 * MB, address: 64 * MB, all: 96 * MB };
/** Anything that fits in a BBC Micro is never refused. */
const SMALL_TRANSFER_BYTES = 0x10000;

/** The memory of the transfers that are in progress. */
export class TransferMemory {
  private readonly visitors = new Set<Held>();
  private heldBytes = 0;

  take(bytes: number, visitor: Visitor | null): Cancel {
    if (bytes <= SMALL_TRANSFER_BYTES) return () => {};
    const share = visitor ? shareLeft(TRANSFER_SHARES, tally(this.visitors)(visitor)) : Infinity;
    if (bytes > Math.min(share, TRANSFER_MEMORY_BYTES - this.heldBytes)) throw new ServerError("tooMuchData");
    const held = visitor && { visitor, amount: bytes };
    if (held) this.visitors.add(held);
    this.heldBytes += bytes;
    return () => {
      if (held) this.visitors.delete(held);
      this.heldBytes -= bytes;
    };
  }
}

interface Parcel {
  port: number;
  data: Uint8Array;
}

export class ClientExchange implements Caller {
  readonly task: number;
  readonly tenancy: string;
  readonly remote: boolean;
  readonly owner?: boolean;
  readonly blockBytes: number;
  isMaster: boolean;
  /** Set while the client may send a block. */
  onBlock: ((block: Uint8Array) => void) | null = null;
  private readonly lifetime = new Lifetime();
  /** False for as long as nothing that we have sent can have reached the client. */
  private mayHaveHeard = false;
  /** How many of our finished attempts found the client listening, whether or not its final ack came. */
  private listens = 0;
  private sendUntilMs = 0;
  private freeMemory: Cancel | null = null;

  constructor(
    private readonly station: Station,
    private readonly memory: TransferMemory,
    readonly address: Address,
    holder: Holder,
    readonly visitor: Visitor | null,
    readonly request: Request,
  ) {
    this.task = request.task;
    this.tenancy = holder.tenancy;
    this.remote = holder.remote;
    this.owner = holder.owner;
    this.isMaster = holder.kind === "Master";
    this.blockBytes = Math.max(1, Math.min(holder.maxPayloadBytes, MAX_BLOCK_BYTES));
  }

  get abandoned(): boolean {
    return this.lifetime.ended;
  }

  /** A client that missed our final ack sends its request again. The reply that is waiting for it answers both. */
  absorbs({ bytes, control }: Request): boolean {
    const repeated = !this.mayHaveHeard && control === this.request.control && sameBytes(bytes, this.request.bytes);
    if (repeated) this.sendUntilMs = this.nowMs() + SEND_FOR_MS;
    return repeated;
  }

  reserve(bytes: number): void {
    this.finish();
    this.freeMemory = this.memory.take(bytes, this.visitor);
  }

  /** Stops all sending and waiting. */
  abandon(): void {
    this.lifetime.end();
  }

  finish(): void {
    this.freeMemory?.();
    this.freeMemory = null;
  }

  /** A station that does not answer in time is taken to be what the roster says. */
  async learnMachineType(): Promise<void> {
    const untilMs = this.nowMs() + ASK_TYPE_FOR_MS;
    const patience = new Lifetime(this.lifetime);
    patience.after(this.station.socket.clock, WAIT_FOR_TYPE_MS, () => patience.end());
    const options = { retryForMs: 0, signal: patience.signal };
    for (let attempt = 0; !patience.ended && (attempt < MIN_ATTEMPTS || this.nowMs() < untilMs); attempt++) {
      const result = await this.station.immediate(this.address, Immediate.machineType, undefined, undefined, options);
      if (result.outcome === "ok") {
        this.isMaster = MASTER_TYPES.includes(result.reply[0]);
        break;
      }
      await this.pause(attempt);
    }
    patience.end();
  }

  async reply(data: Uint8Array): Promise<void> {
    await this.deliver([{ port: this.request.replyPort, data }]);
  }

  /** With `resumed`, an earlier host has sent the first reply, and perhaps the block. */
  async download({ first, data, last }: Download, resumed: boolean): Promise<void> {
    const { replyPort } = this.request;
    const blocks = Array.from({ length: Math.ceil(data.length / this.blockBytes) }, (_, index) => ({
      port: this.request.byteAt(TRANSFER_PORT_AT),
      data: data.subarray(index * this.blockBytes, (index + 1) * this.blockBytes),
    }));
    const parcels = [{ port: replyPort, data: first }, ...blocks, { port: replyPort, data: last }];
    await this.deliver(parcels.slice(resumed ? 1 : 0), this.lifetime.signal, resumed);
  }

  /** Collects at least `size` bytes; null if the client stops short. `resumed` is as for `download`. */
  async upload({ first, size }: Upload, resumed: boolean): Promise<Uint8Array | null> {
    const invitation = { port: this.request.replyPort, data: first };
    const acknowledgement = { port: this.request.byteAt(TRANSFER_PORT_AT), data: Uint8Array.of(0) };
    if (size === 0) return (await this.deliver([invitation])) ? NO_BYTES : null;
    let data = new Uint8Array(size);
    let received = 0;
    let block: Uint8Array | null = null;
    while (received < size) {
      block = await this.askForBlock(block ? [acknowledgement] : resumed ? [] : [invitation], block);
      if (!block) return null;
      if (received + block.length > size) data = new Uint8Array(received + block.length);
      data.set(block, received);
      received += block.length;
    }
    // A client that missed the last block's final ack sends it again before it listens for the result.
    this.onBlock = () => {};
    return data;
  }

  private askForBlock(prompt: Parcel[], previous: Uint8Array | null): Promise<Uint8Array | null> {
    return new Promise((resolve) => {
      const waiting = new Lifetime(this.lifetime);
      waiting.add(() => resolve(null));
      waiting.after(this.station.socket.clock, WAIT_FOR_BLOCK_MS, () => waiting.end());
      if (waiting.ended) return;
      // A client listens for the prompt only once it knows that its last block has arrived. Until then it may repeat it.
      const listensBefore = this.listens;
      this.deliver(prompt, waiting.signal).catch(() => waiting.end());
      this.onBlock = (block) => {
        const repeated = this.listens === listensBefore && previous !== null && sameBytes(block, previous);
        if (repeated || block.length === 0) return;
        resolve(block);
        waiting.end();
      };
    });
  }

  /**
   * Sends the parcels in order, and gives whether all arrived. When a final ack is lost, the client has the parcel and
   * no longer listens for it; so after a net error, a refusal is a reason to offer the next, if that is for another port.
   */
  private async deliver(
    parcels: Parcel[],
    signal: AbortSignal = this.lifetime.signal,
    doubtFirst: boolean = false,
  ): Promise<boolean> {
    let attempts = 0;
    let inDoubt = doubtFirst;
    for (let index = 0; index < parcels.length;) {
      if (attempts === 0) this.sendUntilMs = this.nowMs() + SEND_FOR_MS;
      const [parcel, next] = [parcels[index], parcels[index + 1]];
      let outcome = await this.attempt(parcel, signal);
      if (inDoubt && outcome === "not-listening" && next && next.port !== parcel.port) {
        outcome = await this.attempt(next, signal);
        if (outcome === "ok") index++;
      }
      inDoubt = outcome !== "ok" && (inDoubt || outcome === "net-error");
      if (outcome === "ok") {
        index++;
        attempts = 0;
      } else {
        if (signal.aborted || (attempts >= MIN_ATTEMPTS && this.nowMs() >= this.sendUntilMs)) return false;
        await this.pause(attempts++);
      }
    }
    return true;
  }

  private async attempt({ port, data }: Parcel, signal: AbortSignal): Promise<Outcome> {
    const packet = { to: this.address, port, control: this.request.control, data };
    let accepted = false;
    const outcome = await this.station.send(packet, { retryForMs: 0, signal, accepted: () => (accepted = true) });
    if (accepted && !signal.aborted) this.listens++;
    this.mayHaveHeard ||= outcome === "ok" || outcome === "net-error";
    return outcome;
  }

  private async pause(attempt: number): Promise<void> {
    if (retryGapMs(attempt) > 0) await this.lifetime.sleep(this.station.socket.clock, retryGapMs(attempt));
  }

  private nowMs(): number {
    return this.station.socket.clock.nowMs();
  }
}
