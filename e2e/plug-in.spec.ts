// plug-in.js on a page that runs a jsbeeb core of its own, from jsbeeb's sources.

import { mergeTests, type Page } from "@playwright/test";
import { ssd } from "../src/formats/testing/images.ts";
import { aunNetwork } from "./aun-network.ts";
import { expect } from "./fixtures.ts";
import { launchWithHiddenTabs } from "./hidden-tabs.ts";
import { SUBFOLDER, test as withHostSite } from "./host-site.ts";
import { HostedSite } from "./hosted-site.ts";
import { pressInvite, test as withComputers } from "./invite-fixtures.ts";
import { publishJsbeeb } from "./jsbeeb-stand-in.ts";

const test = mergeTests(withHostSite, withComputers);

const OWN_PAGE = `<!doctype html><script type="module">
  import { fake6502 } from "/jsbeeb/fake6502.js";
  import { findModel } from "/jsbeeb/models.js";
  import { setBaseUrl } from "/jsbeeb/utils.js";

  setBaseUrl("${SUBFOLDER}");
  const cpu = fake6502(findModel("B-DFS1.2"));
  await cpu.initialise();
  window.stops = 0;
  (function frame() {
    if (!cpu.execute(40_000)) window.stops++;
    requestAnimationFrame(frame);
  })();
  window.screenText = () => String.fromCharCode(...cpu.ramRomOs.subarray(0x7c00, 0x8000));
  window.wipeScreen = () => cpu.ramRomOs.fill(32, 0x7c00, 0x8000);
  window.processor = cpu;
</script>`;

/** Each line waits for its prompt, since NFS loses keys that come while it starts: see notified-keys.slow.test.ts. */
async function expectCatalogueByNotify(sender, page) {
  const screen = () => page.evaluate("screenText()");
  let last = "BASIC";
  for (const line of ["*NET", "*I AM GUEST", "*CAT $"]) {
    await expect.poll(async () => (await screen()).split(last)[1] ?? "").toMatch(/^ +>/);
    await sender.evaluate((text) => window.notify(text), `${line}\r`);
    last = line;
  }
  await expect.poll(screen).toContain("Library");
}

const SETTINGS = [
  {
    where: "under the policy of jsbeeb's own page",
    origin: "own.test",
    policy: "script-src 'self' 'unsafe-inline' 'unsafe-eval'",
  },
  { where: "from another origin", origin: "cdn.test", policy: "" },
];

for (const { where, origin, policy } of SETTINGS) {
  test(`the plug-in goes on and off a core in somebody else's frame loop, ${where}`, async ({ page, hostSite }) => {
    await publishJsbeeb(hostSite);
    const shows = (text: string) => expect.poll(() => page.evaluate(() => window.screenText?.())).toContain(text);
    await page.goto(hostSite.publish("own.test", "own.html", OWN_PAGE, { "Content-Security-Policy": policy }));
    await shows("BASIC");

    await page.evaluate(
      async (url) => {
        const { BroadcastWire, fitEconet, hostServers, Room, Station } = await import(url);
        window.econet = await fitEconet(window.processor, { station: 33 });
        window.servers = await hostServers();
        window.processor.reset(true);
        window.wipeScreen();
        const script = new Station(await new Room(new BroadcastWire("default")).claimStation());
        window.notify = async (text: string) => {
          for (const key of text) {
            await script.immediate(33, 0x85, new Uint8Array(4), Uint8Array.of(key.charCodeAt(0)), {
              retryForMs: 60_000,
            });
          }
        };
      },
      `${hostSite.copyAt(origin)}plug-in.js`,
    );
    await expectCatalogueByNotify(page, page);
    expect(await page.evaluate(() => window.econet.inspect())).toMatchObject({ mismatches: 0 });

    await page.evaluate(() => {
      window.econet.remove();
      window.servers.release();
      window.processor.reset(true);
      window.wipeScreen();
    });
    await expect.poll(() => page.workers().length).toBe(0);
    await shows("Acorn DFS");
    expect(await page.evaluate(() => window.stops)).toBe(0);
  });
}

