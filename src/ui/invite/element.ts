import type { Lifetime } from "../../base/lifetime.ts";
import { isMeeting, kindOfRoom } from "../../browser/rooms.ts";
import { siteInfo } from "../../browser/site.ts";
import { shareGuest } from "../../browser/webrtc/guest.ts";
import { shareHost } from "../../browser/webrtc/host.ts";
import { TicketError } from "../../browser/webrtc/ticket.ts";
import { h } from "../dom.ts";
import { protectionSheet } from "../parts/protection-control.ts";
import { RoomPanel } from "../room-panel.ts";
import { styleSheet, themedShadow } from "../theme.ts";
import css from "./invite.css?inline";
import { Panel } from "./panel.ts";

const SETTINGS = ["join", "broker", "ice"];
const IN_A_MEETING =
  "Everybody who opens this link shares this network, and nobody can look into another's machine. Its file server " +
  "runs in one visitor's browser and goes when they do, so keep nothing there. Your own disc is untouched.";
const sheet = styleSheet(css);

/** `<econet-invite>`: the link, the other computers and protection. A setting that it lacks is its station's. */
export class EconetInvite extends RoomPanel {
  static override readonly observedAttributes = [...RoomPanel.observedAttributes, ...SETTINGS];
  private readonly root = themedShadow(this, sheet, protectionSheet);

  protected override keyFor(room: string): string {
    const settings = this.readSettings();
    // A guest's room follows from its invitation.
    return JSON.stringify([settings, !settings?.[0] && room]);
  }

  protected enter(room: string, visit: Lifetime): void {
    const settings = this.readSettings();
    if (!settings) return this.say("muted", "Waiting for its station.");
    if (kindOfRoom(room) === "hosted") return void this.showHosted(visit);
    if (isMeeting(room)) return this.say("muted", IN_A_MEETING);
    const [join, broker, ice] = settings;
    try {
      const { thing: connection, release } = join ? shareGuest(join, { broker, ice }) : shareHost(room);
      visit.add(release);
      this.root.replaceChildren(new Panel(connection, { broker, ice }, visit).element);
    } catch (error) {
      if (!(error instanceof TicketError)) throw error;
      this.say("error", error.message);
    }
  }

  private async showHosted(visit: Lifetime): Promise<void> {
    const [{ hostedPanel }, { network }] = await Promise.all([import("../hosted/panel.ts"), siteInfo()]);
    if (network && !visit.ended) this.root.replaceChildren(hostedPanel(network, visit));
  }

  /** Null while the station that `for` names is missing. */
  private readSettings(): (string | undefined)[] | null {
    const { station } = this;
    if (this.hasAttribute("for") && !station) return null;
    return SETTINGS.map((name) => (this.getAttribute(name) ?? station?.getAttribute(name))?.trim() || undefined);
  }

  private say(kind: "muted" | "error", text: string): void {
    this.root.replaceChildren(h("p", { class: kind, role: kind === "error" && "alert" }, text));
  }
}

if (!customElements.get("econet-invite")) customElements.define("econet-invite", EconetInvite);
