import { readFile } from "node:fs/promises";
import AxeBuilder from "@axe-core/playwright";
import type { Locator, Page } from "@playwright/test";
import { bitsOf, IDLE, LAYOUTS, sampled } from "../src/monitor/testing/analysers.ts";
import { transmit } from "../src/jsbeeb/testing/basic-lines.ts";
import { cutShort, damaged, handshake, reply } from "../src/monitor/testing/traffic.ts";
import { readWithTshark } from "../src/monitor/testing/tshark.ts";
import { expect, test } from "./fixtures.ts";
import { MONITOR, openHostPage, openMonitor, play, playFrames, SESSION } from "./monitor-page.ts";
import { openStation, Tab } from "./stations.ts";

const rows = (page: Page) => page.getByRole("treeitem");
const selected = (page: Page) => page.getByRole("treeitem", { selected: true });
const button = (page: Page, name: string) => page.getByRole("button", { name, exact: true });
const tally = (page: Page) => page.locator(".tally");

async function saved(page: Page, name: string) {
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  return readFile(await download.path());
}

test.describe("alone in a room", () => {
  test.beforeEach(({ page, baseURL }) => openMonitor(page, baseURL!));

  test("a row opens by keyboard into its frames, fields, bytes and waveform", async ({ page }) => {
    await play(page, SESSION);
    await expect(rows(page)).toHaveCount(7);
    await expect(rows(page).first()).toHaveText(/^1 \d\d:\d\d:\d\d\.\d{3} 101 → 254 &99 OK I AM SYST \*{6} $/);
    await page.getByLabel("Words").focus();
    for (const key of ["Tab", "ArrowDown", "ArrowRight", "ArrowRight"]) await page.keyboard.press(key);
    await expect(page.getByRole("treeitem", { level: 2 })).toHaveText([
      /^Scout .* 101 → 254 +CRC good 8 bytes: FE 00 65 00 80 99/,
      /^Ack .* 254 → 101/,
      /^Data /,
      /^Final ack /,
    ]);
    await expect(page.getByRole("group", { name: "Fields" })).toContainText("&99: file server command");
    await expect(page.getByRole("img", { name: /^Waveform: flag 01111110, 011111011, .*crc \d+, flag/ })).toBeVisible();
    await expect(page.locator("rect.inserted-zero")).not.toHaveCount(0);
    for (const key of ["ArrowLeft", "ArrowLeft"]) await page.keyboard.press(key);
    await expect(rows(page)).toHaveCount(7);
  });

  test("filter, pause and clear", async ({ page }) => {
    await play(page, SESSION);
    await page.getByLabel("Station", { exact: true }).fill("102");
    await expect(rows(page)).toHaveText([/Bridge query/]);
    await page.getByLabel("Station", { exact: true }).fill("");
    await page.getByLabel("Port").fill("999");
    await page.getByLabel("Port").press("Enter");
    await expect(page.getByRole("alert").first()).toContainText("“999” is not a port");
    await page.getByLabel("Port").fill("&99");
    await expect(rows(page)).toHaveText([/I AM/, /LOAD GAME/]);
    await button(page, "Pause").click();
    await play(page, SESSION);
    await expect(tally(page)).toContainText("Paused, with 25 frames recorded since");
    await expect(rows(page)).toHaveCount(2);
    await button(page, "Resume").click();
    await expect(rows(page)).toHaveCount(4);
    await button(page, "Clear").click();
    await expect(rows(page)).toHaveCount(0);
  });

  test("the list follows new traffic until it is read, and then holds still", async ({ page }) => {
    await playFrames(page, 1000);
    await expect(rows(page).last()).toHaveText(/^280 /);
    await page.getByRole("tree").press("PageUp");
    const reading = await selected(page).innerText();
    await playFrames(page, 1000);
    await expect(selected(page)).toBeInViewport();
    expect(await selected(page).innerText()).toBe(reading);
    await button(page, "Latest ↓").click();
    await expect(rows(page).last()).toHaveText(/^560 /);
    await page.getByRole("tree").hover();
    await page.mouse.wheel(0, -100_000);
    await expect(rows(page).first()).toHaveText(/^1 /);
  });

  test("the pcap reads in tshark, and the text reads back in the monitor", async ({ page }) => {
    await play(page, [...SESSION, cutShort(handshake(SESSION[0]), 2, "dropped", true)]);
    await expect(rows(page)).toHaveCount(8);
    const live = await rows(page).allInnerTexts();
    expect(readWithTshark(await saved(page, "Save pcap"), ["udp.checksum.status"])).toEqual(Array(14).fill("1"));
    const buffer = await saved(page, "Save text");
    expect(buffer.toString()).not.toContain("SECRET");
    await button(page, "Clear").click();
    await page.locator("input[type=file]").setInputFiles({ name: "saved.txt", mimeType: "text/plain", buffer });
    await expect(tally(page)).toHaveText("Capture: 8 transactions, 28 frames.");
    expect(await rows(page).allInnerTexts()).toEqual(live);
  });

  test("a pasted capture is decoded, and a mistake in one is pointed at", async ({ page }) => {
    await page.getByText("Decode a capture").click();
    const box = page.getByLabel("Frames in hex");
    await box.fill("Saleae: 17E 7F 00 80 00 11 00 00 00 00 00 35 53 17E\nFE 00 O1 00 80 99 00 00");
    await button(page, "Decode").click();
    await expect(page.getByRole("alert").last()).toContainText("Line 2, column 7: “O1” is not hex");
    await page.keyboard.type("01");
    await button(page, "Decode").click();
    await expect(rows(page)).toHaveText([/line 1 1 → 254 &00 Unfinished Machine type\?/, /line 2 .* CRC error/]);
    await expect(page.getByRole("region", { name: "Selected frame" })).toContainText(/reversed\. CRC AC CA is good/);
    const buffer = Buffer.from(LAYOUTS.sigrok(sampled(IDLE + bitsOf(handshake(SESSION[0])[0].bytes) + IDLE)));
    await page.locator("input[type=file]").setInputFiles({ name: "line.csv", mimeType: "text/csv", buffer });
    await expect(rows(page)).toHaveText([/0\.000139 s 101 → 254 &99 Not listening/]);
    await expect(page.getByText("Took “D2” for the clock, at its rising edge, and “D1” for the data.")).toBeVisible();
    await button(page, "Back to the wire").click();
    await expect(rows(page)).toHaveCount(0);
  });

  test("a monitor records nothing while it is out of the document, and catches up when it is back", async ({
    page,
  }) => {
    await page.locator("main").evaluate((main, html) => main.insertAdjacentHTML("beforeend", html), MONITOR);
    const closed = await page.locator("econet-monitor").last().elementHandle();
    await closed!.evaluate((monitor) => monitor.remove());
    await playFrames(page, 25);
    await expect(tally(page)).toContainText(" 25 frames");
    expect(await closed!.evaluate((monitor) => monitor.shadowRoot.textContent)).not.toContain("25 frames");
    await closed!.evaluate((monitor) => document.body.append(monitor));
    await play(page, [SESSION[0]]);
    await expect(tally(page)).toHaveText([/ 29 frames/, / 29 frames/]);
  });

  test("text from the network stays text", async ({ page }) => {
    await play(page, [reply("'<img src=x onerror=alert(1)>'", 0x55)]);
    await rows(page).click();
    await expect(page.getByRole("region", { name: "Selected frame" })).toContainText("<img src=x onerror=alert(1)>");
    await expect(page.locator("img")).toHaveCount(0);
  });

  test("another monitor sees a fault, which ends when its own monitor closes", async ({ page, context, baseURL }) => {
    const other = await context.newPage();
    await openMonitor(other, baseURL!);
    await page.getByText("Faults", { exact: true }).click();
    await page.getByLabel("Jam the line").check();
    await page.getByRole("combobox", { name: "The next" }).selectOption("final ack");
    await button(page, "Drop it").click();
    const notice = other.locator(".monitor > .notice");
    await expect(notice).toHaveText("The line is jammed by another monitor. The next final ack will be dropped.");
    await page.locator("econet-monitor").evaluate((monitor) => monitor.remove());
    await expect(notice).toBeEmpty();
  });

  for (const [colorScheme, width] of [
    ["light", 1200],
    ["dark", 320],
  ] as const) {
    test(`axe finds nothing, and nothing spills, in ${colorScheme} at ${width} pixels`, async ({ page }) => {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 800 });
      await play(page, [...SESSION, [damaged(handshake(SESSION[0])[0])], handshake(SESSION[0]).slice(0, 2)]);
      await expect(tally(page)).toContainText("9 transactions");
      await rows(page).filter({ hasText: "Data for" }).click();
      for (const summary of await page.locator("summary").all()) await summary.click();
      expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
    });
  }
});