test("one call fits a page like jsbeeb's, which answers while hidden and obeys its debugger", async ({ hostSite }) => {
  const jsbeeb = await publishJsbeeb(hostSite);
  const browser = await launchWithHiddenTabs();
  try {
    const [page, other] = [await browser.newPage(), await browser.newPage()];
    await other.goto(jsbeeb("model=B-DFS0.9", { controls: true }), { timeout: 0 });
    await expect(other.evaluate("added")).rejects.toThrow("?model=B-DFS1.2");
    expect(await other.evaluate("document.querySelector('.econet-overlay').shadowRoot.textContent")).toContain(
      "DFS 1.2",
    );
    await page.bringToFront();
    await page.goto(jsbeeb("", { station: 33 }), { timeout: 0 });
    await page.evaluate("added");

    await other.bringToFront();
    await other.evaluate(async (url) => {
      const { BroadcastWire, Room, Station } = await import(url);
      const script = new Station(await new Room(new BroadcastWire("default")).claimStation());
      window.ask = async () => (await script.immediate(33, 0x88, undefined, undefined, { retryForMs: 0 })).outcome;
      window.notify = async (text: string) => {
        for (const key of new TextEncoder().encode(text)) {
          await script.immediate(33, 0x85, new Uint8Array(4), Uint8Array.of(key), { retryForMs: 60_000 });
        }
      };
    }, `${SUBFOLDER}plug-in.js`);
    const shows = (text: string) => expect.poll(() => page.evaluate("screenText()")).toContain(text);
    await expectCatalogueByNotify(other, page);
    expect(await page.evaluate("document.hidden")).toBe(true);

    await page.evaluate("void (window.breakpoint = processor.debugInstruction.add((pc) => pc === 0xd00))");
    await other.evaluate("void ask()");
    await expect.poll(() => page.evaluate("econet.paused")).toBe(true);
    await page.bringToFront();
    await expect.poll(() => page.evaluate("window.debugging")).toBe(true);
    expect(await page.evaluate("processor.pc")).toBe(0xd00);
    const stepped = await page.evaluate(async () => {
      const { processor, econet, breakpoint } = window;
      const counts = [];
      breakpoint.remove();
      processor.debugInstruction.add(() => void counts[counts.length - 1]++);
      while (counts.push(0) <= 150) {
        processor.targetCycles = processor.currentCycles;
        processor.execute(1);
        await econet.inspect();
      }
      return counts.slice(1, -1);
    });
    expect(new Set(stepped)).toEqual(new Set([1]));
    const epoch = await page.evaluate("processor.scheduler.epoch");
    expect(await other.evaluate("ask()")).toBe("not-listening");
    expect(await page.evaluate("processor.scheduler.epoch")).toBe(epoch);

    await page.evaluate("go()");
    await other.evaluate(() => window.notify("PRINT 6*7*1000\r"));
    await shows("42000");
    expect(await page.evaluate("econet.inspect()")).toMatchObject({ mismatches: 0 });
    await page.evaluate("econet.remove()");
    await expect.poll(() => page.workers().length).toBe(0);
  } finally {
    await browser.close();
  }
});

const shows = (page: Page, text: string | RegExp) => expect.poll(() => page.evaluate("screenText()")).toMatch(text);
const addEconet = (page: Page, options = {}) => page.evaluate((given) => window.addEconet(given), options);
const menuOf = (page: Page) => page.locator(".econet-menu");

async function choose(page: Page, item: string) {
  await page.getByRole("button", { name: /^Econet \d+/ }).click();
  await menuOf(page).getByText(item).click();
}

/** By jsbeeb's own typist, once the machine is at its prompt. */
async function enter(page: Page, ...lines: string[]) {
  for (const line of lines) {
    await shows(page, />\s*$/);
    await page.evaluate((text) => window.typeIn(text), `${line}\n`);
  }
}

async function expectLogon(page: Page) {
  await enter(page, "*NET", "*I AM GUEST", "*CAT $");
  await shows(page, "Library");
}

const BOOT_DISC = ssd([{ name: "$.!BOOT", data: 'PRINT "BOO";"TED"\r' }]);
/** `*OPT 4,3` */
BOOT_DISC[0x106] |= 0x30;

test("a disc boots and a script is typed, whether the line comes before the machine starts or after", async ({
  page,
  hostSite,
}) => {
  const jsbeeb = await publishJsbeeb(hostSite);
  hostSite.publish("own.test", "boot.ssd", BOOT_DISC);
  await page.goto(jsbeeb("disc=boot.ssd&autoboot", {}));
  await shows(page, "BOOTED");
  await expectLogon(page);
  expect(await page.evaluate("starts")).toBe(1);

  await page.goto(jsbeeb("autotype=PRINT 6*7%0A"));
  await shows(page, "42");
  await addEconet(page, { controls: true });
  await expect(page.getByText("Press CTRL and BREAK")).toBeVisible();
  expect(await page.evaluate("starts")).toBe(1);

  await page.goto(jsbeeb(""));
  await shows(page, "BASIC");
  await addEconet(page);
  expect(await page.evaluate("starts")).toBe(2);
});

