// Furnishes index.html round the station that is already running in it.

import { button, card } from "../controls.ts";
import { h } from "../dom.ts";
import type { EconetStation } from "../station/econet-station.ts";
import { styleSheet, theme } from "../theme.ts";
import { PageStations } from "./stations.ts";
import guideCss from "./guide.css?inline";
import { guide } from "./guide.ts";
import { keptMachineOffers } from "./kept-machines.ts";
import { routeKeys } from "./key-routing.ts";
import layoutCss from "./layout.css?inline";
import { addStationControls } from "./station-controls.ts";
import machineCss from "./machine.css?inline";
import { networkCard } from "./network-card.ts";
import networkCss from "./network.css?inline";
import pageCss from "./page.css?inline";
import { takeStrayDrops } from "./page-drops.ts";
import { type Drawer, drawers } from "./panels.ts";
import { pixelArt } from "./pixel-art.ts";
import { aboutCard } from "./about-card.ts";
import type { Address } from "./set-up.ts";
import { troubleList } from "./troubles.ts";

const MANUAL = "manual/index.html";

export function buildPage(station: EconetStation, setUp: Address): void {
  document.adoptedStyleSheets = [
    theme,
    ...[layoutCss, pageCss, machineCss, guideCss, networkCss].map((css) => styleSheet(css)),
  ];
  const page = new PageStations(setUp.shared);
  const panels = drawers(page, setUp.page.panel);
  const row = document.querySelector(".machines")!;
  page.added.add((machine) => addStationControls(page, machine, row));
  page.changed.add(() => nameTab(page));

  row.after(
    ...setUp.faults.map((fault) => h("p", { class: "error", role: "alert" }, `In this page's address, ${fault}`)),
    troubleList(page),
    keptMachineOffers(page),
  );
  document.body.prepend(masthead(page, panels));
  const main = document.querySelector("main")!;
  const cabinet = h("div", { class: "drawers" }, ...panels.map(({ element }) => element));
  // A toggle event does not bubble.
  cabinet.addEventListener("toggle", () => main.classList.toggle("bench", !!cabinet.querySelector("[open]")), true);
  const [invite, gateway] = farLinks(page, station);
  main.append(
    guide(page),
    networkCard(page, invite),
    cabinet,
    h("div", { class: "links" }, invite, gateway, furtherReading(page)),
    aboutCard(),
  );
  document.body.append(
    h("footer", {}, "The BBC Micro is emulated by jsbeeb and runs Acorn's own ROMs. Free software, under the GNU GPL."),
  );
  page.open(station, setUp.machines);
  routeKeys(page);
  takeStrayDrops(page);
}

/** With tabs as stations, the tab's title is how one is found. */
function nameTab({ machines }: PageStations): void {
  const numbers = machines.filter(({ state }) => state === "running").map(({ element }) => element.station);
  const title = numbers.length > 0 ? `${numbers.join(", ")} · Econet` : "Econet for jsbeeb";
  if (document.title !== title) document.title = title;
}

function masthead(page: PageStations, panels: Drawer[]): HTMLElement {
  return h(
    "header",
    {},
    h("h1", {}, pixelArt("wordmark"), h("span", { class: "visually-hidden" }, "Econet for jsbeeb")),
    h("p", {}, "Acorn's school network. Every tab is a BBC Micro on one wire."),
    h(
      "nav",
      { "aria-label": "Tools" },
      ...panels.map((panel) => panel.shortcut),
      button("Share", async () => (await import("./share-dialog.ts")).showShareDialog(page)),
      button("Embed", async () => (await import("./embed-dialog.ts")).showEmbedDialog(page)),
      h("a", { class: "button", href: MANUAL, target: "_blank", rel: "noopener" }, "Manual"),
    ),
  );
}

/** The panels that reach other computers. */
function farLinks(page: PageStations, station: EconetStation): HTMLElement[] {
  const invite = document.createElement("econet-invite");
  invite.setAttribute("for", station.id);
  const gateway = document.createElement("econet-gateway");
  const gatewayCard = card("gateway", "AUN gateway", gateway);
  gateway.hidden = true;
  page.changed.add(() => {
    const { name } = page.watch;
    if (name === null || name === gateway.getAttribute("room")) return;
    gateway.setAttribute("room", name);
    void import("../gateway/element.ts");
  });
  void import("../invite/element.ts");
  return [card("invite", "Other computers", invite), gatewayCard];
}

function furtherReading(page: PageStations): HTMLElement {
  const link = (href: string, text: string): HTMLAnchorElement =>
    h("a", { href, target: "_blank", rel: "noopener" }, text);
  const zxCard = link("sinclair.html?machine=zx", "A ZX-Bus Ethernet card");
  page.changed.add(() => {
    const { room } = page.shared;
    zxCard.search = `${new URLSearchParams({ machine: "zx", ...(room === undefined ? {} : { room }) })}`;
  });
  return card(
    "more",
    "More to explore",
    h(
      "ul",
      {},
      h("li", {}, link(MANUAL, "The manual")),
      h("li", {}, link("manual/programming.html", "Write a network program")),
      h("li", {}, link("handshake.html", "How a packet travels")),
      h("li", {}, zxCard),
      h("li", {}, link("sinclair.html?machine=ql", "The QL's network chip")),
    ),
  );
}
