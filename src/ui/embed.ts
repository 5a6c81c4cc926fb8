// The one script that a host page loads.

import { loadPanelsOnSight } from "./lazy-panels.ts";

const panels = import.meta.glob("./{files,printer,monitor,invite,gateway}/element.ts");
const stations = import.meta.glob<{ defineStation(): void }>("./station/econet-station.ts", { eager: true });

for (const station of Object.values(stations)) station.defineStation();
loadPanelsOnSight(
  Object.fromEntries(Object.entries(panels).map(([path, load]) => [`econet-${path.split("/")[1]}`, load])),
);
