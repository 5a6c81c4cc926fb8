import { readFile } from "node:fs/promises";
import type { BrowserContext, Page } from "@playwright/test";
import { gzipSync, zipSync } from "fflate";
import { bootDisc, helpRom } from "../src/machine/testing/made-up.ts";
import { expect, test } from "./fixtures.ts";
import { FrontPage } from "./front-page.ts";
import { openStation, Tab } from "./stations.ts";

const DISC = bootDisc('PRINT "BOO";"TED"');

async function serve(context: BrowserContext, files: Record<string, Uint8Array | string>) {
  for (const [name, bytes] of Object.entries(files)) {
    await context.route(`**/${name}`, (route) => route.fulfill({ body: Buffer.from(bytes) }));
  }
}

async function drop(tab: Tab, name: string, bytes: Uint8Array) {
  const dataTransfer = await tab.page.evaluateHandle(
    ({ name, bytes }) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], name));
      return transfer;
    },
    { name, bytes: [...bytes] },
  );
  await tab.element.locator("canvas").dispatchEvent("drop", { dataTransfer });
}

const shows = (tab: Tab, text: string | RegExp) =>
  expect.poll(() => tab.screenText(), { intervals: [50] }).toMatch(text);

async function downloaded(page: Page, click: () => Promise<void>) {
  const [download] = await Promise.all([page.waitForEvent("download"), click()]);
  return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
}

