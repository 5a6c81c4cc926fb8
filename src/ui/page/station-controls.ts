// The case round one station's screen: its name plate, its switches and its set-up form.

import { messageOf } from "../../base/text.ts";
import { DISC_SETTINGS } from "../../machine/drives.ts";
import { isOn } from "../../browser/settings.ts";
import { button, setText } from "../controls.ts";
import { h } from "../dom.ts";
import type { PageStations } from "./stations.ts";
import type { Advice } from "../station/own-files.ts";
import { MODEL_NAMES, type PageStation } from "./page-station.ts";
import type { SetUpForm } from "./set-up-form.ts";

/** Puts the machine in `row`, and keeps its case up to date until it is removed. */
export function addStationControls(page: PageStations, machine: PageStation, row: Element): void {
  const { element, settings } = machine;
  const bay = element.parentElement ?? row.appendChild(h("section", { class: "machine" }, element));
  const name = h("span");
  const detail = h("span", { class: "detail" });
  const status = h("p", { class: "notice", role: "status" });
  const drawer = h("div", { hidden: true });
  let form: SetUpForm | undefined;
  let hasHadFloppy = false;

  const toggle = (label: string, setting: string): HTMLButtonElement =>
    button(label, () => page.change({ [setting]: isOn(settings[setting]) ? null : "1" }, machine));
  const unplug = toggle("Unplug", "unplugged");
  const mute = toggle("Mute", "muted");
  const escape = button("ESC", () => element.pressEscape(), "key");
  const pressBreak = button(
    "BREAK",
    ({ shiftKey, ctrlKey }) => element.pressBreak({ shift: shiftKey, ctrl: ctrlKey }),
    "key",
  );
  const offAndOn = button("Off and on", () => (machine.keeper.switchOffAndOn(), machine.follow()), "power");
  offAndOn.title = "Switches the machine off and on again";
  const gameKeys = button("Game keys", () =>
    page.change({ keys: machine.keysByPosition ? null : "physical" }, machine),
  );
  gameKeys.title = "Keys go by where they are on a BBC Micro, and not by what is printed on them";
  gameKeys.hidden = true;
  const setUp = button("Set up", async () => {
    const { setUpForm } = await import("./set-up-form.ts");
    drawer.replaceChildren((form ??= setUpForm(page, machine, { advise, close: closeForm })).element);
    drawer.hidden = !drawer.hidden;
    draw();
    drawer.scrollIntoView({ block: "nearest" });
  });
  const fullScreen = button("Full screen", () => void showFullScreen(element, advise));
  const remove = button("×", () => page.remove(machine), "remove");

  bay.append(
    h(
      "div",
      { class: "chin" },
      h("h2", {}, name, " ", detail),
      offAndOn,
      h("span", { class: "key-help" }, "Shift+Tab leaves"),
      h("div", { class: "switches" }, escape, pressBreak, gameKeys, unplug, mute, fullScreen, setUp),
      machine !== page.machines[0] && remove,
    ),
    drawer,
    status,
  );

  /** The form takes its room from the picture, which whatever is about to start will want back. */
  function closeForm(): void {
    if (drawer.contains(document.activeElement)) setUp.focus();
    drawer.hidden = true;
    draw();
  }

  function advise({ text, action }: Advice): void {
    status.replaceChildren();
    if (!text) return;
    const dismiss = (): void => status.replaceChildren();
    status.append(
      h("span", {}, text),
      action ? button(action.label, () => (dismiss(), closeForm(), action.run())) : "",
      button(action ? "Not now" : "OK", dismiss),
    );
    status.scrollIntoView({ block: "nearest" });
  }

  /** A drive that has been given something else no longer holds what its address names. */
  async function discChanged(number: number): Promise<void> {
    const setting = DISC_SETTINGS[number];
    const { contents, replacedDownload } = await element.drive(number);
    hasHadFloppy ||= contents !== null;
    if (replacedDownload && setting in settings) page.change({ [setting]: null }, machine);
    else draw();
  }

  function draw(): void {
    const running = machine.state === "running";
    bay.setAttribute("data-state", machine.state);
    bay.setAttribute("aria-label", running ? machine.name : `Screen ${page.machines.indexOf(machine) + 1}`);
    setText(name, machine.name);
    setText(
      detail,
      running ? MODEL_NAMES[machine.model ?? "B"] : machine.state === "starting" ? "starting…" : "not running",
    );
    // The element's own bar has these.
    const hasBar = isOn(element.getAttribute("controls"));
    escape.hidden = pressBreak.hidden = mute.hidden = hasBar;
    fullScreen.hidden = hasBar || !document.fullscreenEnabled;
    if (machine.state === "starting") status.replaceChildren();
    escape.disabled = pressBreak.disabled = !running;
    unplug.ariaPressed = `${isOn(settings.unplugged)}`;
    mute.ariaPressed = `${isOn(settings.muted)}`;
    setUp.ariaExpanded = `${!drawer.hidden}`;
    remove.ariaLabel = remove.title = `Remove ${machine.name.toLowerCase()}`;
    gameKeys.ariaPressed = `${machine.keysByPosition}`;
    gameKeys.hidden &&= !hasHadFloppy && !machine.keysByPosition;
    if (!drawer.hidden) form?.draw();
  }

  element.addEventListener(
    "econet-disc",
    (event) => void discChanged((event as CustomEvent).detail.drive).catch(() => {}),
  );
  machine.advised.add(advise);
  machine.lifetime.add(page.changed.add(draw));
  machine.lifetime.add(() => bay.remove());
}

async function showFullScreen(element: HTMLElement, advise: (advice: Advice) => void): Promise<void> {
  try {
    await element.requestFullscreen();
    element.focus();
  } catch (error) {
    advise({ text: `The browser refused full screen: ${messageOf(error)}` });
  }
}
