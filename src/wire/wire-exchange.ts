import type { Address } from "../econet/address.ts";
import type { Cancel, Clock } from "../base/clock.ts";
import { FRAMES_IN_HANDSHAKE, NO_BYTES } from "../econet/frame.ts";
import type { Exchange, ExchangeListener, IdleReason } from "../econet/socket.ts";
import type { TrafficMessage } from "./message.ts";

/** How long a station waits with no sign of life from the other side. The ROMs themselves would wait for ever. */
export const VERDICT_TIMEOUT_MS = 4000;
/** Another computer's frames also pass through a page at each end, and a busy page can stall for seconds. */
export const REMOTE_VERDICT_TIMEOUT_MS = 10_000;
/** The wait is counted in these, so that a stall of our own cannot end it while the answer is waiting to be read. */
const WAIT_TICK_MS = 1000;

/** What an exchange needs from the switchboard. */
export interface Carrier {
  readonly node: string;
  readonly clock: Clock;
  /** Gives the fault that kept the message from leaving, if one did. */
  carry(message: TrafficMessage): IdleReason | null;
  ended(exchange: WireExchange): void;
}

/** One station's half of an exchange. It keeps turns in order and bounds every wait. */
export class WireExchange implements Exchange {
  listener: ExchangeListener | null = null;
  frames: number;
  over = false;
  patienceMs = VERDICT_TIMEOUT_MS;
  private cancelTimeout: Cancel | null = null;

  constructor(
    private readonly carrier: Carrier,
    readonly id: string,
    readonly local: Address,
    readonly peer: Address,
    private readonly opener: boolean,
  ) {
    this.frames = opener ? 0 : 1;
  }

  private get ourTurn(): boolean {
    return (this.frames % 2 === 0) === this.opener;
  }

  send(frame: Uint8Array): void {
    if (this.over || !this.ourTurn) return;
    const fault = this.carrier.carry({ type: "frame", ...this.envelope(), bytes: frame });
    if (++this.frames === FRAMES_IN_HANDSHAKE) this.end();
    else if (fault) this.failSoon(fault);
    else this.awaitVerdict();
  }

  sendPart(offset: number, bytes: Uint8Array): void {
    if (!this.over) this.carrier.carry({ type: "part", ...this.envelope(), offset, bytes });
  }

  release(reason: IdleReason = "released"): void {
    if (this.over) return;
    this.carrier.carry({ type: "idle", ...this.envelope(), reason, bytes: NO_BYTES });
    this.end();
  }

  /** Ends the exchange for both sides. */
  abandon(reason: IdleReason): void {
    if (this.over) return;
    this.release(reason);
    queueMicrotask(() => this.listener?.idle(reason));
  }

  receive(message: TrafficMessage): void {
    if (message.from !== this.peer) return;
    if (message.type === "idle") return this.fail(message.reason);
    if (this.ourTurn) return;
    if (message.type === "part") {
      this.awaitVerdict();
      if (message.step === this.frames && message.bytes.length > 0) {
        this.listener?.part?.(message.offset, message.bytes);
      }
    } else if (message.step === this.frames) {
      this.cancelTimeout?.();
      if (++this.frames === FRAMES_IN_HANDSHAKE) this.end();
      this.listener?.frame(message.bytes);
    }
  }

  private envelope(): Pick<TrafficMessage, "node" | "exchange" | "step" | "from" | "to"> {
    return { node: this.carrier.node, exchange: this.id, step: this.frames, from: this.local, to: this.peer };
  }

  private awaitVerdict(leftMs: number = this.patienceMs): void {
    this.cancelTimeout?.();
    this.cancelTimeout = this.carrier.clock.after(WAIT_TICK_MS, () =>
      leftMs > WAIT_TICK_MS ? this.awaitVerdict(leftMs - WAIT_TICK_MS) : this.abandon("timeout"),
    );
  }

  private failSoon(reason: IdleReason): void {
    queueMicrotask(() => this.fail(reason));
  }

  private fail(reason: IdleReason): void {
    if (this.over) return;
    this.end();
    this.listener?.idle(reason);
  }

  private end(): void {
    this.over = true;
    this.cancelTimeout?.();
    this.carrier.ended(this);
  }
}
