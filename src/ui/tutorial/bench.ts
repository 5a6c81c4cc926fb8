// The two machines and the monitor that the tutorial's listings run on.

import { steadyClock } from "../../browser/page-room.ts";
import { BroadcastWire } from "../../wire/broadcast-wire.ts";
import { Room } from "../../wire/room.ts";
import { h } from "../dom.ts";
import type { EconetStation } from "../station/econet-station.ts";
import { runScript } from "./run-script.ts";

const MACHINES = [
  { station: "101", model: "B", caption: "Station 101, a Model B" },
  { station: "102", model: "Master", caption: "Station 102, a Master 128" },
];

export class Bench {
  readonly element = h("aside", { class: "bench", "aria-label": "Live machines" });
  private readonly stations = new Map<string, EconetStation>();
  private scriptRoom: Room | undefined;
  private step: string | undefined;
  private latest = Promise.resolve();

  constructor() {
    const screens = this.element.appendChild(h("div", { class: "screens" }));
    for (const { station, model, caption } of MACHINES) {
      const machine = h("econet-station", { id: `station-${station}`, station, model, scratch: true });
      this.stations.set(station, machine);
      screens.append(h("figure", {}, machine, h("figcaption", {}, caption)));
    }
    const open = matchMedia("(min-width: 60rem)").matches;
    this.element.append(
      h("details", { open }, h("summary", {}, "Monitor"), h("econet-monitor", { for: "station-101" })),
    );
  }

  /** `places` are station numbers, or "script". Listings start in the order that they were asked for. */
  run(source: string, places: string[], step: string): Promise<void> {
    const started = this.latest.then(() => this.start(source, places, step));
    this.latest = started.catch(() => {});
    return started;
  }

  private async start(source: string, places: string[], step: string): Promise<void> {
    await Promise.all([...this.stations.values()].map(({ ready }) => ready));
    if (step !== (this.step ?? step)) this.clear();
    this.step = step;
    this.stations.get(places[0])?.scrollIntoView({ block: "nearest", inline: "nearest" });
    await Promise.all(places.map((place) => this.stations.get(place)?.runProgram(source) ?? this.startScript(source)));
  }

  /** A receive block outlives its program, and would take the next step's packets. */
  private clear(): void {
    this.scriptRoom?.close();
    for (const station of this.stations.values()) station.pressBreak({ ctrl: true });
  }

  private startScript(source: string): Promise<void> {
    this.scriptRoom?.close();
    this.scriptRoom = new Room(new BroadcastWire(this.stations.get("101")!.roomName), { clock: steadyClock });
    return runScript(source, this.scriptRoom);
  }
}
