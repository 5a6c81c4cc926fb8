// What the tests of release/ share in a browser.

import { type BrowserContext, expect, type Page } from "@playwright/test";
import { type Release, storeDatabases } from "../release/fixtures.ts";
import type { Tab } from "./stations.ts";

/** Gives the browser the release's databases, from a page of the site that runs nothing. */
export async function pageWithDisc(context: BrowserContext, release: Release, site = "/") {
  const page = await context.newPage();
  await page.goto(`${site}NOTICE.txt`);
  // Playwright cannot pass a Map to a page.
  const databases = JSON.stringify(release.json("databases.json"), (_, value) => {
    if (value instanceof Uint8Array) return { bytes: [...value] };
    return value instanceof Map ? { entries: [...value] } : value;
  });
  await page.evaluate(`(${storeDatabases})(JSON.parse(${JSON.stringify(databases)}, (_, value) =>
    Object.keys(value ?? {}).length !== 1 ? value
      : Array.isArray(value.bytes) ? Uint8Array.from(value.bytes)
      : Array.isArray(value.entries) ? new Map(value.entries) : value))`);
  return page;
}

export function storeItems(page: Page, storage: "localStorage" | "sessionStorage", items: object) {
  return page.evaluate(({ storage, items }) => void Object.assign(window[storage], items), { storage, items });
}

/** Each station notifies the next, and the last the first. OSWORD &14 is the call that `*NOTIFY` makes. */
export async function expectNotifies(...tabs: Tab[]) {
  for (const [index, sender] of tabs.entries()) {
    const receiver = tabs[(index + 1) % tabs.length];
    await sender.poke(0x900, Uint8Array.of(1, await receiver.ready(), 0, ...Buffer.from("PRINT 7*11\r")));
    expect(await sender.run("A%=&14:X%=0:Y%=9:CALL &FFF1")).toBe("");
    await expect.poll(() => receiver.screenText()).toMatch(/ 77\n>/);
  }
}
