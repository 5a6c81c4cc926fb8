import AxeBuilder from "@axe-core/playwright";
import type { Locator, Page } from "@playwright/test";
import { expect } from "./fixtures.ts";
import { FrontPage } from "./front-page.ts";
import { test } from "./host-site.ts";

/** A DFS disc whose catalogue holds only its title. */
function blankDisc(title: string) {
  const buffer = Buffer.alloc(10 * 256 * 40);
  buffer.write(title);
  buffer.writeUInt16BE(400, 256 + 6);
  return { name: "blank.ssd", mimeType: "application/octet-stream", buffer };
}

async function violations(page: Page, within = "html") {
  const found = [];
  for (const colorScheme of ["light", "dark"] as const) {
    await page.emulateMedia({ colorScheme });
    const { violations } = await new AxeBuilder({ page }).include(within).analyze();
    found.push(...violations.map(({ id, nodes }) => `${colorScheme} ${id}: ${nodes.map(({ target }) => target)}`));
  }
  return found;
}

test("the address bar reproduces what the controls set", async ({ page }) => {
  const front = await FrontPage.open(page);
  await front.bay(101).getByRole("button", { name: "Set up" }).click();
  expect(front.query).toEqual({});
  await page.getByLabel("Model").selectOption("Master");
  await page.getByLabel("Station number").fill("42");
  await front.button("Apply").click();
  await front.bay(42).getByRole("button", { name: "Mute" }).click();
  await page.getByText("Clock and room").click();
  await page.getByRole("combobox", { name: "Clock" }).selectOption("100");
  await page.getByRole("textbox", { name: "Room" }).fill("Room 3 & 4");
  await page.keyboard.press("Enter");
  await front.button("Add a station beside this one").click();
  const settings = { model: "Master", station: "42", muted: "1", clock: "100", room: "Room 3 & 4" };
  await expect.poll(() => front.query).toEqual({ ...settings, beside: "1" });

  await page.reload();
  await expect(front.wire).toHaveText([/100 kHz/, /42 Master 128 this page/, /101 Model B this page/, /235/, /254/]);
  expect(await front.tab().element.evaluate(({ muted, roomName }) => [muted, roomName])).toEqual([true, "Room 3 & 4"]);

  await front.button("Remove station 101").click();
  await expect(front.wire).toHaveText([/Clock/, /42/, /235/, /254/]);
  expect(front.query).toEqual(settings);
});

test("No Clock and a lost server come with their reason and a remedy that works @release", async ({ page }) => {
  const front = await FrontPage.open(page, "?clock=0&server=off");
  await front.shows(101, "No Clock");
  await expect(front.troubles).toContainText("No Clock. The clock is switched off");
  await front.step("Log on", /answered “No Clock”\. The clock is switched off/);
  await front.button("Switch the clock on").click();

  await expect(front.troubles).toContainText("No file server");
  await front.button("Run one here").click();
  await expect(front.troubles).toBeEmpty();
  await expect(front.outcome).toContainText("The network is working again");
  await front.step("Log on", "has logged on");

  await front.button("Unplug").click();
  await expect(front.troubles).toContainText("No Clock. Station 101 is unplugged");
  expect(await front.tab().run("*CAT")).toContain("No Clock");
  await front.button("Plug it in").click();
  expect(await front.tab().run("*CAT")).toContain("GUEST");
  expect(front.query).toEqual({});
});

test("a taken number and a bad setting are named, and put right with one click", async ({ page }) => {
  const front = await FrontPage.open(page, "?station=7&beside=1&station2=7&model2=<b>Atom");
  await expect(page.getByRole("alert").filter({ hasText: 'model="<b>Atom" cannot be used' })).toBeVisible();
  await expect(front.bay(7)).toBeVisible();
  await front.button("Start without it").click();
  await expect(front.troubles).toContainText("Number taken");
  await front.button("Take a free number").click();
  await front.shows(101, "Econet Station 101");
  expect(front.query).toEqual({ station: "7", beside: "1" });
});

