// The one script that a host page loads.

export { assetUrl } from "./site.ts";
