// The chip, and the Econet as its pins see it. This is a machine driven by events alone: it knows no time and touches
// no wire, so a copy of it can be tried in advance, and will do just what the real one does.

import { CRC_BYTES } from "../adlc/crc.ts";
import { IDLE_ONES } from "../adlc/hdlc.ts";
import { Mc6854 } from "../adlc/mc6854.ts";
import { Sent } from "../adlc/transmitter.ts";
import { ByteClock } from "./byte-clock.ts";
import { Event, isRead, isWrite, offsetOf, type SetTimer, Timer } from "./events.ts";
import { bitCyclesAt, type ClockRate } from "./line-clock.ts";
import type { Activity } from "./window.ts";

/** A real reply comes too late to miss a receiver that is being switched on, so this one waits for it. */
const RECEIVER_WAIT_CYCLES = 4000;
/** Between idle and the next waiting scout: time for the ROM to finish its NMI, and to claim the line if it wants it. */
const IDLE_GAP_CYCLES = 800;
/** Between the frames of an overheard exchange. */
const TURNAROUND_CYCLES = 300;
/** The opening flag goes first. */
const BYTE_TIMES_TO_FIRST_BYTE = 2;
/**
 * CTS comes from the collision detector, which sees an undriven line as a collision. The driver is on until RTS has
 * ended, after the closing flag (data sheet, 4-562) and by up to two bit times (4-566). So Frame Complete shows first.
 */
const CTS_LAG_BITS = 2;

/** What the circuit knows of the wire. It changes only between two windows, and when a reply starts. */
export interface WireView {
  rate: ClockRate;
  jammed: boolean;
  /** The other side has the turn. */
  awaiting: boolean;
  /** The other side has answered, with a frame or by letting the line go. */
  hasVerdict: boolean;
  /** That answer is a whole frame, whose bytes are in the window. So it can start with no word from the wire. */
  hasReply: boolean;
  /** A scout or a broadcast is waiting for the line to be free. */
  hasArrival: boolean;
  /** There is another side, which must be told if the line goes idle. */
  inExchange: boolean;
}

const NOTHING_AWAITED = { awaiting: false, hasVerdict: false, hasReply: false };

/** Each but "driven" and "idle" ends when the line's timer runs out. No frame starts in a "pause" or in the "gap". */
type Phase = "driven" | "pause" | "pause for receiver" | "quiet" | "gap" | "idle";

export class Circuit {
  wire: WireView = { rate: 0, jammed: false, ...NOTHING_AWAITED, hasArrival: false, inExchange: false };
  /** A frame is being played into the chip, or has caught up with its sender. */
  receiving = false;
  readonly rxClock: ByteClock;
  readonly txClock: ByteClock;
  private phase: Phase = "idle";
  private driver: "on" | "fading" | "off" = "off";
  private txJob: "frame" | "fill" | "none" = "none";
  private frameSent = false;
  /** Bytes to go before the first reaches the FIFO, of an arrival that can be put back until then. */
  private unseenBytes = 0;
  /** False in an outline, whose chip must be told whether a CRC is right. */
  private hasData = true;

  constructor(
    private readonly setTimer: SetTimer,
    readonly chip: Mc6854 = new Mc6854(),
  ) {
    this.rxClock = new ByteClock(Timer.rxByte, setTimer);
    this.txClock = new ByteClock(Timer.txByte, setTimer);
  }

  get idle(): boolean {
    return this.phase === "gap" || this.phase === "idle";
  }

  get activity(): Activity {
    const { wire } = this;
    const awaitingPeer = wire.awaiting && !wire.hasVerdict && this.chip.receiverEnabled;
    if (this.receiving ? !this.rxClock.running : awaitingPeer) return "waiting";
    return this.idle && !wire.hasArrival ? "resting" : "busy";
  }

  /** The verdict or the arrival that is ready may start to play. */
  get readyToPlay(): boolean {
    const { wire, phase } = this;
    if (this.chip.rts || this.receiving) return false;
    return wire.hasVerdict ? phase === "driven" : phase === "idle" && wire.hasArrival && !wire.jammed;
  }

  /** The program has claimed the line before it could see the arrival that is being played. */
  get arrivalOvertaken(): boolean {
    return this.unseenBytes > 0 && this.chip.rts;
  }

  /** Something must go to the wire, or come from it, before anything more happens. */
  get needsWire(): boolean {
    return this.frameSent || this.readyToPlay || this.arrivalOvertaken || (this.idle && this.wire.inExchange);
  }

  /** The events that its running timers will bring, unless a frame is damaged or late. */
  get timedEvents(): number[] {
    const events: number[] = this.rxClock.running ? [Event.rxByte, Event.rxValidEnd] : [];
    if (this.txClock.running) events.push(Event.txByte);
    if (this.phase !== "driven" && this.phase !== "idle") events.push(Event.line);
    if (this.driver === "fading") events.push(Event.cts);
    return events;
  }

  /** A copy without the data: see `Mc6854.outline`. */
  outline(setTimer: SetTimer): Circuit {
    const copy = new Circuit(setTimer, this.chip.outline());
    const { chip, rxClock, txClock } = copy;
    rxClock.mode = this.rxClock.mode;
    txClock.mode = this.txClock.mode;
    Object.assign(copy, this, { setTimer, chip, rxClock, txClock, hasData: false });
    return copy;
  }

