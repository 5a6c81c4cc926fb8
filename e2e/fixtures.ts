import { test as base } from "@playwright/test";
import { type Server, startServer } from "./setup/server.ts";

export { expect } from "@playwright/test";
export { chromiumOptions } from "./setup/browsers.ts";
export { type Server, startServer } from "./setup/server.ts";

/** Playwright's `test`, with `baseURL` at a running `jsbeeb-econet serve`. */
export const test = base.extend<object, { server: Server }>({
  server: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const server = await startServer();
      await use(server);
      await server.stop();
    },
    { scope: "worker", timeout: 120_000 },
  ],
  baseURL: ({ server }, use) => use(server.url),
});
