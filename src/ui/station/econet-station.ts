import { argument, fileBytes, printable, text, textOrFile } from "../../base/check.ts";
import type { StationEvent } from "../../board/networked-board.ts";
import type { BoardSnapshot } from "../../board/inspection.ts";
import type { Drive } from "../../browser/floppies/drive.ts";
import type { BreakModifiers } from "../../machine/break-key.ts";
import {
  type AttributeName,
  ATTRIBUTES,
  camelCase,
  isOn,
  readSettings,
  roomNamedBy,
  SETTINGS,
  type StationSettings,
} from "../../browser/settings.ts";
import { keyNamed } from "../../machine/key-names.ts";
import type { Machine } from "../../machine/machine.ts";
import { takeDrops } from "../controls.ts";
import { takeEarlyProperties } from "../dom.ts";
import { restyle } from "../theme.ts";
import { KeyInput } from "./key-input.ts";
import type { Advice } from "./notices.ts";
import { Power } from "./power.ts";
import type { StationSession } from "./session.ts";
import {
  addSettingProperties,
  setSetting,
  type SettingAttributes,
  type SettingProperties,
} from "./setting-properties.ts";
import { Speaker } from "./speaker.ts";
import { StationView } from "./view.ts";

type Heard = Exclude<StationEvent, { text: string }>;
type Details = { [Event in Heard as Event["type"]]: Omit<Event, "type"> } & {
  ready: { station: number };
  disc: { drive: number };
  notice: { message: string };
  error: { message: string; error: Error };
};
export type StationEvents = { [Name in keyof Details as `econet-${Name}`]: CustomEvent<Details[Name]> };

