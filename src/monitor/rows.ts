// What a transaction's row says, in the monitor's list and as text.

import { hex } from "../base/hex.ts";
import { type Address, BROADCAST, formatAddress } from "../econet/address.ts";
import { summaryOf } from "./decode/describe.ts";
import type { LineEvent, Transaction } from "./transaction.ts";

export type Cells = Record<"number" | "time" | "route" | "port" | "outcome" | "words", string>;

const CLOCK_TIME = new Intl.DateTimeFormat("en-GB", {
  hour: "2-digit",
  minute: "2-digit",
  second: "2-digit",
  fractionalSecondDigits: 3,
});

export function routeOf({ from, to }: { from: Address; to: Address }): string {
  return `${formatAddress(from)} → ${to === BROADCAST ? "all" : formatAddress(to)}`;
}

export function timeOf({ atMs, pasted }: LineEvent, sinceMs: number | null = null): string {
  if (atMs === null) return pasted ? (pasted.time ?? `line ${pasted.line}`) : "";
  return sinceMs === null ? CLOCK_TIME.format(atMs) : `+${Math.round(atMs - sinceMs)} ms`;
}

export function cellsOf(transaction: Transaction): Cells {
  const { serial, events, port, verdict } = transaction;
  return {
    number: `${serial}`,
    time: timeOf(events[0]),
    route: routeOf(transaction),
    port: port === null ? "" : hex(port),
    outcome: verdict.text,
    words: summaryOf(transaction),
  };
}

/** A line for each transaction, in columns: `1  12:00:00.000  101 → 254  &99  OK  I AM GUEST` */
export function textRows(transactions: readonly Transaction[]): string[] {
  const rows = transactions.map((transaction) => Object.values(cellsOf(transaction)));
  const widths = rows[0]?.map((_, column) => rows.reduce((widest, row) => Math.max(widest, row[column].length), 0));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join("  ")
      .trimEnd(),
  );
}
