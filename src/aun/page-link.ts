// What a page and the gateway agree on, beyond the link that every peer uses.

import { LAST_STATION } from "../econet/address.ts";
import type { Link } from "../wire/link/link.ts";
import { GUEST, HOST, type Trust } from "../wire/link/trust.ts";
import { isRow, MAX_ROWS, type StatusRow } from "./status.ts";

/** Where the gateway takes WebSockets, relative to its site. */
export const GATEWAY_PATH = "aun";
/** A guest brings a station or two; a page speaks for all the tabs of its room. */
const GUESTS_PER_PAGE = 8;

/** How the gateway treats a page: as a host treats a guest, but it may bring the servers. */
export const PAGE: Trust = {
  ...GUEST,
  reserved: [],
  maxSeats: LAST_STATION,
  changesPerSecond: GUESTS_PER_PAGE * GUEST.changesPerSecond,
  messagesPerSecond: GUESTS_PER_PAGE * GUEST.messagesPerSecond,
  bytesPerSecond: GUESTS_PER_PAGE * GUEST.bytesPerSecond,
};

export const GATEWAY_END = { name: "aun", label: "AUN gateway" };

/** How a page treats the gateway. */
export const GATEWAY: Trust = { ...HOST, controlsLine: false, overhears: false };

const ROW = "row";
const END_OF_ROWS = "rows";

export function sendRows(link: Link, rows: StatusRow[]): void {
  for (const { name, place, state } of rows) link.greet(ROW, name, place, state);
  link.greet(END_OF_ROWS);
}

/** A row in a state that this release does not know is passed over. */
function checkRow([name, place, state]: string[]): StatusRow | undefined {
  const row = { name, place, state };
  return isRow(row) ? row : undefined;
}

export function receiveRows(link: Link, received: (rows: StatusRow[]) => void): void {
  const rows: StatusRow[] = [];
  link.topic(ROW, checkRow).add((row) => rows.length < MAX_ROWS && rows.push(row));
  link.topic(END_OF_ROWS, () => rows.splice(0)).add(received);
}