test("a dropped zip boots, and what is saved on it outlives a reload until it is put back", async ({ page }) => {
  const front = await FrontPage.open(page);
  const tab = front.tab();
  await tab.ready();
  await drop(tab, "holiday.zip", zipSync({ "holiday.jpg": new Uint8Array(900), "notes.txt": new Uint8Array(9) }));
  await expect(tab.element).toContainText('"holiday.zip" is not a floppy disc image: it holds no disc image');
  await drop(
    tab,
    "game.zip",
    zipSync({ "ReadMe.txt": new Uint8Array(900), "__MACOSX/._a.ssd": DISC, "in/game.ssd": DISC }),
  );
  await expect(tab.element).toContainText("game.ssd is in drive 0");
  await page.keyboard.press("Shift+F12");
  await shows(tab, /BOOTED\n>/);
  await page.keyboard.type('10 REM HIGH SCORES\nSAVE "SCORES"\n');
  await shows(tab, /SCORES"\n>/);

  await page.reload();
  await tab.ready();
  await front.button("BREAK").click({ modifiers: ["Shift"] });
  await shows(tab, /BOOTED\n>/);
  expect(await tab.run("*CAT")).toContain("SCORES");
  await front.button("Set up").click();
  const drive = page.getByRole("group", { name: "Drive 0" });
  const { name, bytes } = await downloaded(page, () => drive.getByRole("button", { name: "Download" }).click());
  expect([name, bytes.length, bytes.includes("HIGH SCORES")]).toEqual(["game.ssd", 204_800, true]);
  const picture = await downloaded(page, () => front.button("Save the picture").click());
  expect(picture.bytes.subarray(1, 4).toString()).toBe("PNG");

  await drive.getByRole("button", { name: "Blank DFS" }).click();
  await page.getByText("Kept floppies").click();
  await expect(page.getByRole("group", { name: "game.ssd, saved" })).toContainText("SCORES");
  await front.button("To drive 0").click();
  await expect(drive).toContainText("game.ssd (changed)");
  await front.button("Put back as it came").click();
  await front.button("Put it back").click();
  await expect(drive).not.toContainText("changed");
  await page.reload();
  await tab.ready();
  await tab.run("*DISC");
  expect(await tab.run("*CAT")).toMatch(/!BOOT$/);
});

test("two machines that save on the same floppy keep a copy each @release", async ({ context }) => {
  await serve(context, { "game.ssd.gz": gzipSync(DISC) });
  // With `autoboot` the second link would run apart from the first one's work.
  const settings = { disc: "game.ssd.gz", server: "off", speed: "max" };
  const boot = async (tab: Tab) => {
    await tab.element.evaluate((station) => station.pressBreak({ shift: true }));
    await shows(tab, /BOOTED\n>/);
  };
  const first = await openStation(context, settings);
  await boot(first);
  await first.run("*SAVE FIRST 3000+10");
  await expect
    .poll(() => first.element.evaluate(async (station) => (await station.drive(0)).contents.changed))
    .toBe(true);
  const second = await openStation(context, { ...settings, model: "Master" });
  await boot(second);
  expect(await second.run("*RENAME FIRST SECOND")).toBe("");
  await expect(first.element).toContainText("This one keeps a separate copy");
  for (const [tab, file] of [
    [first, "FIRST"],
    [second, "SECOND"],
  ] as const) {
    await tab.page.reload();
    await tab.ready();
    await boot(tab);
    expect(await tab.run("*CAT")).toMatch(new RegExp(`!BOOT +${file}$`));
  }
});

test("keys go by position for games, stay down while held, and come up when the focus goes", async ({ context }) => {
  // For Z, colon, SHIFT and CAPS LOCK, and only once the disc has booted.
  await serve(context, {
    "first.ssd": bootDisc("K%=42"),
    "keys.bas":
      'IF K%=42 REPEAT:PRINT TAB(0,0)"Down ";-INKEY-98;-INKEY-73;-INKEY-1;-INKEY-65;" ";TIME DIV 50;" ":UNTIL FALSE\r\n',
  });
  const tab = await openStation(context, {
    server: "off",
    keys: "physical",
    disc: "first.ssd",
    autoboot: "",
    program: "keys.bas",
    autotype: "MODE 4\\n",
  });
  const { keyboard } = tab.page;
  await shows(tab, "Down 0000");
  await tab.element.click();
  for (const key of ["KeyZ", "Quote", "CapsLock"]) await keyboard.down(key);
  await shows(tab, "Down 1101");
  const halfSeconds = async () => Number(/Down \d+ (\d+)/.exec(await tab.screenText())?.[1]);
  await expect.poll(halfSeconds).toBeGreaterThan((await halfSeconds()) + 1);
  expect(await tab.screenText()).toContain("Down 1101");
  await tab.element.locator("textarea").blur();
  await shows(tab, "Down 0000");

  await tab.element.evaluate((station) => station.runProgram('CLS\nPRINT "NEW";" ONE"'));
  await shows(tab, /^NEW ONE\n>/);
  expect(await tab.element.evaluate(async (station) => (await station.readProgram()).length)).toBe(25);
});

test("8 KB goes to the server and back through a fast machine's second processor", async ({ context }) => {
  await serve(context, { "help.rom": helpRom("!"), "bad.rom": new Uint8Array(8192), "bad.ssd": "<html>".padEnd(900) });
  const tab = await openStation(context, {
    tube: "",
    speed: "max",
    "extra-roms": "bad.rom, help.rom",
    disc: "bad.ssd",
  });
  await expect(tab.element).toContainText('extra-roms="bad.rom" cannot be used: it lacks the header');
  await expect(tab.element).toContainText('"bad.ssd" is not a floppy disc image: it is a web page');
  await shows(tab, "Acorn TUBE 6502 64K");
  await tab.element.click();
  await tab.page.keyboard.type("*I AM GUEST\n*HELP\n");
  await shows(tab, /^!$/m);
  for (const [seed, clock] of ["200", "max"].entries()) {
    await tab.element.evaluate((station, clock) => station.setAttribute("clock", clock), clock);
    await tab.run(`A=RND(-${seed + 1}):FOR I%=0 TO 8188 STEP 4:I%!&5000=0:I%!&2000=RND:NEXT`);
    expect(await tab.run("*SAVE DATA 2000+2000")).toBe("");
    expect(await tab.run("*LOAD DATA 5000")).toBe("");
    expect(await tab.run("N%=0:FOR I%=0 TO 8188 STEP 4:N%=N%-(I%!&5000=I%!&2000):NEXT:P.N%")).toBe("2048");
  }
});

test("a disc without a BOOT user is offered one, and then SHIFT+BREAK brings the menu", async ({ context }) => {
  const tab = await openStation(context);
  await tab.run("*I AM SYST");
  expect(await tab.run("*REMUSER BOOT")).toBe("");
  await tab.element.click();
  await tab.page.keyboard.press("Shift+F12");
  await shows(tab, /User not known[^]*>/);
  await tab.page.getByRole("button", { name: "Add it, with a menu" }).click();
  await shows(tab, "Press a number");
});
