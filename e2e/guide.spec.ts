// The guided start, with nothing but what the page shows.

import type { EconetStation } from "../src/ui/station/econet-station.ts";
import { expect, test } from "./fixtures.ts";
import { FrontPage } from "./front-page.ts";

test("a newcomer clicks the keys in order, and two machines share a file, chat and play", async ({ page }) => {
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  const front = await FrontPage.open(page);
  await expect(page.locator("econet-station")).toHaveCount(1);

  await front.step("Log on", "Station 101 has logged on");
  await front.shows(101, ">*I AM GUEST");
  await expect(front.wire).toHaveText([/Clock 200 kHz/, /101 Model B this page/, /235 Printer/, /254 File server/]);

  const lit = front.wire.and(page.locator(".talking")).filter({ hasText: "254" });
  await Promise.all([lit.waitFor(), front.step("See the catalogue", "came over the wire")]);
  await front.shows(101, "Demos");

  await front.step("Save here, load there", "Station 102 loaded it");
  await front.shows(102, "Hello from 101!");
  expect(front.query).toEqual({ beside: "1" });

  await front.step("Send a message", "keys on station 102");
  await front.shows(102, "Are you there?");

  await front.step("Chat", "press RETURN");
  await front.shows(101, "102 is here");
  await page.keyboard.type("HI 102\n");
  await front.shows(102, /101: HI 102/i);

  await front.step("Play a game", "Your move");
  await front.shows(101, "Your move");
  await page.keyboard.press("4");
  await front.shows(102, "Your move");
  await front.bay(102).locator("canvas").click();
  await page.keyboard.press("3");
  await front.shows(101, "Your move");

  await front.step("See who is here", "what kind of machine");
  await front.shows(101, /102 BBC Micro/);
  expect(errors).toEqual([]);
});

test("the guide keeps a visitor's logon, recovers from a floppy, and asks before it loses a program @release", async ({
  page,
}) => {
  const front = await FrontPage.open(page, "?speed=4");
  const tab = front.tab();
  await expect(front.bay(101)).toBeVisible();
  for (const line of ["*I AM SYST", "*NEWUSER ANNA", "*CDIR $.ANNA", "*I AM ANNA", "*DIR $.Demos", "10 REM MINE"])
    await tab.run(line);
  await tab.type("MODE 2\n*DISC\nHALF A LI");
  await front.step("Log on", "logged on already, as ANNA");

  await front.guide.getByRole("button", { name: "Save here" }).click();
  await front.button("Keep my program").click();
  await expect(front.outcome).toContainText("Nothing has been lost");
  expect(await tab.run("LIST")).toBe("10 REM MINE");
  await front.guide.getByRole("button", { name: "Save here" }).click();
  await front.button("Replace").click();
  await expect(front.outcome).toContainText("Station 102 loaded it");
  await front.shows(102, 'LOAD "$.ANNA.From101"');
  await front.button("Remove station 102").click();

  // The floppy's catalogue overwrites the file server's number, and BREAK does not put it back.
  await tab.element.evaluate(async (station: EconetStation) => (await station.drive(0)).insertBlank("DFS"));
  for (const line of ["*DISC", "*CAT"]) await tab.run(line);
  await front.button("BREAK").click();
  await front.shows(101, /^\s*BBC Computer[^>]*>/);
  await front.step("See the catalogue", "came over the wire");

  for (const line of ["NEW", "10 *FX229,1", '20 PRINT "STUCK":REPEAT:UNTIL FALSE']) await tab.run(line);
  await tab.type("CLS:RUN\n");
  await front.shows(101, "STUCK");
  await front.guide.getByRole("button", { name: "See the catalogue" }).click();
  await front.button("Press BREAK").click();
  await expect(front.outcome).toContainText("came over the wire");
  expect(await tab.run("LIST")).toContain("STUCK");
});

test("when a second tab arrives, each page says what to do next, and it works", async ({ page, context }) => {
  const first = await FrontPage.open(page, "?room=annexe&model=Master");
  await expect(first.bay(101)).toBeVisible();
  const [opened] = await Promise.all([
    context.waitForEvent("page"),
    page.getByRole("link", { name: "Add a station in a new tab" }).click(),
  ]);
  const second = new FrontPage(opened);
  await expect(first.outcome).toContainText("Station 102 is here, in another tab. Click the red key");
  await expect(second.outcome).toContainText("Station 101 is here, in another tab. Click the red key");
  await expect(opened).toHaveTitle("102 · Econet");

  await first.step("Send a message", "in another tab");
  await second.shows(102, />REM Are you there\?\s+>/);
  for (const line of ["*I AM GUEST", "*NOTIFY 101 Yes"]) expect(await second.tab().run(line)).toBe("");
  await first.shows(101, "102 : Yes");

  await opened.close();
  await expect(first.wire).toHaveText([/Clock/, /101 Master 128/, /235/, /254/]);
  await expect(first.outcome).toContainText("Station 102 has left");
});

test("the guide follows a logon by hand, the printer opens in sight, and taking 254 is explained", async ({ page }) => {
  const front = await FrontPage.open(page, "?panel=Files&speed=4");
  await expect(page.locator("econet-files")).toBeInViewport();
  await expect(front.bay(101)).toBeVisible();
  await front.tab().run("*I AM GUEST");
  await expect(front.outcome).toContainText("Station 101 has logged on as GUEST");
  await front.tab().run('OSCLI"FX5,4":VDU2,1,72,1,73,3');
  await expect(page.locator("econet-printer")).toBeInViewport({ ratio: 0.5 });

  await FrontPage.open(page, "?station=254&panel=disc");
  await expect(page.getByRole("alert").first()).toContainText("the panels are files, users, class, printer, monitor");
  await expect(front.troubles).toContainText("No file server. A BBC Micro has taken its number, 254.");
  await front.button("Take a free number").click();
  await expect(front.wire.last()).toHaveText(/254 File server/);
  await expect(front.troubles).toBeEmpty();
});
