import type { Cancel } from "../../base/clock.ts";
import type { StationEvent } from "../../board/networked-board.ts";
import type { BoardSnapshot } from "../../board/inspection.ts";
import type { Drive } from "../../browser/floppies/drive.ts";
import type { BreakModifiers } from "../../machine/break-key.ts";
import type { Machine } from "../../machine/machine.ts";
import {
  type AttributeName,
  ATTRIBUTES,
  isOn,
  readSettings,
  roomNamedBy,
  SETTINGS,
  type StationSettings,
} from "../../browser/settings.ts";
import { takeDrops } from "../controls.ts";
import { KeyInput } from "./key-input.ts";
import type { Advice } from "./notices.ts";
import type { Session } from "./session.ts";
import { Speaker } from "./speaker.ts";
import type { StationDrives } from "./station-drives.ts";
import { StationView } from "./view.ts";

let emulator: Promise<typeof import("./session.ts")> | undefined;

/** Stations share the promise, and so start in page order, which separate imports would not keep. */
function loadEmulator(): Promise<typeof import("./session.ts")> {
  return (emulator ??= import("./session.ts").catch((cause: Error) => {
    emulator = undefined;
    throw new Error(`The emulator could not be loaded, so reload the page. ${cause.message}`, { cause });
  }));
}

/** One start's outcome. A later start settles an earlier one that is still open. */
class Start {
  readonly ready: Promise<void>;
  state: "due" | "starting" | "running" | "failed" = "due";
  resolve!: (outcome?: Promise<void>) => void;
  reject!: (error: Error) => void;

  constructor() {
    this.ready = new Promise((resolve, reject) => Object.assign(this, { resolve, reject }));
    // The element shows the reason, so a page need not look at this promise.
    this.ready.catch(() => {});
  }
}

