import type { Lifetime } from "../../base/lifetime.ts";
import { h } from "../dom.ts";
import { sharePageRoom } from "../../browser/page-room.ts";
import { RoomPanel } from "../room-panel.ts";
import { styleSheet, themedShadow } from "../theme.ts";
import { FaultSwitches } from "./fault-switches.ts";
import { Inspector } from "./inspector.ts";
import monitorCss from "./monitor.css?inline";
import { PasteBox } from "./paste-box.ts";
import { TrafficView } from "./traffic-view.ts";

const TAG = "econet-monitor";
const sheet = styleSheet(monitorCss);

function section(title: string, content: HTMLElement): HTMLDetailsElement {
  return h("details", { class: "section" }, h("summary", {}, title), content);
}

/** Shows a room's traffic. It listens only while it is in a document, and takes its faults with it when it leaves. */
export class EconetMonitor extends RoomPanel {
  private readonly traffic = new TrafficView();
  private readonly faults = new FaultSwitches();
  private readonly inspector = new Inspector(() => this.definedStation);
  private readonly registers = section("Registers and promiscuous mode", this.inspector.element);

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
