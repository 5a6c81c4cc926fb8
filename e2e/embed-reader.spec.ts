// What the reader of an article meets: posters, the control bar and notices.

import AxeBuilder from "@axe-core/playwright";
import type { Locator, Page } from "@playwright/test";
import { watchDownloads } from "./downloads.ts";
import { expect } from "./fixtures.ts";
import { article, test } from "./host-site.ts";
import { Tab } from "./stations.ts";

const PICTURE = "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' width='9' height='2'/>";

async function expectAccessible(page: Page) {
  for (const colorScheme of ["dark", "light"] as const) {
    await page.emulateMedia({ colorScheme });
    expect((await new AxeBuilder({ page }).include("econet-station").analyze()).violations).toEqual([]);
  }
}

const hintOf = ({ element }: Tab) =>
  element.locator("[part=hint]").evaluate((hint) => getComputedStyle(hint, "::after").content);

const key = ({ element }: Tab, name: string) => element.getByRole("button", { name, exact: true });

const shows = (tab: Tab, text: RegExp) => expect.poll(() => tab.screenText()).toMatch(text);

test("eight embeds cost 20 KB, no Worker and no shift until one is wanted", async ({ page, hostSite }) => {
  const station = (attributes: string, inside = "") =>
    `<econet-station scratch server="off" ${attributes}>${inside}</econet-station><p>Some words.</p>`;
  const body = [
    station('start="click" controls'),
    station('start="click"', `<img slot="poster" alt="The owner's own" src="${PICTURE}"><p>No script.</p>`),
    `<div style="display: flex">${station('start="click" controls').repeat(2)}</div>`,
    ...Array(3).fill(station('start="click"')),
    station(`start="visible" program="data:,10 PRINT 6*7"`),
  ];
  const places = () => page.$$eval("body > *", (all) => all.map((each) => each.getBoundingClientRect().toJSON()));
  let letScriptIn;
  const held = new Promise((resolve) => (letScriptIn = resolve));
  await page.route("**/embed.js", (route) => held.then(() => route.continue()));
  const downloads = watchDownloads(page);
  const html = article(hostSite.copyAt("article.test"), body.join(""));
  await page.goto(hostSite.publish("article.test", "article.html", html), { waitUntil: "commit" });
  await expect(page.getByText("Some words.")).toHaveCount(8);
  await expect(page.getByText("No script.")).toBeVisible();
  const before = await places();

  letScriptIn();
  const buttons = page.getByRole("button", { name: "Switch on the BBC Micro" });
  await expect(buttons).toHaveCount(8);
  await expect(page.getByAltText("The owner's own")).toBeVisible();
  await expect(page.getByText("No script.")).toBeHidden();
  await expectAccessible(page);
  expect(await places()).toEqual(before);
  expect(page.workers()).toEqual([]);
  expect([...(await downloads()).values()].reduce((sum, bytes) => sum + bytes)).toBeLessThanOrEqual(20_000);

  await page.addStyleTag({ content: "body { --econet-accent: #0f0 } ::part(function-key) { color: #00f }" });
  await expect(buttons.first()).toHaveCSS("background-color", "rgb(0, 255, 0)");
  await expect(page.getByRole("button", { name: "f0" }).first()).toHaveCSS("color", "rgb(0, 0, 255)");

  const [first, second, last] = [0, 1, 7].map((index) => new Tab(page, index));
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await first.ready();
  await page.keyboard.type("6502");
  await shows(first, /^>6502$/m);
  expect(await hintOf(first)).toBe('"Typing here"');
  expect(await places()).toEqual(before);

  await last.element.scrollIntoViewIfNeeded();
  await shows(last, /RUN\s+42/);
  expect(await hintOf(last)).toBe('"Click to type"');
  await expect(buttons).toHaveCount(6);
  await second.type("REM wanted");
  await shows(second, /REM wanted/);
});