test("the switches work the machine: a disc, ESC, BREAK and full screen", async ({ page }) => {
  const front = await FrontPage.open(page);
  await front.bay(101).getByRole("button", { name: "Set up" }).click();
  const insert = async (file) => {
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), front.button("Insert a disc…").click()]);
    await chooser.setFiles(file);
  };
  await insert({
    name: "holiday.jpg",
    mimeType: "image/jpeg",
    buffer: Buffer.alloc(4096, "\xff\xd8\xff\xe0", "latin1"),
  });
  await expect(front.bay(101)).toContainText('"holiday.jpg" is not a floppy disc image');
  await insert(blankDisc("MUSEUM"));
  await expect(front.bay(101)).toContainText("blank.ssd is in drive 0");
  await front.tab().run("*DISC");
  expect(await front.tab().run("*CAT")).toContain("MUSEUM");

  const dataTransfer = await page.evaluateHandle(
    (bytes) => {
      const dropped = new DataTransfer();
      dropped.items.add(new File([Uint8Array.from(bytes)], "stray.ssd"));
      return dropped;
    },
    [...blankDisc("STRAY").buffer.subarray(0, 512)],
  );
  await front.guide.dispatchEvent("drop", { dataTransfer });
  await expect(front.bay(101)).toContainText("stray.ssd is in drive 0");

  await front.tab().type("REPEAT UNTIL FALSE\n");
  await front.button("ESC").click();
  await front.shows(101, "Escape");
  await front.button("BREAK").click();
  await front.shows(101, /^\s*BBC Computer/);

  await front.button("Full screen").click();
  await expect(page.locator("econet-station:fullscreen")).toBeFocused();
  const { width, height } = await page.locator("canvas").boundingBox();
  expect(width / height).toBeCloseTo(4 / 3);
  expect(height).toBeCloseTo(page.viewportSize().height, 0);
});

test("the page works by keyboard alone, and the machine lets go of the focus", async ({ page }) => {
  const front = await FrontPage.open(page);
  await expect(front.bay(101)).toBeVisible();
  await page.keyboard.type(" P.6*7\n");
  await front.shows(101, /> P\.6\*7\s+42/);
  await expect(page.getByText("Shift+Tab leaves", { exact: true })).toBeVisible();
  await page.keyboard.press("Shift+Tab");
  await expect(page.getByRole("link", { name: "Manual", exact: true })).toBeFocused();

  const logOn = front.guide.getByRole("button", { name: "Log on" });
  for (let presses = 0; !(await logOn.evaluate((key) => key.matches(":focus"))); presses++) {
    expect(presses).toBeLessThan(12);
    await page.keyboard.press("Tab");
  }
  await page.keyboard.press("Enter");
  await expect(front.outcome).toContainText("has logged on");
  await expect(logOn).toBeFocused();
});

test("a laptop's window holds the screens and the network, and typing follows every click", async ({ page }) => {
  await page.setViewportSize({ width: 1366, height: 657 });
  const front = await FrontPage.open(page);
  const expectRoom = async (pictureWidth: number, ...others: Locator[]) => {
    for (const part of [...(await page.locator(".machine").all()), ...others]) {
      await expect(part).toBeInViewport({ ratio: 0.999 });
    }
    expect((await page.locator("canvas").first().boundingBox()).width).toBeGreaterThan(pictureWidth);
    expect(await page.evaluate(() => scrollY)).toBe(0);
  };
  const typeSum = async (number: number) => {
    await page.keyboard.type(`PRINT ${number} + 200\n`);
    await front.shows(101, new RegExp(`PRINT ${number} \\+ 200\\s+${number + 200}`));
  };
  await expect(front.bay(101)).toBeVisible();
  await expectRoom(700, front.network, front.guide);

  await front.button("Add a station beside this one").click();
  await typeSum(1);
  await expect(front.bay(102)).toBeVisible();
  await expect(page.locator("econet-station")).toHaveCount(2);
  await expectRoom(450, front.network, front.guide);

  await front.button("Printer").click();
  await typeSum(2);
  await expect(page.locator("econet-printer")).toBeVisible();
  await expectRoom(415, front.guide);

  await front.button("Files").click();
  await page.getByRole("button", { name: "New directory" }).click();
  await page.getByRole("dialog").getByRole("textbox").pressSequentially("Mine\n");
  await expect(page.getByText("Made $.Mine")).toBeVisible();
  await typeSum(3);
});

