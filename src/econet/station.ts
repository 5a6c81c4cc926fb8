import { backOff } from "../base/back-off.ts";
import { argument, callable, copiedBytes, duration, having, optional, shape, someOf, whole } from "../base/check.ts";
import { hex } from "../base/hex.ts";
import { Lifetime } from "../base/lifetime.ts";
import { type Address, BROADCAST, checkAddress } from "./address.ts";
import type { Cancel } from "../base/clock.ts";
import {
  BROADCAST_DATA_BYTES,
  DEFAULT_CONTROL,
  Immediate,
  IMMEDIATE_PORT,
  MAX_PAYLOAD_BYTES,
  NO_BYTES,
  type Scout,
} from "./frame.ts";
import { decodeBroadcast, type Outcome, type Packet, respond, type Result, transmit } from "./handshake.ts";
import { checkSocket, type Socket } from "./socket.ts";

export interface Outgoing {
  to: Address;
  port: number;
  data: Uint8Array;
  /** &80 unless given. */
  control?: number;
  /** An immediate operation's arguments, which travel in the scout. */
  extra?: Uint8Array;
}

export interface SendOptions {
  /** How long to keep trying; 0 for a single attempt. */
  retryForMs?: number;
  /** Stops further attempts, and one whose data has not yet gone. */
  signal?: AbortSignal;
  /** Called each time that the scout is acknowledged and the data sent, which may then arrive whatever the outcome. */
  accepted?: () => void;
}

interface PortListener {
  receive(packet: Packet): void;
  accepts(scout: Scout): boolean;
}

/** A BBC Micro with NFS 3.60: type and version, low bytes first. */
const DEFAULT_MACHINE_TYPE = Uint8Array.of(0x01, 0x00, 0x60, 0x03);
const DEFAULT_RETRY_FOR_MS = 5000;
/** A 6502 often has not opened its receive block yet, so the first retries are immediate. */
export const retryGapMs = backOff(0, 0, 0, 1, 2, 4, 8, 16, 32, 50);
const MAX_WAITING_PACKETS = 1024;

const checkPort = whole(0xff);
const checkOutgoing = shape<Outgoing>({
  to: checkAddress,
  port: checkPort,
  data: copiedBytes(MAX_PAYLOAD_BYTES),
  control: optional(whole(0xff, DEFAULT_CONTROL)),
  extra: optional(copiedBytes()),
});
const checkOptions = someOf<SendOptions>({
  retryForMs: duration,
  signal: having<AbortSignal>("an AbortSignal", "aborted"),
  accepted: callable(),
});

/** A script as an Econet station. Unlike a BBC Micro it is never busy: it can be in any number of handshakes at once. */
export class Station {
  private readonly ports = new Map<number, PortListener>();
  private readonly queues = new Map<Address, { last: Promise<unknown>; waiting: number }>();
  private readonly lifetime: Lifetime;

  /** `machineType` is the four-byte answer to the machine-type query. */
  constructor(
    readonly socket: Socket,
    machineType: Uint8Array = DEFAULT_MACHINE_TYPE,
  ) {
    argument("socket", socket, checkSocket);
    const typeReply = argument("machineType", machineType, copiedBytes());
    this.lifetime = new Lifetime(socket.lifetime);
    this.lifetime.add(() => socket.release());
    const responder = {
      accepts: (scout: Scout) => this.ports.get(scout.port)?.accepts(scout) ?? false,
      deliver: (packet: Packet) => this.deliver(packet),
      answer: (scout: Scout) => (scout.control === Immediate.machineType ? typeReply : null),
    };
    socket.listener = {
      scout: (exchange, frame) => void respond(exchange, frame, responder),
      broadcast: (frame) => {
        const packet = decodeBroadcast(frame);
        if (packet && responder.accepts(packet)) this.deliver(packet);
      },
    };
  }

  get address(): Address {
    return this.socket.address;
  }

