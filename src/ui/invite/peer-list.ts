import { formatAddress } from "../../econet/address.ts";
import { setText } from "../controls.ts";
import { h } from "../dom.ts";
import type { PeerStatus } from "../../wire/link/uplink-status.ts";

const STATE_NAMES: Record<PeerStatus["state"], string> = {
  connected: "Connected",
  connecting: "Connecting",
  away: "Away",
  disconnected: "Disconnected",
};

/** The other computers. Rows are changed in place, so that a button keeps the focus while the times tick over. */
export class PeerList {
  readonly element = h("ul", { class: "peers", "aria-label": "Other computers", hidden: true });
  private readonly rows = new Map<string, { element: HTMLElement; show(peer: PeerStatus): void }>();

  /** Only a host has `remove`. */
  constructor(private readonly remove: ((name: string) => void) | null) {}

  show(peers: PeerStatus[]): void {
    this.element.hidden = peers.length === 0;
    for (const [name, { element }] of this.rows) {
      if (peers.some((peer) => peer.name === name)) continue;
      element.remove();
      this.rows.delete(name);
    }
    for (const peer of peers) {
      if (!this.rows.has(peer.name)) this.addRow(peer.name);
      this.rows.get(peer.name)!.show(peer);
    }
  }

  private addRow(name: string): void {
    const { remove } = this;
    const [label, state] = [h("strong"), h("span")];
    const [stations, detail] = [h("small", { class: "muted" }), h("small", { class: "muted" })];
    const button = remove && h("button", { class: "small", onclick: () => remove(name) }, "Remove");
    const element = h("li", {}, h("div", {}, label, " ", state, stations, detail), button);
    const show = (peer: PeerStatus): void => {
      const noun = peer.stations.length === 1 ? "Station" : "Stations";
      setText(label, peer.label);
      setText(state, STATE_NAMES[peer.state]);
      setText(stations, peer.stations.length > 0 ? `${noun} ${peer.stations.map(formatAddress).join(", ")}` : "");
      setText(detail, peer.roundTripMs === null ? peer.reason : `Round trip ${peer.roundTripMs || "<1"} ms`);
      state.className = `state ${peer.state}`;
      button?.setAttribute("aria-label", `Remove ${peer.label}`);
    };
    this.element.append(element);
    this.rows.set(name, { element, show });
  }
}
