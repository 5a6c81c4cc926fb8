import { counted } from "../../base/text.ts";
import { formatAddress } from "../../econet/address.ts";
import type { Printout } from "../../printserver/printout.ts";
import { download, h } from "../dom.ts";
import { printedText } from "./printed-text.ts";

/** A page with much more text than this is slow to lay out. */
const MAX_SHOWN_CHARACTERS = 100_000;

function fileStem({ station, timeMs }: Printout): string {
  const time = new Date(timeMs);
  const local = new Date(timeMs - time.getTimezoneOffset() * 60_000).toISOString();
  return `printout-${formatAddress(station)}-${local.slice(0, 19).replace("T", "-").replaceAll(":", "")}`;
}

/** One printout, on paper. */
export class Sheet {
  private readonly size = h("span", { class: "muted" });
  private readonly paper = h("pre", { tabindex: 0, role: "group" });
  private readonly cutShort = h(
    "p",
    { class: "muted", hidden: true },
    "Only the start is shown. A download has it all.",
  );
  private readonly discard: HTMLButtonElement;
  readonly element: HTMLDetailsElement;
  private text = "";

  constructor(
    private printout: Printout,
    discard: (printout: Printout) => void,
  ) {
    const station = `Station ${formatAddress(printout.station)}`;
    const time = new Date(printout.timeMs).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "medium" });
    const saveText = (): void => download(`${fileStem(printout)}.txt`, this.text, "text/plain;charset=utf-8");
    const saveBytes = (): void => download(`${fileStem(printout)}.prn`, this.printout.bytes);
    this.paper.ariaLabel = `Printout from ${station}, ${time}`;
    this.discard = h("button", { onclick: () => discard(this.printout) }, "Discard");
    this.element = h(
      "details",
      { ontoggle: () => this.draw() },
      h("summary", {}, h("strong", {}, station), ` ${time} `, this.size),
      this.paper,
      this.cutShort,
      h(
        "div",
        { class: "row" },
        h("button", { onclick: saveText }, "Download as text"),
        h("button", { onclick: saveBytes, title: "As the printer received them" }, "Download the bytes"),
        this.discard,
      ),
    );
    this.read();
  }

  update(printout: Printout): void {
    const { bytes, finished } = this.printout;
    this.printout = printout;
    if (printout.bytes.length !== bytes.length || printout.finished !== finished) this.read();
  }

  private read(): void {
    const { bytes, finished, cutOff } = this.printout;
    this.text = printedText(bytes);
    const lines = this.text.split("\n").length - (/(^|\n)$/.test(this.text.slice(-1)) ? 1 : 0);
    this.size.textContent =
      counted(lines, "line") + (cutOff ? ", cut off before its end" : finished ? "" : ", still printing");
    this.discard.disabled = !finished;
    this.draw();
  }

  private draw(): void {
    const shown = this.element.open ? this.text.slice(0, MAX_SHOWN_CHARACTERS) : "";
    this.paper.replaceChildren();
    shown.split("\f").forEach((page, index) => this.paper.append(...(index > 0 ? [h("hr"), page] : [page])));
    this.cutShort.hidden = this.text.length <= MAX_SHOWN_CHARACTERS;
  }
}
