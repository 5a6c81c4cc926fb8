// The entry of index.html. It starts the one station at once, and loads the rest unless the view is bare.

import { openedUrl } from "../../browser/shared-url/opened-url.ts";
import { defineStation, type EconetStation } from "../station/econet-station.ts";
import { applyAttributes, applySwitches } from "./apply-settings.ts";
import { readSetUp, stationsOf, usuallyResumes } from "./set-up.ts";

const setUp = readSetUp(location);
const station = document.querySelector<EconetStation>("econet-station")!;
const bare = setUp.page.view === "bare";
const waiting = document.querySelector(".waiting")!;
const { dataset } = document.documentElement;

function start(): void {
  // The full page adds its own, and a bare one has more than one only for a saved network.
  const others = bare && setUp.shared.snapshot ? setUp.machines.slice(1).map(() => station.cloneNode() as Element) : [];
  others.forEach((other, index) => (other.id = `station-${index + 2}`));
  station.after(...others);
  const apply = (): void =>
    [station, ...others].forEach((each, index) =>
      applyAttributes(each, stationsOf(setUp)[index], usuallyResumes(setUp)),
    );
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
  const [{ linkQuestion }, { ApartDisc }] = await Promise.all([
    import("../link-question.ts"),
    import("./apart-disc.ts"),
  ]);
  document.querySelector(".machines")!.before(linkQuestion(() => station.focus(), new ApartDisc(station)));
}

/** A saved network's machines must all be there before any of them starts. */
async function readSnapshot(admitted: Promise<void>): Promise<void> {
  const page = bare || import("./page.ts");
  const [{ addMachinesOfSnapshot }] = await Promise.all([import("./saved-network.ts"), admitted]);
  await Promise.all([addMachinesOfSnapshot(setUp, waiting), page]);
}

const admitted = openedUrl.admit(stationsOf(setUp), waiting);
void (setUp.shared.snapshot?.trim() ? readSnapshot(admitted) : admitted).then(start);

// Opening an invitation or a shared program in this tab may change only the fragment, which loads nothing by itself.
addEventListener("hashchange", ({ oldURL, newURL }) => {
  const [before, after] = [oldURL, newURL].map((address) => JSON.stringify(readSetUp(new URL(address))));
  if (before !== after) location.reload();
});
