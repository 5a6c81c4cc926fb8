// What `<econet-invite>` shows on a hosted network, where the site's plain address is the invitation.

import { Lifetime } from "../../base/lifetime.ts";
import { shareMembership } from "../../browser/hosted/membership.ts";
import { pageAddresses } from "../../browser/webrtc/invitation-links.ts";
import { isProtected } from "../../browser/webrtc/protection.ts";
import type { UplinkStatus } from "../../wire/link/uplink-status.ts";
import { button, setText } from "../controls.ts";
import { h } from "../dom.ts";
import { linkView } from "../invite/link-view.ts";
import { protectionSwitch } from "../invite/protection-switch.ts";
import { askPassword } from "./ask-password.ts";
import { ownerView } from "./owner-view.ts";

const SUMMARY: Record<UplinkStatus["state"], string> = {
  connecting: "Joining the network…",
  open: "This site hosts the network. Its file server is station 254, and keeps running when this page is closed.",
  locked: "This network has a password, so your stations are not on it yet.",
  away: "There is no link to the network's server. This page keeps trying.",
  refused: "There is no link to the network's server.",
};

export function hostedPanel(network: string, visit: Lifetime): HTMLElement {
  const { thing: membership, release } = shareMembership(network);
  const summary = h("p", { role: "status" });
  const problem = h("p", { class: "error", role: "alert" });
  const unlock = button("Give the password", () => askPassword(membership), "primary");
  const [address, view] = [h("div"), h("div")];
  let owning: Lifetime | null = null;
  const owner = h(
    "div",
    {},
    address,
    view,
    h(
      "p",
      { class: "row" },
      button("Stop being the owner here", () => membership.keys.set("owner", null)),
      h("span", { class: "muted small" }, "This browser has the owner's rights. Give them up on a shared computer."),
    ),
  );
  const protection = protectionSwitch(membership.room, visit);
  void pageAddresses().then((links) =>
    address.append(linkView(links, "Give the others this address, or let them scan the code.")),
  );

  function show(): void {
    const { status, isOwner } = membership;
    setText(summary, SUMMARY[status.state]);
    setText(problem, status.problem);
    unlock.hidden = status.state !== "locked";
    owner.hidden = !isOwner;
    protection.hidden = isOwner && !isProtected(membership.room);
    if (isOwner === (owning !== null)) return;
    owning?.end();
    owning = isOwner ? new Lifetime(visit) : null;
    view.replaceChildren(owning ? ownerView(membership.room, owning) : "");
  }

  for (const undo of [release, membership.changed.add(show)]) visit.add(undo);
  show();
  return h("div", {}, summary, problem, unlock, owner, protection);
}
