// What each row of the list says.

import { formatAddress, BROADCAST, type Address } from "../../econet/address.ts";
import { crcVerdict, summaryOf } from "../../monitor/decode/describe.ts";
import { counted } from "../../base/text.ts";
import { hex, hexBytes } from "../../base/hex.ts";
import type { Row } from "../../monitor/listing.ts";
import { holdsFrame, idleVerdict, type LineEvent, type Transaction } from "../../monitor/transaction.ts";
import { h } from "../dom.ts";

const COLUMNS = { number: "No.", time: "Time", route: "Stations", port: "Port", outcome: "Outcome", words: "Summary" };
/** More than the widest screen has room for. */
const HEX_BYTES_IN_ROW = 64;
const CLOCK_TIME = new Intl.DateTimeFormat("en-GB", {
  hour: "2-digit",
  minute: "2-digit",
  second: "2-digit",
  fractionalSecondDigits: 3,
});

type Cells = Record<keyof typeof COLUMNS, string>;

function line(classes: string, cells: Cells): HTMLElement {
  // The spaces part the cells for a screen reader and for the clipboard.
  const spans = Object.entries(cells).flatMap(([column, text]) => [h("span", { class: column }, text), " "]);
  return h("div", { class: `line ${classes}` }, ...spans);
}

export function routeOf({ from, to }: { from: Address; to: Address }): string {
  return `${formatAddress(from)} → ${to === BROADCAST ? "all" : formatAddress(to)}`;
}

export function timeOf({ atMs, pasted }: LineEvent, sinceMs: number | null = null): string {
  if (atMs === null) return pasted ? `line ${pasted.line}` : "";
  return sinceMs === null ? CLOCK_TIME.format(atMs) : `+${Math.round(atMs - sinceMs)} ms`;
}

function transactionLine(transaction: Transaction): HTMLElement {
  const { serial, events, port, verdict } = transaction;
  return line(`transaction ${verdict.kind}`, {
    number: `${serial}`,
    time: timeOf(events[0]),
    route: routeOf(transaction),
    port: port === null ? "" : hex(port),
    outcome: verdict.text,
    words: summaryOf(transaction),
  });
}

function eventLine(transaction: Transaction, event: LineEvent): HTMLElement {
  const { idle, step, bytes } = event;
  const good = idle === null && crcVerdict(bytes).good;
  const { kind } = transaction.verdict;
  const ending = idle !== null && kind === "ok";
  const shown = hexBytes(bytes.subarray(0, HEX_BYTES_IN_ROW)) + (bytes.length > HEX_BYTES_IN_ROW ? " …" : "");
  const startMs = Math.min(...transaction.events.map(({ atMs }) => atMs ?? Infinity));
  return line(`frame ${good || ending ? "ok" : kind === "early" ? kind : "failed"}`, {
    number: holdsFrame(event) ? transaction.stepName(step) : "Idle",
    time: timeOf(event, startMs),
    route: holdsFrame(event) ? routeOf(event) : "",
    port: "",
    outcome: ending ? "Finished" : idle ? idleVerdict(idle, step).text : good ? "CRC good" : "CRC bad",
    words: holdsFrame(event) ? `${counted(bytes.length, "byte")}: ${shown}` : "",
  });
}

export function headingLine(): HTMLElement {
  return line("heading", COLUMNS);
}

export function rowLine({ transaction, event }: Row): HTMLElement {
  return event ? eventLine(transaction, event) : transactionLine(transaction);
}
