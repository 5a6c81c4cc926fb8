import { defineConfig } from "@playwright/test";
import { chromiumOptions } from "./e2e/setup/browsers.ts";

export default defineConfig({
  testDir: "e2e",
  testMatch: "**/*.spec.ts",
  globalSetup: "./e2e/setup/build-site.ts",
  // Emulated machines run in real time, so a test mostly waits; but more than two at once starve each other.
  workers: 2,
  forbidOnly: true,
  timeout: 180_000,
  expect: { timeout: 60_000 },
  reporter: "list",
  use: { launchOptions: chromiumOptions(), screenshot: "only-on-failure" },
});
