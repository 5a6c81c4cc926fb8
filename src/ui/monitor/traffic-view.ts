// The list and its controls. It shows the live history, a paused copy of it, or a capture that was pasted.

import type { Cancel } from "../../base/clock.ts";
import { kindOfRoom } from "../../browser/rooms.ts";
import { counted } from "../../base/text.ts";
import { exportPcap } from "../../monitor/capture/pcap.ts";
import { exportText } from "../../monitor/capture/text-capture.ts";
import { History } from "../../monitor/history.ts";
import { Listing } from "../../monitor/listing.ts";
import { recallAndListen } from "../../monitor/recall.ts";
import type { Transaction } from "../../monitor/transaction.ts";
import type { Room } from "../../wire/room.ts";
import { checkbox, setText } from "../controls.ts";
import { download, h } from "../dom.ts";
import { FilterBar } from "./filter-bar.ts";
import { FrameDetail } from "./frame-detail.ts";
import { RowList } from "./row-list.ts";

/** Traffic redraws the list no oftener than this, which leaves the page's time to its emulators. */
const REDRAW_MS = 50;
const NOTHING_HEARD = "Nothing has been sent lately. Try *I AM GUEST or *CAT on a station.";

export class TrafficView {
  readonly element: HTMLElement;
  private live = new History();
  private showingCapture = false;
  private roomName = "";
  /** When it last stopped listening. What came before that is not recalled a second time. */
  private heardUntilMs = 0;
  private redrawPending = false;
  readonly filterBar = new FilterBar((filter) => {
    this.listing.setFilter(filter);
    this.list.draw();
  });
  private readonly listing = new Listing(this.live, () => this.redrawSoon());
  private readonly list = new RowList(this.listing, () => this.listDrawn());
  private readonly detail = new FrameDetail(() => this.list.deselect());
  private readonly pause = h("button", { onclick: () => this.pausePressed() });
  private readonly clear = h("button", { onclick: () => this.clearAll() }, "Clear");
  private readonly onlyListed = checkbox("Save only the filtered rows", () => {});
  private readonly tally = h("p", { class: "tally muted" });
  private readonly message = h("p", { class: "notice", role: "status" });

  constructor() {
    const saving = h(
      "div",
      { class: "row saving" },
      this.onlyListed.label,
      h("button", { onclick: () => this.savePcap() }, "Save pcap"),
      h("button", { onclick: () => this.save("txt", exportText(this.toSave()), "text/plain") }, "Save text"),
    );
    this.element = h(
      "div",
      {},
      h("div", { class: "row toolbar" }, this.pause, this.clear, this.filterBar.element),
      this.filterBar.error,
      this.list.element,
      h("div", { class: "row footer" }, this.tally, saving),
      this.message,
      this.detail.element,
    );
  }

  /** The history outlasts a move in the document, but not a change of room. */
  watch(room: Room, name: string): Cancel {
    if (name !== this.roomName) {
      this.roomName = name;
      this.live = new History();
      this.heardUntilMs = 0;
      this.show(null);
    }
    const stop = recallAndListen(room, name, this.heardUntilMs, (message, atMs) => this.live.hear(message, atMs));
    return () => {
      stop();
      this.heardUntilMs = room.clock.nowMs();
    };
  }

  showCapture(capture: History): void {
    this.show(capture);
    this.element.scrollIntoView({ block: "start" });
    this.list.selectFirst();
  }

  private get paused(): boolean {
    return this.listing.framesSincePause !== null;
  }

  /** Null for the live history. */
  private show(capture: History | null): void {
    this.showingCapture = capture !== null;
    this.message.textContent = "";
    this.listing.setSource(capture ?? this.live);
    this.list.reset();
    this.list.draw();
  }

  private pausePressed(): void {
    if (this.showingCapture) return this.show(null);
    this.listing.setPaused(!this.paused);
    this.list.draw();
  }

  clearAll(): void {
    this.live.clear();
    this.show(null);
  }

  private redrawSoon(): void {
    if (this.redrawPending) return;
    this.redrawPending = true;
    const redraw = (): void => {
      this.redrawPending = false;
      this.list.draw();
    };
    // A hidden tab gets no animation frames, and so does no drawing.
    setTimeout(() => requestAnimationFrame(redraw), this.listing.searching ? 0 : REDRAW_MS);
  }

  private listDrawn(): void {
    const { history, shown, filter, searching, framesSincePause } = this.listing;
    const held = `${counted(history.size, "transaction")}, ${counted(history.frames, "frame")}`;
    const room =
      kindOfRoom(this.roomName) === "scratch"
        ? "Heard by this monitor"
        : `Heard by this monitor in room “${this.roomName}”`;
    const sentences = [
      `${this.showingCapture ? "Capture" : room}: ${held}.`,
      history.framesDiscarded > 0 && `${counted(history.framesDiscarded, "older frame")} let go.`,
      filter && (searching ? "Filtering…" : `The filter shows ${shown.length.toLocaleString("en-GB")}.`),
      framesSincePause !== null && `Paused, with ${counted(framesSincePause, "frame")} recorded since.`,
    ];
    setText(this.tally, sentences.filter(Boolean).join(" "));
    this.list.emptyText = history.size > 0 ? "Nothing fits the filter." : NOTHING_HEARD;
    setText(this.pause, this.showingCapture ? "Back to the wire" : this.paused ? "Resume" : "Pause");
    this.pause.classList.toggle("primary", this.showingCapture || this.paused);
    this.clear.hidden = this.showingCapture;
    this.onlyListed.label.hidden = !filter;
    this.detail.show(this.list.selected);
  }

  private toSave(): Transaction[] {
    const { history, filter } = this.listing;
    const all = history.transactions();
    return filter && this.onlyListed.input.checked ? all.filter(filter) : all;
  }

  private savePcap(): void {
    const { bytes, leftOut } = exportPcap(this.toSave());
    this.save("pcap", bytes, "application/vnd.tcpdump.pcap");
    if (leftOut === 0) return;
    this.message.append(` It leaves out ${counted(leftOut, "transaction")} with no scout; the text keeps every frame.`);
  }

  private save(extension: string, contents: Uint8Array | string, type: string): void {
    const name = `econet-${new Date().toISOString().slice(0, 19).replace(/:/g, "")}.${extension}`;
    download(name, contents, type);
    this.message.textContent = `The browser has been given ${name} to save. Its bytes include any passwords that were sent.`;
  }
}
