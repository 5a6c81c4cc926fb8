import { Lifetime } from "../base/lifetime.ts";
import { type Address, addressOf, BROADCAST, netOf, stationOf } from "../econet/address.ts";
import { type Clock, sleep } from "../base/clock.ts";
import { decodeBroadcast, type Packet, transmit } from "../econet/handshake.ts";
import { Listeners } from "../base/listeners.ts";
import type { Exchange } from "../econet/socket.ts";
import type { TrafficMessage } from "../wire/message.ts";
import type { Seat } from "../wire/seat.ts";
import type { Wire } from "../wire/wire.ts";
import { AunStation } from "./aun-station.ts";
import { bridgeAnswer, isBridgeQuery } from "./bridge.ts";
import type { AunConfig } from "./config.ts";
import { AunType, decodeDatagram, encodeBroadcast } from "./datagram.ts";
import { Directory } from "./directory.ts";
import { EitherStation } from "./either-station.ts";
import { type Endpoint, formatEndpoint } from "./endpoint.ts";
import { decodeExtended, encodeExtended, KEEPALIVE, KEEPALIVE_MS } from "./extended.ts";
import { FarSeats } from "./far-seats.ts";
import { type FarStation, ROLL_CALL_MS, type SendDatagram } from "./far-station.ts";
import { LocalPorts } from "./local-ports.ts";
import { Sequences } from "./outbox.ts";
import { findOwnNet } from "./own-net.ts";
import { encodeRawBroadcast } from "./raw-frame.ts";
import { RawStation } from "./raw-station.ts";
import { Registry } from "./registry.ts";
import type { Passage } from "./trace.ts";
import { TrueBroadcasts } from "./true-broadcasts.ts";
import type { Udp } from "./udp.ts";

const MAX_FAR_STATIONS = 1024;
/** A station opens its port as soon as it has asked. ANFS asks again at each video frame. */
const BRIDGE_GAPS_MS = [1, 4];

export interface GatewayOptions {
  config: AunConfig;
  udp: Udp;
  wire: Wire;
  clock: Clock;
}

/** Joins a room to everybody that an Econet.cfg lists. */
export class Gateway {
  readonly registry: Registry;
  /** Every datagram sent or received. */
  readonly traffic = new Listeners<Passage>();
  private readonly seats: FarSeats;
  private readonly ports: LocalPorts;
  private readonly trueBroadcasts: TrueBroadcasts;
  private readonly sequences: Sequences;
  /** Least recently used first. */
  private readonly far = new Map<Address, FarStation>();
  private readonly lifetime = new Lifetime();

  private constructor(
    readonly directory: Directory,
    private readonly udp: Udp,
    wire: Wire,
    private readonly clock: Clock,
  ) {
    this.sequences = new Sequences(clock);
    this.seats = new FarSeats(wire, clock, (seat) => {
      seat.listener = { scout: (exchange, frame) => this.scout(seat, exchange, frame), broadcast() {} };
    });
    this.ports = new LocalPorts(udp, {
      receive: (local, from, bytes) => this.receive(local, from, bytes),
      opened: (local) => this.keepAlive(local),
    });
    this.registry = new Registry(directory, udp, this.seats, this.ports);
    this.registry.departed.add((address) => this.dismiss(address));
    this.trueBroadcasts = new TrueBroadcasts(directory, udp, (from, bytes) => this.receive(BROADCAST, from, bytes));
    this.registry.changed.add(
      () => void (this.lifetime.ended || this.trueBroadcasts.listen(this.ports.placedStations)),
    );
    // Each seat would hear a broadcast, but it is passed on once, and to stations that have no seat too.
    this.seats.room.traffic.add((message) => this.overhear(message));
    if (directory.config.gateway) this.scheduleKeepalives();
  }

  /** Resolves once the stations that are already on the far side have their numbers in the room. */
  static async start({ config, udp, wire, clock }: GatewayOptions): Promise<Gateway> {
    const gateway = new Gateway(new Directory(config, await findOwnNet(config, udp)), udp, wire, clock);
    await gateway.registry.start();
    await gateway.trueBroadcasts.listen(gateway.ports.placedStations);
    return gateway;
  }

  async close(): Promise<void> {
    this.lifetime.end();
    for (const address of this.far.keys()) this.dismiss(address);
    this.seats.room.close();
    await this.registry.close();
    await this.trueBroadcasts.close();
  }

  private scout(seat: Seat, exchange: Exchange, frame: Uint8Array): void {
    const { local: address, peer } = exchange;
    const place = this.placeOf(address);
    if (place && this.udp.reaches(place.ip) && netOf(peer) === 0) this.standIn(seat, address).scout(exchange, frame);
    else exchange.release("absent");
  }

  private overhear(message: TrafficMessage): void {
    if (message.type !== "frame" || message.to !== BROADCAST || message.node === this.seats.room.node) return;
    const packet = decodeBroadcast(message.bytes);
    if (packet?.from !== message.from || netOf(packet.from) !== 0) return;
    if (isBridgeQuery(packet)) void this.answerAsBridge(packet);
    else this.broadcast(packet);
  }

  private async answerAsBridge(query: Packet): Promise<void> {
    const answer = bridgeAnswer(query, this.directory);
    const seat = answer && (await this.seats.seatFor(answer.from));
    if (!seat) return;
    for (const gapMs of BRIDGE_GAPS_MS) {
      await sleep(this.clock, gapMs);
      if ((await transmit(seat, answer)).outcome === "ok") return;
    }
  }

