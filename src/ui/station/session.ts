import { Lifetime } from "../../base/lifetime.ts";
import type { StationEvent } from "../../board/networked-board.ts";
import { openBoardWorker, type StartWorkerBoard } from "../../board/worker-client.ts";
import { AUTOMATIC_STATIONS, BROADCAST, FILE_SERVER_STATION, PRINT_SERVER_STATION } from "../../econet/address.ts";
import type { BootSource } from "../../machine/break-key.ts";
import { type Stroke, strokeAt, strokeFor } from "../../machine/keyboard.ts";
import { FAILED_BOOT_MS, type Machine } from "../../machine/machine.ts";
import { fitInterface, type FittedEconet } from "../../jsbeeb/interface.ts";
import type { RomSet } from "../../machine/roms.ts";
import type { SavedMachine } from "../../machine/saved-machine.ts";
import { randomNodeId } from "../../wire/names.ts";
import { keepDownloads, watchSlowDownloads } from "../../browser/download.ts";
import type { StationSettings } from "../../browser/settings.ts";
import { TabMemory } from "../../browser/tab-memory.ts";
import { whenNumberIsFree } from "./free-number.ts";
import { gamePads } from "./pad/connected.ts";
import { queueForNumber } from "./numbering.ts";
import type { Advice } from "./notices.ts";
import { loadExtraRoms, loadStationRoms } from "./station-roms.ts";
import { StationDrives } from "./station-drives.ts";
import { chargeForFrame } from "./real-time.ts";
import { Runner, type RunnerHost } from "./runner.ts";
import { Turns } from "./turns.ts";
import { askPassword } from "../hosted/ask-password.ts";
import { Services } from "../../browser/services.ts";

/** Both machines reach their prompt in about a second. */
const BOOT_MS = 15_000;

export interface SessionHost extends RunnerHost {
  element: Element;
  switches: { plugged: boolean; promiscuous: boolean; muted: boolean };
  /** Sideways ROMs that did not come from a setting. */
  ownRoms: Map<string, Uint8Array>;
  hear(event: StationEvent): void;
  advise(advice: Advice): void;
  discChanged(drive: number): void;
}

/** What a start begins from, if not from the settings alone. */
export interface Origin {
  /** A machine to carry on from. It brings its own model, ROMs and number, and nothing is booted or typed. */
  saved?: SavedMachine;
  node?: string;
  /** The machine has its number, and a saved one its floppies and servers, but it does not run until this resolves. */
  prepare(session: StationSession): Promise<void>;
  /** With this, a machine that does not reach its prompt has still started, and its user is told why. */
  ifStuck?: Advice;
}

/** One machine on the network, from switching on until its lifetime ends. */
export class StationSession {
  readonly services: Services;
  /** These four are there once the machine has its station number. */
  runner: Runner | undefined;
  turns: Turns | undefined;
  econet: FittedEconet | undefined;
  drives: StationDrives | undefined;
  node = randomNodeId();
  private origin: Origin | undefined;
  private readonly memory: TabMemory;
  private readonly boardLifetime: Lifetime;

  constructor(
    private readonly host: SessionHost,
    public settings: StationSettings,
    readonly lifetime: Lifetime,
  ) {
    this.boardLifetime = new Lifetime(lifetime);
    this.memory = new TabMemory("station", host.element, settings.room);
    lifetime.add(watchSlowDownloads((line) => host.view.showWaiting(line), host.element));
    this.services = new Services({
      settings: () => this.settings,
      station: () => this.econet?.station ?? this.settings.station ?? 0,
      notify: this.notify,
      askPassword,
      screen: { display: () => this.runner?.display, showWatchers: (text, now) => host.view.showWatchers(text, now) },
    });
    lifetime.add(() => this.services.release());
  }

  get machine(): Machine | undefined {
    return this.runner?.machine;
  }

