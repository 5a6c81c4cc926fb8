// The rows of the list.

import { counted } from "../../base/text.ts";
import { hexBytes } from "../../base/hex.ts";
import type { Row } from "../../monitor/listing.ts";
import { type Cells, cellsOf, routeOf, timeOf } from "../../monitor/rows.ts";
import { holdsFrame, idleVerdict, isDamaged, type LineEvent, type Transaction } from "../../monitor/transaction.ts";
import { h } from "../dom.ts";

const COLUMNS = { number: "No.", time: "Time", route: "Stations", port: "Port", outcome: "Outcome", words: "Summary" };
/** More than the widest screen has room for. */
const HEX_BYTES_IN_ROW = 64;

function line(classes: string, cells: Cells): HTMLElement {
  // The spaces part the cells for a screen reader and for the clipboard.
  const spans = Object.entries(cells).flatMap(([column, text]) => [h("span", { class: column }, text), " "]);
  return h("div", { class: `line ${classes}` }, ...spans);
}

function eventLine(transaction: Transaction, event: LineEvent): HTMLElement {
  const { idle, step, bytes } = event;
  const good = idle === null && !isDamaged(event);
  const { kind } = transaction.verdict;
  const ending = idle !== null && kind === "ok";
  const shown = hexBytes(bytes.subarray(0, HEX_BYTES_IN_ROW)) + (bytes.length > HEX_BYTES_IN_ROW ? " …" : "");
  const startMs = Math.min(...transaction.events.map(({ atMs }) => atMs ?? Infinity));
  return line(`frame ${good || ending ? "ok" : kind === "early" ? kind : "failed"}`, {
    number: holdsFrame(event) ? transaction.stepName(step) : "Idle",
    time: timeOf(event, startMs),
    route: holdsFrame(event) ? routeOf(event) : "",
    port: "",
    outcome: ending
      ? "Finished"
      : idle
        ? idleVerdict(idle, step).text
        : good
          ? "CRC good"
          : (event.pasted?.flaw ?? "CRC bad"),
    words: holdsFrame(event) ? `${counted(bytes.length, "byte")}: ${shown}` : "",
  });
}

export function headingLine(): HTMLElement {
  return line("heading", COLUMNS);
}

export function rowLine({ transaction, event }: Row): HTMLElement {
  return event ? eventLine(transaction, event) : line(`transaction ${transaction.verdict.kind}`, cellsOf(transaction));
}
