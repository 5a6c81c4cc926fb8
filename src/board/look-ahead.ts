// Makes the table that the 6502's side follows between two exchanges (see window.ts).
//
// The table says, for a state of the circuit and an event (an access, or a timer running out), which state comes next.
// Each step is found by trying the event on a copy of the circuit, so the chip's logic exists only once. The copy is an
// outline: it has no data in it, and each received byte is replaced by its place in the FIFO. A step can then say how
// the bytes move along without knowing them, and one step serves every frame.
//
// Outlines have few states, but a program could write anything to a control register. So besides timers and status
// reads, only the program's habits are tried: the accesses that it has made before with CR1 and CR2 as they are now.
// When it does something new the table has no step for it, the 6502 stops, and that becomes a habit too. A step may be
// missing, which costs an exchange, but may never be wrong: an event whose result depends on data gets none.

import { SR1, SR2 } from "../adlc/registers.ts";
import { Port } from "./address-decode.ts";
import type { Circuit } from "./circuit.ts";
import { ANY_VALUE, Event, isWrite, offsetOf, readEvent, valueOf, writeEvent } from "./events.ts";
import type { Miss, TableUpdate } from "./window.ts";

/** Past this many tries, of which each makes at most one step and one state, the table is begun again. */
export const MAX_TRIES = 40_000;
/** How far one exchange looks, which bounds the time that it takes. */
const STATES_PER_SEARCH = 32;
const STATUS_READS = [readEvent(Port.control1), readEvent(Port.control2)];

interface State {
  id: number;
  outline: Circuit;
  /** It has overrun or underrun. What follows that is not looked into until it happens. */
  failed: boolean;
  /** Shared by all states that have the same CR1 and CR2. */
  habits: Set<number>;
  /** Where each event that has been tried leads; null if that depends on data. */
  tried: Map<number, State | null>;
}

export class LookAhead {
  private states: State[] = [];
  private readonly byKey = new Map<string, State>();
  private readonly habits = new Map<number, Set<number>>();
  private tries = 0;
  private update: TableUpdate = emptyUpdate();

  /** Gives the circuit's state, and what the table has gained. */
  from(circuit: Circuit, miss: Miss | null): { state: number; table: TableUpdate } {
    if (this.tries > MAX_TRIES) this.forget();
    else if (miss) this.learn(this.states[miss.state], miss.event);
    const state = this.stateOf(circuit);
    if (state.tried.size === 0 || this.update.steps.length > 0) this.search(state);
    const table = this.update;
    this.update = emptyUpdate();
    return { state: state.id, table };
  }

  private forget(): void {
    this.states = [];
    this.byKey.clear();
    this.habits.clear();
    this.tries = 0;
    this.update.afresh = true;
  }

  private learn(state: State, missed: number): void {
    const offset = offsetOf(missed);
    const isData = offset === Port.fifo || (offset === Port.fifoLast && !state.outline.chip.addressControl);
    const event = isWrite(missed) && isData ? writeEvent(offset, ANY_VALUE) : missed;
    if (state.tried.has(event)) return;
    if (event > Event.rxValidEnd) state.habits.add(event);
    this.tryEvent(state, event);
    this.search(state);
  }

  /** Breadth first, and no further than a state that needs the wire. */
  private search(start: State): void {
    const found = new Set([start]);
    let searched = 0;
    for (const state of found) {
      if (state.outline.needsWire) continue;
      if (++searched > STATES_PER_SEARCH) return;
      const { outline, habits, tried } = state;
      const possible = [...habits].filter((event) => event > Event.rxStarved || outline.rxClock.running);
      for (const event of [...outline.timedEvents, ...STATUS_READS, ...possible]) {
        if (!tried.has(event)) this.tryEvent(state, event);
      }
      for (const next of tried.values()) if (next && (start.failed || !next.failed)) found.add(next);
    }
  }

  private tryEvent(state: State, event: number): void {
    this.tries++;
    if (dependsOnData(state.outline, event)) return void state.tried.set(event, null);
    const timers: number[] = [];
    const copy = state.outline.outline((timer, delayCycles) => timers.push(timer, delayCycles));
    const incoming = copy.chip.receivedBytes.length;
    copy.apply(event, isWrite(event) ? valueOf(event) : incoming);
    const moves = copy.chip.receivedBytes;
    const unmoved = moves.length === incoming && moves.every((from, to) => from === to);
    const next = this.stateOf(copy);
    state.tried.set(event, next);
    this.update.steps.push({ from: state.id, event, to: next.id, timers, moves: unmoved ? null : moves });
  }

  private stateOf(circuit: Circuit): State {
    const outline = circuit.outline(() => {});
    const key = keyOf(outline);
    const known = this.byKey.get(key);
    if (known) return known;
    const { cr1, cr2, sr1, sr2 } = outline.chip.state();
    const controls = (cr1 << 8) | cr2;
    const habits = this.habits.get(controls) ?? new Set<number>();
    const failed = (sr2 & SR2.OVRN) !== 0 || (sr1 & SR1.TxU) !== 0;
    const state: State = { id: this.states.length, outline, failed, habits, tried: new Map() };
    this.habits.set(controls, habits);
    this.states.push(state);
    this.byKey.set(key, state);
    this.update.states.push({ sr1, sr2, activity: outline.activity, needsWire: outline.needsWire });
    return state;
  }
}

function emptyUpdate(): TableUpdate {
  return { afresh: false, states: [], steps: [] };
}

function dependsOnData({ chip }: Circuit, event: number): boolean {
  if (event === Event.txByte) return chip.loopedBack && chip.transmitting;
  return chip.examinesBytes && (event === Event.rxByte || event === Event.rxValidEnd || event === Event.rxDamagedEnd);
}

/** Every field at every depth, so that none can be overlooked. */
function keyOf(object: object): string {
  const parts: unknown[] = [];
  for (const value of Object.values(object)) {
    if (typeof value !== "function") parts.push(typeof value === "object" ? keyOf(value) : value);
  }
  return `(${parts.join()})`;
}