  /** `byte` is what is written or received. Gives what is read or sent. */
  apply(event: number, byte: number): number {
    let result = 0;
    if (isWrite(event)) this.chip.write(offsetOf(event), byte);
    else if (isRead(event)) result = this.chip.read(offsetOf(event));
    else if (event === Event.txByte) result = this.sendByte();
    else if (event === Event.rxByte) this.receiveByte(byte);
    else if (event === Event.rxStarved) this.rxClock.stop();
    else if (event === Event.line) this.endPhase();
    else if (event === Event.cts) this.driver = "off";
    else this.closeFrame(this.hasData ? undefined : event === Event.rxValidEnd);
    this.settle();
    if (this.wire.hasReply && this.readyToPlay && !this.frameSent) this.startReply();
    return result;
  }

  /** Whether a frame has closed since the last call. */
  takeFrameSent(): boolean {
    const { frameSent } = this;
    this.frameSent = false;
    return frameSent;
  }

  /** A frame has gone to the wire, and a reply may come at any moment. */
  expectReply(): void {
    this.enter("pause for receiver", RECEIVER_WAIT_CYCLES);
  }

  startFrame(canBePutBack: boolean): void {
    this.receiving = true;
    this.unseenBytes = canBePutBack ? CRC_BYTES + 2 : 0;
    this.chip.receiveFlag();
    this.resumeFrame();
  }

  resumeFrame(): void {
    if (this.receiving && !this.rxClock.running) this.rxClock.start(this.byteCycles);
  }

  abortFrame(): void {
    if (!this.receiving) return;
    this.chip.receiveAbort();
    this.endFrame();
  }

  /** Brings the pins and the timers into line with the chip and the wire. */
  settle(): void {
    const { chip, wire, rxClock, txClock } = this;
    chip.setDcd(wire.rate === 0);
    if (wire.rate === 0) return this.loseClock();
    this.clockTransmitter();
    this.followRts();
    chip.setCts(this.driver === "off" || wire.jammed || this.receiving);
    chip.setFlagFill(!this.receiving && (chip.rts || wire.jammed || wire.awaiting));
    this.watchForIdle();
    if (txClock.paced && !chip.frameOpen) txClock.stopPacing();
    if (txClock.paced) txClock.follow(chip.tdsr);
    if (rxClock.paced) rxClock.follow(chip.rdsr);
  }

  private get bitCycles(): number {
    return bitCyclesAt(this.wire.rate);
  }

  private get byteCycles(): number {
    return 8 * this.bitCycles;
  }

  private startReply(): void {
    this.wire = { ...this.wire, ...NOTHING_AWAITED };
    this.startFrame(false);
    this.settle();
  }

  private sendByte(): number {
    this.txClock.tick(this.byteCycles);
    const sent = this.chip.transmit();
    this.frameSent ||= sent === Sent.flagEnded;
    return sent;
  }

  private receiveByte(byte: number): void {
    this.rxClock.tick(this.byteCycles);
    this.chip.receiveByte(byte);
    if (this.unseenBytes > 0) this.unseenBytes--;
  }

  private closeFrame(crcValid?: boolean): void {
    this.chip.receiveFlag(crcValid);
    this.endFrame();
    if (this.wire.hasVerdict) this.enter("pause", TURNAROUND_CYCLES);
  }

  private endFrame(): void {
    this.receiving = false;
    this.unseenBytes = 0;
    this.rxClock.stop();
  }

  private loseClock(): void {
    this.abortFrame();
    this.txClock.stop();
    this.txJob = "none";
    this.driver = "off";
    this.setTimer(Timer.cts, Infinity);
    this.chip.setCts(true);
    this.chip.setFlagFill(false);
    this.enter("idle");
  }

  private clockTransmitter(): void {
    const { chip, txClock } = this;
    const job = chip.transmitting ? "frame" : chip.needsTxClock ? "fill" : "none";
    if (job === this.txJob) return;
    this.txJob = job;
    if (job === "none") txClock.stop();
    else txClock.start((job === "frame" ? BYTE_TIMES_TO_FIRST_BYTE : 1) * this.byteCycles);
  }

  private followRts(): void {
    const { rts } = this.chip;
    if (rts === (this.driver === "on")) return;
    this.driver = rts ? "on" : "fading";
    this.setTimer(Timer.cts, rts ? Infinity : CTS_LAG_BITS * this.bitCycles);
  }

  private watchForIdle(): void {
    const { chip, wire, phase } = this;
    if (!chip.rts && !this.receiving && !wire.awaiting) {
      if (phase !== "quiet" && !this.idle) this.enter("quiet", IDLE_ONES * this.bitCycles);
    } else if (phase === "quiet" || this.idle || (phase === "pause for receiver" && chip.receiverEnabled)) {
      this.enter("driven");
    }
    if (this.idle && !wire.jammed) chip.receiveIdle();
  }

  private endPhase(): void {
    if (this.phase === "quiet") this.enter("gap", IDLE_GAP_CYCLES);
    else this.phase = this.phase === "gap" ? "idle" : "driven";
  }

  private enter(phase: Phase, cycles: number = Infinity): void {
    this.phase = phase;
    this.setTimer(Timer.line, cycles);
  }
}
