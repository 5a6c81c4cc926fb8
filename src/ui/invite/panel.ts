import type { Lifetime } from "../../base/lifetime.ts";
import { setText } from "../controls.ts";
import { h } from "../dom.ts";
import { protectionControl } from "../parts/protection-control.ts";
import { linkView } from "./link-view.ts";
import { PeerList } from "./peer-list.ts";
import { protectionSwitch } from "./protection-switch.ts";
import { connectServers } from "../../browser/servers/client.ts";
import { routeFor } from "../../browser/webrtc/broker.ts";
import type { InviteGuest } from "../../browser/webrtc/guest.ts";
import { InviteHost } from "../../browser/webrtc/host.ts";
import { invitationLinks } from "../../browser/webrtc/invitation-links.ts";
import { describeRoute, type RouteSettings, summariseRoute } from "../../browser/webrtc/route.ts";
import type { UplinkStatus } from "../../wire/link/uplink-status.ts";

type Summaries = Partial<Record<UplinkStatus["state"], string>>;

const HOST_SUMMARY: Summaries = {
  connecting: "Contacting the broker…",
  open: "Nobody has joined yet.",
  away: "New guests cannot join. This page keeps trying.",
};
const GUEST_SUMMARY: Summaries = {
  connecting: "Joining the host's network…",
  open: "You are a guest on another computer's Econet. Its file server is station 254, and your own disc is untouched.",
  away: "There is no link to the host. This page keeps trying.",
  refused: "You are not on the host's network.",
};

/** What `<econet-invite>` shows of a host or a guest. */
export class Panel {
  readonly element: HTMLElement;
  private readonly host: InviteHost | null;
  private readonly summary = h("p", { role: "status" });
  private readonly problem = h("p", { class: "error", role: "alert" });
  private readonly link = h("div");
  private readonly routeSummary = h("summary");
  private readonly routeDetail = h("p");
  private readonly route = h("details", { class: "muted small", hidden: true }, this.routeSummary, this.routeDetail);
  private readonly inviteButton = h("button", { class: "primary", onclick: () => this.invite() }, "Invite");
  private readonly whileInvited: HTMLElement;
  private readonly peers: PeerList;
  private shownInvitation: string | null = null;
  private settingsProblem = "";

  constructor(
    private readonly connection: InviteHost | InviteGuest,
    private readonly settings: RouteSettings,
    visit: Lifetime,
  ) {
    const host = (this.host = connection instanceof InviteHost ? connection : null);
    const servers = host && connectServers(host.room);
    visit.add(() => servers?.release());
    this.peers = new PeerList(servers && { servers, visit, remove: (name) => host.remove(name) });
    this.whileInvited = h(
      "div",
      {},
      this.peers.element,
      servers ? protectionControl(servers, visit) : protectionSwitch(connection.room, visit),
      host &&
        h(
          "p",
          { class: "row" },
          h("button", { onclick: () => this.revoke() }, "Revoke link"),
          h("span", { class: "muted small" }, "Disconnects every guest, and voids the link."),
        ),
    );
    const parts = [this.link, this.summary, this.problem, this.inviteButton, this.whileInvited, this.route];
    this.element = h("div", {}, ...parts);
    visit.add(connection.changed.add(() => this.show()));
    this.show();
  }

  private async invite(): Promise<void> {
    // `showInvitation` has already reported a wrong setting, which is all that this can reject with.
    await this.host?.invite(this.settings).catch(() => {});
    await this.showInvitation();
    this.link.querySelector("input")?.focus();
  }

  private revoke(): void {
    this.host?.revoke();
    this.inviteButton.focus();
  }

  private show(): void {
    const { invitation, status } = this.connection;
    this.inviteButton.hidden = invitation !== null;
    this.whileInvited.hidden = invitation === null;
    this.peers.show(status.peers);
    setText(this.summary, this.summarise());
    setText(this.problem, this.settingsProblem || status.problem);
    const key = JSON.stringify(invitation && { ...invitation, removed: [] });
    if (key === this.shownInvitation) return;
    this.shownInvitation = key;
    void this.showInvitation();
  }

  private summarise(): string {
    const { invitation, status } = this.connection;
    if (!this.host) return GUEST_SUMMARY[status.state] ?? "";
    if (!invitation) return "Send a friend a link, and their browser becomes a station on this network.";
    return status.state === "open" && status.peers.length > 0 ? "" : (HOST_SUMMARY[status.state] ?? "");
  }

  private async showInvitation(): Promise<void> {
    const key = this.shownInvitation;
    const route = await routeFor(this.connection.invitation ?? this.settings).catch((error: Error) => error);
    const links = this.host?.invitation ? await invitationLinks(this.host.invitation) : [];
    if (key !== this.shownInvitation) return;
    this.settingsProblem = route instanceof Error ? route.message : "";
    this.route.hidden = route instanceof Error;
    if (!(route instanceof Error)) {
      setText(this.routeSummary, summariseRoute(route));
      setText(this.routeDetail, describeRoute(route));
    }
    if (links.join() !== this.link.dataset.links) this.link.replaceChildren(links.length > 0 ? linkView(links) : "");
    this.link.dataset.links = links.join();
    this.show();
  }
}
