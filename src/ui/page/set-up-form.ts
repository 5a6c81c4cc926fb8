// What a station's "Set up" button opens. It is loaded then.

import { isOn, type Settings } from "../../browser/settings.ts";
import { button, checkbox, field, onlyIfChanged, options } from "../controls.ts";
import { h } from "../dom.ts";
import type { Advice } from "../station/own-files.ts";
import { driveControls } from "./drive-controls.ts";
import { MODEL_NAMES, type PageStation } from "./page-station.ts";
import { romControls, screenControls } from "./rom-and-screen-controls.ts";
import type { Changes, PageStations } from "./stations.ts";

const KEY_LAYOUTS = [
  ["", "By character"],
  ["physical", "By position, for games"],
] as const;
const SPEEDS = [
  ["0.5", "Half"],
  ["", "Real"],
  ["2", "Twice"],
  ["4", "Four times"],
  ["max", "As fast as it can"],
] as const;

export interface SetUpForm {
  element: HTMLElement;
  draw(): void;
}

interface FormHost {
  advise(advice: Advice): void;
  close(): void;
}

export function setUpForm(page: PageStations, machine: PageStation, { advise, close }: FormHost): SetUpForm {
  const change = (changes: Changes): void => page.change(changes, machine);
  const atOnce = (name: string, choices: Parameters<typeof options>[0]): HTMLSelectElement => {
    const select: HTMLSelectElement = h(
      "select",
      { onchange: () => change({ [name]: select.value || null }) },
      ...options(choices),
    );
    return select;
  };
  const address = (placeholder: string): HTMLInputElement =>
    h("input", { inputmode: "url", placeholder, spellcheck: "false" });
  const model = h("select", {}, ...options(Object.entries(MODEL_NAMES)));
  const station = h("input", { type: "number", min: 1, max: 254, placeholder: "automatic" });
  const texts = {
    disc: address("https://…/games.ssd"),
    "second-disc": address("https://…/saves.ssd"),
    "extra-roms": address("https://…/one.rom, …"),
    pad: h("input", { placeholder: "left=Z,right=X,fire=RETURN", spellcheck: "false", autocapitalize: "off" }),
  };
  const switches = {
    tube: checkbox("Second processor", () => {}),
    autoboot: checkbox("Boot when switched on", () => {}),
  };
  const [keys, speed] = [atOnce("keys", KEY_LAYOUTS), atOnce("speed", SPEEDS)];

  function apply(event: Event): void {
    event.preventDefault();
    advise({ text: "" });
    const changes = {
      model: model.value === "B" ? null : model.value || null,
      station: station.value === "" ? null : `${station.valueAsNumber}`,
      ...Object.fromEntries(Object.entries(texts).map(([name, input]) => [name, input.value.trim() || null])),
      // An unchanged switch keeps its spelling, since a new one would restart the machine.
      ...Object.fromEntries(
        Object.entries(switches).flatMap(([name, { input }]) =>
          input.checked === isOn(machine.settings[name]) ? [] : [[name, input.checked ? "1" : null]],
        ),
      ),
    };
    page.change(changes, machine);
  }

  const showApplied = onlyIfChanged((settings: Settings) => {
    model.value = machine.model ?? "";
    station.value = settings.station ?? "";
    for (const [name, input] of Object.entries(texts)) input.value = settings[name] ?? "";
    for (const [name, { input }] of Object.entries(switches)) input.checked = isOn(settings[name]);
  });
  const drives = driveControls(machine, advise);
  const roms = romControls(machine, advise);
  const applyButton = h(
    "button",
    { class: "primary", title: "A new model, number, ROM or processor restarts it" },
    "Apply",
  );
  const boot = button("Boot", () => (close(), machine.element.pressBreak({ shift: true })));
  boot.title = "SHIFT+BREAK: starts the floppy in drive 0, or else the network's menu";

  return {
    element: h(
      "div",
      { class: "set-up" },
      drives.element,
      h(
        "form",
        { class: "fields", onsubmit: apply },
        field("Model", model),
        field("Station number", station),
        field("Keys", keys),
        field("Speed", speed),
        field("Disc address", texts.disc),
        field("Drive 1 address", texts["second-disc"]),
        field("ROM addresses", texts["extra-roms"]),
        field("Touch and game pad", texts.pad),
        h("div", { class: "row" }, switches.tube.label, switches.autoboot.label, applyButton),
      ),
      h("div", { class: "row" }, boot, ...roms.elements, ...screenControls(machine, advise)),
    ),
    draw() {
      const { settings } = machine;
      const applied = ["model", "station", ...Object.keys(texts), ...Object.keys(switches)];
      showApplied(Object.fromEntries(applied.map((name) => [name, settings[name]])));
      keys.value = machine.keysByPosition ? "physical" : "";
      showChoice(speed, settings.speed === "1" ? "" : (settings.speed ?? ""));
      drives.draw();
      roms.draw();
    },
  };
}

/** The page's address may ask for a value that the list lacks. */
function showChoice(select: HTMLSelectElement, value: string): void {
  if (![...select.options].some((option) => option.value === value)) select.append(...options([[value, value]]));
  select.value = value;
}