  /**
   * Opens a port to packets and broadcasts; port 0 takes the four-way immediate operations, such as a notify.
   * A sender that `accepts` turns down is told "not listening".
   */
  listen(port: number, receive: (packet: Packet) => void, accepts: (scout: Scout) => boolean = () => true): Cancel {
    argument("port", port, checkPort);
    argument("receive", receive, callable());
    argument("accepts", accepts, callable());
    if (this.ports.has(port)) throw new Error(`Port ${hex(port)} is already open`);
    const listener = { receive, accepts };
    this.ports.set(port, listener);
    return () => void (this.ports.get(port) === listener && this.ports.delete(port));
  }

  /** Sends a packet, with retries. Packets for one station go in order; those for different stations do not wait. */
  async send(outgoing: Outgoing, options: SendOptions = {}): Promise<Outcome> {
    return (await this.enqueue(this.packetFor(outgoing), options)).outcome;
  }

  /** Performs one of the `Immediate` operations. PEEK and the machine-type query give a `reply`. */
  async immediate(
    to: Address,
    control: number,
    extra: Uint8Array = new Uint8Array(4),
    data: Uint8Array = NO_BYTES,
    options: SendOptions = {},
  ): Promise<Result> {
    return this.enqueue(this.packetFor({ to, port: IMMEDIATE_PORT, control, extra, data }), options);
  }

  /** Broadcasts up to 8 bytes, padded with zeros. */
  broadcast(port: number, data: Uint8Array, control: number = DEFAULT_CONTROL): void {
    const padded = new Uint8Array(BROADCAST_DATA_BYTES);
    padded.set(argument("data", data, copiedBytes(BROADCAST_DATA_BYTES)));
    void transmit(this.socket, this.packetFor({ to: BROADCAST, port, control, data: padded }));
  }

  /** Leaves the network and frees the station number. Packets that were waiting end as "not-listening". */
  close(): void {
    this.lifetime.end();
  }

  private deliver(packet: Packet): boolean {
    const listener = this.ports.get(packet.port);
    // After the final ack, so that a reply cannot overtake it.
    if (listener) queueMicrotask(() => listener.receive(packet));
    return listener !== undefined;
  }

  private packetFor(outgoing: Outgoing): Packet {
    const { to, port, data, control = DEFAULT_CONTROL, extra = NO_BYTES } = argument("packet", outgoing, checkOutgoing);
    return { to, from: this.address, port, control, extra, data };
  }

  private async enqueue(packet: Packet, given: SendOptions): Promise<Result> {
    const options = argument("options", given, checkOptions);
    const queue = this.queues.get(packet.to) ?? { last: Promise.resolve(), waiting: 0 };
    if (queue.waiting >= MAX_WAITING_PACKETS) {
      throw new Error(`${MAX_WAITING_PACKETS} packets are already waiting for that station`);
    }
    this.queues.set(packet.to, queue);
    queue.waiting++;
    const result = queue.last.then(() => this.keepTrying(packet, options));
    queue.last = result;
    try {
      return await result;
    } finally {
      if (--queue.waiting === 0) this.queues.delete(packet.to);
    }
  }

  private async keepTrying(
    packet: Packet,
    { retryForMs = DEFAULT_RETRY_FOR_MS, signal, accepted }: SendOptions,
  ): Promise<Result> {
    const { clock } = this.socket;
    const deadlineMs = clock.nowMs() + retryForMs;
    let result: Result = { outcome: "not-listening", reply: NO_BYTES };
    for (let attempt = 0; !this.lifetime.ended && !signal?.aborted; attempt++) {
      result = await transmit(this.socket, packet, signal, accepted);
      if (result.outcome === "ok" || clock.nowMs() >= deadlineMs) break;
      const gapMs = retryGapMs(attempt);
      if (gapMs > 0) await this.lifetime.sleep(clock, gapMs);
    }
    return result;
  }
}
