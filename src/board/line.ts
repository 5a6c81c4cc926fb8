// Joins the circuit to time and to the wire.
//
// While a log is replayed the circuit sees the wire as it was when the window opened. Whatever has come since takes
// effect in `review`, between two windows, which is what lets a window be a promise.

import { NO_BYTES } from "../econet/frame.ts";
import type { Socket } from "../econet/socket.ts";
import { type ByteClock, UNPACED_BYTES } from "./byte-clock.ts";
import { Circuit, type WireView } from "./circuit.ts";
import { Event, isWrite, Timer, Timers } from "./events.ts";
import { FrameCollector } from "./frame-collector.ts";
import { FramePlayer } from "./frame-player.ts";
import type { ClockRate } from "./line-clock.ts";
import { TurnTaking } from "./turn-taking.ts";
import type { LineAhead } from "./window.ts";

export class Line {
  readonly turns: TurnTaking;
  readonly timers = new Timers();
  readonly circuit = new Circuit((timer, delayCycles) => this.timers.set(timer, this.cycle + delayCycles));
  private readonly collector = new FrameCollector();
  private player: FramePlayer | null = null;
  /** The reply that the circuit has been told of, and may start by itself. */
  private cued: FramePlayer | null = null;
  private conditions: Pick<WireView, "rate" | "jammed"> = { rate: 0, jammed: false };
  /** When the event in hand happens. */
  private cycle = 0;

  /** `changed` is called when something comes from outside. */
  constructor(private readonly changed: () => void) {
    this.turns = new TurnTaking(changed);
  }

  /** Something has come from outside that `review` would act on. */
  get hasNews(): boolean {
    const [known, now] = [this.circuit.wire, this.wireView];
    const differs = (name: keyof WireView): boolean => known[name] !== now[name];
    return (
      (["rate", "jammed", "awaiting", "hasVerdict", "hasArrival"] as const).some(differs) || !!this.player?.hasNews
    );
  }

  get ahead(): LineAhead {
    const { circuit, collector, turns } = this;
    const player = this.player ?? this.cued;
    const untilPaced = (clock: ByteClock, passed: number): number =>
      circuit.wire.rate === "max" && passed <= UNPACED_BYTES && !clock.paced ? UNPACED_BYTES + 1 - passed : Infinity;
    const untilPart = turns.peerIsBoard ? collector.bytesToNextPart : Infinity;
    return {
      due: [...this.timers.due],
      incoming: player?.upcoming.slice() ?? NO_BYTES,
      ending: player?.ending ?? Event.rxStarved,
      byteTimes: [
        player ? untilPaced(circuit.rxClock, player.played) : Infinity,
        Math.min(untilPart, untilPaced(circuit.txClock, collector.length)),
      ],
    };
  }

  /** With no socket there is no clock either. */
  connect(socket: Socket | null, clockRate: ClockRate, jammed: boolean): void {
    const rate = socket ? clockRate : 0;
    this.turns.plugInto(rate === 0 ? null : socket);
    this.conditions = { rate, jammed };
    this.changed();
  }

  /** A read or a write by the 6502. Gives what was read. */
  access(event: number, value: number, cycle: number): number {
    this.cycle = cycle;
    const read = this.circuit.apply(event, value);
    if (isWrite(event) && !this.circuit.chip.transmitting) this.collector.forgetFrame();
    this.followCue();
    return read;
  }

  /** The timer that is due first runs out. */
  fireTimer(): void {
    const { circuit, timers, player } = this;
    const { chip } = circuit;
    const timer = timers.next;
    this.cycle = timers.nextCycle;
    timers.set(timer, Infinity);
    if (timer === Timer.txByte) {
      const clean = chip.rts && !chip.loopedBack && !circuit.receiving;
      this.collector.add(circuit.apply(Event.txByte, 0), clean);
    } else if (timer === Timer.rxByte && player) {
      const event = player.nextEvent;
      circuit.apply(event, event === Event.rxByte ? player.takeByte() : 0);
      if (!circuit.receiving) this.player = null;
    } else {
      const wasIdle = circuit.idle;
      circuit.apply(timer, 0);
      if (circuit.idle && !wasIdle) this.turns.end();
    }
    this.followCue();
  }

  /** The machine has been reset, so whoever it was talking to is let go. */
  reset(cycle: number): void {
    const { circuit } = this;
    this.cycle = cycle;
    circuit.chip.reset();
    circuit.abortFrame();
    circuit.wire = { ...circuit.wire, hasReply: false };
    circuit.settle();
    this.collector.forgetFrame();
    this.turns.end();
    this.player = this.cued = null;
  }

  /** Runs on from where the 6502's side stopped following, and takes in what has come from the wire. */
  catchUp(cycle: number): void {
    while (this.timers.nextCycle <= cycle) {
      if (this.circuit.needsWire) this.review(this.cycle);
      if (this.timers.nextCycle <= cycle) this.fireTimer();
    }
    this.review(cycle);
  }

  private get wireView(): WireView {
    const { awaiting, hasVerdict, hasArrival, inExchange } = this.turns;
    const { rate, jammed } = this.conditions;
    return { rate, jammed, awaiting, hasVerdict, hasReply: this.cued !== null, hasArrival, inExchange };
  }

  private review(cycle: number): void {
    const { circuit, turns } = this;
    this.cycle = cycle;
    this.cued = null;
    if (this.conditions.rate === 0) this.collector.spoil();
    this.passOnWhatWasSent();
    if (circuit.arrivalOvertaken) turns.putBack();
    if (circuit.arrivalOvertaken || this.player?.aborted) circuit.abortFrame();
    this.showWire();
    if (!circuit.receiving) this.player = null;
    if (circuit.readyToPlay) this.playNext();
    this.player?.catchUp();
    if (this.player && this.player.nextEvent !== Event.rxStarved) circuit.resumeFrame();
    this.pace(circuit.rxClock, this.player?.played ?? 0);
    this.pace(circuit.txClock, this.collector.length);
    if (circuit.rxClock.running || circuit.chip.transmitting) turns.keepPeerWaiting();
    if (turns.reply && !circuit.receiving) this.cued = new FramePlayer(turns.reply);
    this.showWire();
  }

  private followCue(): void {
    if (!this.cued || !this.circuit.receiving) return;
    [this.player, this.cued] = [this.cued, null];
    this.turns.takeVerdict();
  }

  private showWire(): void {
    this.circuit.wire = this.wireView;
    this.circuit.settle();
  }

  private passOnWhatWasSent(): void {
    const { circuit, collector, turns } = this;
    const frame = circuit.takeFrameSent() && collector.takeFrame();
    if (frame) {
      turns.send(frame);
      circuit.expectReply();
    }
    const part = turns.peerIsBoard && collector.takePart();
    if (part) turns.sendPart(part.offset, part.bytes);
  }

  private playNext(): void {
    const { turns } = this;
    const isArrival = !turns.hasVerdict;
    const frame = isArrival ? turns.takeArrival() : turns.takeVerdict();
    if (!frame) return;
    this.player = new FramePlayer(frame);
    this.circuit.startFrame(isArrival);
  }

  private pace(clock: ByteClock, bytesPassed: number): void {
    if (this.conditions.rate !== "max") clock.stopPacing();
    else if (bytesPassed > UNPACED_BYTES && (clock === this.circuit.rxClock || this.circuit.chip.frameOpen))
      clock.pace();
  }
}
