// Real-ROM machines with no screen, on a simulated clock. For Node only.

import { checkClockRate, type ClockRate } from "../board/line-clock.ts";
import type { ModelName } from "../board/address-decode.ts";
import type { StationEvent } from "../board/networked-board.ts";
import { CYCLES_PER_MS } from "../board/window.ts";
import {
  argument,
  duration,
  fileBytes,
  listOf,
  oneOf,
  onOrOff,
  optional,
  printable,
  satisfying,
  someOf,
  textOrFile,
} from "../base/check.ts";
import { Lifetime } from "../base/lifetime.ts";
import { checkStationNumber } from "../econet/address.ts";
import type { SimulatedClock } from "../base/simulated-clock.ts";
import { checkRoom, type Room } from "../wire/room.ts";
import { SimulatedNetwork } from "../wire/simulated-network.ts";
import { readInstalledRom, tokeniserInNode } from "./installed-roms.ts";
import type { Floppy } from "../machine/floppy.ts";
import { Machine, type MachineParts } from "../machine/machine.ts";
import { fitEconetFor, type FittedEconet } from "../jsbeeb/plug-in.ts";
import { loadRoms } from "../machine/roms.ts";
import { restoreMachine, romsFor, type SavedMachine } from "../machine/saved-machine.ts";
import { cursorRow, screenColumns, screenRows } from "../machine/screen-text.ts";
import { writeNetwork } from "../saved-network/file.ts";
import { takeNetwork } from "../saved-network/network.ts";
import { ownerOf, type Servers } from "../servers/servers.ts";
import { starterFiles } from "./starter-files.ts";
import { loadProgram, readProgram, tokenised } from "../machine/program.ts";
import { History } from "../monitor/history.ts";
import { textRows } from "../monitor/rows.ts";
import type { MemoryBusOptions } from "../wire/memory-wire.ts";
import { isTraffic } from "../wire/message.ts";

const SLICE_MS = 5;
const TRACE_LIMITS = { frames: 4000, bytes: 1 << 20 };
const ROWS_IN_ERROR = 12;

export interface SimulatedMachineOptions {
  model?: ModelName;
  station?: number;
  clock?: ClockRate;
  /** A network ROM to fit instead of the stock one. */
  rom?: Uint8Array;
  /** Adds a 6502 second processor. */
  tube?: boolean;
  /** Sideways ROMs to fit besides the stock ones. */
  extraRoms?: readonly Uint8Array[];
  /** The node that it is on; a new one unless given. */
  room?: Room;
}

const checkOptions = someOf<SimulatedMachineOptions>({
  model: oneOf("B", "Master"),
  station: checkStationNumber,
  clock: checkClockRate,
  rom: fileBytes,
  tube: onOrOff,
  extraRoms: listOf(fileBytes),
  room: checkRoom,
});

const checkServers = satisfying<Servers>("what startServers gave", (it) => !!ownerOf(it as Servers));

export class SimulatedEconet extends SimulatedNetwork {
  /** Those that are switched on, in the order in which they were. */
  private readonly machines = new Set<SimulatedMachine>();
  private readonly history = new History(TRACE_LIMITS);

  constructor(options?: MemoryBusOptions) {
    super(options);
    this.bus.carried.add((message) => isTraffic(message) && this.history.hear(message, this.clock.nowMs()));
    this.clock.scene = () => this.scene();
  }

  /** The monitor's rows for the latest traffic, oldest first. */
  trace(): string[] {
    return textRows(this.history.transactions());
  }

  /** Resolves with the machine at its BASIC prompt. */
  async addMachine(given: SimulatedMachineOptions = {}): Promise<SimulatedMachine> {
    const { model = "B", rom, tube, extraRoms = [], room, ...options } = argument("options", given, checkOptions);
    const roms = await loadRoms(model, readInstalledRom, { networkRom: rom, tube });
    const machine = new SimulatedMachine({ model, roms }, this.clock, room ?? (() => this.addRoom()), this.machines);
    try {
      for (const extra of extraRoms) machine.addRom(extra);
      await this.clock.finish(machine.switchOn(options));
      await this.clock.until(() => machine.atPrompt);
    } catch (error) {
      machine.lifetime.end();
      throw error;
    }
    await this.settle();
    return machine;
  }

  /** Runs to a quiet moment, and gives the machines that are on, their floppies and `servers` as one file. */
  async save(servers?: Servers): Promise<Uint8Array> {
    const owner = argument("servers", servers, optional(checkServers)) && ownerOf(servers!);
    const { delayMs, jitterMs } = this.bus.options;
    const machines = Array.from(this.machines, (machine) => ({ machine, econet: machine.econet }));
    const network = { clock: this.clock, transitMs: delayMs + jitterMs + 1, machines, servers: owner };
    return writeNetwork(await this.clock.finish(takeNetwork(network, new Lifetime())), starterFiles);
  }

