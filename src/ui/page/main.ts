// The entry of index.html. It starts the one station at once, and loads the rest unless the view is bare.

import { defineStation, type EconetStation } from "../station/econet-station.ts";
import { applyAttributes, applySwitches } from "./apply-settings.ts";
import { readSetUp } from "./set-up.ts";

const setUp = readSetUp(location);
const station = document.querySelector<EconetStation>("econet-station")!;
applyAttributes(station, { ...setUp.shared, ...setUp.machines[0] });
defineStation();
applySwitches(station, setUp.machines[0]);

// Opening an invitation in this tab may change only the fragment, which loads nothing by itself.
addEventListener("hashchange", () => {
  if ((readSetUp(location).shared.join ?? null) !== station.getAttribute("join")) location.reload();
});

const { dataset } = document.documentElement;
if (new URLSearchParams(location.search).get("view")?.trim().toLowerCase() === "bare") {
  dataset.view = "bare";
} else {
  void import("./page.ts").then(({ buildPage }) => buildPage(station, setUp)).finally(() => (dataset.view = "full"));
}
