// The network's picture, with the controls that add to it and those that all its stations share.

import { Lifetime } from "../../base/lifetime.ts";
import { messageOf } from "../../base/text.ts";
import { DEFAULT_CLOCK_KHZ } from "../../board/line-clock.ts";
import { openedUrl } from "../../browser/shared-url/opened-url.ts";
import { button, card, field, onlyIfChanged, options } from "../controls.ts";
import { h } from "../dom.ts";
import type { PageStations } from "./stations.ts";
import { NetworkPicture } from "./network-picture.ts";
import { addressOfSetUp } from "./set-up.ts";

const DEFAULT_CLOCK = `${DEFAULT_CLOCK_KHZ}`;
const CLOCKS = [
  ["0", "Off"],
  ["100", "100 kHz"],
  ["200", "200 kHz"],
  ["250", "250 kHz"],
  ["max", "Fastest"],
] as const;
/** What stands in for the name of the room. */
const VISITS = { invitation: "your host's", meeting: "the meeting's" };

/** `invite` is the card that brings in other computers. */
export function networkCard(page: PageStations, invite: HTMLElement): HTMLElement {
  const { wire, caption } = new NetworkPicture(page);
  return card("network", "The network", wire, caption, addStation(page, invite), wholeNetwork(page), roomForm(page));
}

/** What is done to all the page's machines at once. */
function wholeNetwork(page: PageStations): HTMLElement {
  let pause: Lifetime | undefined;
  const starts = (): string => page.machines.map(({ starts }) => starts).join();
  const toggle = button("Pause", async () => {
    if (pause) return pause.end();
    const [held, began] = [(pause = new Lifetime()), starts()];
    const show = (label: string): void => void (toggle.textContent = label);
    held.add(() => ((pause = undefined), show("Pause"), document.body.classList.remove("paused")));
    // A machine that starts would be the only one running.
    held.add(page.changed.add(() => starts() === began || held.end()));
    show("Continue");
    try {
      await (await import("../station/saved-network/running.ts")).pauseRoom(page.machines[0].element.roomName, held);
      document.body.classList.add("paused");
    } catch (error) {
      if (!held.ended) page.current.advised.emit({ text: `The machines were not paused: ${messageOf(error)}` });
      held.end();
    }
  });
  toggle.title = "Stops all the machines on this page together, so that none of them times out";
  const save = button("Save the network", async () => (await import("./saved-network.ts")).showSaveDialog(page));
  const leave = button("Leave this saved network", () =>
    page.isVisiting ? location.reload() : location.assign(location.pathname),
  );
  page.changed.add(() => (leave.hidden = !page.shared.snapshot));
  return h("div", { class: "switches" }, toggle, save, leave);
}

function addStation(page: PageStations, invite: HTMLElement): HTMLElement {
  const beside = button("Beside this one", () => page.addBeside().element.scrollIntoView({ block: "nearest" }));
  beside.ariaLabel = "Add a station beside this one";
  // Without noopener the new tab would inherit this one's session storage, and with it the station number.
  const newTab = h(
    "a",
    { class: "button", target: "_blank", rel: "noopener", "aria-label": "Add a station in a new tab" },
    "In a new tab",
  );
  const far = button("On another computer", () => {
    invite.tabIndex = -1;
    invite.focus({ preventScroll: true });
    invite.scrollIntoView({ block: "nearest" });
  });
  far.ariaLabel = "Add a station on another computer";
  page.changed.add(() => {
    // The new tab joins a saved network, and does not open it again.
    const { snapshot, ...shared } = openedUrl.confine(page.shared);
    if (snapshot) shared.room = page.machines[0].element.roomName;
    delete shared["reset-after"];
    newTab.href = addressOfSetUp(location.href, { shared, machines: [{}] }).href;
    beside.disabled = page.full;
    beside.title = page.full ? "This page is full. Add more in new tabs." : "";
  });
  page.removed.add(() => {
    beside.disabled = false;
    beside.focus({ preventScroll: true });
  });
  return h("div", { class: "row add" }, h("b", {}, "Add a station"), beside, newTab, far);
}

function roomForm(page: PageStations): HTMLElement {
  const room = h("input", { placeholder: "default", size: 12, autocapitalize: "off", spellcheck: "false" });
  const clock: HTMLSelectElement = h("select", {
    onchange: () => page.change({ clock: clock.value === DEFAULT_CLOCK ? null : clock.value }),
  });
  const move = h("button", { "aria-label": "Move to this room" }, "Move");
  const leave = button("", () => page.change({ join: null, meet: null, seats: null }));

  const show = onlyIfChanged((values: { room: string; clock: string; visiting: keyof typeof VISITS | "" }) => {
    const listed = CLOCKS.some(([value]) => value === values.clock);
    const label = /^[\d.]+$/.test(values.clock) ? `${values.clock} kHz` : values.clock;
    clock.replaceChildren(...options(listed ? CLOCKS : [...CLOCKS, [values.clock, label]]));
    clock.value = values.clock;
    room.value = values.visiting ? VISITS[values.visiting] : values.room;
    room.disabled = move.hidden = !!values.visiting;
    leave.hidden = !values.visiting;
    leave.textContent = `Leave this ${values.visiting}`;
  });
  page.changed.add(() => {
    const { room = "", clock = DEFAULT_CLOCK, join, meet } = page.shared;
    show({ room, clock, visiting: meet?.trim() ? "meeting" : join === undefined ? "" : "invitation" });
  });

  function apply(event: Event): void {
    event.preventDefault();
    page.change({ room: room.value.trim() || null });
  }

  return h(
    "details",
    { class: "room", open: "room" in page.shared },
    h("summary", {}, "Clock and room"),
    h("form", { class: "row", onsubmit: apply }, field("Clock", clock), field("Room", room), move, leave),
  );
}
