// The one script that a host page loads.

import { loadPanelsOnSight } from "./lazy-panels.ts";
import { defineStation } from "./station/econet-station.ts";

/** For `jsbeeb-econet/embed` alone. */
export { bundled } from "../browser/site.ts";

const PANELS = {
  "econet-files": () => import("./files/element.ts"),
  "econet-users": () => import("./users/element.ts"),
  "econet-class": () => import("./class/element.ts"),
  "econet-printer": () => import("./printer/element.ts"),
  "econet-monitor": () => import("./monitor/element.ts"),
  "econet-invite": () => import("./invite/element.ts"),
  "econet-gateway": () => import("./gateway/element.ts"),
};

defineStation();
loadPanelsOnSight(PANELS);

/** Defines every panel now. A page needs this only for panels inside its own shadow roots, which cannot be watched. */
export async function loadPanels(): Promise<void> {
  await Promise.all(Object.values(PANELS).map((load) => load()));
}
