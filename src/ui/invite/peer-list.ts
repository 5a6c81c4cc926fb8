import type { Lifetime } from "../../base/lifetime.ts";
import type { ServerClient } from "../../browser/servers/client.ts";
import { type Address, formatAddress } from "../../econet/address.ts";
import type { Logon } from "../../fileserver/supervisor.ts";
import { setText } from "../controls.ts";
import { h } from "../dom.ts";
import type { PeerStatus } from "../../wire/link/uplink-status.ts";

const STATE_NAMES: Record<PeerStatus["state"], string> = {
  connected: "Connected",
  connecting: "Connecting",
  away: "Away",
  disconnected: "Disconnected",
};

/** A host or an owner also sees who is logged on, and can remove a guest. */
interface Powers {
  servers: ServerClient;
  visit: Lifetime;
  remove(name: string): void;
}

/** The other computers. Rows are changed in place, so that a button keeps the focus while the times tick over. */
export class PeerList {
  readonly element = h("ul", { class: "peers", "aria-label": "Other computers", hidden: true });
  private readonly rows = new Map<string, { element: HTMLElement; show(peer: PeerStatus): void }>();
  private peers: PeerStatus[] = [];
  private logons: Logon[] = [];

  constructor(private readonly powers: Powers | null) {
    if (!powers) return;
    const { servers, visit } = powers;
    const learnLogons = async (): Promise<void> => {
      this.logons = await servers.supervisor.logons().catch(() => []);
      this.show(this.peers);
    };
    visit.add(servers.logonsChanged.add(learnLogons));
    void learnLogons();
  }

  show(peers: PeerStatus[]): void {
    this.peers = peers;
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

  private describe(station: Address): string {
    const users = this.logons.filter(({ address }) => address === station).map(({ user }) => user);
    return formatAddress(station) + (users.length > 0 ? ` (${users.join(", ")})` : "");
  }

  private addRow(name: string): void {
    const { powers } = this;
    const [label, state] = [h("strong"), h("span")];
    const [stations, detail] = [h("small", { class: "muted" }), h("small", { class: "muted" })];
    const button = powers && h("button", { class: "small", onclick: () => powers.remove(name) }, "Remove");
    const element = h("li", {}, h("div", {}, label, " ", state, stations, detail), button);
    const show = (peer: PeerStatus): void => {
      const noun = peer.stations.length === 1 ? "Station" : "Stations";
      setText(label, peer.label);
      setText(state, STATE_NAMES[peer.state]);
      const described = peer.stations.map((station) => this.describe(station)).join(", ");
      setText(stations, described && `${noun} ${described}`);
      setText(detail, peer.roundTripMs === null ? peer.reason : `Round trip ${peer.roundTripMs || "<1"} ms`);
      state.className = `state ${peer.state}`;
      button?.setAttribute("aria-label", `Remove ${peer.label}`);
      button?.toggleAttribute("hidden", peer.owner === true);
    };
    this.element.append(element);
    this.rows.set(name, { element, show });
  }
}
