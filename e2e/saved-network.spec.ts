import { readFile } from "node:fs/promises";
import type { Page } from "@playwright/test";
import { blankImage } from "../src/machine/floppy-image.ts";
import { expect } from "./fixtures.ts";
import { FrontPage } from "./front-page.ts";
import { article, test } from "./host-site.ts";
import { Tab } from "./stations.ts";

/** 101 is ANNA, with "BEFORE" in a file that is open as F%, and 102 is counting in N%. */
const EXAMPLE = await readFile(new URL("../src/saved-network/testing/version-1.zip", import.meta.url));

async function drop(page: Page, name: string, bytes: Uint8Array) {
  const dataTransfer = await page.evaluateHandle(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    [name, [...bytes]] as const,
  );
  await page.locator("body").dispatchEvent("drop", { dataTransfer });
}

test("a busy page is paused, saved, and carries on in another browser", async ({ page, browser, baseURL }) => {
  const front = await FrontPage.open(page, "?beside=1&model2=Master&clock=max");
  const [writer, master] = [front.tab(0), front.tab(1)];
  await Promise.all([writer.ready(), master.ready()]);
  await master.element.evaluate(
    (station, bytes) => station.insertDisc("work.ssd", new Uint8Array(bytes)),
    [...blankImage("DFS").bytes.subarray(0, 512)],
  );
  await master.run('OSCLI"DISC":OSCLI"SAVE OnDisc 0+1"');
  await writer.run("*I AM GUEST");
  // It writes until ?&70 is set, and then counts the bytes that are wrong.
  await writer.type('1?&70=0:F%=OPENOUT"Log":N%=0:REPEAT BPUT#F%,N%:N%=N%+1:UNTIL ?&70:PTR#F%=0:E%=EXT#F%-N%\n');
  await writer.type('2FOR I%=0 TO N%-1:E%=E%-(BGET#F%<>I% MOD 256):NEXT:PRINT"Wrong: ";E%\nRUN\n');
  await expect.poll(async () => (await writer.peek(0x438, 1))[0]).toBeGreaterThan(3);

  await front.button("Pause").click();
  await expect(page.locator("body.paused")).toBeVisible();
  const times = () => page.$$eval("econet-station", (all) => all.map(({ emulatedMs }) => emulatedMs));
  const paused = await times();
  await front.button("Embed").click();
  await expect(page.getByText("Your floppy work.ssd, your files on the server")).toBeVisible();
  await page.getByLabel("Start from this moment").check();
  await expect(page.getByLabel("Script snippet")).toHaveValue(/snapshot="http.*network\.zip" station="102"/);
  await page.locator("#preview-0").getByRole("button", { name: "Switch on" }).click();
  await expect(page.locator("#preview-1 pre")).toContainText("OnDisc");
  await front.button("Close").click();
  await expect(page.locator("#preview-0")).toHaveCount(0);
  expect(await times()).toEqual(paused);
  await front.button("Continue").click();

  await front.button("Save the network").click();
  await expect(page.getByRole("dialog")).toContainText(/2 machines.*memory.*passwords/);
  const [download] = await Promise.all([page.waitForEvent("download"), front.button("Save").click()]);
  const file = await readFile(await download.path());
  await writer.poke(0x70, Uint8Array.of(1));
  await front.shows(101, "Wrong: 0");
  await page.close();

  const other = await FrontPage.open(await (await browser.newContext({ baseURL })).newPage());
  await other.tab().run("A=42");
  await drop(other.page, "network.zip", file.subarray(0, 5000));
  await expect(other.bay(101)).toContainText("network.zip was not opened. It is damaged or cut short");
  await drop(other.page, "network.zip", file);
  await expect(other.bay(102)).toContainText("Master 128");
  await other.tab(0).ready();
  await other.tab(0).poke(0x70, Uint8Array.of(1));
  await other.shows(101, "Wrong: 0");
  expect(await other.tab(1).run("*CAT")).toContain("OnDisc");

  await Promise.all([other.page.waitForEvent("load"), other.button("Leave this saved network").click()]);
  await other.button("Bring it back").click();
  expect(await other.tab().run("PRINT A")).toBe("42");
  await other.tab().run("*I AM GUEST");
  expect(await other.tab().run("*INFO Log")).toBe("Not found");
  await other.page.context().close();
});

test("exhibits go back to their start with no network, each on its own", async ({ page, hostSite }) => {
  const snapshot = hostSite.publish("article.test", "network.zip", EXAMPLE);
  const body = `
    <econet-station snapshot="${snapshot}" start="click"></econet-station>
    <econet-station snapshot="${snapshot}" start="click" station="101"></econet-station>
    <econet-station scratch reset-after="600" program="${hostSite.publish("article.test", "a.bas", "10 PRINT 6*7")}"></econet-station>
    <econet-station snapshot="a.bas"></econet-station>`;
  await page.goto(hostSite.publish("article.test", "article.html", article(hostSite.copyAt("article.test"), body)));
  const [counter, anna, plain, wrong] = [0, 1, 2, 3].map((index) => new Tab(page, index));
  await expect(wrong.element.getByRole("alert")).toHaveText(
    'snapshot="a.bas" cannot be used: It is not a saved network.',
  );
  await anna.element.getByRole("button").click();
  expect([await counter.ready(), await anna.ready(), await plain.ready()]).toEqual([102, 101, 101]);
  await anna.element.evaluate((station) => station.setAttribute("reset-after", "600"));
  expect(await anna.run('VDU3:PRINT#F%,"MORE":PRINT EXT#F%')).toBe("14");
  await expect.poll(() => plain.screenText()).toContain("42");
  await plain.run("*I AM GUEST");
  await plain.run("*SAVE Mess 0+1");

  await page.context().setOffline(true);
  const resetOnce = ({ element }: Tab) =>
    element.evaluate(async (station) => {
      const ready = new Promise((resolve) => station.addEventListener("econet-ready", resolve));
      station.setAttribute("reset-after", "0.2");
      await ready;
      station.setAttribute("reset-after", "600");
    });
  await resetOnce(anna);
  expect(await anna.run("PRINT EXT#F%")).toBe("8");
  expect(await plain.run("*INFO Mess")).toContain("Mess");
  await resetOnce(plain);
  await expect.poll(() => plain.screenText()).toContain("42");
  await plain.run("*I AM GUEST");
  expect(await plain.run("*INFO Mess")).toBe("Not found");
  expect(await plain.run("*INFO $.Demos.Chat")).toContain("Chat");
});

test("a link's saved network makes all its machines, and reaches nothing", async ({ page, hostSite }) => {
  const snapshot = hostSite.publish("stranger.test", "network.zip", EXAMPLE, { "Access-Control-Allow-Origin": "*" });
  const sockets: string[] = [];
  page.on("websocket", (socket) => sockets.push(socket.url()));
  const query = new URLSearchParams({ snapshot, view: "bare", gateway: `ws://127.0.0.1:${hostSite.port}/` });
  await page.goto(`${hostSite.copyAt("article.test")}?${query}`);
  await expect(page.locator("econet-station")).toHaveCount(2);
  const anna = new Tab(page);
  expect(await anna.run('PRINT#F%,"MORE":PRINT EXT#F%')).toBe("14");
  expect([sockets, await page.evaluate(() => indexedDB.databases())]).toEqual([[], []]);
});
