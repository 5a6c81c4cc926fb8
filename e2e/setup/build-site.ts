import { build } from "vite";

/** Playwright's global set-up. */
export default async function buildSite() {
  await build({ logLevel: "warn" });
}
