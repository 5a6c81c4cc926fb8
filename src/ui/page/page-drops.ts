import { takeDrops } from "../controls.ts";
import type { PageStations } from "./stations.ts";

/** A file that misses the screen goes to a machine all the same. */
export function takeStrayDrops(page: PageStations): void {
  document.addEventListener("saved-network-dropped", (event) => {
    event.preventDefault();
    void import("./saved-network.ts").then(({ openNetworkFile }) =>
      openNetworkFile(page, (event as CustomEvent).detail),
    );
  });
  takeDrops(document.documentElement, async (dropped) => {
    const { element, advised } = page.current;
    element.focus();
    const { takeDroppedFiles } = await import("../station/own-files.ts");
    await takeDroppedFiles(
      element,
      dropped.map(({ file }) => file),
      (advice) => advised.emit(advice),
    );
  });
}
