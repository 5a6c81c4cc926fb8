import { createBuilder } from "vite";

/** Playwright's global set-up: builds the site and the command. The package's own test builds the library. */
export default async function buildSite() {
  const builder = await createBuilder({ logLevel: "warn" });
  await builder.build(builder.environments.client);
  await builder.build(builder.environments.ssr);
}
