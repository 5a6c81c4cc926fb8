import { type Address, BROADCAST } from "../econet/address.ts";
import type { Lifetime } from "../base/lifetime.ts";
import type { TrafficMessage } from "../wire/message.ts";
import type { Room } from "../wire/room.ts";
import type { Seat } from "../wire/seat.ts";
import { Board } from "./board.ts";
import { Eavesdropper } from "./eavesdropper.ts";
import { type ClockRate, DEFAULT_CLOCK_KHZ } from "./line-clock.ts";
import type { ModelName } from "./address-decode.ts";
import type { BoardSnapshot } from "./inspection.ts";
import type { AccessLog, RegisterWindow } from "./window.ts";

/** What can be changed while the machine runs. */
export interface Switches {
  clock: ClockRate;
  /** False pulls the cable out. */
  plugged: boolean;
  /** Whether the chip hears other stations' exchanges, as it would on a real line. */
  promiscuous: boolean;
}

/** What the machine's host is doing with it. */
export interface MachineState {
  /** It is stopped, so scouts for it are refused and not kept waiting. */
  paused: boolean;
  /** It has been put back to a snapshot. The chip loses its clock, which ends whatever the ROM was in the middle of. */
  restoring: boolean;
}

export interface BoardOptions {
  model: ModelName;
  /** This number or none. */
  station?: number;
  /** A number to try before the automatic ones. */
  preferred?: number;
}

export type LineTrouble = "unplugged" | "clock-off" | "clock-stopped" | "jammed";

/** A frame that this station sent or was sent, CRC included. `step` runs from 0 (scout) to 3 (final ack). */
export type OwnFrame = Pick<TrafficMessage, "from" | "to" | "step" | "bytes">;

/** What a station's user may want to know of. */
export type StationEvent =
  | ({ type: "frame" } & OwnFrame)
  | { type: "join" | "leave"; station: Address; kind: string }
  /** Somebody else turned out to hold the number. The ROM reads the new one at the next BREAK. */
  | { type: "renumbered"; station: number; previous: number }
  /** A Master has started afresh with the number that a program put in its CMOS RAM. */
  | { type: "moved"; station: number; previous: number }
  /** Why nothing can be sent; null once that is over. */
  | { type: "line"; trouble: LineTrouble | null }
  /** After an error that is `fatal` the machine runs no more. */
  | { type: "notice" | "error"; text: string; fatal?: boolean };

export type BoardEvent = StationEvent | { type: "attention"; roundTrips: number };

/** A board with a station number in a room. This is what the Worker hosts, and what Node runs in-process. */
export class NetworkedBoard {
  private readonly board: Board;
  private eavesdropper: Eavesdropper | null = null;
  private seat: Seat | null = null;
  private others = new Map<Address, string>();
  private switches: Switches = { clock: DEFAULT_CLOCK_KHZ, plugged: true, promiscuous: false };
  private machine: MachineState = { paused: false, restoring: false };
  private trouble: LineTrouble | null = null;

  constructor(
    private readonly room: Room,
    private readonly options: BoardOptions,
    private readonly emit: (event: BoardEvent) => void,
    private readonly lifetime: Lifetime,
  ) {
    this.board = new Board({
      attention: (roundTrips) => emit({ type: "attention", roundTrips }),
      warning: (text) => emit({ type: "notice", text }),
      mismatch: (text) => emit({ type: "error", text }),
    });
    lifetime.add(() => this.seat?.release());
    lifetime.add(() => this.setSwitches({ ...this.switches, plugged: false }));
    lifetime.add(room.roster.changed.add(() => this.rosterChanged()));
    lifetime.add(room.traffic.add((message) => this.hear(message)));
  }

  /** Takes a station number, and gives it. */
  async join(): Promise<number> {
    const { station, preferred } = this.options;
    return this.takeSeat({ station, preferred });
  }

  /** Changes to another number. If that cannot be had it rejects, and the present one is kept. */
  async moveTo(station: number): Promise<void> {
    const previous = this.seat;
    await this.takeSeat({ station });
    previous?.release();
  }

  exchange(log: AccessLog): RegisterWindow {
    return this.board.exchange(log);
  }

  exchangePatiently(log: AccessLog, patienceMs: number): Promise<RegisterWindow> {
    return this.board.exchangePatiently(log, this.room.clock, patienceMs);
  }

  inspect(): BoardSnapshot {
    return this.board.inspect();
  }

  setSwitches(switches: Switches): void {
    const { turns } = this.board.line;
    this.switches = switches;
    if (!switches.promiscuous) this.eavesdropper = null;
    else this.eavesdropper ??= new Eavesdropper((frames) => turns.overhear(frames));
    this.connect();
  }

  setMachineState(changes: Partial<MachineState>): void {
    this.machine = { ...this.machine, ...changes };
    this.board.line.turns.setRefusing(this.machine.paused);
    this.connect();
  }

  private async takeSeat(wish: Pick<BoardOptions, "station" | "preferred">): Promise<number> {
    const seat = await this.room.claimStation({ ...wish, kind: this.options.model });
    this.seat = seat;
    if (this.lifetime.ended) seat.release();
    seat.lost.add(() => void this.renumber(seat.address));
    this.rosterChanged();
    return seat.address;
  }

  private async renumber(previous: number): Promise<void> {
    this.seat = null;
    this.connect();
    try {
      this.emit({ type: "renumbered", station: await this.takeSeat({}), previous });
    } catch (error) {
      this.emit({
        type: "error",
        text: `Station ${previous} was taken by another machine. ${(error as Error).message}`,
      });
    }
  }

  private connect(): void {
    const { clockStopped, jammed } = this.room.roster.conditions;
    const { plugged, clock } = this.switches;
    const connected = plugged && !clockStopped && !this.machine.restoring;
    this.board.line.connect(connected ? this.seat : null, clock, jammed);
    const clockTrouble = !plugged ? "unplugged" : clock === 0 ? "clock-off" : clockStopped ? "clock-stopped" : null;
    const trouble = clockTrouble ?? (jammed ? "jammed" : null);
    if (trouble !== this.trouble && !this.lifetime.ended)
      this.emit({ type: "line", trouble: (this.trouble = trouble) });
  }

  private rosterChanged(): void {
    this.connect();
    if (!this.seat) return;
    const before = this.others;
    this.others = new Map(this.room.roster.stations().map(({ address, kind }) => [address, kind]));
    this.others.delete(this.seat.address);
    for (const [station, kind] of before) if (!this.others.has(station)) this.emit({ type: "leave", station, kind });
    for (const [station, kind] of this.others) if (!before.has(station)) this.emit({ type: "join", station, kind });
  }

  private hear(message: TrafficMessage): void {
    if (!this.seat || !this.switches.plugged) return;
    const own = this.seat.address;
    const { type, from, to, step, bytes } = message;
    if (type === "frame" && (from === own || to === own || to === BROADCAST))
      this.emit({ type, from, to, step, bytes });
    this.eavesdropper?.hear(message, own);
  }
}
