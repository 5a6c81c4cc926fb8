import { Listeners } from "../../base/listeners.ts";
import { listOf, passed, text } from "../../base/check.ts";
import { type KeptMachine, type PageNote } from "../../browser/kept-machines.ts";
import { acts } from "../../browser/shared-url/judge.ts";
import type { OwnFrame } from "../../board/networked-board.ts";
import { openedUrl } from "../../browser/shared-url/opened-url.ts";
import { MAX_BESIDE, type SettingName, type Settings, SETTINGS, settingsWhere } from "../../browser/settings.ts";
import type { EconetStation } from "../station/econet-station.ts";
import { applyAttributes, applySwitches } from "./apply-settings.ts";
import { Logons } from "./logons.ts";
import { MODEL_NAMES, PageStation } from "./page-station.ts";
import { RoomWatch } from "./room-watch.ts";
import { addressOfSetUp, type SetUp, stationsOf } from "./set-up.ts";

/** A setting given as null goes back to its default. */
export type Changes = Record<string, string | null>;

/** The stations on this page. Every change of set-up passes through here, so the address bar keeps up. */
export class PageStations {
  readonly machines: PageStation[] = [];
  readonly shared: Settings;
  readonly watch = new RoomWatch();
  /** The set-up, a machine's state or the room's roster has changed. */
  readonly changed = new Listeners();
  /** The listener must put the machine's element in the document, unless it is there already. */
  readonly added = new Listeners<PageStation>();
  readonly removed = new Listeners<PageStation>();
  /** What its own machines send and are sent. */
  readonly frames = new Listeners<OwnFrame>();
  readonly logons = new Logons();
  isVisiting = false;
  private readonly idsOfRemoved: string[] = [];
  private lastUsed: PageStation | undefined;
  /** These two are as they were when the page opened. */
  private readonly doubted = openedUrl.placement !== "trusted" || openedUrl.doubted.some(acts);
  private resumes = false;

  constructor(shared: Settings) {
    this.shared = { ...shared };
    this.watch.changed.add(() => this.changed.emit());
    const isOwn = (station: number): boolean => this.machines.some(({ element }) => element.station === station);
    this.frames.add((message) => this.logons.hear(message, isOwn));
    openedUrl.changed.add(() => this.update(this.machines));
  }

  /** The machine that typing goes to. */
  get current(): PageStation {
    return this.machines.find((machine) => machine === this.lastUsed) ?? this.machines[0];
  }

  set current(machine: PageStation) {
    this.lastUsed = machine;
  }

  get setUp(): SetUp {
    return { shared: this.shared, machines: this.machines.map(({ settings }) => settings) };
  }

  get full(): boolean {
    return this.machines.length > MAX_BESIDE;
  }

  /** Takes over the station that the page opened with, and adds those that its address asks for. */
  open(first: EconetStation, [settings, ...beside]: Settings[]): void {
    // A station's number and floppies go by its id, which must outlast the removal of those before it.
    const ids = passed(listOf(text()), history.state?.stations) ?? [];
    this.resumes = first.hasAttribute("resume");
    this.adopt(first, settings);
    beside.forEach((own, index) => this.adopt(newStation(ids[index + 1] ?? idOf(index + 2)), own));
  }

  addBeside(): PageStation {
    const machine = this.adopt(newStation(this.freeId()), {});
    this.record();
    return machine;
  }

  remove(machine: PageStation): void {
    machine.power.leavePage();
    this.idsOfRemoved.push(machine.element.id);
    this.machines.splice(this.machines.indexOf(machine), 1);
    machine.lifetime.end();
    this.removed.emit(machine);
    this.record();
  }

  /** Puts a saved network in place of the page's own. The address stays as it was, as the way back. */
  visit({ shared, machines: [first, ...beside] }: SetUp): void {
    const inPlaceOf = (old: Settings, wanted: Settings): Changes => ({
      ...Object.fromEntries(Object.keys(old).map((name) => [name, null])),
      ...wanted,
    });
    this.isVisiting = true;
    for (const machine of this.machines.slice(1)) this.remove(machine);
    this.change(inPlaceOf(this.shared, shared));
    this.change(inPlaceOf(this.machines[0].settings, first), this.machines[0]);
    for (const own of beside) this.adopt(newStation(this.freeId()), own);
  }

