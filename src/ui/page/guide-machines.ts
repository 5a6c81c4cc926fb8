// The machines that the guide types at, brought from whatever state a visitor has left them in.

import { sameBytes } from "../../base/bytes.ts";
import { isMeeting } from "../../browser/rooms.ts";
import { FILE_SERVER_STATION } from "../../econet/address.ts";
import { BOOT_USER } from "../../fileserver/starter/boot.ts";
import { GuideDriver, Refusal } from "./guide-driver.ts";
import { isMicro } from "./room-watch.ts";
import type { PageStation } from "./page-station.ts";
import type { PageStations } from "./stations.ts";

export const GUEST = "GUEST";
export const LOG_ON = `*I AM ${GUEST}`;
/** On a Model B, a disc's catalogue overwrites the file server's number. */
const LOG_ON_AFRESH = `*I AM 0.${FILE_SERVER_STATION} ${GUEST}`;
/** It changes nothing, and works only for a station that is logged on. */
const TRY_LOGON = "*INFO $";
/** The file server can do nothing about these, so they say nothing about a logon. */
export const LINE_FAULTS = /No clock|Line jammed/i;
const JUST_SWITCHED_ON = /^[^>]*(Econet Station|ANFS)[^>]*>$/;

export interface Partner {
  /** Its number, as a command takes it. */
  name: string;
  place: string;
}

/** Resolves if the visitor agrees, and otherwise rejects. */
export type Ask = (question: string, yes: string, no: string) => Promise<void>;

export class GuideMachines {
  /** The machines whose logon this step found, and did not make. */
  readonly kept = new Set<PageStation>();
  /** How the guide left each machine. While that holds, there is nothing to check. */
  private readonly left = new WeakMap<PageStation, string>();
  private readonly ownPrograms = new WeakMap<PageStation, Uint8Array>();
  /** Those that are known to be in their user's own directory. */
  private readonly atHome = new WeakSet<PageStation>();
  private readonly prepared = new Set<PageStation>();
  /** Whether the logons that are found may be replaced. */
  private asGuest = false;

  constructor(
    private readonly page: PageStations,
    private readonly ask: Ask,
  ) {}

  /** Runs one step, and notes how it leaves the machines. */
  async play(step: (machines: GuideMachines) => Promise<string>, asGuest: boolean): Promise<string> {
    this.asGuest = asGuest;
    this.kept.clear();
    this.prepared.clear();
    const outcome = await step(this);
    for (const machine of this.prepared) this.left.set(machine, this.stateOf(machine));
    return outcome;
  }

  /** The page's first machine, at the prompt and logged on. */
  first(): Promise<GuideDriver> {
    return this.prepare(this.page.machines[0]);
  }

  /** The machine beside it, which is added if need be. */
  second(): Promise<GuideDriver> {
    return this.prepare(this.page.machines[1] ?? this.page.addBeside());
  }

  /** Asks, before anything is typed, if any of the first `count` machines holds a program of the visitor's. */
  async mayReplacePrograms(count: number): Promise<void> {
    const holders = [];
    for (const machine of this.page.machines.slice(0, count)) {
      const program = await machine.readProgram();
      if (program && !sameBytes(program, this.ownPrograms.get(machine) ?? [])) holders.push(machine.element.station);
    }
    if (holders.length === 0) return;
    const whose = holders.length === 1 ? "the program in station" : "the programs in stations";
    await this.ask(`This step replaces ${whose} ${holders.join(" and ")}.`, "Replace", "Keep my program");
  }

  /** The program that is now in this machine is the guide's own. */
  async noteProgram({ machine }: GuideDriver): Promise<void> {
    const program = await machine.readProgram();
    if (program) this.ownPrograms.set(machine, program);
  }

  async goHome(driver: GuideDriver): Promise<void> {
    if (!this.atHome.has(driver.machine)) await driver.run("*DIR");
    this.atHome.add(driver.machine);
  }

  userAt({ station }: GuideDriver): string {
    return this.page.logons.userAt(station) ?? GUEST;
  }

  /** Whether other computers refuse this page's *NOTIFY. */
  get amongStrangers(): boolean {
    return isMeeting(this.page.watch.name ?? "");
  }

  /** The partner, unless it is on this page. A person at another computer comes first, and another tab last. */
  elsewhere(): Partner | undefined {
    const { machines, watch } = this.page;
    const others = watch
      .stations()
      .filter((other) => isMicro(other) && !machines.some(({ element }) => element.station === other.address));
    const other = others.find(({ remote }) => remote) ?? (machines.length > 1 ? undefined : others[0]);
    return other && { name: other.seat, place: other.remote ? "on another computer" : "in another tab" };
  }

  private stateOf({ starts, element }: PageStation): string {
    return [starts, element.station, this.page.watch.fileServer?.tenancy, element.screenText()].join();
  }

  private async prepare(machine: PageStation): Promise<GuideDriver> {
    machine.element.switchOn();
    machine.follow();
    await machine.element.ready;
    const driver = new GuideDriver(machine);
    const isAsLeft = this.left.get(machine) === this.stateOf(machine);
    const heard = this.page.logons.userAt(driver.station);
    // SHIFT+BREAK's logon is not one that the visitor chose.
    const user = this.asGuest || heard === BOOT_USER ? undefined : heard;
    const isNew = !user && JUST_SWITCHED_ON.test(driver.screen) && driver.knowsFileServer;
    this.left.delete(machine);
    if (!isAsLeft) this.atHome.delete(machine);
    this.prepared.add(machine);
    await driver.reachPrompt(() =>
      this.ask(`${machine.name} does not stop for ESCAPE, so the guide must press BREAK.`, "Press BREAK", "Leave it"),
    );
    if (!isAsLeft && !isNew) await driver.run("*NET");
    if (user && (isAsLeft || (await isLoggedOn(driver)))) {
      this.kept.add(machine);
    } else {
      await driver.run(isNew ? LOG_ON : LOG_ON_AFRESH);
      this.atHome.add(machine);
    }
    return driver;
  }
}

async function isLoggedOn(driver: GuideDriver): Promise<boolean> {
  try {
    await driver.run(TRY_LOGON, /^\$ /);
    return true;
  } catch (error) {
    if (error instanceof Refusal && !LINE_FAULTS.test(error.answer)) return false;
    throw error;
  }
}
