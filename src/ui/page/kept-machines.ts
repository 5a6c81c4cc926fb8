// Offers back the machines that were restarted, removed or left behind in this tab.

import { forgetMachine, type KeptMachine, keptMachines } from "../../browser/kept-machines.ts";
import { button, onlyIfChanged } from "../controls.ts";
import { h } from "../dom.ts";
import { isExhibit } from "../station/keeper.ts";
import type { PageStations } from "./stations.ts";

export function keptMachineOffers(page: PageStations): HTMLElement {
  const list = h("div", { class: "offers", role: "status", tabindex: -1 });
  const row = (kept: KeptMachine): HTMLElement => {
    const time = new Date(kept.savedMs).toLocaleTimeString();
    const back = button("Bring it back", () => page.bringBack(kept));
    back.disabled = !page.hasPlaceFor(kept);
    back.title = back.disabled ? "This page is full" : "The machine that is in its place will be kept in its turn";
    const forget = button("Forget it", () => (forgetMachine(kept), page.changed.emit()));
    return h(
      "div",
      { class: "offer" },
      h("p", {}, `${kept.page!.name} has been kept as it was at ${time}.`),
      back,
      forget,
    );
  };
  let offers: KeptMachine[] = [];
  const draw = onlyIfChanged<unknown>(() => {
    const hadFocus = list.contains(document.activeElement);
    const [newest = "", ...earlier] = offers.map(row);
    const more = earlier.length > 0 && h("details", {}, h("summary", {}, "Earlier machines"), ...earlier);
    list.replaceChildren(newest, more || "");
    if (hadFocus) list.focus({ preventScroll: true });
  });
  page.changed.add(() => {
    // One that is starting may be about to carry on from one of them.
    const mayOffer = page.machines.every(
      ({ state, power: { session } }) => state !== "starting" && !(session && isExhibit(session.settings)),
    );
    offers = mayOffer ? keptMachines().filter((kept) => isOnOffer(page, kept)) : [];
    draw([page.full, offers.map(({ node }) => node)]);
  });
  return list;
}

function isOnOffer({ machines }: PageStations, { node, used, machine, page, address, savedMs }: KeptMachine): boolean {
  if (!used || !page || !machine || machines.some(({ power }) => power.session?.node === node)) return false;
  // What a stranger's link has run stays with that link, and away from the visitor's files.
  return !page.doubted || address === location.href || savedMs > performance.timeOrigin;
}