test("it opens on what has just happened in another tab, of which the page's picture had only a tally", async ({
  context,
}) => {
  const { page } = await openStation(context, { view: "full" });
  const other = await openStation(context);
  await other.run("*I AM GUEST");
  await other.run("*DIR");
  const caption = page.getByText(/frames so far/);
  await expect(caption).toHaveText(/Latest:.254.→.102$/);

  await page.locator("summary", { hasText: "Monitor" }).click();
  const framesIn = async (text: Locator) => /(\d+) frames/.exec(await text.innerText())?.[1];
  await expect.poll(async () => (await framesIn(tally(page))) === (await framesIn(caption))).toBe(true);
  await expect(rows(page).first()).toHaveText(/102 → 254 &99 OK I AM GUEST $/);
  await other.run("*DIR");
  await expect(rows(page).filter({ hasText: /OK DIR/ })).toHaveCount(2);
});

test("beside a station, it shows the ROM's traffic and registers, and its switches reach the chip @release", async ({
  page,
  baseURL,
}) => {
  await openHostPage(
    page,
    baseURL!,
    `<econet-station room="beside"></econet-station><econet-monitor></econet-monitor>`,
  );
  const station = new Tab(page);
  await station.ready();
  await station.run("*I AM GUEST");
  await expect(rows(page).first()).toHaveText(/101 → 254 &99 OK I AM GUEST $/);

  await page.getByText("Registers and promiscuous mode").click();
  const register = (name: string) => page.locator(".register").filter({ hasText: new RegExp(`^${name}`) });
  await expect(register("CR1").locator(".lit")).toHaveText([/^TxRS/, /^RIE/]);
  await expect(register("SR2").locator(".lit")).toHaveText([/^IDLE/]);
  await expect(register("Gate")).toContainText("open");
  await expect(page.getByRole("group", { name: "Recent register traffic" })).toContainText("write CR2");
  await page.getByLabel("Promiscuous:").check();
  await expect(station.element).toHaveJSProperty("promiscuous", true);
  const { violations } = await new AxeBuilder({ page }).include("econet-monitor").analyze();
  expect(violations).toEqual([]);

  await page.getByText("Faults", { exact: true }).click();
  const packet = transmit(235, 8, { port: 0x9f });
  for (const [name, result, outcome] of [
    ["Corrupt it", "42", "CRC error"],
    ["Drop it", "42", "Dropped"],
    ["Make it collide", "41", "Collision"],
  ]) {
    await button(page, name).click();
    expect(await station.run(packet)).toBe(result);
    await expect(rows(page).last()).toContainText(outcome);
    await expect(button(page, name)).toHaveAttribute("aria-pressed", "false");
  }
  await page.getByLabel("Jam the line").check();
  await expect(register("SR2").locator(".lit")).toHaveCount(0);
  await page.getByLabel("Jam the line").uncheck();
  await page.getByLabel("Stop the clock").check();
  await expect(register("SR2").locator(".lit")).toContainText([/^DCD/]);
  expect(await station.run("*CAT")).toBe("No Clock");
  await page.getByLabel("Stop the clock").uncheck();
  await page.getByLabel("Delay each frame").fill("200");
  await page.getByLabel("Delay each frame").press("Enter");
  const { output, wallMs } = await station.timedRun(packet);
  expect(output).toBe("0");
  expect(wallMs).toBeGreaterThan(790);
});
