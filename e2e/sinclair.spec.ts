import { readFile } from "node:fs/promises";
import AxeBuilder from "@axe-core/playwright";
import type { Page } from "@playwright/test";
import { seededRandom } from "../src/base/seeded-random.ts";
import { expect, test } from "./fixtures.ts";
import { chooseFile, openSinclair, sendMessage } from "./sinclair-pages.ts";
import { openStation } from "./stations.ts";

const logOf = (page: Page) => page.getByRole("log");
const alertsOf = (page: Page) => page.getByRole("alert").filter({ hasText: /./ });

/** SCREENSHOTS names a folder in which to leave pictures. */
async function expectFitForAll(page: Page, name: string) {
  for (const [colorScheme, width] of [
    ["light", 1200],
    ["dark", 340],
  ] as const) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 760 });
    const folder = process.env.SCREENSHOTS;
    if (folder) await page.screenshot({ path: `${folder}/${name}-${colorScheme}.png`, fullPage: true });
    expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  }
}

let faults: string[];
test.beforeEach(({ context }) => {
  faults = [];
  context.on("weberror", (error) => faults.push(`${error.error().stack}`));
});
test.afterEach(() => expect(faults).toEqual([]));

test("the ZX lists $ as the only tab, and then talks both ways with a BBC Micro @release", async ({ context }) => {
  const zx = await openSinclair(context, "machine=zx");
  await expect(logOf(zx)).toContainText(/station 101\s+>\*I AM GUEST\s+>\*CAT \$[^]*GUEST[^]*Library[^]*SYST/);

  const fetched: string[] = [];
  context.on("request", (request) => fetched.push(request.url()));
  const bbc = await openStation(context);
  expect(fetched.filter((url) => /sinclair|zx-|ql-/.test(url))).toEqual([]);
  await expect(zx.getByLabel("To station")).toHaveValue("102");
  await sendMessage(zx, 102, "It’s <b>Z80</b>");
  await expect.poll(() => bbc.screenText()).toContain("101: It's <b>Z80</b>");
  await expect(logOf(zx)).toContainText("Station 102 took the line");
  await bbc.run(`$&3000="<i>6502":!&900=&655580:!&904=&FFFF3000:!&908=&FFFF3007:A%=&10:X%=0:Y%=9:CALL&FFF1`);
  await expect(logOf(zx)).toContainText("From 102, port &55: <i>6502");
  await bbc.page.close();

  await zx.getByLabel("Type at the Z80").fill("*CAT Nowhere");
  await zx.getByRole("button", { name: "Enter" }).click();
  await expect(logOf(zx)).toContainText("Not found");
  await sendMessage(zx, 9, "Anybody?");
  await expect(logOf(zx)).toContainText("Station 9 is not there");
  for (const [to, message, complaint] of [
    [255, "x", "from 1 to 254"],
    [101, "x", "cannot hear itself"],
    [9, "x".repeat(200), "2 characters too long"],
    [9, "£5", 'no "£"'],
  ] as const) {
    await sendMessage(zx, to, message);
    await expect(alertsOf(zx)).toContainText(complaint);
    await expect(zx.getByLabel("Message")).toHaveValue(message);
  }
  await expectFitForAll(zx, "zx");
});

test("the ZX runs a user's binary, with its display and keys, and goes back to its own", async ({ context }) => {
  const zx = await openSinclair(context, "machine=ZX&station=65&server=off&map=later");
  await expect(logOf(zx)).toContainText("Station 254 is not there");
  await zx.getByLabel("Load address").fill("$9000");
  // prettier-ignore
  await chooseFile(zx, "mine.bin", [
    0xdb, 0x03, 0xd7, // in a,(3) : rst #10
    0x01, 0xab, 0x82, 0xed, 0x78, 0xd7, // ld bc,#82AB : in a,(c) : rst #10
    0x3e, 0x50, 0x32, 0x00, 0x58, // ld a,bright red paper : ld (#5800),a
    0xdb, 0x01, 0xb7, 0xca, 0x0e, 0x90, // wait: in a,(1) : or a : jp z,wait
    0xd7, 0xc9, // rst #10 : ret
  ]);
  await expect(zx.locator("canvas")).toBeVisible();
  await zx.locator("canvas").press("k");
  await expect(logOf(zx)).toHaveText("[mine.bin: 22 bytes at #9000] A@k [The program has stopped]");
  const corner = (canvas: HTMLCanvasElement) => [...canvas.getContext("2d")!.getImageData(7, 7, 2, 1).data];
  expect(await zx.locator("canvas").evaluate(corner)).toEqual([255, 0, 0, 255, 0, 0, 0, 255]);
  await chooseFile(zx, "huge.bin", new Uint8Array(300_000));
  await expect(alertsOf(zx)).toHaveText("huge.bin is too long: only 28672 bytes fit from #9000");
  await zx.getByRole("button", { name: "Built-in program" }).click();
  await expect(logOf(zx)).toContainText("Econet station 65");
  await expect(zx.locator("canvas")).toBeHidden();
});

test("two QL tabs pass messages and a 10 KB file, through noise, and miss an absent station @release", async ({
  context,
}) => {
  const one = await openSinclair(context, "machine=ql&station=1");
  const two = await openSinclair(context, "machine=ql&station=2");
  await expect(one.getByText("Also on the line: 2.")).toBeVisible();

  const random = seededRandom(8);
  const bytes = Uint8Array.from({ length: 10240 }, () => random() * 256);
  await chooseFile(one, "ten.bin", bytes);
  await sendMessage(two, 1, "<b>Grüße</b>");
  await expect(logOf(one)).toContainText("From 2: <b>Grüße</b>");
  const [download] = await Promise.all([
    two.waitForEvent("download"),
    two.getByRole("link", { name: "ten.bin" }).click(),
  ]);
  expect(download.suggestedFilename()).toBe("ten.bin");
  expect(new Uint8Array(await readFile(await download.path()))).toEqual(bytes);
  await expect(logOf(one)).toContainText("ten.bin (10,240 bytes) delivered");

  await sendMessage(one, 9, "Anybody?");
  await expect(alertsOf(one)).toHaveText("Station 9 did not answer in 32 tries");
  await expect(one.getByLabel("Message")).toHaveValue("Anybody?");
  await sendMessage(one, 0, "All of you");
  await expect(logOf(two)).toContainText("From 1 to everybody: All of you");

  await one.getByLabel("Corrupt the next block").check();
  await sendMessage(one, 2, "AB");
  await expect(logOf(two)).toContainText("From 1: AB");
  const tries = two.getByLabel("Try shown").locator("option:nth-child(-n+2)");
  await expect(tries).toHaveText(["1 to 2, block 0: received", "1 to 2, block 0: bad checksum"]);
  const drawing = one.getByRole("img", { name: "Waveform of 1 to 2, block 0: sent" });
  await expect(drawing.locator(".value")).toHaveText("station 1,02,01,00,00,01,02,83,89,01,41 A,42 B,01".split(","));
  await expectFitForAll(one, "ql");
});

test("a bad address is explained", async ({ context, page }) => {
  await openSinclair(context, "machine=ql&station=5");
  for (const [query, complaint] of [
    ["machine=zx81", 'machine="zx81" cannot be used: it is zx or ql.'],
    ["machine=zx&map=C", "it is original or later"],
    ["machine=zx&station=255", "from 1 to 254"],
    ["machine=ql&station=128", "from 1 to 127"],
    ["machine=ql&station=5", "Station 5 is already taken on this line"],
  ]) {
    await page.goto(`sinclair.html?${query}`);
    await expect(alertsOf(page)).toContainText(complaint);
  }
});
