// The selected frame: its fields, its bytes and its waveform.

import { counted } from "../../base/text.ts";
import { Step } from "../../econet/frame.ts";
import { placeOf } from "../../monitor/capture/report.ts";
import { crcVerdict, fieldsOf, summaryOf } from "../../monitor/decode/describe.ts";
import { hex, hexDump } from "../../base/hex.ts";
import type { Row } from "../../monitor/listing.ts";
import { routeOf, timeOf } from "../../monitor/rows.ts";
import { type Flaw, holdsFrame, type IdleCause, type LineEvent, type Transaction } from "../../monitor/transaction.ts";
import { scrolling, table, tableRow } from "../controls.ts";
import { h } from "../dom.ts";
import { waveDrawing } from "./wave-drawing.ts";

/** Narrower than this, a line of 16 bytes would not fit beside the fields. */
const WIDE_DUMP_PX = 900;

const IDLE_EXPLANATIONS: Record<IdleCause, string> = {
  released: "The station whose turn it was sent nothing, and the line went idle.",
  absent: "Nobody holds that station number, or its holder left.",
  timeout: "The other station gave no sign of life, so the wait was ended.",
  collision: "This met another station's frame, and neither arrived.",
  dropped: "A fault switch kept this from arriving.",
  jammed: "The line was jammed, so this never arrived.",
  "no-clock": "There was no clock, so this never arrived.",
  protected: "Protection stops PEEK, POKE, JSR, procedure calls and HALT from this computer, so this never arrived.",
};

const FLAW_EXPLANATIONS: Record<Flaw, string> = {
  Aborted: "Seven ones in a row came before its closing flag",
  "Cut off": "The capture ends before its closing flag",
  "Stray bits": "It is not a whole number of bytes",
  "Too long": "It is longer than any Econet frame, and only its start is shown",
};

function mostTelling(transaction: Transaction): LineEvent {
  const reply = transaction.twoWay ? transaction.frameAt(Step.scoutAck) : undefined;
  return reply ?? transaction.dataFrame ?? transaction.events[0];
}

function remarks({ context }: Transaction, { idle, pasted, atMs }: LineEvent): string {
  const call = context !== null && context !== "from-printer" ? context.call : null;
  const after = call?.atMs != null && atMs !== null ? `, ${Math.round(atMs - call.atMs)} ms after the request` : "";
  return [
    idle && IDLE_EXPLANATIONS[idle],
    call &&
      `It belongs to ${call.serial ? `the call in transaction ${call.serial}` : "a call that was not saved"}${after}.`,
    pasted && `Read from ${placeOf(pasted)}${pasted.reversed ? ", where each byte's bits were reversed" : ""}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

export class FrameDetail {
  readonly element = h("section", { class: "detail", "aria-label": "Selected frame", hidden: true });
  private shown: { event: LineEvent; heard: number } | null = null;

  constructor(private readonly close: () => void) {}

  show(row: Row | null): void {
    this.element.hidden = row === null;
    const event = row && (row.event ?? mostTelling(row.transaction));
    const heard = row?.transaction.events.length ?? 0;
    if (event === (this.shown?.event ?? null) && heard === (this.shown?.heard ?? 0)) return;
    this.shown = event && { event, heard };
    if (!row || !event) return this.element.replaceChildren();
    const close = h("button", { class: "close", onclick: this.close }, "Close");
    this.element.replaceChildren(close, ...this.build(row.transaction, event));
  }

  private build(transaction: Transaction, event: LineEvent): HTMLElement[] {
    const { bytes, step } = event;
    const what = holdsFrame(event)
      ? `${transaction.stepName(step)}, ${routeOf(event)}, ${counted(bytes.length, "byte")}`
      : "Idle";
    const when = event.atMs === null ? "" : `, at ${timeOf(event)}`;
    const introduction = [
      h("p", {}, h("strong", {}, `Transaction ${transaction.serial}: `), summaryOf(transaction)),
      h("p", {}, h("strong", {}, `${what}${when}. `), remarks(transaction, event)),
    ];
    if (!holdsFrame(event)) return introduction;
    const flaw = event.pasted?.flaw;
    const crc = flaw ? { good: false, text: FLAW_EXPLANATIONS[flaw] } : crcVerdict(bytes);
    introduction[1].append(" ", h("span", { class: crc.good ? "good" : "bad" }, `${crc.text}.`));
    const fields = fieldsOf(transaction, event).map(({ offset, name, value }) => tableRow(hex(offset), name, value));
    const dump = hexDump(bytes, this.element.clientWidth < WIDE_DUMP_PX ? 8 : 16);
    return [
      ...introduction,
      h(
        "div",
        { class: "columns" },
        scrolling("Fields", table(["At", "Field", "Value"], h("tbody", {}, ...fields))),
        scrolling("Bytes", h("pre", {}, dump)),
      ),
      // The drawing is worked out from the bytes, so it would not be what was on the line.
      ...(flaw ? [] : [waveDrawing(bytes)]),
    ];
  }
}
