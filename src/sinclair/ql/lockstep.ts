// Stations share emulated time. Each reports its edges and how long it will stay silent, and none reads the line
// beyond what all have reported, so a slow transport slows the line down and can never make a station late.
// Time stands still, and nothing is sent, while no station has work.

import type { Lifetime } from "../../base/lifetime.ts";
import { type Address, BROADCAST } from "../../econet/address.ts";
import type { Cancel } from "../../base/clock.ts";
import { DEFAULT_CONTROL, encodeScout } from "../../econet/frame.ts";
import { decodeBroadcast } from "../../econet/handshake.ts";
import type { Socket } from "../../econet/socket.ts";
import { CYCLES_PER_MS } from "../zx8302/registers.ts";
import { LAST_QL_STATION } from "./block.ts";
import { BadReportError, decodeReport, encodeReport, NewerReportError } from "./line-report.ts";
import type { Processor, Routine } from "./processor.ts";
import type { SharedLine } from "./shared-line.ts";

/** "Q". */
export const LINE_PORT = 0x51;
/** The stations that hold a seat of this kind are the ones on the line. */
export const QL_KIND = "QL";
/** How far emulated time may run ahead of the wall. */
const SLICE_MS = 20;
/** A station that is kept waiting asks again, in case a report was lost, and at last goes on without an answer. */
const REMINDER_MS = 250;
const MOST_REMINDERS = 16;

export interface LockstepClient {
  /** Whether this station has something to send. */
  busy(): boolean;
  /** The driver has run for so long, and paused. */
  ran(cycles: number): void;
  heardNewerVersion(station: Address): void;
}

export class Lockstep {
  private wantedUntil = 0;
  private reported = { silentUntil: -1, wantedUntil: -1 };
  private sliceEnd = -1;
  /** When the wall will have caught up with the processor. */
  private dueMs = 0;
  private cancelPause: Cancel | null = null;
  private cancelReminder: Cancel | null = null;
  private reminders = 0;
  private running = false;

  constructor(
    private readonly socket: Socket,
    private readonly lifetime: Lifetime,
    private readonly line: SharedLine,
    private readonly processor: Processor,
    private readonly driver: Routine<never>,
    private readonly client: LockstepClient,
  ) {
    socket.listener = { scout: (exchange) => exchange.release(), broadcast: (frame) => this.hear(frame) };
    lifetime.add(socket.onHoldersChanged(() => this.meetPeers()));
  }

  /** Learns who is on the line, and tells them the time. */
  meetPeers(): void {
    const tenancies = new Map<number, string>();
    for (let station = 1; station <= LAST_QL_STATION; station++) {
      const holder = this.socket.holderOf(station);
      if (holder?.kind === QL_KIND && station !== this.socket.address) tenancies.set(station, holder.tenancy);
    }
    if (this.line.setPeers(tenancies)) this.report(true);
    this.run();
  }

  /** Runs the driver as far as it is wanted, the others' reports and the wall allow. */
  run(): void {
    if (this.lifetime.ended || this.running || this.cancelPause) return;
    const { processor, line } = this;
    const startCycle = processor.cycle;
    this.running = true;
    if (processor.cycle > this.sliceEnd) this.sliceEnd = processor.cycle + SLICE_MS * CYCLES_PER_MS;
    const wasBusy = this.client.busy();
    const wantedUntil = wasBusy ? Infinity : line.wantedUntil;
    line.knownUntil = Math.min(line.reportedUntil, wantedUntil, this.sliceEnd);
    this.driver.next();
    line.forgetOldEdges(processor.cycle);
    this.client.ran(processor.cycle - startCycle);
    this.running = false;
    if (wasBusy || this.client.busy()) this.wantedUntil = processor.cycle;
    if (processor.silentUntil > this.reported.silentUntil || this.wantedUntil > this.reported.wantedUntil)
      this.report();
    this.keepPace(processor.cycle - startCycle);
    this.watchForSilence(processor.cycle > startCycle);
  }

  private keepPace(cyclesRun: number): void {
    const { clock } = this.socket;
    const nowMs = clock.nowMs();
    const aheadMs = Math.min(Math.max(this.dueMs - nowMs, -SLICE_MS), SLICE_MS) + cyclesRun / CYCLES_PER_MS;
    this.dueMs = nowMs + aheadMs;
    if (this.processor.cycle <= this.sliceEnd) return;
    this.cancelPause = this.lifetime.after(clock, Math.max(0, aheadMs), () => {
      this.cancelPause = null;
      this.run();
    });
  }

  private get keptWaiting(): boolean {
    const { cycle } = this.processor;
    return cycle > this.line.reportedUntil && (this.client.busy() || cycle <= this.line.wantedUntil);
  }

  private watchForSilence(madeProgress: boolean): void {
    if (madeProgress) this.reminders = 0;
    if (this.cancelReminder || !this.keptWaiting) return;
    this.cancelReminder = this.lifetime.after(this.socket.clock, REMINDER_MS, () => {
      this.cancelReminder = null;
      if (!this.keptWaiting) return;
      // The first only shows that the wait has begun.
      if (++this.reminders > 1) this.report(true);
      if (this.reminders > MOST_REMINDERS) {
        this.reminders = 0;
        this.line.goOnWithoutHindmost();
      }
      this.run();
    });
  }

  private report(asking: boolean = false): void {
    if (this.lifetime.ended) return;
    const { lastReadCycle: heardUntil, silentUntil } = this.processor;
    this.reported = { silentUntil, wantedUntil: this.wantedUntil };
    const extra = encodeReport({ ...this.reported, heardUntil, asking, ...this.line.takeUnreported() });
    const from = this.socket.address;
    this.socket.broadcast(encodeScout({ to: BROADCAST, from, control: DEFAULT_CONTROL, port: LINE_PORT, extra }));
  }

  private hear(frame: Uint8Array): void {
    const packet = decodeBroadcast(frame);
    if (packet?.port !== LINE_PORT) return;
    try {
      const report = decodeReport(packet.data);
      if (!this.line.hear(packet.from, report)) return;
      // It has gone on without us, because we are new or were frozen: we miss that time.
      if (report.heardUntil > this.reported.silentUntil) this.processor.spendUntil(report.heardUntil);
      if (report.asking) this.report();
    } catch (error) {
      if (error instanceof NewerReportError) this.client.heardNewerVersion(packet.from);
      else if (!(error instanceof BadReportError)) throw error;
    }
    this.run();
  }
}
