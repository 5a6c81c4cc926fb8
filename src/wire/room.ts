import {
  argument,
  callable,
  type Check,
  having,
  listOf,
  nullable,
  oneOf,
  onOrOff,
  optional,
  someOf,
  whole,
} from "../base/check.ts";
import { Lifetime } from "../base/lifetime.ts";
import { type Address, AUTOMATIC_STATIONS, checkStationNumber } from "../econet/address.ts";
import { type Cancel, checkClock, type Clock, wallClock } from "../base/clock.ts";
import { MAX_PAYLOAD_BYTES } from "../econet/frame.ts";
import { Listeners } from "../base/listeners.ts";
import { MAX_ADDED_DELAY_MS, MAX_CLAIMS, name as checkName, step as checkStep } from "./check-message.ts";
import {
  CLEAN_LINE,
  type FaultMessage,
  FRAME_FAULTS,
  type FrameFault,
  isTraffic,
  type LineConditions,
  type PresenceMessage,
  type TrafficMessage,
  type WireMessage,
} from "./message.ts";
import { HEARTBEAT_MS, PATIENCE_BEATS, Roster, stationSeat } from "./roster.ts";
import { Seat } from "./seat.ts";
import { Switchboard } from "./switchboard.ts";
import { randomNodeId } from "./names.ts";
import { checkWire, type Wire } from "./wire.ts";

export interface RoomOptions {
  clock?: Clock;
  /** Unique on the wire. Random unless given. */
  node?: string;
}

export interface SeatOptions {
  /** What the network's picture calls it. */
  kind?: string;
  maxPayloadBytes?: number;
}

export interface StationOptions extends SeatOptions {
  /** This number or none. Without it, the lowest free one from 101. */
  station?: number;
  /** A number to try before the automatic ones. */
  preferred?: number;
}

export const checkRoom: Check<Room> = having("a Room", "claimStation", "roster");
const checkRoomOptions = someOf<RoomOptions>({ clock: checkClock, node: checkName });
const seatFields = { kind: checkName, maxPayloadBytes: whole(MAX_PAYLOAD_BYTES) };
const checkSeatOptions = someOf<SeatOptions>(seatFields);
const checkStationOptions = someOf<StationOptions>({
  ...seatFields,
  station: checkStationNumber,
  preferred: checkStationNumber,
});
const checkConditions = someOf<LineConditions>({
  jammed: onOrOff,
  clockStopped: onOrOff,
  delayMs: whole(MAX_ADDED_DELAY_MS),
});

export class SeatTakenError extends Error {
  override readonly name = "SeatTakenError";
}

/** One node's presence on a wire: it claims seats there, keeps them unique, and carries their frames. */
export class Room {
  readonly node: string;
  readonly clock: Clock;
  /** Ends when the room is closed. */
  readonly lifetime = new Lifetime();
  readonly roster = new Roster();
  /** Every frame and verdict on the wire, this node's included. Listening changes nothing. */
  readonly traffic = new Listeners<TrafficMessage>();
  /** A fault was armed for the next frame, or (with `fault` null) spent. */
  readonly faultChanged = new Listeners<FaultMessage>();
  /** Resolves once everybody already there has had time to answer. */
  readonly introduced: Promise<void>;
  private readonly seats = new Map<string, Seat>();
  private readonly switchboard: Switchboard;
  private conditions: LineConditions = CLEAN_LINE;
  private claimsMade = 0;
  private lastBeatMs: number;

  constructor(
    private readonly wire: Wire,
    options: RoomOptions = {},
  ) {
    argument("wire", wire, checkWire);
    const { clock = wallClock, node = randomNodeId() } = argument("options", options, checkRoomOptions);
    this.lifetime.own(wire);
    this.lifetime.add(() => wire.send({ type: "goodbye", node }));
    this.node = node;
    this.clock = clock;
    this.switchboard = new Switchboard({
      node,
      clock,
      roster: this.roster,
      post: (message, onlyFor) => this.post(message, onlyFor),
      seatFor: (address) => this.seatFor(address),
      localSeats: () => this.seats.values(),
    });
    this.roster.changed.add(() => this.rosterChanged());
    wire.listen((message) => this.receive(message));
    this.lastBeatMs = clock.nowMs();
    this.lifetime.after(clock, HEARTBEAT_MS, () => this.beat());
    this.announce(true);
    this.introduced = this.lifetime.sleep(clock, wire.roundTripMs);
  }

  /** Takes a station number. Rejects with a `SeatTakenError` if it cannot be had. */
  async claimStation(wish: StationOptions = {}): Promise<Seat> {
    const { station, preferred, ...options } = argument("options", wish, checkStationOptions);
    const automatic = preferred === undefined ? AUTOMATIC_STATIONS : [preferred, ...AUTOMATIC_STATIONS];
    const seat = await this.claim((station === undefined ? automatic : [station]).map(stationSeat), options);
    if (seat) return seat;
    this.lifetime.signal.throwIfAborted();
    throw new SeatTakenError(
      station === undefined ? "Every station number is taken" : `Station ${station} is already taken in this room`,
    );
  }

  /** Takes the first free one of `names`; null if none is free, or the room is closed. */
  async claim(names: readonly string[], wish: SeatOptions = {}): Promise<Seat | null> {
    argument("names", names, listOf(checkName));
    const options = argument("options", wish, checkSeatOptions);
    await this.introduced;
    for (const name of names) {
      if (this.lifetime.ended || this.seats.size >= MAX_CLAIMS) break;
      if (this.roster.claimsOn(name).length > 0) continue;
      const seat = this.stake(name, options);
      await this.lifetime.sleep(this.clock, this.wire.roundTripMs);
      if (!seat.held) continue;
      seat.claim.settled = true;
      this.announce();
      return seat;
    }
    return null;
  }

