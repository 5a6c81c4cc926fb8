// The entry of index.html. It starts the one station at once, and loads the rest unless the view is bare.

import { openedUrl } from "../../browser/shared-url/opened-url.ts";
import { defineStation, type EconetStation } from "../station/econet-station.ts";
import { applyAttributes, applySwitches } from "./apply-settings.ts";
import { readSetUp, stationsOf } from "./set-up.ts";

const setUp = readSetUp(location);
const station = document.querySelector<EconetStation>("econet-station")!;
const bare = setUp.page.view === "bare";
const waiting = document.querySelector(".waiting")!;
const { dataset } = document.documentElement;

function start(): void {
  const apply = (): void => applyAttributes(station, stationsOf(setUp)[0]);
  waiting.remove();
  if (bare) dataset.view = "bare";
  apply();
  defineStation();
  applySwitches(station, setUp.machines[0]);
  if (openedUrl.doubted.length > 0) void askAboutLink();
  if (bare) {
    openedUrl.changed.add(apply);
  } else {
    void import("./page.ts").then(({ buildPage }) => buildPage(station, setUp)).finally(() => (dataset.view = "full"));
  }
}

async function askAboutLink(): Promise<void> {
  const { linkQuestion } = await import("../link-question.ts");
  document.querySelector(".machines")!.before(linkQuestion(() => station.focus()));
}

void openedUrl.admit(stationsOf(setUp), waiting).then(start);

// Opening an invitation or a shared program in this tab may change only the fragment, which loads nothing by itself.
addEventListener("hashchange", ({ oldURL, newURL }) => {
  const [before, after] = [oldURL, newURL].map((address) => JSON.stringify(readSetUp(new URL(address))));
  if (before !== after) location.reload();
});
