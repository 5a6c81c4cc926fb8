import type { Cancel } from "../../base/clock.ts";
import type { StationEvent } from "../../board/networked-board.ts";
import { linkWorkerBoard } from "../../board/worker-link.ts";
import { BROADCAST, FILE_SERVER_STATION, isStationNumber, PRINT_SERVER_STATION } from "../../econet/address.ts";
import type { BootSource } from "../../machine/break-key.ts";
import { Display, PICTURE } from "../../machine/display.ts";
import { type Stroke, strokeAt, strokeFor } from "../../machine/keyboard.ts";
import { FAILED_BOOT_MS, Machine } from "../../machine/machine.ts";
import { fitInterface, type FittedEconet } from "../../jsbeeb/interface.ts";
import type { RomSet } from "../../machine/roms.ts";
import { Sound } from "../../machine/sound.ts";
import { watchSlowDownloads } from "../../browser/download.ts";
import type { StationSettings } from "../../browser/settings.ts";
import { TabMemory } from "../../browser/tab-memory.ts";
import { followDevicePixels } from "./canvas-size.ts";
import { whenNumberIsFree } from "./free-number.ts";
import { queueForNumber } from "./numbering.ts";
import type { Advice } from "./notices.ts";
import { loadExtraRoms, loadStationRoms } from "./station-roms.ts";
import { StationDrives } from "./station-drives.ts";
import { chargeForFrame, RealTime, TICK_MS } from "./real-time.ts";
import { h } from "../dom.ts";
import { askPassword } from "../hosted/ask-password.ts";
import { Services } from "../../browser/services.ts";
import type { Speaker } from "./speaker.ts";
import type { StationView } from "./view.ts";

/** Both machines reach their prompt in about a second. */
const BOOT_MS = 15_000;
/** Long enough for both fields of a picture to be drawn, wherever the beam is. */
const PICTURE_MS = 80;
const TICKS_PER_TEXT_UPDATE = 40;

export interface SessionHost {
  element: Element;
  view: StationView;
  speaker: Speaker;
  switches: { plugged: boolean; promiscuous: boolean; muted: boolean };
  /** Sideways ROMs that did not come from a setting. */
  ownRoms: readonly Uint8Array[];
  hear(event: StationEvent): void;
  advise(advice: Advice): void;
  discChanged(drive: number): void;
}

/** One machine on the network, from switching on to switching off. */
export class Session {
  readonly services: Services;
  machine: Machine | undefined;
  econet: FittedEconet | undefined;
  drives: StationDrives | undefined;
  private readonly memory: TabMemory;
  private readonly time = new RealTime();
  private readonly stopped = new AbortController();
  private display: Display | undefined;
  private ticks = 0;

  constructor(
    private readonly host: SessionHost,
    public settings: StationSettings,
  ) {
    this.memory = new TabMemory("station", host.element, settings.room);
    this.stopped.signal.addEventListener(
      "abort",
      watchSlowDownloads((line) => host.view.showWaiting(line), host.element),
    );
    this.services = new Services({
      settings: () => this.settings,
      station: () => this.econet?.station ?? this.settings.station ?? 0,
      notify: this.notify,
      askPassword,
      screen: { display: () => this.display, showWatchers: (text, now) => host.view.showWatchers(text, now) },
    });
  }

  /** Resolves with the machine at its prompt and the servers up. */
  async start(): Promise<void> {
    const turn = queueForNumber(this.settings.station !== undefined);
    try {
      const [roms, extraRoms] = await Promise.all([
        loadStationRoms(this.settings),
        loadExtraRoms(this.settings, this.notify),
        this.services.enterRoom(),
      ]);
      const { station } = this.settings;
      // A machine that wants a server's number gets the first chance at it.
      const wantsServerNumber = station === FILE_SERVER_STATION || station === PRINT_SERVER_STATION;
      const serving = wantsServerNumber ? null : this.services.hostServers();
      await turn.wait();
      const machine = await this.switchOn(roms, [...extraRoms, ...this.host.ownRoms]);
      turn.end();
      await Promise.all([
        this.booted(machine, extraRoms.length + this.host.ownRoms.length > 0),
        this.loadDiscs(),
        serving ?? this.services.hostServers(),
      ]);
      if (this.settings.autoboot) machine.pressBreak({ shift: true });
    } finally {
      turn.end();
    }
  }

