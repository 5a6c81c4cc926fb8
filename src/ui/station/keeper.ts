// Starts a station from a machine that was kept, and has each of its machines kept in turn. This is loaded only for
// `resume` and for the full page. The file server is never wound back: where the two might not agree, the machine
// gives up its open files instead.

import { fromBase64 } from "../../base/bytes.ts";
import { messageOf } from "../../base/text.ts";
import {
  arrival,
  forgetMachine,
  type KeptMachine,
  keptMachines,
  keptThrough,
  type PageNote,
  storeMachine,
} from "../../browser/kept-machines.ts";
import { markWhileInUse } from "../../browser/own-work.ts";
import { kindOfRoom } from "../../browser/rooms.ts";
import type { StationSettings } from "../../browser/settings.ts";
import { nameInPage } from "../../browser/tab-memory.ts";
import { decodeMachine, restoreMachine, type SavedMachine } from "../../machine/saved-machine.ts";
import { type Kept, resumedNode } from "../../wire/resumed-node.ts";
import { Battery } from "./battery.ts";
import { type Label, Recorder } from "./recorder.ts";
import type { Origin, SessionHost, StationSession } from "./session.ts";

const INTERRUPTED =
  "This machine was stopped while it was using the file server. So that nothing is written twice, " +
  "its open files have been closed and ESCAPE has been pressed. It may take half a minute to give up.";
const LOGGED_OFF = "This machine is back, but it has been logged off and its open files have been closed.";

interface Resumption {
  from: KeptMachine;
  kept: Kept;
}

/** What is needed of a `Power`. */
interface KeptStation {
  readonly host: SessionHost;
  readonly state: string;
  readonly session: StationSession | undefined;
  keeper: Keeper | undefined;
  restart(reason: string): void;
  switchOn(): void;
}

export function keeperOf(power: KeptStation): Keeper {
  return (power.keeper ??= new Keeper(power));
}

export class Keeper {
  /** What the latest start carries on from. */
  resumed: Resumption | undefined;
  /** Only the full page has one. Its machines are kept whatever `resume` says, and when they are restarted too. */
  private describe: (() => PageNote) | undefined;
  private wanted: KeptMachine | undefined;
  private hasRun = false;
  private failure = "";
  private recorder: Recorder | undefined;
  private readonly battery: Battery;

  constructor(private readonly power: KeptStation) {
    this.battery = new Battery(power.host.element);
  }

  /** The page's first station may be running by now. */
  servePage(describe: () => PageNote): void {
    this.describe = describe;
    const { state, session } = this.power;
    if (state === "running" && !this.recorder) this.started(session!);
  }

  /** The machine that is there now is kept in its turn. */
  bringBack(kept: KeptMachine): void {
    this.wanted = kept;
    this.switchOffAndOn();
  }

  switchOffAndOn(): void {
    this.power.restart("The station was switched off");
    this.power.switchOn();
  }

  async originFor(settings: StationSettings): Promise<Origin | undefined> {
    if (isExhibit(settings)) return undefined;
    const resumed = (this.resumed = this.wanted ? { from: this.wanted, kept: "nothing" } : this.leftHere(settings));
    this.wanted = undefined;
    const saved =
      resumed &&
      (await savedIn(resumed.from).catch((error: unknown) => {
        this.giveUp(resumed.from, error);
      }));
    if (!saved) return this.coldStart();
    const prepare = (session: StationSession): Promise<void> =>
      this.carryOn(session, saved, resumed).catch((error: unknown) => {
        if (session.lifetime.ended) return;
        this.giveUp(resumed.from, error);
        this.switchOffAndOn();
      });
    return { saved, node: resumedNode(resumed.from.node, resumed.kept), prepare };
  }

