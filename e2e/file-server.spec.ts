import { mkdirSync, writeFileSync } from "node:fs";
import { chromium } from "@playwright/test";
import { chromiumOptions, expect, test } from "./fixtures.ts";
import { withServerTabs } from "./server-tabs.ts";
import { openStation, type Tab } from "./stations.ts";

const DATABASE = "jsbeeb-econet/disc/default";

async function logOn(...opening: Parameters<typeof openStation>) {
  const tab = await openStation(...opening);
  expect(await tab.run("*I AM GUEST")).toBe("");
  return tab;
}

/** Gives what the last line prints; the others must print nothing. */
async function run(tab: Tab, ...lines: string[]) {
  for (const line of lines.slice(0, -1)) expect(await tab.run(line), line).toBe("");
  return tab.run(lines.at(-1));
}

test("a program saved in one tab runs in another, and outlasts every tab", async ({ context }) => {
  const first = await logOn(context);
  const second = await logOn(context, { model: "Master" });
  await run(first, "10 PRINT 6*7", 'SAVE "Answer"', "");
  expect(await second.run('CHAIN "Answer"')).toBe("42");

  for (const [writer, reader] of [
    [first, second],
    [second, first],
  ]) {
    await run(writer, 'F=OPENOUT "Data":PRINT#F,"Hi",1.5', "CLOSE#F", "*SPOOL Typed", "");
    await writer.run('PRINT "Z=";3*4');
    await writer.run("*SPOOL");
    const read = ['F=OPENIN "Data":INPUT#F,A$,B', 'P.A$;B;" ";PTR#F;" ";EXT#F:CLOSE#F'];
    expect(await run(reader, ...read)).toBe("Hi1.5 10 10");
    await reader.type("Z=0\n*EXEC Typed\n");
    expect(await reader.run("PRINT Z")).toBe("12");
  }

  await run(second, 'F=OPENOUT "Across":BPUT#F,1', "");
  await first.page.close();
  expect(await run(second, "BPUT#F,2:CLOSE#F", "*INFO Across")).toContain("000002");
  await second.page.close();
  expect(await (await logOn(context)).run('CHAIN "Answer"')).toBe("42");
  expect(await (await logOn(context, { room: "other" })).run('CHAIN "Answer"')).toBe("Not found");
});

test("a tab that wakes from a freeze cannot write over what another wrote meanwhile", ({ baseURL }) =>
  withServerTabs(baseURL, async (open) => {
    const [awake, sleeper] = [await open(), await open()];
    await run(sleeper.station, "*I AM GUEST", 'F=OPENOUT "Log":BPUT#F,1', "");
    await awake.page.bringToFront();
    await run(awake.station, "*I AM GUEST", "");
    const wake = await sleeper.freeze();
    await expect.poll(() => awake.station.run('F=OPENUP "Log"')).toBe("");
    await run(awake.station, "BPUT#F,7:BPUT#F,8:CLOSE#F", "");
    await wake();
    await expect.poll(() => sleeper.station.run("BPUT#F,2")).toBe("Channel");
    expect(await awake.station.run('F=OPENIN "Log":P.;BGET#F;BGET#F;EXT#F')).toBe("782");
  }));

test("a full quota gives Disc full, leaves the old file and lets others be deleted; clearing it is told", async ({
  context,
  baseURL,
}) => {
  const origin = new URL(baseURL).origin;
  const session = await context.newCDPSession(await context.newPage());
  await session.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: 1_000_000 });
  const tab = await logOn(context, { clock: "max" });
  await run(tab, "10 PRINT 6*7", 'SAVE "Kept"', "");
  await tab.poke(0x3000, crypto.getRandomValues(new Uint8Array(0x4000)));
  expect(await tab.run('FOR I=1 TO 200:OSCLI "SAVE F"+STR$I+" 3000+4000":NEXT')).toBe("Disc full");
  expect(await run(tab, 'FOR I=1 TO 20:OSCLI "DELETE F"+STR$I:NEXT', "*SAVE Again 3000+4000")).toBe("");
  expect(await tab.run('FOR I=1 TO 100:OSCLI "SAVE G"+STR$I+" 3000+4000":NEXT')).toBe("Disc full");
  // The browser compacts its store as it pleases, which could make room again.
  await session.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: 1 });
  expect(await tab.run("*SAVE Kept 3000+4000")).toBe("Disc full");
  expect(await tab.run('CHAIN "Kept"')).toBe("42");

  await session.send("Storage.overrideQuotaForOrigin", { origin });
  await session.send("Storage.clearDataForOrigin", { origin, storageTypes: "indexeddb" });
  await expect(tab.page.getByText(/data was cleared.*log on again/)).toBeVisible();
  await expect.poll(() => tab.run("*CAT")).toBe("Who are you?");
  expect(await run(tab, "*I AM GUEST", 'SAVE "Fresh"', 'LOAD "Kept"')).toBe("Not found");
});

test("a host whose disc has been taken from it cannot write @release", async ({ context }) => {
  const tab = await logOn(context);
  await run(tab, "10 PRINT 6*7", 'SAVE "Kept"', "10 PRINT 0", "");
  await tab.page.evaluate(async (name) => {
    const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const epochs = (await done(indexedDB.open(name))).transaction("epochs", "readwrite").objectStore("epochs");
    await done(epochs.add(true, (await done(epochs.count())) + 1));
  }, DATABASE);
  expect(await tab.run('SAVE "Kept"')).toBe("Disc changed");
  await expect.poll(() => tab.run('SAVE "Other"')).toBe("");
  expect(await tab.run('CHAIN "Kept"')).toBe("42");
});

test("with storage blocked the disc is in memory, and the page says so", async ({ baseURL }, { outputDir }) => {
  const blockSiteData = { profile: { default_content_setting_values: { cookies: 2 } } };
  mkdirSync(`${outputDir}/profile/Default`, { recursive: true });
  writeFileSync(`${outputDir}/profile/Default/Preferences`, JSON.stringify(blockSiteData));
  const context = await chromium.launchPersistentContext(`${outputDir}/profile`, { ...chromiumOptions(), baseURL });
  try {
    const tab = await logOn(context);
    await expect(tab.page.getByText(/allows no storage.*in memory/)).toBeVisible();
    expect(await run(tab, "10 PRINT 6*7", 'SAVE "Answer"', "NEW", 'CHAIN "Answer"')).toBe("42");
  } finally {
    await context.close();
  }
});