test("Share's link runs the program for a friend, apart from the files that they have", async ({ page, browser }) => {
  const front = await FrontPage.open(page, "?model=Master");
  await expect(front.bay(101)).toBeVisible();
  await front.tab().run("*I AM GUEST");
  await front.tab().run('10 PRINT "SHARED ";6*7;" ";OPENIN"MINE">0');
  await front.button("Share").click();
  const link = await page.getByRole("textbox", { name: "Link" }).inputValue();
  expect(link).toContain("#program=data");
  await page.close();

  const context = await browser.newContext();
  const friend = new FrontPage(await context.newPage());
  await friend.page.goto(page.url().split("?")[0]);
  await expect(friend.bay(101)).toBeVisible();
  await friend.tab().run("*I AM GUEST");
  await friend.tab().run("*SAVE MINE 2000 +10");
  await friend.page.goto(link);
  await friend.shows(101, "SHARED 42 0");
  await expect(friend.bay(101)).toContainText("Master 128");
  await expect(friend.tab().element).toBeFocused();
  await friend.button("Run with my files").click();
  await friend.shows(101, "SHARED 42 -1");
  await context.close();
});

test("axe finds nothing on the page, in any panel or in a dialog, light or dark @release", async ({ page }) => {
  const front = await FrontPage.open(page, "?beside=1&unplugged2");
  await expect(front.bay(102)).toBeVisible();
  for (const name of ["Files", "Users", "Printer", "Monitor"]) {
    await front.button(name).click();
    await expect(page.locator(`econet-${name.toLowerCase()}`)).toBeVisible();
  }
  await front.tab().run("*I AM GUEST");
  await front.tab().run('VDU 2:PRINT "PAPER":VDU 3');
  await expect(page.locator("econet-printer")).toContainText("PAPER");
  await page.getByRole("treeitem").last().click();
  await page
    .locator("details")
    .evaluateAll((all: HTMLDetailsElement[]) => all.forEach((each) => (each.open = !each.hidden)));
  await front.bay(101).getByRole("button", { name: "Set up" }).click();
  await expect(page.getByLabel("Model")).toBeVisible();
  expect(await violations(page)).toEqual([]);

  await page.goto("./");
  await expect(front.bay(101)).toBeVisible();
  expect(await violations(page)).toEqual([]);
  await front.button("Share").click();
  await expect(page.getByRole("dialog")).toContainText("has no BASIC program");
  expect(await violations(page, ".econet-question")).toEqual([]);
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 320, height: 640 }, hasTouch: true, isMobile: true });

  test("nothing is wider than the window, and a tap lets the touch keyboard type", async ({ page }) => {
    const front = await FrontPage.open(page);
    await front.bay(101).locator("canvas").tap();
    await page.keyboard.insertText("P.6*7\n");
    await front.shows(101, /P\.6\*7\s+42/);
    await expect(page.getByRole("button", { name: /^ESC/ })).toHaveCount(1);
    await expect(page.getByRole("toolbar", { name: "BBC Micro keys" })).toBeVisible();
    await expect(page.locator(".keycap").first()).toHaveText("", { useInnerText: true });
    await expect(page.getByRole("navigation").getByRole("link", { name: "Manual" })).toBeInViewport();
    for (const name of ["Files", "Users", "Printer", "Monitor"]) {
      await front.button(name).tap();
      await expect(page.locator(`econet-${name.toLowerCase()}`)).toBeInViewport();
    }
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
  });
});
