import { cellsOf, type StatusRow } from "../../aun/status.ts";
import type { Lifetime } from "../../base/lifetime.ts";
import { h } from "../dom.ts";
import { styleSheet, themedShadow } from "../theme.ts";
import { GATEWAY_PROTOCOL, type GatewayStatus, gatewayWording } from "../../browser/gateway/status.ts";
import { StatusChannel } from "../../browser/status-channel.ts";
import { describeStatus } from "../../wire/link/uplink-status.ts";
import { RoomPanel } from "../room-panel.ts";

const TAG = "econet-gateway";
const HEADINGS = ["Station", "Who and where"];
const sheet = styleSheet(`
  td { vertical-align: top; }
  .place { color: var(--muted); overflow-wrap: anywhere; }
`);

function tableRow(row: StatusRow): HTMLTableRowElement {
  const [name, place, who] = cellsOf(row);
  return h("tr", {}, h("td", { class: "mono" }, name), h("td", {}, who, h("div", { class: "place mono" }, place)));
}

/** Shows a room's link to an AUN gateway, and who is where. It is hidden while the room has no gateway. */
export class EconetGateway extends RoomPanel {
  private readonly state = h("p", { role: "status" });
  private readonly lines = h("tbody");
  private readonly table = h(
    "table",
    { "aria-label": "Who is where" },
    h("thead", {}, h("tr", {}, ...HEADINGS.map((heading) => h("th", { scope: "col" }, heading)))),
    this.lines,
  );

  constructor() {
    super();
    themedShadow(this, sheet).append(this.state, this.table);
  }

  protected enter(room: string, visit: Lifetime): void {
    this.show(null);
    visit.own(new StatusChannel(GATEWAY_PROTOCOL, room, (status) => this.show(status)));
  }

  private show(status: GatewayStatus | null): void {
    const rows = status?.rows ?? [];
    const state = status ? describeStatus(status, gatewayWording(status)) : "";
    this.hidden = !status;
    this.table.hidden = rows.length === 0;
    if (this.state.textContent !== state) this.state.textContent = state;
    this.lines.replaceChildren(...rows.map(tableRow));
  }
}

if (!customElements.get(TAG)) customElements.define(TAG, EconetGateway);