test("a Master is lent its ROM, has a menu whose panels keep their keys, and is left as it was", async ({
  page,
  context,
  hostSite,
}) => {
  const jsbeeb = await publishJsbeeb(hostSite);
  await page.goto(jsbeeb("model=Master"));
  await shows(page, "BASIC");
  const looks = () =>
    page.evaluate(() => {
      const { processor: cpu } = window;
      const roms = cpu.ramRomOs.subarray(cpu.romOffset + 8 * 0x4000).reduce((sum, byte) => sum + byte, 0);
      const methods = ["execute", "reset", "restoreState", "snapshotState", "readDevice"].map((name) => `${cpu[name]}`);
      return [document.body.innerHTML, document.adoptedStyleSheets.length, roms, [...cpu.cmos.store], methods];
    });
  const before = await looks();
  await addEconet(page, { controls: true });
  await choose(page, "Monitor");
  const monitor = page.getByRole("dialog", { name: "Monitor" });
  await expectLogon(page);
  await expect(monitor).toContainText("I AM GUEST");
  await monitor.getByText("Registers and promiscuous mode").click();
  await expect(monitor).toContainText("The MC6854 of station 101");

  const filter = monitor.locator("input").nth(2);
  await filter.pressSequentially("info");
  await expect(filter).toHaveValue("info");
  expect(await page.evaluate("keysTaken")).toEqual([]);
  await monitor.getByRole("button", { name: "Close" }).click();
  await page.keyboard.press("a");
  expect(await page.evaluate("keysTaken")).toEqual(["keydown a", "keyup a"]);

  for (const [title, text] of Object.entries({ Files: "Library", Users: "GUEST", Printer: /print/i })) {
    await choose(page, title);
    await expect(page.locator(`econet-${title.toLowerCase()}`)).toContainText(text);
  }
  const [opened] = await Promise.all([context.waitForEvent("page"), choose(page, "Open another station")]);
  await expect(menuOf(page)).toContainText(/station 101. Also on:102 Model B235 print server254 file server/);
  await opened.close();

  await page.evaluate("processor.restoreState(processor.snapshotState())");
  await expect(page.getByText("log on again")).toHaveCount(0);
  await page.evaluate("processor.restoreState(structuredClone(processor.snapshotState()))");
  await expect(page.getByText("log on again")).toBeVisible();

  await page.evaluate("econet.remove()");
  expect(await looks()).toEqual(before);
  await expect.poll(() => page.workers().length).toBe(0);
  await shows(page, /Acorn 1770 DFS\s+BASIC\s+>\s*$/);
});

test("the page joins a hosted network on another site, and invites a guest to its own @release", async ({
  computers,
  hostSite,
  server,
}) => {
  const jsbeeb = await publishJsbeeb(hostSite);
  const open = async (options: object) => {
    const page = await (await computers.add()).newPage();
    await page.goto(jsbeeb("", { controls: true, ...options }));
    return page;
  };
  await HostedSite.during(async (site) => {
    await site.start("--origin", new URL(jsbeeb("")).origin);
    const member = await open({ hosted: site.url });
    await expectLogon(member);
    await choose(member, "Invite");
    await expect(member.getByRole("dialog")).toContainText("This site hosts the network");
    await member.context().close();
  });

  const route = { broker: `${server.url}signalling/`, ice: "none" };
  const host = await open(route);
  await choose(host, "Invite");
  const guest = await open({ ...route, join: await pressInvite(host) });
  await expectLogon(guest);
  await expect(menuOf(host)).toContainText("102 Model B");
});

test("the page links to a gateway @release", async ({ page, hostSite }) => {
  const jsbeeb = await publishJsbeeb(hostSite);
  const network = await aunNetwork();
  try {
    await network.peer(101);
    const { url } = await network.serve(["--aun-origin", new URL(jsbeeb("")).origin]);
    await page.goto(jsbeeb("", { controls: true, gateway: `${url}aun` }));
    await expect(menuOf(page)).toContainText("station 102. Also on:101");
  } finally {
    await network.close();
  }
});
