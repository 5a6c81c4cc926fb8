// The two things that pass between the 6502's side and the board: a log one way, a window the other.

/** The 6502's clock, which is the board's unit of time. */
export const CYCLES_PER_MS = 2000;

/** Which FIFO has a frame's body passing through it. */
export type Flow = "none" | "in" | "out";

/** Bytes moving between a FIFO and the line, one each tick. */
export interface Stream {
  flow: Flow;
  /** The FIFO's fill as the window opens. */
  fill: number;
  firstTickCycle: number;
  tickCycles: number;
  /** How many bytes the window covers. */
  ticks: number;
  /** Ticks wait for the 6502: see `tickWaits`. */
  paced: boolean;
}

export const NO_STREAM: Stream = {
  flow: "none",
  fill: 0,
  firstTickCycle: Infinity,
  tickCycles: 0,
  ticks: 0,
  paced: false,
};

/** What the line is doing, so that the 6502 can be hurried or held. */
export type Activity = "resting" | "busy" | "waiting";

/** What every read and the NMI line will show, up to a control write, a FIFO access outside the stream, or expiry. */
export interface RegisterWindow {
  stream: Stream;
  /** The first cycle that the window does not cover. */
  untilCycle: number;
  /** By the stream's fill. */
  sr1: number[];
  sr2: number[];
  /** What the receive FIFO gives before the stream has brought anything, then each byte of the stream. */
  bytes: Uint8Array;
  gateOpen: boolean;
  activity: Activity;
}

/** On a paced line the receive FIFO is topped up to a pair, and the transmit FIFO never runs dry. */
export function tickWaits(flow: Flow, fill: number): boolean {
  return flow === "in" ? fill >= 2 : fill <= 1;
}

/** Each access is two words: its cycle, counted from the window's opening, then its port, `Logged` bits and value. */
export const LOG_WORDS = 2;
export const Logged = { port: 0x07, write: 0x08, nmi: 0x10, valueShift: 8 } as const;

export interface AccessLog {
  words: Uint32Array;
  /** The cycle that the 6502 has reached. */
  cycle: number;
}