  /** Takes the seat whenever it is vacant, and calls `held` each time. Cancelling does not release a seat now held. */
  standBy(name: string, options: SeatOptions, held: (seat: Seat) => void): Cancel {
    argument("name", name, checkName);
    argument("options", options, optional(checkSeatOptions));
    argument("held", held, callable());
    const standing = new Lifetime(this.lifetime);
    let claiming = false;
    const tryNow = async (): Promise<void> => {
      if (claiming || standing.ended || this.roster.claimsOn(name).length > 0) return;
      claiming = true;
      // The seat may be vacant only because our caller is in the middle of closing.
      await this.introduced;
      const seat = standing.ended ? null : await this.claim([name], options);
      claiming = false;
      if (!seat) standing.after(this.clock, HEARTBEAT_MS, tryNow);
      else if (standing.ended) seat.release();
      else held(seat);
    };
    standing.add(this.roster.changed.add(tryNow));
    void tryNow();
    return () => standing.end();
  }

  /** Jams, unclocks or slows the whole room until this is changed or this node leaves. */
  setConditions(changes: Partial<LineConditions>): void {
    this.conditions = { ...this.conditions, ...argument("changes", changes, checkConditions) };
    this.announce();
  }

  /** Spoils the next frame that anybody in the room sends, or the next at one `step` of a handshake (0 to 3). */
  armFault(fault: FrameFault | null, step?: number): void {
    argument("fault", fault, nullable(oneOf(...FRAME_FAULTS)));
    argument("step", step, optional(checkStep));
    this.post({ type: "fault", node: this.node, fault, step });
  }

  close(): void {
    // First, while the room can still tell their peers.
    for (const seat of this.seats.values()) seat.release();
    this.lifetime.end("The room is closed");
  }

  /** Closes it as soon as it holds no seat. */
  closeWhenEmpty(): void {
    const closeIfEmpty = (): void => void (this.seats.size === 0 && this.close());
    this.lifetime.add(this.roster.changed.add(closeIfEmpty));
    closeIfEmpty();
  }

  private stake(name: string, { kind = "script", maxPayloadBytes = MAX_PAYLOAD_BYTES }: SeatOptions): Seat {
    const sinceMs = Math.floor(this.clock.nowMs());
    const serial = ++this.claimsMade;
    const claim = { seat: name, serial, kind, sinceMs, settled: false, remote: false, maxPayloadBytes };
    const seat = new Seat(claim, this.roster, this.switchboard, () => {
      this.seats.delete(name);
      this.announce();
    });
    this.seats.set(name, seat);
    this.announce();
    return seat;
  }

  private seatFor(address: Address): Seat | undefined {
    const own = this.seats.get(stationSeat(address));
    if (own?.claim.settled) return own;
    const holder = this.roster.holderOf(address);
    return holder?.node === this.node ? this.seats.get(holder.seat) : undefined;
  }

  private announce(asking: boolean = false): void {
    if (this.lifetime.ended) return;
    const claims = Array.from(this.seats.values(), ({ claim }) => ({ ...claim }));
    const presence: PresenceMessage = {
      type: "presence",
      node: this.node,
      asking,
      claims,
      conditions: this.conditions,
    };
    this.wire.send(presence);
    this.roster.hear(presence);
  }

  private beat(): void {
    const overslept = this.noticeOversleeping();
    this.lastBeatMs = this.clock.nowMs();
    this.lifetime.after(this.clock, HEARTBEAT_MS, () => this.beat());
    this.announce(overslept);
    this.roster.beat();
  }

  /** After a freeze others may have taken our seats in good faith, so our claims lose their seniority. */
  private noticeOversleeping(): boolean {
    const nowMs = Math.floor(this.clock.nowMs());
    if (nowMs - this.lastBeatMs <= PATIENCE_BEATS * HEARTBEAT_MS) return false;
    this.lastBeatMs = nowMs;
    for (const { claim } of this.seats.values()) claim.sinceMs = nowMs;
    return true;
  }

  private rosterChanged(): void {
    for (const seat of this.seats.values()) {
      const { seat: name, sinceMs } = seat.claim;
      const outranked = this.roster
        .claimsOn(name)
        .some(
          (rival) =>
            rival.node !== this.node && (rival.sinceMs === sinceMs ? rival.node < this.node : rival.sinceMs < sinceMs),
        );
      if (!outranked) continue;
      seat.release();
      seat.lost.emit();
    }
    this.switchboard.holdersChanged();
  }

  private post(message: WireMessage, onlyFor?: string): void {
    if (this.lifetime.ended) return;
    this.wire.send(message, onlyFor);
    queueMicrotask(() => this.receive(message));
  }

  private receive(message: WireMessage): void {
    if (this.lifetime.ended) return;
    if (this.noticeOversleeping()) this.announce(true);
    if (isTraffic(message)) {
      this.traffic.emit(message);
      this.switchboard.receive(message);
    } else if (message.type === "fault") {
      this.switchboard.armedFault = message;
      this.faultChanged.emit(message);
    } else if (message.node === this.node) {
      return;
    } else if (message.type === "goodbye") {
      this.roster.forget(message.node);
    } else {
      this.roster.hear(message);
      if (message.asking) this.announce();
    }
  }
}
