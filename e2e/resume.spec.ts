import type { Page } from "@playwright/test";
import { helpRom } from "../src/machine/testing/made-up.ts";
import { chromiumOptions, expect, test } from "./fixtures.ts";
import { FrontPage } from "./front-page.ts";
import { launchWithHiddenTabs } from "./hidden-tabs.ts";
import { openStation, Tab } from "./stations.ts";

const ELSEWHERE = "data:text/html,elsewhere";
const WRITE_LOOP = 'F=OPENOUT"LOG":FOR I=0 TO 9999:BPUT#F,I:NEXT\n';
const READ_LOG = 'CLOSE#0:F=OPENIN"LOG":W=0:FOR I=0 TO EXT#F-1:W=W-(BGET#F<>I MOD 256):NEXT:PRINT W;" ";I>1';

/** Until the machine has been quiet for long enough to be sure that the server has finished with it. */
function rest(tab: Tab) {
  return tab.run("T=INKEY25");
}

/** The page does not hear the event that `window.withheld` names. */
function allowWithholding() {
  for (const type of ["pageswap", "pagehide"])
    addEventListener(type, (event) => window.withheld === type && event.stopImmediatePropagation());
}

function whenCarriedOn(page: Page) {
  return Promise.all([new Tab(page).ready(), expect(new FrontPage(page).network).toBeVisible()]);
}

test("a reload and Back carry on, but a duplicate does not, and a reopened tab is logged off", async ({ page }) => {
  await page.addInitScript(allowWithholding);
  const front = await FrontPage.open(page, "?model=Master&tube");
  const tab = front.tab();
  await tab.run("*I AM GUEST");
  await tab.run('F=OPENOUT"N":BPUT#F,1:PTR#F=1:A=7:OSCLI"CONFIGURE MODE 3"');
  await rest(tab);
  const screen = await tab.screenText();
  await page.reload();
  await whenCarriedOn(page);
  expect(await tab.screenText()).toBe(screen);
  await page.goto(ELSEWHERE);
  await page.goBack();
  await whenCarriedOn(page);
  expect(await tab.run('BPUT#F,A:CLOSE#F:F=OPENIN"N":PRINT BGET#F;BGET#F')).toBe("17");
  await expect(page.locator(".offer")).toHaveCount(0);

  // A window that a page opens gets a copy of its sessionStorage, as a duplicated tab does.
  const [copy] = await Promise.all([page.waitForEvent("popup"), page.evaluate(() => void open(location.href))]);
  expect(await whenCarriedOn(copy)).toContain(102);
  await copy.close();

  // Without this event, going elsewhere is as closing the tab.
  await rest(tab);
  await page.evaluate(() => Object.assign(window, { withheld: "pageswap" }));
  await page.goto(ELSEWHERE);
  await page.goBack();
  await expect(tab.element).toContainText("it has been logged off");
  expect(await tab.run("PRINT A:*CAT")).toMatch(/^7\s+Who are you/);

  await front.button("Off and on").click();
  await tab.ready();
  expect(await tab.peek(0x355, 1)).toEqual(Uint8Array.of(3));
});

test("a machine that is restarted or removed can be brought back, with its ROM, number and floppy", async ({
  page,
}) => {
  const front = await FrontPage.open(page, "?server=off&beside=2");
  const [first, second, third] = [0, 1, 2].map((index) => front.tab(index));
  await first.element.evaluate((station, rom) => station.addRom("Q", Uint8Array.from(rom)), [...helpRom("Q")]);
  await third.element.evaluate(async (station) => (await station.drive(0)).insertBlank("ADFS"));
  await third.element.evaluate((station) => station.pressBreak());
  await expect.poll(() => third.screenText()).toMatch(/>/);
  await Promise.all([first.run("10 REM FIRST"), second.run("10 REM SECOND"), third.run("*ADFS")]);
  await front.button("Remove station 102").click();
  await page.reload();
  expect(await second.ready()).toBe(103);
  expect(await second.run("*CAT")).toContain("Drive:0");
  await front.button("Bring it back").click();
  expect([await third.ready(), await third.run("LIST")]).toEqual([102, "10 REM SECOND"]);

  await front.bay(101).getByRole("button", { name: "Set up" }).click();
  await page.getByLabel("Model").selectOption("Master");
  await page.getByLabel("Disc address").fill("mistyped.ssd");
  await front.button("Apply").click();
  await front.button("Start without it").click();
  await front.button("Take out Q and restart").click();
  await expect(page.locator(".offer")).toHaveText(/Station 101 \(Model B\) has been kept/);
  await front.button("Bring it back").click();
  expect(await first.run("LIST")).toBe("10 REM FIRST");
  expect(await first.element.evaluate(({ addedRoms }) => addedRoms)).toEqual(["Q"]);
  expect(front.query).toEqual({ server: "off", beside: "2" });
});

