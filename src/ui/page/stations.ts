import { Listeners } from "../../base/listeners.ts";
import { openedUrl } from "../../browser/shared-url/opened-url.ts";
import { MAX_BESIDE, type Settings } from "../../browser/settings.ts";
import type { EconetStation } from "../station/econet-station.ts";
import { applyAttributes, applySwitches } from "./apply-settings.ts";
import { Logons } from "./logons.ts";
import { PageStation } from "./page-station.ts";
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
  readonly logons = new Logons();
  isVisiting = false;
  private lastUsed: PageStation | undefined;
  private machinesMade = 0;

  constructor(shared: Settings) {
    this.shared = { ...shared };
    this.watch.changed.add(() => this.changed.emit());
    const isOwn = (station: number): boolean => this.machines.some(({ element }) => element.station === station);
    this.watch.traffic.add((message) => this.logons.hear(message, isOwn));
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
    this.adopt(first, settings);
    for (const own of beside) this.adopt(document.createElement("econet-station"), own);
  }

  addBeside(): PageStation {
    const machine = this.adopt(document.createElement("econet-station"), {});
    this.record();
    return machine;
  }

  remove(machine: PageStation): void {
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
    for (const own of beside) this.adopt(document.createElement("econet-station"), own);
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
    element.id = `station-${++this.machinesMade}`;
    this.machines.push(machine);
    this.apply(machine);
    applySwitches(element, settings);
    this.added.emit(machine);
    element.addEventListener("econet-ready", () => this.logons.forget(element.station));
    machine.changed.add(() => this.machineChanged());
    machine.follow();
    return machine;
  }

  private apply({ element, settings }: PageStation): void {
    applyAttributes(element, { ...this.shared, ...settings });
  }

  private machineChanged(): void {
    const settled = this.machines.find(({ state, error }) => state === "running" || error?.name === "SeatTakenError");
    if (settled) this.watch.enter(settled.element.roomName);
    this.changed.emit();
  }

  private record(): void {
    if (!this.isVisiting) history.replaceState(history.state, "", addressOfSetUp(location.href, this.setUp));
    this.changed.emit();
  }
}
