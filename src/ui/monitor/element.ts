import type { Lifetime } from "../../base/lifetime.ts";
import { argument, type Check, printable, someOf, text } from "../../base/check.ts";
import { hex } from "../../base/hex.ts";
import { isOn } from "../../browser/settings.ts";
import type { FilterFields } from "../../monitor/filter.ts";
import type { FrameFault } from "../../wire/message.ts";
import { h, takeEarlyProperties } from "../dom.ts";
import { sharePageRoom } from "../../browser/page-room.ts";
import { RoomPanel } from "../room-panel.ts";
import { styleSheet, themedShadow } from "../theme.ts";
import { FaultSwitches } from "./fault-switches.ts";
import { type Inspected, Inspector } from "./inspector.ts";
import monitorCss from "./monitor.css?inline";
import { PasteBox } from "./paste-box.ts";
import { TrafficView } from "./traffic-view.ts";

const TAG = "econet-monitor";
/** The box takes a port in hex. */
const checkPort: Check<string> = (port, name) => (typeof port === "number" ? hex(port) : text()(port, name));
const checkFilter = someOf<FilterFields>({ station: printable, port: checkPort, words: text() });
const sheet = styleSheet(monitorCss);

function section(title: string, content: HTMLElement): HTMLDetailsElement {
  return h("details", { class: "section" }, h("summary", {}, title), content);
}

/** Shows a room's traffic. It listens only while it is in a document, and takes its faults with it when it leaves. */
export class EconetMonitor extends RoomPanel {
  static override readonly observedAttributes = [...RoomPanel.observedAttributes, "filter"];
  private readonly traffic = new TrafficView();
  private readonly faults = new FaultSwitches();
  private readonly inspector = new Inspector(() => this.inspected ?? this.definedStation);
  private readonly registers = section("Registers and promiscuous mode", this.inspector.element);
  /** @internal A machine that is no `<econet-station>`. */
  inspected: Inspected | undefined;

  constructor() {
    super();
    const paste = new PasteBox((capture) => this.traffic.showCapture(capture));
    this.registers.addEventListener("toggle", () => this.inspector.setRunning(this.isConnected && this.registers.open));
    themedShadow(this, sheet).append(
      h(
        "div",
        { class: "monitor" },
        this.traffic.element,
        section("Faults", this.faults.element),
        this.faults.notice,
        this.registers,
        section("Decode a capture", paste.element),
      ),
    );
  }

  /** The list and the selected frame alone. */
  get compact(): boolean {
    return this.hasAttribute("compact");
  }

  set compact(compact: boolean | string | null | undefined) {
    this.toggleAttribute("compact", compact === true || isOn(compact === false ? null : compact));
  }

  /** The words that a row must hold; or the filter's three boxes, if the station's or the port's is in use. */
  get filter(): string | FilterFields {
    const { fields } = this.traffic.filterBar;
    return fields.station || fields.port ? fields : fields.words;
  }

  set filter(filter: string | Partial<Record<keyof FilterFields, string | number>> | null | undefined) {
    const given = argument("filter", typeof filter === "string" ? { words: filter } : (filter ?? {}), checkFilter);
    const { station = "", port = "", words = "" } = given;
    this.traffic.filterBar.fields = { station, port, words };
  }

  clear(): void {
    this.traffic.clearAll();
  }

  /** Spoils the next frame in the room, or the next at one `step` of a handshake (0 to 3). Null takes that back. */
  armFault(fault: FrameFault | null, step?: number): void {
    this.faults.arm(fault, step);
  }

  override connectedCallback(): void {
    takeEarlyProperties(this, ["compact", "filter"]);
    super.connectedCallback();
  }

  override attributeChangedCallback(name?: string): void {
    if (name === "filter") this.filter = this.getAttribute(name);
    super.attributeChangedCallback();
  }

  protected enter(name: string, visit: Lifetime): void {
    const { room, release } = sharePageRoom(name);
    visit.add(release);
    visit.add(this.faults.control(room));
    visit.add(this.traffic.watch(room, name));
    this.inspector.setRunning(this.registers.open);
    visit.add(() => this.inspector.setRunning(false));
  }
}

if (!customElements.get(TAG)) customElements.define(TAG, EconetMonitor);

declare global {
  interface HTMLElementTagNameMap {
    [TAG]: EconetMonitor;
  }
}
