import { CaptureError, type Place } from "../../monitor/capture/capture-error.ts";
import type { BitOrder } from "../../monitor/capture/find-frames.ts";
import { checkCaptureLength, parseCapture, textOfCaptureFile } from "../../monitor/capture/parse-capture.ts";
import { reportOn } from "../../monitor/capture/report.ts";
import type { History } from "../../monitor/history.ts";
import { field, fileButton } from "../controls.ts";
import { h } from "../dom.ts";

const EXAMPLES = "FE 00 01 00 88 00 00 00 00 00 AC CA\n17E 7F 00 80 00 11 00 00 00 00 00 35 53 17E";
const BIT_ORDERS: Record<BitOrder, string> = {
  auto: "Whichever fits the CRC",
  "as-written": "As written",
  reversed: "Each byte reversed",
};
const CHARACTERS_AROUND_PLACE = 40;
const DAMAGED_FRAMES_NAMED = 3;

/** Where a place is in the text, and the ends of its line. */
function locate(
  text: string,
  { line, column, length }: Place,
): Record<"lineStart" | "start" | "end" | "lineEnd", number> {
  let lineStart = 0;
  for (let passed = 1; passed < line; passed++) lineStart = text.indexOf("\n", lineStart) + 1;
  const start = lineStart + column - 1;
  const lineEnd = text.indexOf("\n", start);
  return { lineStart, start, end: start + length, lineEnd: lineEnd < 0 ? text.length : lineEnd };
}

function excerpt(text: string, place: Place): HTMLElement {
  const { lineStart, start, end, lineEnd } = locate(text, place);
  return h(
    "code",
    { class: "excerpt" },
    text.slice(Math.max(lineStart, start - CHARACTERS_AROUND_PLACE), start),
    h("mark", {}, text.slice(start, Math.min(end, start + CHARACTERS_AROUND_PLACE)) || " "),
    text.slice(end, Math.min(lineEnd, end + CHARACTERS_AROUND_PLACE)),
  );
}

/** Takes a capture as text or as a file. What was pasted stays in the box whatever happens. */
export class PasteBox {
  readonly element: HTMLElement;
  private readonly text = h("textarea", { rows: 5, placeholder: EXAMPLES, spellcheck: "false", autocapitalize: "off" });
  private readonly order = h(
    "select",
    {},
    ...Object.entries(BIT_ORDERS).map(([value, text]) => h("option", { value }, text)),
  );
  private readonly error = h("p", { class: "error", role: "alert" });
  private readonly result = h("p", { class: "notice", role: "status" });

  constructor(private readonly decoded: (capture: History) => void) {
    this.element = h(
      "div",
      {},
      h(
        "label",
        { class: "stacked" },
        "Frames in hex with their CRCs, bits, a logic analyser's CSV, or a saved text",
        this.text,
      ),
      h(
        "p",
        { class: "row" },
        h("button", { class: "primary", onclick: () => this.decodePasted() }, "Decode"),
        ...fileButton("Open a text file", ([file]) => this.openFile(file)),
        field("Bit order", this.order),
      ),
      this.error,
      this.result,
    );
  }

  private decodePasted(): void {
    const { value } = this.text;
    try {
      this.decode(value);
    } catch (error) {
      const place = this.report(error, value);
      if (!place) return;
      const { start, end } = locate(value, place);
      this.text.setSelectionRange(start, end);
      this.text.focus();
    }
  }

  private async openFile(file: File): Promise<void> {
    let text = "";
    try {
      checkCaptureLength(file.size, "byte");
      text = await textOfCaptureFile(new Uint8Array(await file.arrayBuffer()));
      this.decode(text);
    } catch (error) {
      this.report(error, text);
    }
  }

  private decode(text: string): void {
    const capture = parseCapture(text, this.order.value as BitOrder);
    this.error.replaceChildren();
    this.result.textContent = reportOn(capture, DAMAGED_FRAMES_NAMED).join(" ");
    this.decoded(capture);
  }

  private report(error: unknown, text: string): Place | null {
    if (!(error instanceof CaptureError || error instanceof DOMException)) throw error;
    const place = error instanceof CaptureError ? error.place : null;
    this.result.replaceChildren();
    this.error.replaceChildren(error.message, place ? excerpt(text, place) : "");
    return place;
  }
}