  /** Follows the settings that can change without a restart. */
  update(settings: StationSettings): void {
    const before = this.settings;
    this.settings = settings;
    this.applySwitches();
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
    if (!machine) return;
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

  /** The screen at its own size, whatever the element's, as a PNG file. */
  async screenPicture(): Promise<Blob> {
    const { machine, display } = this;
    if (!machine || !display) throw new Error("The station has no picture yet");
    const { width, height } = PICTURE;
    display.drawNext();
    await machine.waitFor(() => false, PICTURE_MS);
    const canvas = h("canvas", { width, height });
    canvas.getContext("2d")!.putImageData(new ImageData(display.picture, width), 0, 0);
    return new Promise((resolve, reject) =>
      canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error("The browser made no picture")))),
    );
  }

  strokeFor(key: string, code: string = ""): Stroke | null {
    return (this.settings.keys === "physical" && strokeAt(code)) || strokeFor(key);
  }

  applySwitches(): void {
    const { plugged, promiscuous } = this.host.switches;
    if (this.econet) Object.assign(this.econet, { plugged, promiscuous, clock: this.settings.clock });
  }

  /** For a start that failed because its number was taken. */
  whenNumberIsFree(freed: () => void): Cancel | undefined {
    const { station } = this.settings;
    return station === undefined ? undefined : whenNumberIsFree(this.services.room, station, freed);
  }

  stop(): void {
    this.stopped.abort(new DOMException("The station was stopped", "AbortError"));
    this.machine?.typist.cancel("the station was stopped");
    this.econet?.remove();
    this.services.release();
  }

  /** The start fails only if `disc` cannot be downloaded. */
  private loadDiscs(): Promise<unknown> {
    const { disc, secondDisc } = this.settings;
    const first = this.drives?.restore(0, disc);
    return Promise.all([disc ? first : this.orSay(first), this.orSay(this.drives?.restore(1, secondDisc))]);
  }

  private runProgram(turn: Promise<unknown>): void {
    const {
      machine,
      settings: { program },
    } = this;
    if (machine && program)
      this.orSay(import("./programs.ts").then(({ runDownload }) => runDownload(machine, program, turn)));
  }

  private async switchOn(roms: RomSet, extraRoms: Uint8Array[]): Promise<Machine> {
    const { model, clock, station, join } = this.settings;
    const { view, speaker } = this.host;
    this.stopped.signal.throwIfAborted();
    const display = new Display(model === "Master", view.openPicture());
    const sound: Sound = new Sound((samples) => speaker.play(samples, sound.soundchipFreq));
    const machine = new Machine({ model, roms, video: display.video, soundChip: sound });
    try {
      for (const rom of extraRoms) machine.addRom(rom);
    } catch (error) {
      this.notify(`Some of the ${extraRoms.length} sideways ROMs were left out: ${(error as Error).message}.`);
    }
    const remembered = Number(this.memory.recall());
    const ticker = { periodMs: TICK_MS, tick: () => this.tick(machine, display, sound) };
    const options = {
      clock,
      // A guest cannot know which numbers its host's network has free.
      station: join ? undefined : station,
      preferred: station ?? (isStationNumber(remembered) ? remembered : undefined),
      onEvent: (event: StationEvent) => this.hear(event),
    };
    const econet = await fitInterface(machine.cpu, options, (board, emit) =>
      linkWorkerBoard(this.services.room, board, emit, ticker),
    );
    if (this.stopped.signal.aborted) econet.remove();
    this.stopped.signal.throwIfAborted();
    this.machine = machine;
    this.econet = econet;
    this.display = display;
    display.fitCanvas();
    this.stopped.signal.addEventListener(
      "abort",
      followDevicePixels(view.canvas, () => display.fitCanvas()),
    );
    this.drives = new StationDrives(this.host.element, {
      room: this.services.room,
      drives: machine.drives,
      signal: this.stopped.signal,
      changed: this.host.discChanged,
      notify: this.notify,
    });
    machine.breakKey.booted.add((source) => this.orSay(this.watchBoot(machine, source)));
    this.applySwitches();
    this.noteNumber(econet.station);
    if (station && station !== econet.station)
      this.notify(`Station ${station} was taken, so this is ${econet.station}.`, "number");
    return machine;
  }

  private tick(machine: Machine, display: Display, sound: Sound): void {
    const { view, speaker, switches } = this.host;
    const { time, settings } = this;
    if (!this.machine) return;
    display.drawEvery(view.visible ? time.fieldsPerPicture : Infinity);
    sound.audible = speaker.ready && !switches.muted && settings.speed === 1;
    time.tick(machine.cpu, settings.speed);
    sound.catchUp();
    if (++this.ticks % TICKS_PER_TEXT_UPDATE === 0) view.showText(machine.screenText());
  }

  private async booted(machine: Machine, hasExtraRoms: boolean): Promise<void> {
    if (await machine.waitFor(() => machine.atPrompt, BOOT_MS)) return;
    // A sideways ROM may have every right to take the machine over.
    if (hasExtraRoms)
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

  private hear(event: StationEvent): void {
    if (event.type === "renumbered" || event.type === "moved") this.noteNumber(event.station);
    if (event.type === "renumbered") {
      this.machine?.pressBreak();
      this.notify(
        `Station ${event.previous} was taken, so this is now ${event.station}. It has had to press BREAK: OLD brings a program back.`,
        "number",
      );
    }
    if (this.stopped.signal.aborted) return;
    if (event.type === "frame") chargeForFrame();
    if (event.type === "frame" && event.to !== BROADCAST) this.time.noteTalk();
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
    if (!this.stopped.signal.aborted) this.host.advise({ text, topic });
  };
}
