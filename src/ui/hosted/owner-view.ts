// What only the owner sees of a hosted network.

import type { Lifetime } from "../../base/lifetime.ts";
import { counted, messageOf } from "../../base/text.ts";
import { steadyClock } from "../../browser/page-room.ts";
import { connectServers } from "../../browser/servers/client.ts";
import { button, setText } from "../controls.ts";
import { h } from "../dom.ts";
import { PeerList } from "../invite/peer-list.ts";
import { protectionControl } from "../parts/protection-control.ts";

const REFRESH_MS = 1000;

export function ownerView(room: string, visit: Lifetime): HTMLElement {
  const servers = connectServers(room);
  visit.add(() => servers.release());
  const { hub } = servers;
  const failure = h("p", { class: "error", role: "alert" });
  const peers = new PeerList({ servers, visit, remove: (name) => change(hub.removeBrowser(name)) });
  const count = h("span", { class: "muted small" });
  const readmit = button("Let them back in", () => change(hub.readmitBrowsers()));
  const removals = h("p", { class: "row", hidden: true }, count, readmit);

  async function show(): Promise<void> {
    const browsers = await hub.browsers();
    peers.show(browsers.peers);
    removals.hidden = browsers.removed === 0;
    setText(count, `You have removed ${counted(browsers.removed, "browser")}.`);
  }

  function change(call: Promise<void>): void {
    setText(failure, "");
    call.then(show).catch((error: unknown) => setText(failure, messageOf(error)));
  }

  async function keepShowing(): Promise<void> {
    // The panel says why the server cannot be reached.
    await show().catch(() => peers.show([]));
    visit.after(steadyClock, REFRESH_MS, keepShowing);
  }

  void keepShowing();
  return h("div", {}, protectionControl(servers, visit), peers.element, removals, failure);
}