  /** Resolves with the machine at its prompt, or carrying on, and the servers up. */
  async start(from: Origin | Promise<Origin | undefined> | undefined): Promise<void> {
    const turn = queueForNumber(this.settings.station !== undefined);
    const endTurn = this.lifetime.add(turn.end);
    this.followResetAfter();
    const origin = (this.origin = await from);
    const saved = origin?.saved;
    this.node = origin?.node ?? this.node;
    const [roms, extraRoms, startBoard] = await Promise.all([
      loadStationRoms(this.settings, saved),
      saved?.extraRoms ?? loadExtraRoms(this.settings, this.notify),
      this.services.enterRoom().then(() => openBoardWorker(this.services.room, this.boardLifetime, this.node)),
    ]);
    const { station } = this.settings;
    // A machine that wants a server's number gets the first chance at it.
    const wantsServerNumber = station === FILE_SERVER_STATION || station === PRINT_SERVER_STATION;
    const serving = wantsServerNumber ? null : this.services.hostServers();
    await turn.wait();
    const sideways = saved ? extraRoms : [...extraRoms, ...this.host.ownRoms.values()];
    const machine = await this.switchOn(roms, sideways, startBoard);
    endTurn();
    const surroundings = Promise.all([this.loadDiscs(), serving ?? this.services.hostServers()]);
    if (saved) await surroundings;
    await origin?.prepare(this);
    this.lifetime.signal.throwIfAborted();
    this.runner!.start(!saved);
    this.offerPad(machine);
    if (saved) return;
    await Promise.all([this.booted(machine), surroundings]);
    if (this.settings.autoboot) machine.pressBreak({ shift: true });
  }

  /** Follows the settings that can change without a restart. */
  update(settings: StationSettings): void {
    const before = this.settings;
    this.settings = settings;
    this.applySwitches();
    this.followResetAfter();
    if (!this.econet) return;
    if (settings.server !== before.server || settings.files !== before.files) void this.services.hostServers();
    (["disc", "secondDisc"] as const).forEach((name, number) => {
      if (settings[name] !== before[name])
        this.orSay(this.drives?.drive(number).then((drive) => drive.follow(settings[name])));
    });
    if (settings.program !== before.program) this.runProgram(Promise.resolve());
  }

  /** Types `autotype`, and then runs `program`. */
  runScripts(): void {
    const { machine, settings } = this;
    if (!machine || this.origin?.saved) return;
    const text = settings.autotype?.replaceAll("\\n", "\n");
    const typed = text ? this.type(text) : null;
    const busy = settings.autoboot || /[\r\n]$/.test(text ?? "");
    if (settings.program)
      this.runProgram(Promise.resolve(typed).then(() => busy && machine.waitFor(() => machine.atPrompt)));
  }

  /** Trouble becomes a notice. */
  type(text: string): Promise<void> {
    return this.orSay(this.machine?.typist.type(text));
  }

  strokeFor(key: string, code: string = ""): Stroke | null {
    return (this.settings.keys === "physical" && strokeAt(code, this.machine?.model === "Master")) || strokeFor(key);
  }

  applySwitches(): void {
    const { plugged, promiscuous } = this.host.switches;
    if (this.econet) Object.assign(this.econet, { plugged, promiscuous, clock: this.settings.clock });
  }

  /** For a start that failed because its number was taken. */
  whenNumberIsFree(lifetime: Lifetime, freed: () => void): void {
    const { station } = this.settings;
    if (station !== undefined) lifetime.add(whenNumberIsFree(this.services.room, station, freed));
  }

  private followResetAfter(): void {
    if (!this.settings.resetAfter) return;
    keepDownloads();
    this.orSay(import("./saved-network/reset-after.ts").then((module) => module.resetWhenLeftAlone(this, this.notify)));
  }

  /** The start fails only if `disc` cannot be downloaded. */
  private loadDiscs(): Promise<unknown> {
    const { disc, secondDisc } = this.settings;
    const first = this.drives?.restore(0, disc);
    return Promise.all([disc ? first : this.orSay(first), this.orSay(this.drives?.restore(1, secondDisc))]);
  }

  private runProgram(turn: Promise<unknown>): void {
    const { machine, turns } = this;
    const { program } = this.settings;
    if (!machine || !turns || !program) return;
    const run = async (): Promise<void> => (await import("./programs.ts")).runDownload(machine, program, turn);
    this.orSay(turns.take("typing", run));
  }

