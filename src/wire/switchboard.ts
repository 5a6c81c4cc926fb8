import { type Address, BROADCAST } from "../econet/address.ts";
import type { Clock } from "../base/clock.ts";
import { IMMEDIATE_PORT, NO_BYTES, portOf, Step } from "../econet/frame.ts";
import type { Exchange, IdleReason, SocketListener } from "../econet/socket.ts";
import { DelayLine } from "./delay-line.ts";
import type { FaultMessage, FrameMessage, TrafficMessage, WireMessage } from "./message.ts";
import type { Roster } from "./roster.ts";
import { type Carrier, REMOTE_VERDICT_TIMEOUT_MS, WireExchange } from "./wire-exchange.ts";

const MAX_OPEN_EXCHANGES = 4096;

interface LocalSeat {
  readonly listener: SocketListener | null;
}

interface OpenExchange {
  exchange: WireExchange;
  seat: LocalSeat;
  peerTenancy?: string;
  /** The one node that needs its frames. An immediate operation has none, since the file server keeps watch on those. */
  onlyFor?: string;
}

export interface SwitchboardHost {
  readonly node: string;
  readonly clock: Clock;
  readonly roster: Roster;
  /** Sends to every node, or at least to `onlyFor`, and to this one. */
  post(message: WireMessage, onlyFor?: string): void;
  /** The seat on this node that answers for an address. */
  seatFor(address: Address): LocalSeat | undefined;
  localSeats(): Iterable<LocalSeat>;
}

/** Carries one node's frames: matches each to its exchange, and applies the room's faults on the way out. */
export class Switchboard implements Carrier {
  readonly node: string;
  readonly clock: Clock;
  armedFault: FaultMessage | null = null;
  private readonly open = new Map<string, OpenExchange>();
  private readonly outgoing: DelayLine;
  private exchangesBegun = 0;

  constructor(private readonly host: SwitchboardHost) {
    this.node = host.node;
    this.clock = host.clock;
    this.outgoing = new DelayLine(host.clock);
  }

  begin(seat: LocalSeat, from: Address, to: Address, scout: Uint8Array): Exchange {
    const exchange = this.track(seat, new WireExchange(this, this.nextId(), from, to, true), scout);
    exchange.send(scout);
    // A station does not hear itself.
    if (from === to || !this.host.roster.addresseeAt(to)) exchange.abandon("absent");
    return exchange;
  }

  broadcast(from: Address, bytes: Uint8Array): void {
    this.carry({
      type: "frame",
      node: this.node,
      exchange: this.nextId(),
      step: Step.scout,
      from,
      to: BROADCAST,
      bytes,
    });
  }

  carry(message: TrafficMessage): IdleReason | null {
    const leaving = message.type === "frame" ? this.applyFaults(message) : message;
    const { delayMs } = this.host.roster.conditions;
    const onlyFor = this.open.get(keyOf(message.exchange, message.from))?.onlyFor;
    if (delayMs === 0 && this.outgoing.empty) this.host.post(leaving, onlyFor);
    else this.outgoing.push(delayMs, () => this.host.post(leaving, onlyFor));
    return leaving !== message && leaving.type === "idle" ? leaving.reason : null;
  }

  ended(exchange: WireExchange): void {
    this.open.delete(keyOf(exchange.id, exchange.local));
  }

  receive(message: TrafficMessage): void {
    if (message.to === BROADCAST) return message.type === "frame" ? this.hearBroadcast(message) : undefined;
    const entry = this.open.get(keyOf(message.exchange, message.to));
    if (entry) return entry.exchange.receive(message);
    const seat = this.host.seatFor(message.to);
    if (!seat || message.type !== "frame" || message.from === message.to) return;
    const { exchange: id, step, from, to } = message;
    if (step === Step.scout && seat.listener && this.open.size < MAX_OPEN_EXCHANGES) {
      seat.listener.scout(this.track(seat, new WireExchange(this, id, to, from, false), message.bytes), message.bytes);
    } else if (step < Step.finalAck) {
      // Unplugged, or this answers an exchange that we have already given up: either way its sender is waiting.
      const envelope = { node: this.node, exchange: id, step: step + 1, from: to, to: from };
      this.carry({ type: "idle", ...envelope, reason: "released", bytes: NO_BYTES });
    }
  }

  /** Ends every exchange whose other station has gone. */
  holdersChanged(): void {
    for (const { exchange, peerTenancy } of this.open.values()) {
      if (peerTenancy && peerTenancy !== this.host.roster.addresseeAt(exchange.peer)?.tenancy)
        exchange.abandon("absent");
    }
  }

  unplug(leaving: LocalSeat): void {
    for (const { exchange, seat } of this.open.values()) if (seat === leaving) exchange.abandon("absent");
  }

  private nextId(): string {
    return `${this.node}/${++this.exchangesBegun}`;
  }

  private track(seat: LocalSeat, exchange: WireExchange, scout: Uint8Array): WireExchange {
    const { tenancy: peerTenancy, remote, node } = this.host.roster.addresseeAt(exchange.peer) ?? {};
    if (remote) exchange.patienceMs = REMOTE_VERDICT_TIMEOUT_MS;
    const onlyFor = remote || node === this.node || portOf(scout) === IMMEDIATE_PORT ? undefined : node;
    this.open.set(keyOf(exchange.id, exchange.local), { exchange, seat, peerTenancy, onlyFor });
    return exchange;
  }

  private hearBroadcast({ node, from, bytes }: FrameMessage): void {
    const sender = node === this.node ? this.host.seatFor(from) : undefined;
    for (const seat of this.host.localSeats()) if (seat !== sender) seat.listener?.broadcast(bytes);
  }

  private applyFaults(frame: FrameMessage): TrafficMessage {
    const { clockStopped, jammed } = this.host.roster.conditions;
    if (clockStopped || jammed) return { ...frame, type: "idle", reason: clockStopped ? "no-clock" : "jammed" };
    const { fault, step = frame.step } = this.armedFault ?? {};
    if (!fault || step !== frame.step) return frame;
    this.armedFault = null;
    this.host.post({ type: "fault", node: this.node, fault: null });
    if (fault !== "corrupt") return { ...frame, type: "idle", reason: fault === "drop" ? "dropped" : "collision" };
    // Damage to the CRC leaves the addresses whole, so the frame still reaches a ROM, which sees ERR.
    const bytes = frame.bytes.slice();
    bytes[bytes.length - 1] ^= 1;
    return { ...frame, bytes };
  }
}

function keyOf(exchange: string, local: Address): string {
  return `${local} ${exchange}`;
}
