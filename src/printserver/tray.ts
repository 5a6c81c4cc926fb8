import { Listeners } from "../base/listeners.ts";
import type { Printout, TrayCalls } from "./printout.ts";

export const MAX_PRINTOUTS = 100;
const MAX_TRAY_BYTES = 16 * 1024 * 1024;

/** How much of a tray the printouts fill, by number or by size. */
function shareOf(printouts: readonly Printout[]): number {
  const bytes = printouts.reduce((sum, printout) => sum + printout.bytes.length, 0);
  return Math.max(printouts.length / MAX_PRINTOUTS, bytes / MAX_TRAY_BYTES);
}

/** The oldest; but while guests have over half of the tray, the oldest from the one who has most. */
function firstToGo(printouts: readonly Printout[]): Printout {
  const fromGuests = printouts.filter(({ guest }) => guest);
  if (shareOf(fromGuests) <= 1 / 2) return printouts[0];
  const shares = fromGuests.map((one) => shareOf(fromGuests.filter(({ station }) => station === one.station)));
  return fromGuests[shares.indexOf(Math.max(...shares))];
}

/** Where printouts land. When it is full, old ones go. */
export class Tray {
  /** Gives the id of a printout that has come, grown or gone. */
  readonly changed = new Listeners<string>();
  private readonly byId = new Map<string, Printout>();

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

  put(printout: Printout): void {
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
