// plug-in.js on a page that runs a jsbeeb core of its own, from jsbeeb's sources.

import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { jsbeebFolder } from "../src/node/installed-jsbeeb.ts";
import { expect } from "./fixtures.ts";
import { launchWithHiddenTabs } from "./hidden-tabs.ts";
import { type HostSite, SUBFOLDER, test } from "./host-site.ts";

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

/** Offers what jsbeeb's own page does, and like it pauses when it is hidden. It loads no network ROM into a Master. */
const PAUSING_PAGE = `<!doctype html><script type="module">
  import { fake6502 } from "/jsbeeb/fake6502.js";
  import { findModel } from "/jsbeeb/models.js";
  import { setBaseUrl } from "/jsbeeb/utils.js";

  setBaseUrl("${SUBFOLDER}");
  const cpu = (window.processor = fake6502(findModel(location.hash.slice(1))));
  let [running, resume] = [true, false];
  window.go = () => (running = true);
  window.stop = (debug) => {
    [running, window.debugging] = [false, debug];
    cpu.stop();
  };
  document.addEventListener("visibilitychange", () => {
    if (document.hidden && (resume = running)) stop(false);
    else if (resume) go();
  });
  window.screenText = () => String.fromCharCode(...cpu.ramRomOs.subarray(0x7c00, 0x8000));
  window.added = import("${SUBFOLDER}plug-in.js").then(async (plugIn) => {
    const econet = await plugIn.addEconet({ station: 33 });
    // It has restarted the machine, and the old prompt must not be taken for the new one.
    cpu.ramRomOs.fill(32, 0x7c00, 0x8000);
    return econet;
  });
  await cpu.initialise();
  (function frame() {
    if (running && !cpu.execute(40_000)) stop(true);
    requestAnimationFrame(frame);
  })();
</script>`;

async function publishJsbeeb(hostSite: HostSite) {
  const sources = join(await jsbeebFolder(), "src");
  for (const name of (await readdir(sources)).filter((name) => name.endsWith(".js"))) {
    hostSite.publish("own.test", `jsbeeb/${name}`, await readFile(join(sources, name)));
  }
}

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
  await publishJsbeeb(hostSite);
  const address = hostSite.publish("own.test", "pausing.html", PAUSING_PAGE);
  const browser = await launchWithHiddenTabs();
  try {
    const [page, other] = [await browser.newPage(), await browser.newPage()];
    await other.goto(`${address}#Master`, { timeout: 0 });
    await expect(other.evaluate("added")).rejects.toThrow("?model=MasterANFS&rom=master/anfs-4.25.rom");
    await page.bringToFront();
    await page.goto(`${address}#B-DFS1.2`, { timeout: 0 });
    await page.evaluate("added.then((econet) => void (window.econet = econet))");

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
