import { CRC_BYTES, hasValidCrc } from "../adlc/crc.ts";
import { type Address, BROADCAST } from "../econet/address.ts";
import { ADDRESS_BYTES, isTwoWay, Step } from "../econet/frame.ts";
import { IDLE_REASONS } from "../econet/socket.ts";

/** The control byte and the port. */
export const SCOUT_HEADER_BYTES = 2;

/** The wire's reasons for an idle line, and a relay's refusal to carry an immediate operation. */
export const IDLE_CAUSES = [...IDLE_REASONS, "protected"] as const;
export type IdleCause = (typeof IDLE_CAUSES)[number];

/** A frame, or the line going idle where a frame might have come. */
export interface LineEvent {
  /** When the monitor heard it, in ms since 1970; null in a capture that gives no times. */
  atMs: number | null;
  step: number;
  from: Address;
  to: Address;
  idle: IdleCause | null;
  /** CRC included. With `idle`, the frame that a fault stopped, or else empty. */
  bytes: Uint8Array;
  pasted?: Pasted;
}

/** What can be wrong with a frame on a real line, besides its CRC. */
export type Flaw = "Aborted" | "Cut off" | "Stray bits" | "Too long";

/** Where and how a frame was written in a capture. */
export interface Pasted {
  line: number;
  lastLine?: number;
  /** By the capture's own reckoning, fit to show. */
  time?: string;
  reversed: boolean;
  flaw?: Flaw;
}

export interface Verdict {
  kind: "ok" | "early" | "failed" | "unfinished";
  text: string;
}

/** A file server request, and how far its answer has got. */
export interface Call {
  /** 0 if the request was left out of a saved capture. */
  serial: number;
  /** When the request was heard. */
  atMs: number | null;
  request: Uint8Array;
  /** Where the server has asked for the client's data. */
  serverPort: number | null;
  /** The serial of the first reply that arrived. */
  answeredBy: number | null;
  bytesMoved: number;
}

export interface CallPart {
  call: Call;
  role: "reply" | "final-reply" | "data" | "acknowledgement";
  /** How many bytes of data came before it. */
  offset: number;
}

export type Context = CallPart | "from-printer";

export interface ScoutFields {
  control: number;
  port: number;
  /** An immediate operation's arguments, or a broadcast's data. */
  extra: Uint8Array;
}

const OK: Verdict = { kind: "ok", text: "OK" };
const SENT: Verdict = { kind: "ok", text: "Sent" };
const UNFINISHED: Verdict = { kind: "unfinished", text: "Unfinished" };
/** A server's answer often comes before its client has opened a receive block, and is then sent again. */
const EARLY: Verdict = { kind: "early", text: "Not ready yet" };
const failure = (text: string): Verdict => ({ kind: "failed", text });
/** By the step that never came. */
const RELEASED = ["Abandoned", "Not listening", "No data", "No final ack"].map(failure);
const IDLE_VERDICTS: Record<Exclude<IdleCause, "released">, Verdict> = {
  absent: failure("No station"),
  timeout: failure("Timed out"),
  collision: failure("Collision"),
  dropped: failure("Dropped"),
  jammed: failure("Line jammed"),
  "no-clock": failure("No clock"),
  protected: failure("Protected"),
};

export function idleVerdict(reason: IdleCause, step: number): Verdict {
  return reason === "released" ? RELEASED[step] : IDLE_VERDICTS[reason];
}

export function holdsFrame({ idle, bytes }: LineEvent): boolean {
  return idle === null || bytes.length > 0;
}

export function isDamaged(event: LineEvent): boolean {
  return holdsFrame(event) && (event.pasted?.flaw !== undefined || !hasValidCrc(event.bytes));
}

export function payloadOf(frame: Uint8Array): Uint8Array {
  return frame.subarray(ADDRESS_BYTES, -CRC_BYTES);
}

export function scoutFieldsOf(frame: Uint8Array): ScoutFields | null {
  const payload = payloadOf(frame);
  if (payload.length < SCOUT_HEADER_BYTES) return null;
  return { control: payload[0], port: payload[1], extra: payload.subarray(SCOUT_HEADER_BYTES) };
}

/** One handshake as the monitor heard it. Any of its frames may be missing or damaged. */
export class Transaction {
  readonly from: Address;
  readonly to: Address;
  /** In order of step. */
  readonly events: LineEvent[] = [];
  /** Null until the scout is heard. */
  port: number | null = null;
  twoWay = false;
  /** Its place in a call or a print job, which only the traffic before it can tell. */
  context: Context | null = null;
  private damage: Verdict | null = null;

  constructor(
    /** Counts up from 1. */
    readonly serial: number,
    first: Pick<LineEvent, "step" | "from" | "to">,
  ) {
    const fromOpener = first.step % 2 === 0;
    this.from = fromOpener ? first.from : first.to;
    this.to = fromOpener ? first.to : first.from;
  }

  get isBroadcast(): boolean {
    return this.to === BROADCAST;
  }

  get scout(): ScoutFields | null {
    const frame = this.frameAt(Step.scout);
    return frame ? scoutFieldsOf(frame.bytes) : null;
  }

  /** The frame that holds what the sender has to say, whether or not it arrived. */
  get dataFrame(): LineEvent | undefined {
    return this.frameAt(this.isBroadcast ? Step.scout : Step.data);
  }

  get data(): Uint8Array | undefined {
    return this.isBroadcast ? this.scout?.extra : this.payloadAt(Step.data);
  }

  frameAt(step: number): LineEvent | undefined {
    return this.events.find((event) => event.step === step && holdsFrame(event));
  }

  payloadAt(step: number): Uint8Array | undefined {
    const frame = this.frameAt(step);
    return frame && payloadOf(frame.bytes);
  }

  stepName(step: number): string {
    if (step === Step.scout) return this.isBroadcast ? "Broadcast" : "Scout";
    if (step === Step.scoutAck) return this.twoWay ? "Reply" : "Ack";
    return step === Step.data ? "Data" : "Final ack";
  }

  add(event: LineEvent): void {
    // Frames from two tabs can reach a third out of order.
    this.events.splice(this.events.findLastIndex(({ step }) => step <= event.step) + 1, 0, event);
    if (isDamaged(event)) this.damage ??= failure(event.pasted?.flaw ?? "CRC error");
    if (event.step === Step.scout) {
      const { scout } = this;
      this.port = scout?.port ?? null;
      this.twoWay = scout !== null && !this.isBroadcast && isTwoWay(scout);
    }
  }

  get verdict(): Verdict {
    if (this.damage) return this.damage;
    const lastStep = this.isBroadcast ? Step.scout : this.twoWay ? Step.scoutAck : Step.finalAck;
    for (const { idle, step } of this.events) {
      if (idle === "released" && step === Step.scoutAck && this.context) return EARLY;
      if (idle) return idleVerdict(idle, step);
      if (step === lastStep) return this.isBroadcast ? SENT : OK;
    }
    return UNFINISHED;
  }
}
