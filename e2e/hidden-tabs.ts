// Playwright keeps every tab visible and unthrottled. This is a Chromium that treats tabs as it does a user's.

import puppeteer from "puppeteer-core";
import { chromiumOptions } from "./setup/browsers.ts";

export async function launchWithHiddenTabs() {
  const { executablePath, args } = chromiumOptions(process.getuid?.() === 0 ? ["--no-sandbox"] : []);
  const browser = await puppeteer.launch({
    executablePath,
    args,
    ignoreDefaultArgs: [
      "--disable-background-timer-throttling",
      "--disable-backgrounding-occluded-windows",
      "--disable-renderer-backgrounding",
    ],
    defaultViewport: { width: 1400, height: 1100 },
  });
  return {
    /** Opens a tab in front of the others, and waits for its stations. */
    async open(url: string) {
      const page = await browser.newPage();
      await page.goto(url);
      await page.$$eval("econet-station", (stations) => Promise.all(stations.map(({ ready }) => ready)));
      return page;
    },
    newPage: () => browser.newPage(),
    close: () => browser.close(),
  };
}