/** A BBC Micro on an Econet. */
export class EconetStation extends HTMLElement {
  static readonly observedAttributes = ATTRIBUTES;
  readonly #switches = { plugged: true, promiscuous: false, muted: false };
  readonly #speaker = new Speaker();
  readonly #input = new KeyInput({
    machine: () => this.#session?.machine,
    strokeFor: (key, code) => this.#session?.strokeFor(key, code),
    paste: (text) => void this.#session?.type(text),
  });
  readonly #ownRoms = new Map<string, Uint8Array>();
  readonly #view = new StationView(this, this.#input, {
    switchOn: () => this.switchOn(),
    seen: () => this.#startSoon(),
  });
  /** Once it has been switched on, `start` has no more to say. */
  #wanted = false;
  #stopWaitingForNumber: Cancel | undefined;
  #start = new Start();
  #session: Session | undefined;

  constructor() {
    super();
    for (const type of ["click", "keydown"]) this.addEventListener(type, () => this.#speaker.wake(), true);
    takeDrops(this, (dropped) => this.#takeFiles(dropped.map(({ file }) => file)));
  }

  /** At the BASIC prompt with the network filing system selected. Each restart brings a new promise. */
  get ready(): Promise<void> {
    return this.#start.ready;
  }

  /** The number that it holds; 0 until it has one. */
  get station(): number {
    return this.#session?.econet?.station ?? 0;
  }

  /** The room that its frames are in. For a guest of another computer that is a private one. */
  get roomName(): string {
    return this.#session?.services.room ?? roomNamedBy(this);
  }

  /** Emulated milliseconds since it was switched on. */
  get emulatedMs(): number {
    return this.#session?.machine?.emulatedMs ?? 0;
  }

  get plugged(): boolean {
    return this.#switches.plugged;
  }

  set plugged(plugged: boolean) {
    this.#switches.plugged = !!plugged;
    this.#session?.applySwitches();
  }

  get promiscuous(): boolean {
    return this.#switches.promiscuous;
  }

  set promiscuous(promiscuous: boolean) {
    this.#switches.promiscuous = !!promiscuous;
    this.#session?.applySwitches();
  }

  get muted(): boolean {
    return this.#switches.muted;
  }

  set muted(muted: boolean) {
    this.#switches.muted = !!muted;
    this.#view.bar?.showSound();
  }

  /** Starts a machine that is waiting for a click or to be seen, or that has failed. */
  switchOn(): void {
    this.#wanted = true;
    if (this.#start.state === "failed") this.#stop();
    if (this.#start.state === "due") this.#view.poster.show("starting");
    this.#startSoon();
  }

  async type(text: string): Promise<void> {
    await this.#whenOn();
    await this.#machine.typist.type(`${text}`);
  }

  screenText(): string {
    return this.#session?.machine?.screenText() ?? "\n".repeat(24);
  }

  peek(address: number, length: number): Uint8Array {
    return this.#machine.peek(address, length);
  }

  poke(address: number, bytes: ArrayLike<number>): void {
    this.#machine.poke(address, bytes);
  }

  pressBreak(modifiers?: BreakModifiers): void {
    this.#session?.machine?.pressBreak(modifiers);
  }

  pressEscape(): void {
    this.#session?.machine?.pressEscape();
  }

  /** A plain image is in the drive, or has been refused, before this returns. A packed one takes until it resolves. */
  insertDisc(name: string, bytes: Uint8Array, drive: number = 0): Promise<void> {
    return this.#drives.insert(drive, name, bytes);
  }

  async drive(number: number = 0): Promise<Drive> {
    await this.ready;
    return this.#drives.drive(number);
  }

  /** The names of the ROMs that `addRom` has fitted. */
  get addedRoms(): string[] {
    return [...this.#ownRoms.keys()];
  }

  /** Fits a sideways ROM, which the machine finds at its next CTRL+BREAK. It stays through restarts. */
  async addRom(name: string, bytes: Uint8Array): Promise<void> {
    const [{ romIn }] = await Promise.all([import("./sideways-roms.ts"), this.ready]);
    try {
      if (this.#ownRoms.has(name)) throw new Error("one of that name is fitted already");
      const rom = await romIn(name, new Uint8Array(bytes), (text) => this.#advise({ text }));
      this.#machine.addRom(rom);
      this.#ownRoms.set(name, rom);
    } catch (cause) {
      throw new Error(`"${name}" cannot be fitted: ${(cause as Error).message}`, { cause });
    }
  }

  /** Takes out the ROMs that `addRom` has fitted, and restarts. */
  removeRoms(): void {
    this.#ownRoms.clear();
    this.#stop();
    this.#startSoon();
  }

  /** Stops whatever is running, and runs a listing or a tokenised program in its place. */
  async runProgram(program: string | Uint8Array): Promise<void> {
    const [{ runListing }] = await Promise.all([import("./programs.ts"), this.#whenOn()]);
    await runListing(this.#machine, program);
  }

  /** As `runProgram`, but it leaves the machine at its prompt. */
  async loadProgram(program: string | Uint8Array): Promise<void> {
    const [{ loadListing }] = await Promise.all([import("./programs.ts"), this.#whenOn()]);
    await loadListing(this.#machine, program);
  }

  /** The BASIC program in memory, tokenised. Null if there is none. */
  async readProgram(): Promise<Uint8Array | null> {
    const [{ readProgram }] = await Promise.all([import("./programs.ts"), this.ready]);
    return readProgram(this.#machine);
  }

  /** The screen as a PNG file. */
  async screenPicture(): Promise<Blob> {
    if (!this.#session) throw notRunning();
    return this.#session.screenPicture();
  }

  async invite(): Promise<string> {
    await this.ready;
    if (!this.#session) throw notRunning();
    return this.#session.services.invite();
  }

  async inspect(): Promise<BoardSnapshot> {
    if (!this.#session?.econet) throw notRunning();
    return this.#session.econet.inspect();
  }

  override focus(): void {
    if (this.#view.poster.offersButton) this.#view.poster.focus();
    else this.#input.take();
  }

  connectedCallback(): void {
    this.#view.watchViewport(true);
    // A page may have set these before the element was defined.
    for (const name of Object.keys(this.#switches)) {
      const early = Object.getOwnPropertyDescriptor(this, name);
      if (early && Reflect.deleteProperty(this, name)) Reflect.set(this, name, early.value);
    }
    this.#startSoon();
  }

  disconnectedCallback(): void {
    this.#view.watchViewport(false);
    // An element that is only being moved is back by then, and keeps running.
    queueMicrotask(() => this.isConnected || this.#stop());
  }

  attributeChangedCallback(name: AttributeName, before: string | null, after: string | null): void {
    if (before === after) return;
    if (name === "controls") return this.#view.showControls(isOn(after));
    if (this.#start.state === "due") return this.#startSoon();
    if (name === "start" && this.#start.state !== "failed") return;
    try {
      if (this.#start.state === "running" && SETTINGS[name].live) {
        this.#view.notices.remove(({ topic }) => topic === "settings");
        return this.#session?.update(this.#readSettings());
      }
    } catch (error) {
      return this.#view.notices.show({ text: (error as Error).message, topic: "settings" });
    }
    this.#stop();
    this.#startSoon();
  }

  get #machine(): Machine {
    if (!this.#session?.machine) throw notRunning();
    return this.#session.machine;
  }

  get #drives(): StationDrives {
    if (!this.#session?.drives) throw notRunning();
    return this.#session.drives;
  }

  #readSettings(): StationSettings {
    return readSettings((name) => this.getAttribute(name));
  }

  #whenOn(): Promise<void> {
    if (!this.#wanted && this.#start.state === "due") this.switchOn();
    return this.ready;
  }

  #stop(): void {
    const previous = this.#start;
    if (previous.state === "due") return;
    this.#session?.stop();
    this.#stopWaitingForNumber?.();
    this.#session = this.#stopWaitingForNumber = undefined;
    this.#input.unlatch();
    this.#start = new Start();
    previous.resolve(this.#start.ready);
  }

  /** After whatever else the page is setting. */
  #startSoon(): void {
    queueMicrotask(() => this.isConnected && this.#start.state === "due" && void this.#run(this.#start));
  }

  async #run(start: Start): Promise<void> {
    this.#view.clear();
    try {
      const settings = this.#readSettings();
      this.#wanted ||= settings.start === "load" || (settings.start === "visible" && !!this.#view.inViewport);
      this.#view.poster.show(this.#wanted ? "starting" : "off", settings.model);
      if (!this.#wanted) return;
      start.state = "starting";
      const { Session } = await loadEmulator();
      if (start !== this.#start) return;
      const host = {
        element: this,
        view: this.#view,
        speaker: this.#speaker,
        switches: this.#switches,
        ownRoms: [...this.#ownRoms.values()],
        advise: this.#advise,
        discChanged: (drive: number) => this.#emit("disc", { drive }),
      };
      const session = new Session({ ...host, hear: (event) => this.#hear(event) }, settings);
      this.#session = session;
      await session.start();
      if (start !== this.#start) return;
      start.state = "running";
      start.resolve();
      session.runScripts();
      this.#emit("ready", { station: this.station });
    } catch (error) {
      if (start !== this.#start) return;
      start.state = "failed";
      if ((error as Error).name === "SeatTakenError")
        this.#stopWaitingForNumber = this.#session?.whenNumberIsFree(() => this.switchOn());
      this.#session?.stop();
      this.#session = undefined;
      start.reject(error as Error);
      this.#view.poster.show("failed");
      this.#fail(error as Error);
    }
  }

  #takeFiles(files: File[]): void {
    const started = this.#whenOn().catch(() => {});
    this.focus();
    void Promise.all([import("./own-files.ts"), this.#session?.drives ?? started]).then(([{ takeDroppedFiles }]) =>
      takeDroppedFiles(this, files, this.#advise),
    );
  }

  #hear(event: StationEvent): void {
    const { type, ...detail } = event;
    if (event.type === "error") return this.#fail(new Error(event.text));
    if (event.type !== "notice") return this.#emit(type, detail);
    this.#advise(event);
  }

  readonly #advise = (advice: Advice): void => {
    this.#view.notices.show(advice);
    this.#emit("notice", { message: advice.text });
  };

  #fail(error: Error): void {
    this.#view.showError(error.message);
    this.#emit("error", { error, message: error.message });
  }

  #emit(name: string, detail: object): void {
    this.dispatchEvent(new CustomEvent(`econet-${name}`, { detail, bubbles: true, composed: true }));
  }
}

function notRunning(): Error {
  return new Error("The station is not running: wait for its `ready` promise");
}

export function defineStation(): void {
  if (!customElements.get("econet-station")) customElements.define("econet-station", EconetStation);
}

declare global {
  interface HTMLElementTagNameMap {
    "econet-station": EconetStation;
  }
}
