// What passes between the 6502 and its Econet board.
//
// The board is in a Worker, and the 6502 cannot wait for a message at each access to the chip. So the board says in
// advance what the chip will do. That forecast is a window: where the chip is now, when its timers are due, and a
// table of what each access or timer would lead to (look-ahead.ts makes it, and window-bus.ts follows it). The 6502
// runs on the window alone, and writes each access and the value that it saw in a log.
//
// The window is used up when it expires, when the program does something that the table lacks (a miss), or when a frame
// must go to the wire or come from it. The 6502 then stops and exchanges its log for a new window. The board replays
// the log on the real chip and checks every value, so a wrong forecast is reported and never believed.

/** The 6502's clock, which is the board's unit of time. */
export const CYCLES_PER_MS = 2000;

/** What the line is doing, so that the 6502 can be hurried or held. */
export type Activity = "resting" | "busy" | "waiting";

/** What the circuit shows in one of its states. States are numbered from 0, in the order that they are sent. */
export interface TableState {
  sr1: number;
  sr2: number;
  activity: Activity;
  /** The 6502 must stop here, and fetch a new window. */
  needsWire: boolean;
}

/** What one of the events in events.ts does to one state. */
export interface TableStep {
  from: number;
  event: number;
  to: number;
  /** Pairs of a timer and its new delay in cycles. */
  timers: number[];
  /** The new `received`, as indexes into the old. One past the end is the byte that is arriving. Null for no change. */
  moves: number[] | null;
}

/** The table outlasts a window, so only what it has gained is sent. */
export interface TableUpdate {
  /** Everything sent before is to be forgotten. */
  afresh: boolean;
  states: TableState[];
  steps: TableStep[];
}

/** What the line will do if the wire stays as it is. */
export interface LineAhead {
  /** The cycle at which each timer is due. */
  due: number[];
  /** The rest of the frame that is being received, and the event that follows it. */
  incoming: Uint8Array;
  ending: number;
  /** How many times each of the two byte timers may run out before the board must be asked again. */
  byteTimes: [number, number];
}

/** Where the 6502's side starts from. It goes on by the table until that has no step, or the window expires. */
export interface RegisterWindow extends LineAhead {
  state: number;
  table: TableUpdate;
  /** The data bytes in the receiver. A read of the FIFO gives the first. */
  received: number[];
  gateOpen: boolean;
  /** The first cycle that the window does not cover. */
  untilCycle: number;
}

/** Each access is two words: its cycle, counted from the window's opening, then its port, `Logged` bits and value. */
export const LOG_WORDS = 2;
export const Logged = { port: 0x07, write: 0x08, nmi: 0x10, valueShift: 8 } as const;

/** An event for which the table had no step. */
export interface Miss {
  state: number;
  event: number;
}

export interface AccessLog {
  words: Uint32Array;
  /** The cycle that the 6502 has reached. */
  cycle: number;
  /** How many timers ran out. Any others that were due came too late for the 6502's last instruction. */
  timersFired: number;
  miss: Miss | null;
}

export const EMPTY_LOG: AccessLog = { words: new Uint32Array(), cycle: 0, timersFired: 0, miss: null };
