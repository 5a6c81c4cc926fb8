import type { Cancel, Clock } from "../base/clock.ts";
import { AccessHistory } from "./access-history.ts";
import { Port } from "./address-decode.ts";
import { readEvent, writeEvent } from "./events.ts";
import type { BoardSnapshot } from "./inspection.ts";
import { Line } from "./line.ts";
import { LookAhead } from "./look-ahead.ts";
import { type AccessLog, CYCLES_PER_MS, LOG_WORDS, Logged, type RegisterWindow } from "./window.ts";

/** Bounds how stale the inspector can be, and how long a peer goes without a sign of life. */
const LONGEST_WINDOW_CYCLES = 1000 * CYCLES_PER_MS;
const OFFSET_NAMES = ["offset 0", "offset 1", "offset 2", "offset 3"];

export interface BoardListener {
  /** The window that is open after this many round trips is out of date. */
  attention(roundTrips: number): void;
  /** A mode that the model lacks has been selected. */
  warning(text: string): void;
  /** The 6502 saw something that the chip did not give. */
  mismatch(text: string): void;
}

/** The MC6854, the INTON/INTOFF gate and the line. It learns what the 6502 did from logs, and answers with windows. */
export class Board {
  readonly line = new Line(() => this.hearLine());
  private readonly chip = this.line.circuit.chip;
  private readonly lookAhead = new LookAhead();
  private readonly history = new AccessHistory();
  private readonly warnedOf = new Set<string>();
  private gateOpen = false;
  private openedCycle = 0;
  private roundTrips = 0;
  private mismatches = 0;
  private attentionAsked = true;
  /** Set while a window waits for news. */
  private waiting: { resolve(): void; cancel: Cancel } | null = null;

  constructor(private readonly listener: BoardListener) {}

  /** Replays the log on the chip and the gate, catches up with the wire, and gives the next window. */
  exchange(log: AccessLog): RegisterWindow {
    this.take(log);
    return this.windowAfter(log);
  }

  /** As `exchange`. But if the wire should bring something at any moment, the window waits for that, within reason. */
  async exchangePatiently(log: AccessLog, clock: Clock, patienceMs: number): Promise<RegisterWindow> {
    this.take(log);
    if (patienceMs > 0 && this.line.turns.expectsNews) {
      await new Promise<void>((resolve) => (this.waiting = { resolve, cancel: clock.after(patienceMs, resolve) }));
      this.waiting?.cancel();
      this.waiting = null;
      this.line.catchUp(log.cycle);
    }
    return this.windowAfter(log);
  }

  inspect(): BoardSnapshot {
    const { gateOpen, nmi, roundTrips, mismatches } = this;
    return { ...this.chip.state(), gateOpen, nmi, recent: this.history.list(), roundTrips, mismatches };
  }

  private take(log: AccessLog): void {
    this.attentionAsked = true;
    this.replay(log);
    this.line.catchUp(log.cycle);
    this.warnOfUnsupportedModes();
  }

  private windowAfter(log: AccessLog): RegisterWindow {
    const { line, chip } = this;
    this.openedCycle = log.cycle;
    this.roundTrips++;
    this.attentionAsked = false;
    const { state, table } = this.lookAhead.from(line.circuit, log.miss);
    const { due, incoming, ending, byteTimes } = line.ahead;
    return {
      state,
      table,
      due,
      incoming,
      ending,
      byteTimes,
      received: chip.receivedBytes,
      gateOpen: this.gateOpen,
      untilCycle: log.cycle + LONGEST_WINDOW_CYCLES,
    };
  }

  private get nmi(): boolean {
    return this.gateOpen && this.chip.irq;
  }

  private replay({ words, timersFired }: AccessLog): void {
    const { line } = this;
    let timersLeft = timersFired;
    for (let at = 0; at < words.length; at += LOG_WORDS) {
      const cycle = this.openedCycle + words[at];
      for (; timersLeft > 0 && line.timers.nextCycle <= cycle; timersLeft--) line.fireTimer();
      this.replayAccess(cycle, words[at + 1]);
    }
  }

  private replayAccess(cycle: number, word: number): void {
    const { line } = this;
    const port = word & Logged.port;
    const value = word >> Logged.valueShift;
    this.history.add(cycle, word, this.chip.addressControl);
    if (!(word & Logged.write)) {
      this.check("NMI", cycle, word & Logged.nmi ? 1 : 0, this.nmi ? 1 : 0);
      if (port <= Port.fifoLast) this.check(OFFSET_NAMES[port], cycle, value, line.access(readEvent(port), 0, cycle));
    } else if (port <= Port.fifoLast) {
      line.access(writeEvent(port, value), value, cycle);
    } else if (port === Port.reset) {
      line.reset(cycle);
    }
    if (port > Port.fifoLast) this.gateOpen = port === Port.intOn;
  }

  private check(what: string, cycle: number, seen: number, actual: number): void {
    if (seen === actual || ++this.mismatches > 1) return;
    this.listener.mismatch(
      `Econet emulation fault: at cycle ${cycle} the 6502 saw ${seen} for ${what}, and the chip gave ${actual}`,
    );
  }

  private warnOfUnsupportedModes(): void {
    for (const mode of this.chip.unsupportedModes) {
      if (this.warnedOf.has(mode)) continue;
      this.warnedOf.add(mode);
      this.listener.warning(`A program has selected the 6854's ${mode}, which this Econet does not emulate.`);
    }
  }

  private hearLine(): void {
    if (!this.line.turns.expectsNews) this.waiting?.resolve();
    if (this.attentionAsked || !this.line.hasNews) return;
    this.attentionAsked = true;
    this.listener.attention(this.roundTrips);
  }
}
