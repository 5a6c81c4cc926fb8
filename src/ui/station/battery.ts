import { sameBytes } from "../../base/bytes.ts";
import { TabMemory } from "../../browser/tab-memory.ts";
import { cmosBytes, putCmos } from "../../machine/whole-state.ts";
import type { StationSession } from "./session.ts";

/** Keeps the CMOS RAM of a station's Master through restarts, and with `resume` for as long as the tab. */
export class Battery {
  /** Numbers with commas between. Empty text leaves a Master as it comes. */
  private held: string | undefined;

  constructor(private readonly element: Element) {}

  charge(session: StationSession): void {
    if (session.machine?.model === "Master") this.hold(session, cmosBytes(session.machine.cpu).join());
  }

  flatten(session: StationSession): void {
    this.hold(session, "");
  }

  /** Gives whether that has changed a machine that is about to start. */
  supply(session: StationSession): boolean {
    const { machine, settings } = session;
    const held = this.held ?? (settings.resume && this.memoryFor(session).recall());
    if (!held || machine?.model !== "Master") return false;
    const usual = cmosBytes(machine.cpu);
    putCmos(machine.cpu, Uint8Array.from(held.split(","), Number));
    return !sameBytes(usual, cmosBytes(machine.cpu));
  }

  private hold(session: StationSession, text: string): void {
    this.held = text;
    if (session.settings.resume) this.memoryFor(session).keep(text);
  }

  private memoryFor({ settings }: StationSession): TabMemory {
    return new TabMemory("cmos", this.element, settings.room);
  }
}
