import { joinBytes } from "../base/bytes.ts";
import { type CallsOf, named, nothing, row } from "../base/call-table.ts";
import { bytes, flag, listOf, number, optional, shape, text, whole } from "../base/check.ts";
import type { Address } from "../econet/address.ts";

export interface Printout {
  id: string;
  station: Address;
  /** When the job began, in milliseconds since 1970. */
  timeMs: number;
  /** As they were printed, control codes and all. */
  bytes: Uint8Array;
  /** False while the station is still printing. */
  finished: boolean;
  /** It will grow no more, but the station never said that it had ended. */
  cutOff?: boolean;
  /** It came from another computer, or from a station that one has been in. */
  guest?: boolean;
}

/** How much of a printout the caller has. A printout only ever grows. */
export interface Fetched {
  id: string;
  length: number;
}

export interface PrintoutTail extends Printout {
  /** How many bytes come before `bytes`. Released servers send them all, and do not say. */
  skipped?: number;
}

const fetched = shape<Fetched>({ id: text(), length: whole() });
const printout = {
  id: text(),
  station: number,
  timeMs: number,
  bytes: bytes(),
  finished: flag,
  cutOff: optional(flag),
  guest: optional(flag),
};
const tail = shape<PrintoutTail>({ ...printout, skipped: optional(whole()) });

/** What the owner can ask of the print server. The handlers are in tray.ts. */
export const TRAY_CALLS = {
  /** Oldest first, each without the bytes that have been fetched already. */
  printouts: row([named("fetched", optional(listOf(fetched)))], listOf(tail)),
  removePrintout: row([named("id", text())], nothing),
  /** Puts back one that was removed. False if the tray has no room for it. */
  restorePrintout: row([named("printout", shape<Printout>(printout))], flag),
};

export type TrayCalls = CallsOf<typeof TRAY_CALLS>;

/** All the tray's printouts. Only the bytes that `earlier` lacks are sent. */
export async function fetchPrintouts(tray: TrayCalls, earlier: readonly Printout[]): Promise<Printout[]> {
  const tails = await tray.printouts(earlier.map(({ id, bytes }) => ({ id, length: bytes.length })));
  return tails.map(({ skipped, ...printout }) => {
    const start = skipped && earlier.find(({ id }) => id === printout.id)?.bytes;
    if (!start) return printout;
    return {
      ...printout,
      bytes: printout.bytes.length > 0 ? joinBytes([start.subarray(0, skipped), printout.bytes]) : start,
    };
  });
}