test("a reload in the middle of writing repeats nothing, and one that fails starts afresh @release", async ({
  page,
}) => {
  const tab = (await FrontPage.open(page, "?speed=max")).tab();
  await tab.run("*I AM GUEST");
  await tab.type(WRITE_LOOP);
  await tab.element.evaluate(async (station) => {
    for (let frames = 0; frames < 80; frames++)
      await new Promise((heard) => station.addEventListener("econet-frame", heard, { once: true }));
  });
  await page.reload();
  await expect(tab.element).toContainText("its open files have been closed");
  await expect.poll(() => tab.screenText()).toMatch(/NEXT\s+\w.*\n>/);
  expect(await tab.run(READ_LOG)).toBe("0 -1");

  await page.addInitScript(() => {
    for (const [key, json] of Object.entries(sessionStorage))
      sessionStorage[key] = json.replace(/("machine":".{400}).{40}/, "$1");
  });
  await page.reload();
  await expect(tab.element).toContainText("could not carry on where it was, so it has started afresh");
  expect(await tab.run("PRINT W")).toBe("No such variable");
});

test("a link starts afresh and offers the old machine, unless it asks to resume @release", async ({ context }) => {
  const front = await FrontPage.open(await context.newPage(), "?scratch&autotype=A%25=A%25%2B1%5Cn");
  await front.shows(101, "A%=A%+1");
  await front.tab().run("A%=40");
  await front.page.reload();
  await front.shows(101, "A%=A%+1");
  expect(await front.tab().run("PRINT A%")).toBe("1");
  await front.button("Bring it back").click();
  expect(await front.tab().run("PRINT A%")).toBe("40");

  const bare = await openStation(context, { resume: "", scratch: "", autotype: "A%=A%+1\\n" });
  await expect.poll(() => bare.screenText()).toMatch(/A%\+1\s+>/);
  await bare.run("A%=40");
  await bare.page.reload();
  expect(await bare.run("PRINT A%")).toBe("40");
  await bare.page.getByRole("button", { name: "Switch off and on" }).click();
  await expect.poll(() => bare.screenText()).toMatch(/Econet Station 101[^]*A%\+1/);
});

test("Back carries on with the back/forward cache on @release", async ({ playwright, baseURL }) => {
  const options = { ...chromiumOptions(), ignoreDefaultArgs: ["--disable-back-forward-cache"] };
  const browser = await playwright.chromium.launch(options);
  const page = await browser.newPage({ baseURL });
  const tab = (await FrontPage.open(page)).tab();
  await tab.run("*I AM GUEST");
  await tab.run('F=OPENOUT"N":T=INKEY25');
  await page.goto("manual/index.html");
  await page.goBack({ waitUntil: "commit" });
  await tab.ready();
  expect(await tab.run("BPUT#F,1")).toBe("");

  // Chromium evicts the page for hearing its own goodbyes. A browser that kept it would send these.
  const keptWhileAway = await page.evaluate(() =>
    ["pagehide", "pageshow"].map((type) => {
      dispatchEvent(new PageTransitionEvent(type, { persisted: true }));
      return Object.keys(sessionStorage).filter((key) => key.includes("/machines/")).length;
    }),
  );
  expect(keptWhileAway).toEqual([1, 0]);
  await expect(new FrontPage(page).wire).toHaveText([/Clock/, /101/, /235/, /254/]);
  expect(await tab.run("BPUT#F,2:PRINT EXT#F")).toBe("2");
  await browser.close();
});

test("a hidden tab that goes unwarned carries on, but not with writes that it has made since @release", async ({
  baseURL,
}) => {
  const browser = await launchWithHiddenTabs();
  const page = await browser.newPage();
  await page.evaluateOnNewDocument(allowWithholding);
  await page.goto(baseURL);
  await page.waitForSelector(".chin");
  const type = (text: string) => page.$eval("econet-station", (station, text) => station.type(text), text);
  const until = (condition: string) => page.waitForFunction(condition, { polling: 50 });
  const shows = (text: string) => until(`document.querySelector("econet-station").screenText().includes("${text}")`);
  const kept = (dealings: string) => until(`Object.values(sessionStorage).join().includes('"dealings":"${dealings}"')`);
  const loseTab = async () => {
    await page.evaluate(() => Object.assign(window, { withheld: "pagehide" }));
    await page.reload();
  };
  await browser.newPage();
  await type('*I AM GUEST\nF=OPENOUT"N":T=INKEY25:PRINT 6*7\n');
  await shows("42");
  const sinceMs = Date.now();
  await until(`Object.values(sessionStorage).some((json) => /"savedMs":([0-9]+)/.exec(json)?.[1] > ${sinceMs})`);
  await loseTab();
  await type("BPUT#F,1:PRINT 70+EXT#F\n");
  await shows("71");

  await kept("unsure");
  await loseTab();
  await until(`document.querySelector("econet-station").shadowRoot?.textContent.includes("have been closed")`);
  await type("BPUT#F,2\n");
  await shows("Channel");
  await browser.close();
});
