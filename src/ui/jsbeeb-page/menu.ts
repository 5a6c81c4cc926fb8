// The Econet menu on jsbeeb's page. It is made of Bootstrap's parts, as the menus beside it are, and the page's own
// Bootstrap draws and works it. The panel that it opens floats beside the machine, which carries on.

import { Lifetime } from "../../base/lifetime.ts";
import { messageOf } from "../../base/text.ts";
import { sharePageRoom } from "../../browser/page-room.ts";
import { kindOfRoom } from "../../browser/rooms.ts";
import type { StationSettings } from "../../browser/settings.ts";
import { serverUrl } from "../../browser/site.ts";
import { formatAddress } from "../../econet/address.ts";
import type { FittedEconet } from "../../jsbeeb/plug-in.ts";
import { button, isMouseClick, onlyIfChanged, setText } from "../controls.ts";
import { h } from "../dom.ts";
import { Notices } from "../station/notices.ts";
import { styleSheet, themedShadow } from "../theme.ts";
import menuCss from "./menu.css?inline";
import overlayCss from "./overlay.css?inline";

const PANELS = {
  Files: () => import("../files/element.ts"),
  Users: () => import("../users/element.ts"),
  Printer: () => import("../printer/element.ts"),
  Monitor: () => import("../monitor/element.ts"),
  Invite: () => import("../invite/element.ts"),
};
type Title = keyof typeof PANELS;

const KINDS = new Map([
  ["B", "Model B"],
  ["Master", "Master 128"],
]);
/** jsbeeb's URL parameters that a second machine should share. The rest choose what this one runs. */
const SHARED_PARAMETERS = ["model", "keyLayout", "displayMode"];

interface Membership {
  econet: FittedEconet;
  room: string;
  settings: StationSettings;
  hasFixedNumber: boolean;
}

/** Where the notices and the open panel are. */
class Overlay {
  readonly notices: Notices;
  readonly root: ShadowRoot;

  constructor(lifetime: Lifetime, noticeDismissed = (): void => {}) {
    const host = document.body.appendChild(h("div", { class: "econet-overlay" }));
    lifetime.add(() => host.remove());
    this.notices = new Notices(noticeDismissed);
    Object.assign(this.notices.element, { className: "notices", ariaLive: "polite" });
    this.root = themedShadow(host, styleSheet(overlayCss));
    this.root.append(this.notices.element);
  }
}

export function showFailure(error: unknown): void {
  const shown = new Lifetime();
  new Overlay(shown, () => shown.end()).notices.show({ text: `There is no Econet. ${messageOf(error)}` });
}

export class Menu extends Overlay {
  private readonly toggle = h(
    "button",
    { type: "button", class: "nav-link dropdown-toggle", "aria-expanded": "false", disabled: true },
    "Econet…",
  );
  private readonly list = h("ul", { class: "dropdown-menu dropdown-menu-dark" });
  private window: HTMLElement | undefined;

  constructor(private readonly lifetime: Lifetime) {
    super(lifetime);
    const bar = document.querySelector(".navbar-nav");
    const menu = h(bar ? "li" : "div", { class: "econet-menu nav-item dropdown" }, this.toggle, this.list);
    if (bar) this.toggle.dataset.bsToggle = "dropdown";
    else this.standAlone(menu);
    (bar ?? document.body).append(menu);
    const sheet = styleSheet(menuCss);
    document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
    lifetime.add(() => {
      menu.remove();
      document.adoptedStyleSheets = document.adoptedStyleSheets.filter((other) => other !== sheet);
    });
  }