  /** @internal Resolves with the machine restored and on the wire, but standing still until its `start`. */
  async addSavedMachine(saved: SavedMachine, floppies: (Floppy | null)[] = []): Promise<SimulatedMachine> {
    const { model, station, clock } = saved;
    const roms = await romsFor(saved, readInstalledRom);
    const machine = new SimulatedMachine({ model, roms }, this.clock, () => this.addRoom(), this.machines);
    try {
      for (const extra of saved.extraRoms) machine.addRom(extra);
      await Promise.all(floppies.map((floppy, drive) => machine.drives.insert(drive, floppy)));
      await this.clock.finish(machine.join({ station, clock }));
      await restoreMachine(machine, saved);
    } catch (error) {
      machine.lifetime.end();
      throw error;
    }
    return machine;
  }

  private scene(): string {
    const screens = Array.from(
      this.machines,
      (machine) => `Station ${machine.station}:\n${machine.screenText().trimEnd()}`,
    );
    const rows = this.trace().slice(-ROWS_IN_ERROR);
    return ["", ...screens, `The latest traffic:\n${rows.join("\n") || "none"}`].join("\n\n");
  }
}

/** The methods that wait run the network's clock as they do. To set several machines going at once, use `typist`. */
export class SimulatedMachine extends Machine {
  econet!: FittedEconet;
  room!: Room;
  readonly notices: string[] = [];
  private fault: string | null = null;

  /** A room that `place` makes is the machine's own, and leaves the network with it. */
  constructor(
    parts: MachineParts,
    private readonly clock: SimulatedClock,
    private readonly place: Room | (() => Room),
    private readonly switchedOn: Set<SimulatedMachine> = new Set(),
  ) {
    super(parts);
  }

  get station(): number {
    return this.econet.station;
  }

  async switchOn(options: Pick<SimulatedMachineOptions, "station" | "clock">): Promise<void> {
    await this.join(options);
    this.start();
  }

  /** @internal */
  async join(options: Pick<SimulatedMachineOptions, "station" | "clock">): Promise<void> {
    if (this.lifetime.ended) this.lifetime = new Lifetime();
    const { place, lifetime } = this;
    const room = typeof place === "function" ? place() : place;
    if (room !== place) lifetime.add(() => room.closeWhenEmpty());
    const onEvent = (event: StationEvent): void => this.hear(event);
    this.econet = await fitEconetFor(new Lifetime(lifetime), this.cpu, { ...options, room, onEvent });
    this.room = room;
    this.switchedOn.add(this);
    lifetime.add(() => this.switchedOn.delete(this));
  }

  /** @internal */
  start(): void {
    this.runSlice();
  }

  switchOff(): void {
    this.typist.cancel("the machine was switched off");
    this.lifetime.end("The machine was switched off");
  }

  /** Resolves once the machine has taken all of the text. */
  async type(text: string, limitMs?: number): Promise<void> {
    argument("limitMs", limitMs, optional(duration));
    return this.clock.finish(this.typist.type(text), limitMs);
  }

  /** Types one line, waits for the next prompt, and gives what is on the screen between the two. */
  async run(line: string, limitMs?: number): Promise<string> {
    await this.type(`${argument("line", line, printable)}\n`, limitMs);
    try {
      await this.clock.until(() => this.atPrompt || this.lifetime.ended, limitMs);
    } catch (cause) {
      throw new Error(`No prompt on station ${this.station} after ${line}${this.clock.scene()}`, { cause });
    }
    this.lifetime.signal.throwIfAborted();
    const rows = screenRows(this.cpu).slice(0, cursorRow(this.cpu));
    const echo = `>${line}`;
    const columns = screenColumns(this.cpu);
    const echoRow = rows.lastIndexOf(echo.slice(0, columns).trimEnd());
    const firstRow = echoRow < 0 ? 0 : echoRow + Math.floor(echo.length / columns) + 1;
    return rows.slice(firstRow).join("\n").trim();
  }

  /** Stops whatever is running, and puts a listing or a tokenised program in its place. */
  async loadProgram(program: string | Uint8Array): Promise<void> {
    const bytes = await tokenised(argument("program", program, textOrFile), tokeniserInNode);
    await this.clock.finish(loadProgram(this, bytes));
  }

  /** Resolves once RUN has been typed. */
  async runProgram(program: string | Uint8Array): Promise<void> {
    await this.loadProgram(program);
    await this.type("RUN\n");
  }

  /** The BASIC program in memory, tokenised. Null if there is none. */
  async readProgram(): Promise<Uint8Array | null> {
    return readProgram(this);
  }

  /** The screen as a PNG file. No time passes. */
  async screenPicture(): Promise<Uint8Array> {
    return (await import("./screen-picture.ts")).screenAsPng(this);
  }

  private runSlice(): void {
    if (this.fault) throw new Error(this.fault);
    this.lifetime.after(this.clock, SLICE_MS, () => this.runSlice());
    this.cpu.execute(SLICE_MS * CYCLES_PER_MS);
  }

  private hear(event: StationEvent): void {
    if (event.type === "error") this.fault = event.text;
    if (event.type === "notice") this.notices.push(event.text);
    if (event.type === "renumbered") this.pressBreak();
  }
}