  private async switchOn(roms: RomSet, extraRoms: Uint8Array[], startBoard: StartWorkerBoard): Promise<Machine> {
    const { clock, station, join, meet } = this.settings;
    const { lifetime } = this;
    lifetime.signal.throwIfAborted();
    const saved = this.origin?.saved;
    const { model } = saved ?? this.settings;
    const runner = new Runner(this.host, () => this.settings, { model, roms }, lifetime);
    const { machine } = runner;
    try {
      for (const rom of extraRoms) machine.addRom(rom);
    } catch (error) {
      this.notify(`Some of the ${extraRoms.length} sideways ROMs were left out: ${(error as Error).message}.`);
    }
    const remembered = saved?.station ?? Number(this.memory.recall());
    const options = {
      clock,
      // A guest cannot know which numbers its host's network has free.
      station: join || meet ? undefined : station,
      preferred: station ?? (AUTOMATIC_STATIONS.includes(remembered) ? remembered : undefined),
      onEvent: (event: StationEvent) => this.hear(event),
    };
    const econet = await fitInterface(machine.cpu, options, this.boardLifetime, (request) =>
      startBoard(request, runner),
    );
    lifetime.signal.throwIfAborted();
    this.runner = runner;
    this.turns = new Turns(machine);
    this.econet = econet;
    this.drives = new StationDrives(this.host.element, {
      room: this.services.room,
      drives: machine.drives,
      lifetime,
      changed: this.host.discChanged,
      notify: this.notify,
    });
    machine.breakKey.booted.add((source) => this.orSay(this.watchBoot(machine, source)));
    this.applySwitches();
    this.noteNumber(econet.station);
    if (station && station !== econet.station && !saved)
      this.notify(`Station ${station} was taken, so this is ${econet.station}.`, "number");
    return machine;
  }

  /** The pad's code is fetched only for somebody who has a touch screen or a game pad. */
  private offerPad(machine: Machine): void {
    const { signal } = this.lifetime;
    let fitting: Promise<unknown> | undefined;
    const fit = (): unknown =>
      (fitting ??= this.orSay(import("./pad/index.ts").then(({ fitPad }) => fitPad(this, this.host.view, machine))));
    addEventListener("blur", () => machine.keyboard.releaseAll(true), { signal });
    addEventListener("gamepadconnected", fit, { signal });
    if (matchMedia("(any-pointer: coarse)").matches || gamePads().length > 0) fit();
  }

  private async booted(machine: Machine): Promise<void> {
    if (await machine.waitFor(() => machine.atPrompt, BOOT_MS)) return;
    if (this.origin?.ifStuck) return this.host.advise(this.origin.ifStuck);
    // A sideways ROM may have every right to take the machine over.
    if (machine.extraRoms.length > 0)
      return this.notify("The machine did not reach BASIC's prompt: a sideways ROM may not suit this model.");
    const { rom } = this.settings;
    throw new Error(`The machine did not reach its prompt${rom ? `: rom="${rom}" may not suit this model` : ""}.`);
  }

  private async watchBoot(machine: Machine, source: BootSource): Promise<void> {
    // Offers that BREAK has overtaken would only be in the way.
    this.host.view.notices.remove(({ action }) => !!action);
    if (source !== "network") return;
    await machine.waitFor(() => machine.atPrompt, FAILED_BOOT_MS);
    if (!machine.screenText().includes("User not known")) return;
    const { offerBootUser } = await import("./boot-offer.ts");
    await offerBootUser(this.services.room, machine, this.host.advise);
  }

  hear(event: StationEvent): void {
    if (event.type === "renumbered" || event.type === "moved") this.noteNumber(event.station);
    if (event.type === "renumbered") {
      this.machine?.pressBreak();
      this.notify(
        `Station ${event.previous} was taken, so this is now ${event.station}. It has had to press BREAK: OLD brings a program back.`,
        "number",
      );
    }
    if (this.lifetime.ended) return;
    if (event.type === "frame") chargeForFrame();
    if (event.type === "frame" && event.to !== BROADCAST) this.runner?.time.noteTalk();
    if (event.type === "line") this.host.view.showTrouble(event.trouble);
    this.host.hear(event);
  }

  private noteNumber(station: number): void {
    this.memory.keep(`${station}`);
    this.host.view.showStation(station);
  }

  private async orSay(work: Promise<unknown> | undefined): Promise<void> {
    await work?.catch(({ name, message }: Error) => name !== "AbortError" && this.notify(message));
  }

  private readonly notify = (text: string, topic?: string): void => {
    if (!this.lifetime.ended) this.host.advise({ text, topic });
  };
}
