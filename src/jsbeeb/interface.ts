// The 6502's side of the interface. It imports no board, so a page whose board is in a Worker fetches only that one.

import { argument } from "../base/check.ts";
import type { Lifetime } from "../base/lifetime.ts";
import type { BoardClient, BoardRequest } from "../board/board-client.ts";
import { checkClockRate, type ClockRate, DEFAULT_CLOCK_KHZ } from "../board/line-clock.ts";
import type { BoardEvent, StationEvent, Switches } from "../board/networked-board.ts";
import type { BoardSnapshot } from "../board/inspection.ts";
import { WindowBus } from "../board/window-bus.ts";
import { EMPTY_LOG } from "../board/window.ts";
import { BusAdapter } from "./bus-adapter.ts";
import { hasSecondProcessor } from "./core-differences.ts";
import { checkCore, type Core, Wrappers } from "./core.ts";
import { addMissingInterrupts } from "./missing-interrupts.ts";
import { Pacer } from "./pacer.ts";
import { StationNumber } from "./station-number.ts";

export interface InterfaceOptions {
  /** This number or none. Without it, the lowest free one from 101. */
  station?: number;
  /** A number to try before the automatic ones. */
  preferred?: number;
  clock?: ClockRate;
  /** Without this, errors and notices go to the console. */
  onEvent?(event: StationEvent): void;
}

/** An Econet interface that has been fitted to a machine. */
export interface FittedEconet extends Switches {
  readonly station: number;
  /** The core has been stopped, by its host or a breakpoint, and has not been set running again. */
  readonly paused: boolean;
  /** @internal */
  readonly pacer: Pacer;
  inspect(): Promise<BoardSnapshot>;
  /** Takes the interface out, and frees its station number and its Worker. */
  remove(): void;
}

const fitted = new WeakSet<Core>();

type StartBoard = (request: BoardRequest) => BoardClient | Promise<BoardClient>;

/** The interface is taken out when `lifetime` ends. It ends that itself if it is removed, or its board cannot join. */
export async function fitInterface(
  cpu: Core,
  options: InterfaceOptions,
  lifetime: Lifetime,
  startBoard: StartBoard,
): Promise<FittedEconet> {
  const { station, preferred, clock = DEFAULT_CLOCK_KHZ, onEvent = logEvent } = options;
  checkCore(cpu);
  if (fitted.has(cpu)) throw new Error("This machine already has an Econet interface");
  lifetime.signal.throwIfAborted();
  fitted.add(cpu);
  lifetime.add(() => fitted.delete(cpu));

  const model = cpu.model.isMaster ? "Master" : "B";
  let econet: Interface | undefined;
  const early: BoardEvent[] = [];
  const hear = (event: BoardEvent): void => {
    if (!econet) return void early.push(event);
    if (event.type === "attention") return econet.pacer.attend(event.roundTrips);
    if (event.type === "renumbered") econet.number.set(event.station);
    onEvent(event);
  };
  try {
    const board = await startBoard({ options: { model, station, preferred }, emit: hear, lifetime });
    const number = await lifetime.during(board.join());
    const switches = { clock, plugged: true, promiscuous: false };
    board.setSwitches(boardSwitches(cpu, switches));
    const firstWindow = await lifetime.during(board.exchange(EMPTY_LOG, 0));
    lifetime.signal.throwIfAborted();
    econet = new Interface(cpu, board, new WindowBus(firstWindow), switches, onEvent, lifetime);
    econet.number.set(number);
  } catch (error) {
    lifetime.end(error as Error);
    throw lifetime.signal.reason;
  }
  early.forEach(hear);
  return econet;
}

/**
 * The ROMs send a scout before they have finished setting up the Tube, and never look at its status. So a line faster
 * than the standard one would silently spoil what a second processor saves.
 */
function boardSwitches(cpu: Core, switches: Switches): Switches {
  const tooFast = hasSecondProcessor(cpu) && (switches.clock === "max" || switches.clock > DEFAULT_CLOCK_KHZ);
  return tooFast ? { ...switches, clock: DEFAULT_CLOCK_KHZ } : switches;
}

/** What the user should be told of an event, if anything. */
export function noticeOf(event: StationEvent): string | undefined {
  if (event.type === "renumbered") return `This is now Econet station ${event.station}: press BREAK.`;
  return "text" in event ? event.text : undefined;
}

export function logEvent(event: StationEvent): void {
  const text = noticeOf(event);
  if (text) console[event.type === "error" ? "error" : "warn"](text);
}

class Interface implements FittedEconet {
  readonly number: StationNumber;
  readonly pacer: Pacer;

  constructor(
    private readonly cpu: Core,
    private readonly board: BoardClient,
    bus: WindowBus,
    private switches: Switches,
    onEvent: (event: StationEvent) => void,
    private readonly lifetime: Lifetime,
  ) {
    const wrappers = new Wrappers(cpu);
    lifetime.add(() => wrappers.removeAll());
    lifetime.add(addMissingInterrupts(cpu, wrappers));
    const adapter = new BusAdapter(cpu, bus, cpu.model.isMaster ? "Master" : "B", wrappers);
    lifetime.add(() => adapter.remove());
    this.pacer = new Pacer(cpu, bus, adapter, board, wrappers, onEvent);
    lifetime.add(() => this.pacer.remove());
    this.number = new StationNumber(cpu, bus, onEvent);
    lifetime.add(() => this.number.remove());
    wrappers.wrap("reset", (inner) => (hard) => {
      inner(hard);
      this.pacer.waitFor(this.number.followCmos(board));
    });
  }

  get station(): number {
    return this.number.station;
  }

  get paused(): boolean {
    return this.pacer.paused;
  }

  get clock(): ClockRate {
    return this.switches.clock;
  }

  set clock(clock: ClockRate) {
    this.flip({ clock: argument("clock", clock, checkClockRate) });
  }

  get plugged(): boolean {
    return this.switches.plugged;
  }

  set plugged(plugged: boolean) {
    this.flip({ plugged });
  }

  get promiscuous(): boolean {
    return this.switches.promiscuous;
  }

  set promiscuous(promiscuous: boolean) {
    this.flip({ promiscuous });
  }

  async inspect(): Promise<BoardSnapshot> {
    this.lifetime.signal.throwIfAborted();
    this.pacer.flush();
    return this.lifetime.during(this.board.inspect());
  }

  remove(): void {
    this.lifetime.end("This Econet interface has been removed");
  }

  private flip(changes: Partial<Switches>): void {
    this.switches = { ...this.switches, ...changes };
    if (!this.lifetime.ended) this.board.setSwitches(boardSwitches(this.cpu, this.switches));
  }
}