  show(membership: Membership): void {
    const { econet } = membership;
    const { room, release } = sharePageRoom(membership.room);
    this.lifetime.add(release);
    const heading = h("li", { class: "dropdown-header" });
    const others = h("ul", { class: "econet-others", "aria-label": "Also on the network" });
    const drawOthers = onlyIfChanged((lines: string[]) =>
      others.replaceChildren(...lines.map((line) => h("li", { class: "dropdown-item-text" }, line))),
    );
    const draw = (): void => {
      const stations = room.roster.stations().filter(({ address }) => address !== econet.station);
      setText(this.toggle, `Econet ${econet.station}`);
      setText(heading, `This is station ${econet.station}. ${stations.length > 0 ? "Also on:" : "Nobody else is on."}`);
      drawOthers(stations.map(({ address, kind }) => `${formatAddress(address)} ${KINDS.get(kind) ?? kind}`));
    };
    // The machine may hear of its new number after the room has.
    this.toggle.addEventListener("focus", draw);
    this.lifetime.add(room.roster.changed.add(draw));
    draw();

    const another = { class: "dropdown-item", href: anotherStation(membership), target: "_blank", rel: "noreferrer" };
    const divider = (): HTMLElement => h("hr", { class: "dropdown-divider" });
    const panels = (Object.keys(PANELS) as Title[]).map((title) =>
      button(title, (event) => this.open(title, membership, event), "dropdown-item"),
    );
    const items = [others, divider(), h("a", another, "Open another station"), divider(), ...panels];
    this.list.append(heading, ...items.map((item) => h("li", {}, item)));
    this.toggle.disabled = false;
  }

  private async open(title: Title, { econet, room, settings }: Membership, click: MouseEvent): Promise<void> {
    try {
      await PANELS[title]();
    } catch (error) {
      return this.notices.show({ text: `${title} could not be loaded: ${messageOf(error)}. Reload to try again.` });
    }
    if (this.window?.ariaLabel !== title) {
      const panel = document.createElement(`econet-${title.toLowerCase()}`);
      for (const [name, value] of Object.entries({
        room,
        join: settings.join,
        broker: settings.broker,
        ice: settings.ice,
      }))
        if (value) panel.setAttribute(name, value);
      if (title === "Monitor") Object.assign(panel, { inspected: econet });
      this.close();
      const header = h(
        "header",
        {},
        h("h2", {}, title),
        button("Close", () => this.close()),
      );
      this.window = h("section", { role: "dialog", "aria-label": title, tabindex: -1 }, header, panel);
      this.root.append(this.window);
    }
    if (!isMouseClick(click)) this.window.focus();
  }

  private close(): void {
    this.window?.remove();
    this.window = undefined;
  }

  /** On a page with no menu bar, it sits in a corner and opens itself. */
  private standAlone(menu: HTMLElement): void {
    const { toggle, list } = this;
    menu.classList.add("econet-alone");
    const clicked = ({ target }: Event): void => {
      toggle.ariaExpanded = `${list.classList.toggle("show", target === toggle && toggle.ariaExpanded !== "true")}`;
    };
    document.addEventListener("click", clicked, { signal: this.lifetime.signal });
  }
}

/** This page again, if that would put another machine on the network. Otherwise our own page. */
function anotherStation({ room, settings, hasFixedNumber }: Membership): string {
  if (!hasFixedNumber && cameWithPage()) {
    const shared = [...new URLSearchParams(location.search)].filter(([name]) => SHARED_PARAMETERS.includes(name));
    return `${location.pathname}?${new URLSearchParams(shared)}`;
  }
  const page = serverUrl("index.html");
  if (settings.join) page.hash = `join=${settings.join.split("join=").at(-1)}`;
  else if (kindOfRoom(room) !== "hosted") page.search = `${new URLSearchParams({ room, gateway: "off" })}`;
  for (const name of ["broker", "ice"] as const) if (settings[name]) page.searchParams.set(name, settings[name]);
  return page.href;
}

/** False if the script was fetched later, as from the console. */
function cameWithPage(): boolean {
  const [{ loadEventEnd }] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  const script = performance.getEntriesByType("resource").find(({ name }) => name.includes("/plug-in.js"));
  return !loadEventEnd || (script?.startTime ?? Infinity) < loadEventEnd;
}