  hasPlaceFor(kept: KeptMachine): boolean {
    return !this.full || !!this.stationOf(kept);
  }

  /** Puts a machine back in its station with its own settings, but on the network that the page is on now. */
  bringBack(kept: KeptMachine): void {
    const { settings, doubted } = kept.page!;
    const machine = this.stationOf(kept) ?? this.adopt(newStation(kept.element), {});
    const differing = settingsWhere(({ scope, starts }) => scope === "station" && !starts).filter(
      (name) => settings[name] !== machine.settings[name],
    );
    // The visitor would be taken to have chosen a stranger's file.
    const textOf = (name: SettingName): string | null =>
      doubted && SETTINGS[name].risk !== "none" ? null : (settings[name] ?? null);
    machine.keeper.bringBack(kept);
    this.change(Object.fromEntries(differing.map((name) => [name, textOf(name)])), machine);
  }

  /** Changes one machine's settings, or with none named, those that they share. */
  change(changes: Changes, machine?: PageStation): void {
    const settings = machine?.settings ?? this.shared;
    for (const [name, value] of Object.entries(changes)) {
      if (value === null) delete settings[name];
      else settings[name] = value;
    }
    if (machine) applySwitches(machine.element, settings, Object.keys(changes));
    openedUrl.follow(stationsOf(this.setUp), changes);
    this.update(machine ? [machine] : this.machines);
    this.record();
  }

  private update(machines: PageStation[]): void {
    for (const machine of machines) {
      this.apply(machine);
      machine.follow();
    }
  }

  private adopt(element: EconetStation, settings: Settings): PageStation {
    const machine = new PageStation(element, { ...settings });
    this.machines.push(machine);
    this.apply(machine);
    applySwitches(element, settings);
    this.added.emit(machine);
    const resetLogon = (): void => {
      const { from, kept } = machine.keeper.resumed ?? {};
      this.logons.reset(element.station, kept === "nothing" ? null : from?.page?.user);
    };
    element.addEventListener("econet-ready", resetLogon);
    resetLogon();
    machine.keeper.servePage(() => this.noteOn(machine));
    element.addEventListener("econet-frame", (event) => this.frames.emit((event as CustomEvent<OwnFrame>).detail));
    machine.changed.add(() => this.machineChanged());
    machine.follow();
    return machine;
  }

  private freeId(): string {
    const taken = [...this.machines.map(({ element }) => element.id), ...this.idsOfRemoved];
    let number = 1;
    while (taken.includes(idOf(number))) number++;
    return idOf(number);
  }

  private stationOf(kept: KeptMachine): PageStation | undefined {
    return this.machines.find(({ element }) => element.id === kept.element);
  }

  private noteOn({ element: { station }, power, applied }: PageStation): PageNote {
    return {
      settings: applied,
      name: `Station ${station} (${MODEL_NAMES[power.session!.machine!.model]})`,
      user: this.logons.userAt(station) ?? null,
      doubted: this.doubted,
    };
  }

  private apply(machine: PageStation): void {
    applyAttributes(machine.element, { ...this.shared, ...machine.settings }, this.resumes);
    machine.applied = { ...machine.settings };
  }

  private machineChanged(): void {
    const settled = this.machines.find(({ state, error }) => state === "running" || error?.name === "SeatTakenError");
    if (settled) this.watch.enter(settled.element.roomName);
    this.changed.emit();
  }

  private record(): void {
    const stations = this.machines.map(({ element }) => element.id);
    if (!this.isVisiting)
      history.replaceState({ ...history.state, stations }, "", addressOfSetUp(location.href, this.setUp));
    this.changed.emit();
  }
}

function idOf(number: number): string {
  return `station-${number}`;
}

function newStation(id: string): EconetStation {
  return Object.assign(document.createElement("econet-station"), { id });
}