/** A BBC Micro on an Econet. */
export class EconetStation extends (HTMLElement as new () => HTMLElement & SettingProperties) {
  static readonly observedAttributes = ATTRIBUTES;
  readonly #switches = { plugged: true, promiscuous: false, muted: false };
  readonly #speaker = new Speaker();
  readonly #input = new KeyInput({
    machine: () => this.#session?.machine,
    strokeFor: (key, code) => this.#session?.strokeFor(key, code),
    paste: (text) => void this.#session?.type(text),
  });
  readonly #ownRoms = new Map<string, Uint8Array>();
  readonly #view: StationView = new StationView(this, this.#input, {
    switchOn: () => this.switchOn(),
    seen: () => this.#power.startSoon(),
  });
  readonly #power: Power = new Power({
    element: this,
    view: this.#view,
    speaker: this.#speaker,
    switches: this.#switches,
    ownRoms: this.#ownRoms,
    readSettings: () => this.#readSettings(),
    hear: (event) => this.#hear(event),
    advise: (advice) => this.#advise(advice),
    discChanged: (drive) => this.#emit("disc", { drive }),
    started: () => this.#emit("ready", { station: this.station }),
    stopped: () => this.#input.unlatch(),
    failed: (error) => this.#fail(error),
  });

  constructor() {
    super();
    for (const type of ["click", "keydown"]) this.addEventListener(type, () => this.#speaker.wake(), true);
    takeDrops(this, (dropped) => this.#takeFiles(dropped.map(({ file }) => file)));
  }

  /** At the BASIC prompt with the network filing system selected. Each restart brings a new promise. */
  get ready(): Promise<void> {
    return this.#power.ready;
  }

  /** The number that it holds; 0 until it has one. */
  get station(): number {
    return this.#session?.econet?.station ?? 0;
  }

  set station(station: SettingAttributes["station"]) {
    setSetting(this, "station", station);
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
    this.#power.switchOn();
  }

  async type(text: string): Promise<void> {
    const keys = argument("text", text, printable);
    this.#power.wake();
    await this.#power.use(({ turns }) => running(turns).type(keys));
  }

  screenText(): string {
    return this.#session?.machine?.screenText() ?? "\n".repeat(24);
  }

  peek(address: number, length: number): Uint8Array {
    return running(this.#session?.machine).peek(address, length);
  }

  poke(address: number, bytes: ArrayLike<number>): void {
    running(this.#session?.machine).poke(address, bytes);
  }

  /** Holds a key of the BBC's keyboard until `keyUp`, or until the window loses the focus. */
  keyDown(key: string): void {
    this.#holdKey("keyDown", keyNamed(key));
  }

  keyUp(key: string): void {
    this.#holdKey("keyUp", keyNamed(key));
  }

  pressBreak(modifiers?: BreakModifiers): void {
    this.#session?.machine?.pressBreak(modifiers);
  }

  pressEscape(): void {
    this.#session?.machine?.pressEscape();
  }

  /** A plain image is in the drive, or has been refused, before this returns. A packed one takes until it resolves. */
  insertDisc(name: string, bytes: Uint8Array, drive: number = 0): Promise<void> {
    return running(this.#session?.drives).insert(
      drive,
      argument("name", name, text()),
      argument("bytes", bytes, fileBytes),
    );
  }

  drive(number: number = 0): Promise<Drive> {
    return this.#power.use(({ drives }) => running(drives).drive(number));
  }

  /** The names of the ROMs that `addRom` has fitted. */
  get addedRoms(): string[] {
    return [...this.#ownRoms.keys()];
  }

  /** Fits a sideways ROM, which the machine finds at its next CTRL+BREAK. It stays through restarts. */
  async addRom(name: string, bytes: Uint8Array): Promise<void> {
    argument("name", name, text());
    const file = argument("bytes", bytes, fileBytes);
    await this.#power.use(async ({ machine, lifetime }) => {
      const { romIn } = await import("./sideways-roms.ts");
      try {
        if (this.#ownRoms.has(name)) throw new Error("one of that name is fitted already");
        const rom = await lifetime.during(romIn(name, file, (text) => this.#advise({ text })));
        running(machine).addRom(rom);
        this.#ownRoms.set(name, rom);
      } catch (cause) {
        throw new Error(`"${name}" cannot be fitted: ${(cause as Error).message}`, { cause });
      }
    });
  }

  /** Takes out the ROMs that `addRom` has fitted, and restarts. */
  removeRoms(): void {
    this.#power.restart("The station was restarted, to take its ROMs out");
    this.#ownRoms.clear();
  }

  /** Stops whatever is running, and runs a listing or a tokenised program in its place. */
  runProgram(program: string | Uint8Array): Promise<void> {
    return this.#giveProgram("runListing", program);
  }

  /** As `runProgram`, but it leaves the machine at its prompt. */
  loadProgram(program: string | Uint8Array): Promise<void> {
    return this.#giveProgram("loadListing", program);
  }

  /** The BASIC program in memory, tokenised. Null if there is none. */
  readProgram(): Promise<Uint8Array | null> {
    return this.#inTurn("prompt", async (machine) => (await import("./programs.ts")).readProgram(machine));
  }

  /** The screen as a PNG file. */
  async screenPicture(): Promise<Blob> {
    const runner = running(this.#session?.runner);
    return this.#inTurn("prompt", () => runner.screenPicture());
  }

  /** This page's machines on its network, their floppies and their servers, as one file. */
  saveNetwork(): Promise<Uint8Array> {
    this.#power.wake();
    return this.#power.use(async ({ services, lifetime }) =>
      (await import("./saved-network/running.ts")).saveNetwork(services.room, lifetime),
    );
  }

  invite(): Promise<string> {
    return this.#power.use(({ services }) => services.invite());
  }

  async inspect(): Promise<BoardSnapshot> {
    return running(this.#session?.econet).inspect();
  }

  override focus(): void {
    if (this.#view.poster.offersButton) this.#view.poster.focus();
    else this.#input.take();
  }

  connectedCallback(): void {
    this.#view.watchViewport(true);
    takeEarlyProperties(this, [...Object.keys(this.#switches), ...ATTRIBUTES.map(camelCase)]);
    this.#power.enterPage();
  }

  adoptedCallback(): void {
    restyle(this);
  }

  disconnectedCallback(): void {
    this.#view.watchViewport(false);
    // An element that is only being moved is back by then, and keeps running.
    queueMicrotask(() => this.isConnected || this.#power.leavePage());
  }

  attributeChangedCallback(name: AttributeName, before: string | null, after: string | null): void {
    if (before === after) return;
    if (name === "controls") return this.#view.showControls(isOn(after));
    const { state } = this.#power;
    if (state === "due") return this.#power.startSoon();
    if (name === "start" && state !== "failed") return;
    try {
      if (state === "running" && SETTINGS[name].live) {
        this.#view.notices.remove(({ topic }) => topic === "settings");
        return this.#session?.update(this.#readSettings());
      }
    } catch (error) {
      return this.#view.notices.show({ text: (error as Error).message, topic: "settings" });
    }
    this.#power.restart(`The station was restarted, because its ${name} was changed`);
  }

  get #session(): StationSession | undefined {
    return this.#power.session;
  }

  #readSettings(): StationSettings {
    return readSettings((name) => this.getAttribute(name));
  }

  async #giveProgram(how: "runListing" | "loadListing", given: string | Uint8Array): Promise<void> {
    const program = argument("program", given, textOrFile);
    this.#power.wake();
    await this.#inTurn("prompt", async (machine) => (await import("./programs.ts"))[how](machine, program));
  }

  #holdKey(how: "keyDown" | "keyUp", key: string): void {
    if (how === "keyDown") this.#power.wake();
    // A machine that has stopped holds no keys.
    this.#inTurn("typing", (machine) => machine[how](key)).catch(() => {});
  }

  #inTurn<Result>(after: "typing" | "prompt", work: (machine: Machine) => Result | Promise<Result>): Promise<Result> {
    return this.#power.use(({ turns, machine }) => running(turns).take(after, () => work(running(machine))));
  }

  #takeFiles(files: File[]): void {
    this.#power.wake();
    const started = this.ready.catch(() => {});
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
    if (advice.text) this.#emit("notice", { message: advice.text });
  };

  #fail(error: Error): void {
    this.#view.showError(error.message);
    this.#emit("error", { error, message: error.message });
  }

  #emit(name: string, detail: object): void {
    this.dispatchEvent(new CustomEvent(`econet-${name}`, { detail, bubbles: true, composed: true }));
  }
}

addSettingProperties(EconetStation.prototype);

function running<Part>(part: Part | undefined): Part {
  if (part === undefined) throw new Error("The station is not running: wait for its `ready` promise");
  return part;
}

export function defineStation(): void {
  if (!customElements.get("econet-station")) customElements.define("econet-station", EconetStation);
}

declare global {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- Only an interface can be added to.
  interface GlobalEventHandlersEventMap extends StationEvents {}
  interface HTMLElementTagNameMap {
    "econet-station": EconetStation;
  }
}
