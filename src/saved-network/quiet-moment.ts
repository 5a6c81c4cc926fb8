// Brings some machines to a moment at which none of them is in an exchange, and no server owes one an answer.
//
// Each machine is held: it runs while its line is in use or it is writing to a floppy, and stops as soon as that is over,
// before it can begin anything new. So exchanges finish, even one whose scout finds it stopped. A request to a server is several exchanges
// with the ROM's own work between them, so a machine that has one open is let on in short steps until it is seen through.
// The machines stay held until the caller's lifetime ends, and they count no time meanwhile, so none of them times out.

import type { Clock } from "../base/clock.ts";
import type { Lifetime } from "../base/lifetime.ts";
import { CYCLES_PER_MS } from "../board/window.ts";
import type { FittedEconet } from "../jsbeeb/interface.ts";
import type { Brake } from "../jsbeeb/pacer.ts";
import type { Machine } from "../machine/machine.ts";
import type { OwnerApi } from "../servers/owner-api.ts";

/** After the line goes idle: enough for the ROM to finish its NMI, and too few for it to begin another exchange. */
const SETTLE_CYCLES = 500;
const STEP_CYCLES = 5 * CYCLES_PER_MS;
/** A request that takes more has been given up by its station, as after ESCAPE. */
const MAX_STEPS = 300;
const [BUSY_8271, BUSY_1770] = [0x80, 0x01];
const POLL_MS = 4;
/** Where the servers cannot be asked, a machine whose line has rested for this long has nothing open. */
const LONG_REST_CYCLES = 250 * CYCLES_PER_MS;
/** Stations that are not held may never leave ours alone. After this, ours need only be between two exchanges. */
const WAIT_FOR_STILLNESS_MS = 500;
/** Longer than the longest frame takes at a slow clock. After this, the moment is whatever it is. */
const GIVE_UP_MS = 10_000;

export interface NetworkMachine {
  machine: Machine;
  econet: FittedEconet;
}

export type NetworkServers = Pick<OwnerApi, "openRequests" | "saveFileServer" | "printouts">;

export interface RunningNetwork {
  machines: readonly NetworkMachine[];
  clock: Clock;
  /** The longest that a message is on its way. */
  transitMs: number;
  /** Left out if they are somebody else's, or there are none. */
  servers?: NetworkServers;
}

export class Hold implements Brake {
  private holders = 0;
  private frozen = false;
  /** The scheduler's epoch at which a step ends. */
  private stepEnds = 0;

  /** Callers that overlap share one. */
  static on({ machine, econet }: NetworkMachine, lifetime: Lifetime): Hold {
    const { pacer } = econet;
    const hold = pacer.brake instanceof Hold ? pacer.brake : new Hold(machine, econet);
    if (hold.holders++ === 0) pacer.setBrake(hold);
    lifetime.add(() => --hold.holders === 0 && pacer.setBrake(null));
    return hold;
  }

  private constructor(
    readonly machine: Machine,
    readonly econet: FittedEconet,
  ) {}

  get epoch(): number {
    return this.machine.cpu.scheduler.epoch;
  }

  /** It is standing between two exchanges. */
  get atRest(): boolean {
    return this.econet.pacer.restedCycles >= SETTLE_CYCLES && this.epoch >= this.stepEnds && !this.isWriting;
  }

  /** A floppy's image cannot hold half a sector. */
  private get isWriting(): boolean {
    const { cpu, drives } = this.machine;
    const { internalStatus = 0, _statusRegister = 0 } = cpu.fdc;
    const isBusy = (internalStatus & BUSY_8271) !== 0 || (_statusRegister & BUSY_1770) !== 0;
    return isBusy && drives.floppies.some((floppy) => floppy?.surface.isDirty);
  }

  /** There is nothing to wait for. */
  get stopped(): boolean {
    return this.atRest || this.frozen || this.machine.lifetime.ended;
  }

  allowance(usual: number): number {
    if (this.frozen) return 0;
    const { restedCycles, lineInUse } = this.econet.pacer;
    if (!lineInUse && !this.isWriting) return Math.max(SETTLE_CYCLES - restedCycles, this.stepEnds - this.epoch);
    this.stepEnds = 0;
    return usual;
  }

  /** Lets it run for a short while, or to the end of its next exchange. */
  step(): void {
    if (this.frozen) return;
    this.stepEnds = this.epoch + STEP_CYCLES;
    this.econet.pacer.setBrake(this);
  }

  /** It no longer runs even for the network, whose stations are told that it is not listening. */
  freeze(lifetime: Lifetime): void {
    const set = (frozen: boolean): void => this.econet.pacer.setRefusing((this.frozen = frozen));
    set(true);
    lifetime.add(() => set(false));
  }
}

/** Resolves at the quiet moment, or after `GIVE_UP_MS`. Some machines may then not be `atRest`. */
export async function quietMoment(
  { machines, clock, transitMs, servers }: RunningNetwork,
  lifetime: Lifetime,
): Promise<Hold[]> {
  const holds = machines.map((machine) => Hold.on(machine, lifetime));
  const beganMs = clock.nowMs();
  const allStopped = (): boolean => holds.every(({ stopped }) => stopped);
  const epochs = (): string => holds.map(({ epoch }) => epoch).join();
  let steps = 0;
  /** Where the machines were when all last seemed quiet. A broadcast may still have been on its way. */
  let seemedQuietAt: string | null = null;
  while (clock.nowMs() - beganMs < GIVE_UP_MS) {
    await lifetime.sleep(clock, seemedQuietAt === null ? POLL_MS : transitMs);
    lifetime.signal.throwIfAborted();
    if (!allStopped()) continue;
    const open = steps < MAX_STEPS ? await lifetime.during(servers?.openRequests()) : [];
    if (!allStopped()) continue;
    const owed = holds.filter(
      ({ econet }) => open?.includes(econet.station) ?? econet.pacer.restedCycles < LONG_REST_CYCLES,
    );
    const isRestless = clock.nowMs() - beganMs > WAIT_FOR_STILLNESS_MS;
    if (owed.length > 0) {
      steps++;
      seemedQuietAt = null;
      for (const hold of owed) hold.step();
    } else if (seemedQuietAt === epochs() || (seemedQuietAt !== null && isRestless)) {
      break;
    } else {
      seemedQuietAt = epochs();
    }
  }
  return holds;
}

/** Stops the machines at a quiet moment, until the lifetime ends. */
export async function pauseNetwork(network: RunningNetwork, lifetime: Lifetime): Promise<void> {
  for (const hold of await quietMoment(network, lifetime)) hold.freeze(lifetime);
}
