import { type Amounts, firstToGiveWay, type Visitor } from "../base/fair-shares.ts";
import { Listeners } from "../base/listeners.ts";
import type { Printout, TrayCalls } from "./printout.ts";

export const MAX_PRINTOUTS = 100;
const MAX_TRAY_BYTES = 16 * 1024 * 1024;
/** As parts of the tray. */
const TRAY_SHARES: Amounts = { browser: 0.1, address: 0.4, all: 0.5 };

interface KeptPrintout extends Printout {
  /** Whose share a guest's printout uses. For one that was put back, or stored by a release, its station stands in. */
  visitor?: Visitor;
}

/** How much of a tray the printouts fill, by number or by size. */
function shareOf(printouts: readonly Printout[]): number {
  const bytes = printouts.reduce((sum, printout) => sum + printout.bytes.length, 0);
  return Math.max(printouts.length / MAX_PRINTOUTS, bytes / MAX_TRAY_BYTES);
}

/** The oldest of a visitor who is over a share, or else the oldest. */
function firstToGo(printouts: readonly KeptPrintout[]): Printout {
  const held = printouts
    .filter(({ guest }) => guest)
    .map((printout) => {
      const { station, visitor = { browser: `${station}`, address: "" } } = printout;
      return { printout, visitor, amount: shareOf([printout]) };
    });
  return firstToGiveWay(TRAY_SHARES, held)?.printout ?? printouts[0];
}

/** Where printouts land. When it is full, old ones go. */
export class Tray {
  /** Gives the id of a printout that has come, grown or gone. */
  readonly changed = new Listeners<string>();
  private readonly byId = new Map<string, KeptPrintout>();

  /** Unfinished jobs can still grow, as those of a saved network do. */
  static carryingOn(printouts: readonly Printout[]): Tray {
    const tray = new Tray();
    for (const printout of printouts) tray.put(printout);
    return tray;
  }

  /** Jobs that an earlier server left unfinished will grow no more. */
  constructor(earlier: readonly Printout[] = []) {
    for (const printout of earlier) {
      this.byId.set(printout.id, printout.finished ? printout : { ...printout, finished: true, cutOff: true });
    }
  }

  /** Oldest first. */
  get printouts(): Printout[] {
    return [...this.byId.values()].sort((a, b) => a.timeMs - b.timeMs);
  }

  get(id: string): Printout | undefined {
    return this.byId.get(id);
  }

  put(printout: KeptPrintout): void {
    this.byId.set(printout.id, printout);
    this.changed.emit(printout.id);
    while (shareOf(this.printouts) > 1) this.remove(firstToGo(this.printouts).id);
  }

  remove(id: string): void {
    if (this.byId.delete(id)) this.changed.emit(id);
  }
}

export function trayCalls(tray: Tray): TrayCalls {
  return {
    printouts: async (fetched = []) =>
      tray.printouts.map((printout) => {
        const length = fetched.find(({ id }) => id === printout.id)?.length ?? 0;
        // A server that has taken over may have less of it than the last one had.
        const skipped = length <= printout.bytes.length ? length : 0;
        // A channel would send the whole buffer behind a `subarray`.
        return { ...printout, bytes: printout.bytes.slice(skipped), skipped };
      }),
    removePrintout: async (id) => tray.remove(id),
    async restorePrintout(printout) {
      const hasRoom = shareOf([...tray.printouts.filter(({ id }) => id !== printout.id), printout]) <= 1;
      if (hasRoom) tray.put(printout);
      return hasRoom;
    },
  };
}
