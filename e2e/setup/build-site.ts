import { createBuilder } from "vite";

/** Playwright's global set-up: builds the site and the command. */
export default async function buildSite() {
  const builder = await createBuilder({ logLevel: "warn" });
  await builder.buildApp();
}