  /** A true broadcast misses those on other ports, and those that listen on one address, so they are sent copies. */
  private broadcast(packet: Packet): void {
    const { directory } = this;
    const { from } = packet;
    const bytesAs = { aun: encodeBroadcast(packet, this.sequences.next(from)), raw: encodeRawBroadcast(packet) };
    const sendTo = (place: Endpoint, form: "aun" | "raw", how?: "broadcast"): void =>
      this.send({ from, to: BROADCAST, place, bytes: bytesAs[form], form }, how);
    this.trueBroadcasts.noteSent(bytesAs.aun);
    for (const place of this.trueBroadcasts.destinations) sendTo(place, "aun", "broadcast");
    for (const address of new Set([...directory.listed.keys(), ...directory.learned.keys(), ...this.far.keys()])) {
      const endpoint = directory.endpointOf(address);
      if (!endpoint || this.seats.isTakenInRoom(address)) continue;
      if (this.speaksRaw(address)) sendTo(endpoint, "raw");
      else if (!this.trueBroadcasts.areHeardAt(endpoint)) sendTo(endpoint, "aun");
    }
    const place = directory.config.gateway;
    if (place)
      this.send({ from, to: BROADCAST, place, bytes: encodeExtended(BROADCAST, bytesAs.aun), form: "extended" });
  }

  private receive(local: Address, place: Endpoint, bytes: Uint8Array): void {
    const { gateway } = this.directory.config;
    const extended = gateway && formatEndpoint(gateway) === formatEndpoint(place) ? decodeExtended(bytes) : undefined;
    const from = extended === undefined ? this.senderAt(place, bytes) : this.senderBehindGateway(extended?.from);
    const note = (understood: boolean): void => {
      const form = extended ? "extended" : from !== undefined && this.speaksRaw(from) ? "raw" : "aun";
      this.traffic.emit({ from, to: local, place, bytes, form, inward: true, ignored: !understood });
    };
    if (from === undefined || this.seats.isTakenInRoom(from)) return note(false);
    this.registry.heardFrom(from);
    const seat = this.seats.seatFor(from);
    if (!seat) return note(false);
    void seat.then(
      (held) => this.lifetime.ended || note(this.standIn(held, from).receive(local, extended?.datagram ?? bytes)),
    );
  }

  private senderAt(place: Endpoint, bytes: Uint8Array): Address | undefined {
    const { directory } = this;
    const { learn, singleSocket, mode } = directory.config;
    const known = directory.addressAt(place);
    if (known !== undefined) return known;
    if (!singleSocket && mode !== "aun") {
      // Such a BeebEm sends from a port of the system's choosing, so only the frame says which station it is.
      const [, , station, net] = bytes;
      const named = addressOf(directory.seenNet(net), station);
      if (directory.listed.get(named)?.ip === place.ip) return named;
    }
    const type = learn && mode !== "raw" && decodeDatagram(bytes)?.type;
    return type === AunType.data || type === AunType.immediate ? this.registry.learn(place) : undefined;
  }

  private senderBehindGateway(named: Address | undefined): Address | undefined {
    if (named === undefined) return undefined;
    const address = addressOf(this.directory.seenNet(netOf(named)), stationOf(named));
    return this.directory.isBehindGateway(address) ? address : undefined;
  }

  private placeOf(address: Address): Endpoint | null | undefined {
    const { directory } = this;
    return directory.isBehindGateway(address) ? directory.config.gateway : directory.endpointOf(address);
  }

  private speaksRaw(address: Address): boolean {
    const station = this.far.get(address);
    if (station instanceof EitherStation) return station.speaksRaw;
    return this.directory.config.mode === "raw" && !this.directory.isBehindGateway(address);
  }

  private standIn(seat: Seat, address: Address): FarStation {
    const station = this.far.get(address) ?? this.newStandIn(seat, address);
    this.far.delete(address);
    this.far.set(address, station);
    if (this.far.size > MAX_FAR_STATIONS) this.dismiss(this.far.keys().next().value as Address);
    return station;
  }

  private newStandIn(seat: Seat, address: Address): FarStation {
    const { config, ownNet } = this.directory;
    const extended = this.directory.isBehindGateway(address);
    const outerName = addressOf(netOf(address) || ownNet, stationOf(address));
    const send: SendDatagram = (from, datagram) => {
      const place = this.placeOf(address);
      const bytes = extended ? encodeExtended(outerName, datagram) : datagram;
      const form = extended ? "extended" : this.speaksRaw(address) ? "raw" : "aun";
      if (place) this.send({ from, to: address, place, bytes, form });
    };
    const rollCallMs = this.directory.listed.has(address) ? ROLL_CALL_MS.listed : ROLL_CALL_MS.unlisted;
    const aun = (through: SendDatagram): AunStation =>
      new AunStation(seat, address, through, this.sequences, rollCallMs);
    const raw = (): RawStation => new RawStation(seat, address, send, ownNet, rollCallMs);
    if (extended || config.mode === "aun") return aun(send);
    return config.mode === "raw" ? raw() : new EitherStation(address, send, { aun, raw });
  }

  private dismiss(address: Address): void {
    this.far.get(address)?.close();
    this.far.delete(address);
  }

  private send(passage: Passage & { from: Address }, how: "send" | "broadcast" = "send"): void {
    const { from, place, bytes } = passage;
    if (this.lifetime.ended || !this.udp.reaches(place.ip) || !this.seats.isTakenInRoom(from)) return;
    this.ports[how](from, place, bytes);
    this.traffic.emit(passage);
  }

  private keepAlive(from: Address): void {
    const place = this.directory.config.gateway;
    if (place) this.send({ from, to: BROADCAST, place, bytes: KEEPALIVE, form: "extended" });
  }

  private scheduleKeepalives(): void {
    this.lifetime.after(this.clock, KEEPALIVE_MS, () => {
      for (const local of this.ports.stations) this.keepAlive(local);
      this.scheduleKeepalives();
    });
  }
}
