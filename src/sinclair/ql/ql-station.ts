import { argument, callable, having, optional, printable, someOf, whole } from "../../base/check.ts";
import { Lifetime } from "../../base/lifetime.ts";
import { Listeners } from "../../base/listeners.ts";
import { checkSocket, type Socket } from "../../econet/socket.ts";
import { checkRoom, type Room, SeatTakenError } from "../../wire/room.ts";
import { stationSeat } from "../../wire/roster.ts";
import type { Seat } from "../../wire/seat.ts";
import { type Random, seededRandom } from "../../base/seeded-random.ts";
import { type Block, LAST_QL_STATION, QL_BROADCAST } from "./block.ts";
import { type Attempt, Driver } from "./driver.ts";
import { Inbox } from "./inbox.ts";
import { Lockstep, QL_KIND } from "./lockstep.ts";
import { Outbox, QlNetworkError, type QlSendOptions } from "./outbox.ts";
import { BadParcelError, decodeParcel, encodeParcel, type Parcel } from "./parcel.ts";
import { Processor } from "./processor.ts";
import { SharedLine, type StationEdges } from "./shared-line.ts";
import { BIT_CYCLES, BITS_BEFORE_DATA } from "./signalling.ts";

const QL_STATIONS = Array.from({ length: LAST_QL_STATION }, (_, index) => index + 1);
/** Takes in the end of the last ack, and the start of a scout that we noticed a poll late. */
const MARGIN_CYCLES = 2 * BIT_CYCLES;

const HAS_LEFT = "This station has left the line";
const checkSendOptions = someOf<QlSendOptions>({
  onProgress: callable(),
  signal: having<AbortSignal>("an AbortSignal", "aborted"),
});

export type QlDelivery = Parcel & { from: number; broadcast: boolean };

/** One try at a block, with every station's edges, in cycles of 7.5 MHz. */
export interface QlAttempt extends Attempt {
  from: number;
  to: number;
  line: StationEdges[];
}

/** A QL line is not an Econet, so the QLs of a room meet under a name of their own. */
export function qlRoomName(room: string): string {
  return `QL line/${argument("room", room, printable)}`;
}

/** Takes that QL station number, or else the lowest free one. */
export async function claimQlSeat(room: Room, station?: number): Promise<Seat> {
  argument("room", room, checkRoom);
  argument("station", station, optional(whole(LAST_QL_STATION, 1)));
  const seat = await room.claim((station === undefined ? QL_STATIONS : [station]).map(stationSeat), { kind: QL_KIND });
  if (seat) return seat;
  room.lifetime.signal.throwIfAborted();
  throw new SeatTakenError(station ? `Station ${station} is already taken on this line` : "Every number is taken");
}

/** A ZX8302 and its driver on a shared line. */
export class QlStation {
  readonly received = new Listeners<QlDelivery>();
  readonly attempted = new Listeners<QlAttempt>();
  /** Something that was sent to this station could not be used. */
  readonly problem = new Listeners<string>();
  private readonly inbox = new Inbox();
  private readonly outbox: Outbox;
  private readonly line: SharedLine;
  private readonly processor: Processor;
  private readonly lockstep: Lockstep;
  private readonly newerStations = new Set<number>();
  private spoiling = false;
  private readonly lifetime: Lifetime;

  /** `random` decides how long it waits before each block. */
  constructor(
    private readonly socket: Socket,
    random?: Random,
  ) {
    argument("socket", socket, checkSocket);
    random = argument("random", random ?? seededRandom(socket.address), callable<Random>());
    const { inbox, station } = this;
    const outbox = (this.outbox = new Outbox(station));
    this.line = new SharedLine(station);
    const processor = (this.processor = new Processor(this.line));
    const client = {
      waiting: () => outbox.waiting(processor.cycle),
      wants: inbox.wants.bind(inbox),
      received: (block: Block) => this.receive(block),
      attempted: (attempt: Attempt) => this.noteAttempt(attempt),
      sendingData: () => this.spoilIfAsked(),
    };
    const lifetime = (this.lifetime = new Lifetime(socket.lifetime));
    lifetime.add(() => socket.release());
    lifetime.add(() => outbox.failAll(new QlNetworkError(HAS_LEFT)));
    const driver = new Driver(processor, station, client, random);
    this.lockstep = new Lockstep(socket, lifetime, this.line, processor, driver.run(), {
      busy: () => outbox.busy,
      ran: (cycles) => outbox.timePassed(cycles),
      heardNewerVersion: (other) => this.noteNewerStation(other),
    });
    this.lockstep.meetPeers();
  }

  get station(): number {
    return this.socket.address;
  }

  /** Sends a message or a file; to everybody if `to` is 0. Rejects with a `QlNetworkError` if it does not get there. */
  async send(to: number, parcel: Parcel, options: QlSendOptions = {}): Promise<void> {
    argument("to", to, whole(LAST_QL_STATION));
    if (to === this.station) throw new RangeError(`This is station ${to}, and a station cannot hear itself`);
    if (this.lifetime.ended) throw new QlNetworkError(HAS_LEFT);
    const done = this.outbox.add(to, encodeParcel(parcel), argument("options", options, checkSendOptions));
    this.lockstep.run();
    return done;
  }

  /** Noise will turn over the first data bit of the next block that this station sends. */
  spoilNextBlock(): void {
    this.spoiling = true;
  }

  /** Leaves the line and frees the station number. */
  close(): void {
    this.lifetime.end();
  }

  private spoilIfAsked(): void {
    const firstBit = this.processor.silentUntil + BITS_BEFORE_DATA * BIT_CYCLES;
    if (this.spoiling) this.line.addNoise(firstBit, firstBit + BIT_CYCLES);
    this.spoiling = false;
  }

  private receive(block: Block): void {
    const transfer = this.inbox.add(block, this.processor.cycle);
    if (!transfer) return;
    const { from, broadcast, bytes } = transfer;
    try {
      this.tell(this.received, { ...decodeParcel(bytes), from, broadcast });
    } catch (error) {
      if (!(error instanceof BadParcelError)) throw error;
      this.tell(this.problem, `A file from station ${from} cannot be read, because ${error.message}`);
    }
  }

  private noteAttempt(attempt: Attempt): void {
    const { header, verdict, marks } = attempt;
    const from = marks[0].from - MARGIN_CYCLES;
    const to = Math.max(this.processor.cycle, marks[marks.length - 1].to) + MARGIN_CYCLES;
    this.tell(this.attempted, { ...attempt, from, to, line: this.line.between(from, to) });
    if (header.from === this.station) return this.outbox.tried(verdict, this.processor.cycle);
    if (header.to !== QL_BROADCAST || verdict === "received") return;
    if (this.inbox.abandon(header.from) || header.number === 0) {
      this.tell(this.problem, `A broadcast from station ${header.from} was damaged, and broadcasts are not sent again`);
    }
  }

  private noteNewerStation(station: number): void {
    if (this.newerStations.has(station)) return;
    this.newerStations.add(station);
    this.tell(this.problem, `Station ${station} runs a newer version, which this one cannot hear: reload this page`);
  }

  /** Later, so that a listener cannot throw into the driver or re-enter it. */
  private tell<Event>(listeners: Listeners<Event>, event: Event): void {
    queueMicrotask(() => listeners.emit(event));
  }
}
