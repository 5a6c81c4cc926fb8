// One <econet-station>: its number, its settings, and its keyboard, floppy and sound.

import { readInstalledRom } from "../src/node/installed-roms.ts";
import { openReceive, pattern, transmit } from "../src/jsbeeb/testing/basic-lines.ts";
import { floppyWith } from "../src/jsbeeb/testing/floppy.ts";
import { expect, test } from "./fixtures.ts";
import { openStation, openTab, Tab } from "./stations.ts";

const QUIET = { server: "off" };

async function expectReachable(from: Tab, to: Tab) {
  await to.run(openReceive(8));
  expect(await from.run(transmit(await to.ready(), 8))).toBe("0");
}

test("numbers stay unique through a race, a duplicate, a reload and a renumbering", async ({ context }) => {
  const pair = await Promise.all([openStation(context, QUIET), openStation(context, QUIET)]);
  const numbers = () => Promise.all(pair.map((tab) => tab.element.evaluate(({ station }) => station)));
  await expect.poll(async () => (await numbers()).sort()).toEqual([101, 102]);
  const [first, second] = (await pair[0].ready()) === 101 ? pair : pair.toReversed();

  // A window that a page opens gets a copy of its sessionStorage, as a duplicated tab does.
  const [copy] = await Promise.all([context.waitForEvent("page"), first.page.evaluate(() => void open(location.href))]);
  const duplicate = new Tab(copy);
  await expect.poll(() => duplicate.ready()).toBe(103);

  await first.element.evaluate((station) => station.setAttribute("station", "7"));
  expect(await first.ready()).toBe(7);
  await second.page.reload();
  expect(await second.ready()).toBe(102);
  await expectReachable(second, first);
  await expectReachable(first, duplicate);
});

test("a taken number is refused by name, is taken up when its tab closes, and is free after a crash", async ({
  context,
}) => {
  const watcher = await openStation(context, QUIET);
  const departures = await watcher.element.evaluateHandle((station) => {
    const left: number[] = [];
    station.addEventListener("econet-leave", ({ detail }) => left.push(detail.station));
    return left;
  });
  const first = await openStation(context, { ...QUIET, station: 50 });
  const refused = await openTab(context, { ...QUIET, station: 50 });
  await expect(refused.ready()).rejects.toThrow("Station 50 is already taken");
  await expect(refused.page.getByRole("alert")).toContainText("Station 50 is already taken");

  await first.page.close();
  await expect.poll(() => departures.jsonValue()).toEqual([50]);
  await expect.poll(() => refused.ready().catch(() => 0)).toBe(50);
  await expect(refused.page.getByRole("alert")).toBeEmpty();
  (await context.newCDPSession(refused.page)).send("Page.crash").catch(() => {});
  await expect.poll(() => departures.jsonValue()).toEqual([50, 50]);
  await expectReachable(watcher, await openStation(context, { ...QUIET, station: 50 }));
});

test("rooms do not hear each other, and clock=0 gives No Clock", async ({ context }) => {
  await openStation(context, { ...QUIET, room: "one" });
  const other = await openStation(context, { ...QUIET, room: "two", clock: 0 });
  expect(await other.screenText()).toMatch(/Econet Station 101\s+No Clock/);
  expect(await other.run('P.;?&FEA0;" ";?&FEA1')).toBe("16 32");
  await expect(other.page.getByRole("status")).toContainText("clock=0");
});

test("a bad setting gives a message that names it @release", async ({ context }) => {
  await context.route("**/short.rom", (route) => route.fulfill({ body: Buffer.alloc(5000) }));
  await context.route("**/long.rom", (route) => route.fulfill({ body: Buffer.alloc(50_000) }));
  for (const [name, value, reason] of [
    ["station", "300", "1 to 254"],
    ["model", "<b>Electron</b>", "B and Master"],
    ["clock", "fast", "kHz"],
    ["rom", "missing.rom", "404"],
    ["rom", "short.rom", "5000 bytes"],
    ["rom", "long.rom", "over 16384 bytes"],
    ["disc", "missing.ssd", "404"],
  ]) {
    const tab = await openTab(context, { ...QUIET, [name]: value });
    await expect(tab.ready()).rejects.toThrow(reason);
    await expect(tab.page.getByRole("alert")).toContainText(`${name}="${value}"`);
    await tab.page.close();
  }
});

test("rom, disc and autotype are used, and an unsupported mode is warned of", async ({ context }) => {
  const rom = Buffer.from(await readInstalledRom("master/anfs-4.25.rom"));
  const floppy = Buffer.from(floppyWith("DATA", pattern(600)));
  let romsFetched = 0;
  await context.route("**/mine.rom", (route) => route.fulfill({ body: (romsFetched++, rom) }));
  await context.route("**/mine.ssd", (route) => route.fulfill({ body: floppy }));
  const autotype = '*DISC\\n*LOAD DATA 3000\nP."LOAD";"ED"\n';
  const tab = await openStation(context, { ...QUIET, model: "master", rom: "mine.rom", disc: "mine.ssd", autotype });
  await expect.poll(() => tab.screenText()).toContain("LOADED");
  expect([romsFetched, await tab.peek(0x3000, 600)]).toEqual([1, pattern(600)]);
  await tab.run("?&FEA0=&C1:?&FEA3=&9E");
  await expect(tab.page.getByRole("status")).toContainText("NRZI");
});

test("keys, paste, BREAK and sound work, and focus can leave", async ({ context }) => {
  await context.addInitScript(() => {
    const { start } = AudioBufferSourceNode.prototype;
    window.heard = [];
    AudioBufferSourceNode.prototype.start = function (when) {
      window.heard.push([this.buffer!.sampleRate, ...this.buffer!.getChannelData(0)]);
      start.call(this, when);
    };
  });
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  const tab = await openStation(context, QUIET);
  const { page } = tab;
  await tab.element.click();
  await page.keyboard.type('print "a*b=";6*7;" @#_&"x');
  await page.keyboard.press("Backspace");
  await page.keyboard.press("Enter");
  await expect.poll(() => tab.screenText()).toContain("\nA*B=42 @#_&\n>");
  await expect(tab.element.locator("pre")).toContainText("A*B=42");

  // The click may have come during the machine's opening beep, which all that typing has outlasted.
  await page.evaluate(() => (window.heard = []));
  // Pitch 89 is the A above middle C, and it lasts until BREAK.
  await page.evaluate(() => navigator.clipboard.writeText("SOUND 1,-15,89,255\r\nREM pasted\r\n"));
  await page.keyboard.press("Control+v");
  await expect.poll(() => tab.screenText()).toContain(">REM pasted\n>");
  await page.waitForFunction(() => window.heard.length > 10);
  const [sampleRate, ...samples] = await page.evaluate(() => window.heard[9]);
  const rises = samples.flatMap((sample, at) => (sample > 0 && samples[at - 1] <= 0 ? [at] : []));
  expect((sampleRate * (rises.length - 1)) / (rises.at(-1) - rises[0]) / 440).toBeCloseTo(1, 1);

  await page.keyboard.insertText("rem touch");
  await expect.poll(() => tab.screenText()).toContain(">REM TOUCH");
  await page.keyboard.press("F12");
  await expect.poll(() => tab.screenText()).toMatch(/^\s*BBC Computer\s+Econet Station 101\s+BASIC\s+>\s*$/);
  await page.keyboard.press("Shift+Tab");
  await expect(tab.element).not.toBeFocused();
});
