import { argument, copiedBytes, number, oneOf, shape, someOf, text as checkText } from "../../base/check.ts";
import { Lifetime } from "../../base/lifetime.ts";
import { AUN_HEADER_BYTES } from "../../aun/datagram.ts";
import type { Cancel } from "../../base/clock.ts";
import { Listeners } from "../../base/listeners.ts";
import { checkSocket, type Socket } from "../../econet/socket.ts";
import { checkRoom, type Room } from "../../wire/room.ts";
import type { Seat } from "../../wire/seat.ts";
import { MAX_UDP_BYTES } from "../w5300/lan.ts";
import terminal from "./asm/terminal.asm";
import { AunLan, type CardTraffic } from "./aun-lan.ts";
import { PORT_MAPS, type PortMap } from "./card-decode.ts";
import { ZxNetUsbCard } from "./card.ts";
import { FRAME_T_STATES, T_STATES_PER_MS, Z80Host } from "./host.ts";
import type { Z80Program } from "./program-file.ts";

/** Time that is owed beyond this, as after the computer has slept, is let go. */
const MOST_OWED_T_STATES = 10 * FRAME_T_STATES;

export interface ZxOptions {
  /** The station's own program unless given. */
  program?: Z80Program;
  map?: PortMap;
}

const checkOptions = someOf<ZxOptions>({
  program: shape<Z80Program>({ address: number, bytes: copiedBytes() }),
  map: oneOf(...PORT_MAPS),
});

/** Takes that Econet station number, or else the lowest free one from 101. */
export async function claimZxSeat(room: Room, station?: number): Promise<Seat> {
  return argument("room", room, checkRoom).claimStation({
    station,
    kind: "ZX",
    maxPayloadBytes: MAX_UDP_BYTES - AUN_HEADER_BYTES,
  });
}

/** A Z80 and its card as an Econet station, kept in step with the socket's clock. */
export class ZxStation {
  readonly printed = new Listeners<string>();
  /** Each datagram to or from the card. */
  readonly traffic = new Listeners<CardTraffic>();
  /** The program has returned, or has halted with interrupts off. */
  readonly stopped = new Listeners();
  private machine!: { host: Z80Host; lan: AunLan };
  /** The clock's time at the Z80's first instruction. */
  private startMs = 0;
  private cancelRun: Cancel | null = null;
  private readonly lifetime: Lifetime;

  constructor(
    private readonly socket: Socket,
    options: ZxOptions = {},
  ) {
    this.lifetime = new Lifetime(argument("socket", socket, checkSocket).lifetime);
    this.restart(options);
    this.lifetime.add(() => socket.release());
    this.lifetime.add(() => this.machine.lan.close());
  }

  get station(): number {
    return this.socket.address;
  }

  get host(): Z80Host {
    return this.machine.host;
  }

  /** Switches off and on again. A program or map that is refused leaves the old one running. */
  restart(options: ZxOptions = {}): void {
    const { program = terminal, map } = argument("options", options, checkOptions);
    if (this.lifetime.ended) throw new Error("This station has left the network");
    const lan = new AunLan(this.socket, (traffic) => this.notice(traffic));
    const host = new Z80Host(new ZxNetUsbCard({ map, lan }), this.station, program);
    this.machine?.lan.close();
    lan.connect(host.card.w5300);
    this.machine = { host, lan };
    this.startMs = this.socket.clock.nowMs();
    this.runAfter(0);
  }

  /** Types ASCII at the Z80, with `\n` as ENTER. */
  type(text: string): void {
    this.host.type(argument("text", text, checkText()));
  }

  /** Leaves the network and frees the station number. */
  close(): void {
    this.lifetime.end();
  }

  private notice(traffic: CardTraffic): void {
    if (!this.host.stopped && this.host.card.interrupt) this.runAfter(0);
    this.traffic.emit(traffic);
  }

  private runAfter(delayMs: number): void {
    this.cancelRun?.();
    this.cancelRun = this.lifetime.after(this.socket.clock, delayMs, () => this.run());
  }

  /** Catches up with the clock, and then works ahead of it by at most a frame. */
  private run(): void {
    const { host } = this;
    const elapsed = Math.round((this.socket.clock.nowMs() - this.startMs) * T_STATES_PER_MS);
    const now = Math.min(Math.max(elapsed, host.tStates - 2 * FRAME_T_STATES), host.tStates + MOST_OWED_T_STATES);
    this.startMs += (elapsed - now) / T_STATES_PER_MS;
    host.runTo(now);
    host.runUntilWaiting(now + FRAME_T_STATES);
    const { stopped } = host;
    if (!stopped) this.runAfter((FRAME_T_STATES - (now % FRAME_T_STATES)) / T_STATES_PER_MS);
    const printed = host.takePrinted();
    if (printed) this.printed.emit(printed);
    if (stopped) this.stopped.emit();
  }
}