  started(session: StationSession): void {
    const { element, advise } = this.power.host;
    const { from, kept } = this.resumed ?? {};
    if (from) forgetMachine(from);
    // The page has been visited afresh, so these are no longer the ones to come back to.
    if (!this.hasRun) for (const earlier of this.keptHere()) storeMachine({ ...earlier, occasion: "aside" });
    this.hasRun = true;
    const before = from && { used: from.used, dealings: kept === "nothing" ? "none" : from.dealings };
    this.recorder = new Recorder(session, { element, before, label: () => this.label(session) });
    // The full page has a button for this.
    const action = { label: "Switch off and on", run: () => this.switchOffAndOn() };
    if (from?.used && !from.page) advise({ text: "This machine has carried on from before.", action });
  }

  stopping(): void {
    this.recorder?.keep("aside");
    this.recorder = this.resumed = undefined;
  }

  private leftHere(settings: StationSettings): Resumption | undefined {
    const from = settings.resume && !this.hasRun && this.keptHere().at(0);
    const kept = from && from.hardware === hardwareOf(settings) && keptThrough(from, arrival());
    return kept ? { from, kept } : undefined;
  }

  private keptHere(): KeptMachine[] {
    const name = `${nameInPage(this.power.host.element)}`;
    return keptMachines().filter(({ address, element }) => address === location.href && element === name);
  }

  private label(session: StationSession): Label | undefined {
    const { element, ownRoms } = this.power.host;
    const { settings } = session;
    if (isExhibit(settings) || !(settings.resume || this.describe)) return undefined;
    this.battery.charge(session);
    return {
      address: location.href,
      element: `${nameInPage(element)}`,
      hardware: hardwareOf(settings),
      ownRoms: [...ownRoms.keys()],
      page: this.describe?.(),
    };
  }

  private async carryOn(session: StationSession, saved: SavedMachine, { from, kept }: Resumption): Promise<void> {
    const { advise, ownRoms } = this.power.host;
    const { machine, econet, services, settings, lifetime } = session;
    await lifetime.during(restoreMachine(machine!, saved));
    ownRoms.clear();
    from.ownRoms.forEach((name, index, { length }) => ownRoms.set(name, saved.extraRoms.at(index - length)!));
    // It holds its user's work before any key is pressed, and links must keep away from that.
    if (from.used && kindOfRoom(settings.room) !== "scratch")
      lifetime.add(markWhileInUse(settings.join ? services.room : settings.room, true));
    if (econet!.station !== saved.station)
      return session.hear({ type: "renumbered", station: econet!.station, previous: saved.station });
    if (from.dealings === "unsure") {
      machine!.pressEscape();
      advise({ text: INTERRUPTED });
    }
    if (from.dealings !== "none" && kept === "nothing") advise({ text: LOGGED_OFF });
  }

  private coldStart(): Origin {
    const origin: Origin = {
      prepare: async (session) => {
        if (this.failure) this.power.host.advise({ text: this.failure });
        this.failure = "";
        const reset = (): void => {
          this.switchOffAndOn();
          this.battery.flatten(session);
        };
        if (!this.battery.supply(session)) return;
        const text = "This Master has kept what was set with *CONFIGURE, and did not reach BASIC's prompt.";
        origin.ifStuck = { text, action: { label: "Reset its settings", run: reset } };
      },
    };
    return origin;
  }

  private giveUp(kept: KeptMachine, error: unknown): void {
    forgetMachine(kept);
    this.resumed = undefined;
    this.hasRun = true;
    this.failure = `The machine could not carry on where it was, so it has started afresh. ${messageOf(error)}.`;
  }
}

/** Every visitor finds it as the first did. */
export function isExhibit({ snapshot, resetAfter, meet }: StationSettings): boolean {
  return !!snapshot || !!resetAfter || !!meet;
}

async function savedIn({ machine }: KeptMachine): Promise<SavedMachine> {
  if (!machine) throw new Error("The browser had no room to keep it");
  return decodeMachine(fromBase64(machine));
}

/** A page's author may have changed these since. */
function hardwareOf({ model, tube, rom, extraRoms, station }: StationSettings): string {
  return JSON.stringify([model, tube, rom, extraRoms, station]);
}
