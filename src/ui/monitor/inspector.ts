// A station's MC6854 and NMI gate, read a few times a second while on show.

import { FIFO_BYTES } from "../../adlc/registers.ts";
import type { BoardSnapshot } from "../../board/inspection.ts";
import { hex } from "../../base/hex.ts";
import { bitsSetIn, collapseRepeats, REGISTER_BITS } from "../../monitor/registers.ts";
import { checkbox, scrolling, setText, table, tableRow } from "../controls.ts";
import { h } from "../dom.ts";
import type { EconetStation } from "../station/econet-station.ts";

export type Inspected = Pick<EconetStation, "station" | "promiscuous" | "inspect">;

const POLL_MS = 250;

function lamp(name: string, lit: boolean): HTMLElement {
  return h(
    "span",
    { class: lit ? "lamp lit" : "lamp" },
    name,
    h("span", { class: "visually-hidden" }, lit ? " 1, " : " 0, "),
  );
}

function labelledRow(label: string, value: string, lamps: HTMLElement[]): HTMLElement {
  return h(
    "div",
    { class: "register" },
    h("strong", {}, label),
    " ",
    h("span", {}, value),
    " ",
    h("span", { class: "lamps" }, ...lamps),
  );
}

function fifoRow(label: string, bytes: number[]): HTMLElement {
  const places = Array.from({ length: FIFO_BYTES }, (_, place) =>
    h(
      "span",
      { class: place < bytes.length ? "lamp lit" : "lamp" },
      place < bytes.length ? hex(bytes[place]) : "empty",
    ),
  );
  return labelledRow(label, "FIFO", places);
}

function chipRows(snapshot: BoardSnapshot): HTMLElement[] {
  const registers = Object.entries(REGISTER_BITS).map(([register, bits]) => {
    const value = snapshot[register.toLowerCase() as Lowercase<keyof typeof REGISTER_BITS>];
    const highestFirst = Object.entries<number>(bits).sort(([, a], [, b]) => b - a);
    return labelledRow(
      register,
      hex(value),
      highestFirst.map(([name, mask]) => lamp(name, (value & mask) !== 0)),
    );
  });
  const { gateOpen, nmi, rxFifo, txFifo } = snapshot;
  const gate = labelledRow("Gate", gateOpen ? "open" : "shut", [lamp("INTON", gateOpen), lamp("NMI", nmi)]);
  return [...registers, fifoRow("Rx", rxFifo), fifoRow("Tx", txFifo), gate];
}

function trafficRows({ recent }: BoardSnapshot): HTMLElement[] {
  return collapseRepeats(recent)
    .reverse()
    .map(({ cycle, write, register, value, times }) => {
      const access = `${write ? "write" : "read"} ${register}${times > 1 ? ` ×${times}` : ""}`;
      return tableRow(cycle, access, hex(value), bitsSetIn(register, value).join(" "));
    });
}

export class Inspector {
  readonly element: HTMLElement;
  private readonly heading = h("p", { role: "status" });
  private readonly promiscuous = checkbox("Promiscuous: hear other stations' frames, as NETMON needs", (on) => {
    const station = this.findStation();
    if (station) station.promiscuous = on;
  });
  private readonly hold = checkbox("Hold these readings", () => {});
  private readonly chip = h("div", { class: "chip mono" });
  private readonly traffic = h("tbody", { class: "mono" });
  private readonly body: HTMLElement;
  private run: { timer?: ReturnType<typeof setTimeout> } | null = null;
  /** What each part last showed, so that a quiet chip is not redrawn. */
  private drawn = { chip: "", traffic: "" };

  constructor(private readonly findStation: () => Inspected | undefined) {
    const traffic = table(["Cycle", "Access, latest first", "Value", "Bits set"], this.traffic);
    this.body = h(
      "div",
      { hidden: true },
      h("p", { class: "row switches" }, this.promiscuous.label, this.hold.label),
      h("div", { class: "columns" }, this.chip, scrolling("Recent register traffic", traffic)),
    );
    this.element = h("div", {}, this.heading, this.body);
  }

  setRunning(running: boolean): void {
    clearTimeout(this.run?.timer);
    const run: typeof this.run = (this.run = running ? {} : null);
    if (!run) return;
    const poll = async (): Promise<void> => {
      if (!document.hidden) await this.read(() => this.run === run);
      if (this.run === run) run.timer = setTimeout(poll, POLL_MS);
    };
    void poll();
  }

  private async read(stillWanted: () => boolean): Promise<void> {
    const station = this.findStation();
    this.promiscuous.input.checked = station?.promiscuous ?? false;
    const snapshot = await station?.inspect().catch(() => undefined);
    if (!stillWanted()) return;
    this.body.hidden = !snapshot;
    if (!station) return setText(this.heading, "There is no station on this page to inspect.");
    if (!snapshot) return setText(this.heading, "The station is not running.");
    const mismatches =
      snapshot.mismatches > 0
        ? ` The 6502 saw ${snapshot.mismatches} values that the chip did not give: please report this.`
        : "";
    setText(this.heading, `The MC6854 of station ${station.station}.${mismatches}`);
    if (!this.hold.input.checked) this.draw(snapshot);
  }

  private draw(snapshot: BoardSnapshot): void {
    const { recent, ...chip } = snapshot;
    const now = { chip: JSON.stringify({ ...chip, roundTrips: 0 }), traffic: JSON.stringify(recent) };
    if (now.chip !== this.drawn.chip) this.chip.replaceChildren(...chipRows(snapshot));
    if (now.traffic !== this.drawn.traffic) this.traffic.replaceChildren(...trafficRows(snapshot));
    this.drawn = now;
  }
}
