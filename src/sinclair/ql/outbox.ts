import { CYCLES_PER_SECOND } from "../zx8302/registers.ts";
import { type Block, MAX_BLOCK_BYTES } from "./block.ts";
import type { BlockOutcome } from "./driver.ts";
import { isSameBlock, REPEAT_WINDOW_CYCLES } from "./inbox.ts";

const MOST_TRIES = 32;
const MOST_WAITING = 64;
const JAMMED_SECONDS = 5;

/** A transfer that could not be made. */
export class QlNetworkError extends Error {
  override readonly name = "QlNetworkError";
}

export interface QlSendOptions {
  /** Called after each block with the number of bytes that have gone. */
  onProgress?(sent: number, total: number): void;
  signal?: AbortSignal;
}

interface QueuedTransfer extends QlSendOptions {
  bytes: Uint8Array;
  block: Block;
  resolve(): void;
  reject(error: unknown): void;
}

/** Cuts transfers into blocks, and decides when to give up. One transfer goes at a time. */
export class Outbox {
  private readonly jobs: QueuedTransfer[] = [];
  private tries = 0;
  private cyclesWithoutTurn = 0;
  private lastTried: { block: Block; cycle: number } | null = null;
  /** The block that the driver has been given, until its verdict. */
  private offered: QueuedTransfer | null = null;

  constructor(private readonly station: number) {}

  get busy(): boolean {
    return this.jobs.length > 0;
  }

  add(to: number, bytes: Uint8Array, options: QlSendOptions): Promise<void> {
    if (this.jobs.length >= MOST_WAITING) throw new QlNetworkError(`${MOST_WAITING} transfers are already waiting`);
    const block = this.blockOf(to, bytes, 0);
    return new Promise((resolve, reject) => this.jobs.push({ ...options, bytes, block, resolve, reject }));
  }

  waiting(cycle: number): Block | null {
    while (this.jobs[0]?.signal?.aborted) this.fail(this.jobs[0].signal.reason);
    const job: QueuedTransfer | undefined = this.jobs[0];
    const last = this.lastTried;
    const tooSoon = job && last && last.block !== job.block && cycle - last.cycle < REPEAT_WINDOW_CYCLES;
    this.offered = !job || (tooSoon && isSameBlock(last.block, job.block)) ? null : job;
    return this.offered?.block ?? null;
  }

  tried(verdict: BlockOutcome, cycle: number): void {
    const job = this.offered;
    if (!job || job !== this.jobs[0] || verdict === "gave way") return;
    const { to, number, last, data } = job.block;
    this.cyclesWithoutTurn = 0;
    this.lastTried = { block: job.block, cycle };
    if (verdict === "sent") {
      this.tries = 0;
      queueMicrotask(() => job.onProgress?.(number * MAX_BLOCK_BYTES + data.length, job.bytes.length));
      if (last) this.jobs.shift()?.resolve();
      else job.block = this.blockOf(to, job.bytes, number + 1);
    } else if (++this.tries === MOST_TRIES) {
      const absent = number === 0 && verdict === "header not acknowledged";
      const what = absent ? "did not answer" : `did not acknowledge block ${number}`;
      this.fail(new QlNetworkError(`Station ${to} ${what} in ${MOST_TRIES} tries`));
    }
  }

  timePassed(cycles: number): void {
    this.cyclesWithoutTurn = this.busy ? this.cyclesWithoutTurn + cycles : 0;
    if (this.cyclesWithoutTurn < JAMMED_SECONDS * CYCLES_PER_SECOND) return;
    this.fail(new QlNetworkError(`The line has not been free for ${JAMMED_SECONDS} seconds`));
  }

  failAll(error: Error): void {
    while (this.busy) this.fail(error);
  }

  private fail(error: unknown): void {
    this.tries = this.cyclesWithoutTurn = 0;
    this.jobs.shift()?.reject(error);
  }

  private blockOf(to: number, bytes: Uint8Array, number: number): Block {
    const end = (number + 1) * MAX_BLOCK_BYTES;
    const data = bytes.subarray(end - MAX_BLOCK_BYTES, end);
    return { to, from: this.station, number, last: end >= bytes.length, data };
  }
}
