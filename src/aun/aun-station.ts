import { type Address, BROADCAST } from "../econet/address.ts";
import { BROADCAST_DATA_BYTES, IMMEDIATE_PORT, NO_BYTES } from "../econet/frame.ts";
import { decodeBroadcast, type Packet, respond, transmit } from "../econet/handshake.ts";
import type { Exchange, Socket } from "../econet/socket.ts";
import { AunType, type Datagram, decodeDatagram, encodeDatagram, packetOf, padded } from "./datagram.ts";
import { type FarStation, type SendDatagram, withFlagFill } from "./far-station.ts";
import { fingerprintOf } from "./history.ts";
import { Inbox } from "./inbox.ts";
import { Outbox, Sequences } from "./outbox.ts";

/** What fits in a UDP datagram after the longest header. */
const MAX_DATA_BYTES = 65_487;
/** Copies of one broadcast, sent to each of the room's stations, arrive within this time. */
const BROADCAST_MEMORY_MS = 1000;
const MAX_BROADCASTS_REMEMBERED = 64;

/**
 * An AUN station's stand-in in a room. AUN has no scout, so that is acknowledged here; the final ack is given only
 * when the far end has given its own.
 */
export class AunStation implements FarStation {
  private readonly outbox: Outbox;
  private readonly inboxes = new Map<Address, Inbox>();
  private recentBroadcasts: { key: string; atMs: number }[] = [];

  constructor(
    private readonly socket: Socket,
    private readonly address: Address,
    private readonly send: SendDatagram,
    private readonly sequences: Sequences = new Sequences(socket.clock),
  ) {
    this.outbox = new Outbox(socket.clock, sequences, send);
  }

  /** Makes a socket that holds one station number into an AUN station, which hears the room's broadcasts too. */
  static plugInto(socket: Socket, send: SendDatagram): AunStation {
    const station = new AunStation(socket, socket.address, send);
    socket.listener = {
      scout: (exchange, frame) => station.scout(exchange, frame),
      broadcast(frame) {
        const packet = decodeBroadcast(frame);
        if (packet) station.broadcast(packet);
      },
    };
    return station;
  }

  scout(exchange: Exchange, frame: Uint8Array): void {
    const post = (packet: Packet): Promise<Uint8Array | null> =>
      withFlagFill(exchange, this.socket.clock, this.outbox.post(packet, exchange));
    void respond(exchange, frame, {
      accepts: ({ port }) => this.outbox.accepts(port),
      deliver: async (packet) => packet.data.length <= MAX_DATA_BYTES && (await post(packet)) !== null,
      answer: (scout) => (this.outbox.accepts(scout.port) ? post({ ...scout, data: NO_BYTES }) : null),
    });
  }

  broadcast({ from, port, control, data }: Packet): void {
    const payload = padded(data, BROADCAST_DATA_BYTES);
    const sequence = this.sequences.next(from);
    this.send(from, encodeDatagram({ type: AunType.broadcast, port, control, sequence, payload }));
  }

  /** `local` is not used for a broadcast. */
  receive(local: Address, bytes: Uint8Array): boolean {
    const datagram = decodeDatagram(bytes);
    if (!datagram) return false;
    if (datagram.type === AunType.broadcast) return this.hearBroadcast(datagram);
    this.outbox.hear(local, datagram);
    if (datagram.type !== AunType.data && datagram.type !== AunType.immediate) return true;
    const packet = packetOf(datagram, this.address, local);
    if (!packet || (datagram.type === AunType.immediate && datagram.port !== IMMEDIATE_PORT)) return false;
    this.inboxFor(local).take(datagram, packet);
    return true;
  }

  close(): void {
    this.outbox.close();
    for (const inbox of this.inboxes.values()) inbox.close();
  }

  private inboxFor(local: Address): Inbox {
    const inbox =
      this.inboxes.get(local) ?? new Inbox(this.socket, (answer) => this.send(local, encodeDatagram(answer)));
    this.inboxes.set(local, inbox);
    return inbox;
  }

  private hearBroadcast(datagram: Datagram): boolean {
    const { port, control, sequence, payload } = datagram;
    const atMs = this.socket.clock.nowMs();
    const key = `${sequence} ${fingerprintOf(datagram)}`;
    const recent = this.recentBroadcasts.filter((other) => atMs - other.atMs < BROADCAST_MEMORY_MS);
    if (recent.length >= MAX_BROADCASTS_REMEMBERED || recent.some((other) => other.key === key)) return true;
    this.recentBroadcasts = [...recent, { key, atMs }];
    const data = padded(payload, BROADCAST_DATA_BYTES);
    void transmit(this.socket, { to: BROADCAST, from: this.address, port, control, extra: NO_BYTES, data });
    return true;
  }
}