test("notices stand under the picture, and a newer state replaces an older", async ({ page, hostSite }) => {
  const body = '<econet-station scratch server="off" style="max-height: 400px; width: 500px"></econet-station>';
  await page.goto(hostSite.publish("article.test", "article.html", article(hostSite.copyAt("article.test"), body)));
  const tab = new Tab(page);
  const set = (name, value) => tab.element.evaluate((station, pair) => station.setAttribute(...pair), [name, value]);
  const box = async (locator: Locator) => (await locator.boundingBox())!;
  await tab.ready();
  await set("program", "absent.bas");
  await expect(tab.element).toContainText("404");
  await set("clock", "slow");
  await set("clock", "quick");
  const notices = tab.element.locator("[part=notice]");
  await expect(notices).toHaveText([/program="absent.bas"/, /clock="quick"/]);

  const [whole, picture, first, second] = await Promise.all(
    [tab.element, tab.element.locator("canvas"), notices.first(), notices.last()].map(box),
  );
  expect(first.y).toBeGreaterThanOrEqual(picture.y + picture.height - 0.5);
  expect(second.y + second.height).toBeLessThanOrEqual(whole.y + 400.5);
  expect(picture.width / picture.height).toBeCloseTo(4 / 3, 2);
  await expectAccessible(page);

  await notices.first().getByRole("button").click();
  await expect(notices).toHaveCount(1);
  expect(await hintOf(tab)).toBe('"Typing here"');
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true });

  test("a game is won and Chat is left, by touch alone @release", async ({ page, hostSite }) => {
    const station = `<econet-station scratch controls start="click" autotype='*I AM GUEST\\nCHAIN "$.Demos.Game"\\n'></econet-station>`;
    const html = article(hostSite.copyAt("article.test"), station.repeat(2));
    await page.goto(hostSite.publish("article.test", "article.html", html));
    const players = [new Tab(page, 0), new Tab(page, 1)];
    const [first, second] = players;
    for (const player of players) await key(player, "Switch on the BBC Micro").tap();
    for (const [turn, column] of [..."1212121"].entries()) {
      await shows(players[turn % 2], /Your move/);
      await key(players[turn % 2], `f${column}`).tap();
      await shows(players[turn % 2], /Their move|win/);
    }
    await shows(first, /You win/);
    await shows(second, /They win/);
    for (const player of players) await key(player, "ESCAPE").tap();
    await shows(first, /^>\s*$/);

    expect(await hintOf(first)).toBe('"Tap to type"');

    // `insertText` is how a touch keyboard types.
    await first.element.locator("canvas").tap();
    await page.keyboard.insertText("rubbish");
    await key(first, "CTRL").tap();
    await expect(key(first, "CTRL")).toHaveAttribute("aria-pressed", "true");
    await page.keyboard.insertText('uCHAIN "$.Demos.Chat"\n');
    await shows(first, /1 in the room/);
    await page.keyboard.insertText("hello\n");
    await shows(first, /101: hello/i);
    await key(first, "ESCAPE").tap();
    await shows(first, /^>\s*$/);

    for (const name of ["CTRL", "BREAK"]) await key(first, name).tap();
    await shows(first, /BBC Computer 32K/);
    await key(first, "Sound").tap();
    expect(await first.element.evaluate((station) => station.muted)).toBe(true);
    await key(first, "Full screen").tap();
    await expect(page.locator("econet-station:fullscreen")).toHaveCount(1);
    await expect(key(first, "ESCAPE")).toBeInViewport({ ratio: 1 });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });
});

test("settings are properties, and a move through a frame keeps the styles", async ({ page, hostSite }) => {
  const early =
    "<script>Object.assign(document.querySelector('econet-station'), { secondDisc: 'b.ssd', server: false })</script>";
  const body = `<econet-station start="click"></econet-station>${early}<iframe></iframe>`;
  await page.goto(hostSite.publish("article.test", "moved.html", article(hostSite.copyAt("article.test"), body)));
  const { element } = new Tab(page, 0);
  await expect(element).toHaveAttribute("second-disc", "b.ssd");
  const seen = await element.evaluate((station) => {
    Object.assign(station, { station: 7, tube: true, scratch: "", secondDisc: undefined, controls: false });
    const grounds = [frames[0].document, document].map(({ body, defaultView }) => {
      body.append(station);
      return defaultView.getComputedStyle(station.shadowRoot.querySelector("[part=screen]")).backgroundColor;
    });
    return [station.getAttributeNames().sort(), station.server, station.scratch, grounds];
  });
  expect(seen).toEqual([["scratch", "server", "start", "station", "tube"], false, true, Array(2).fill("rgb(0, 0, 0)")]);
});
