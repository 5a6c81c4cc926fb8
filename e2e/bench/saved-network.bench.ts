import type { Browser, Page } from "@playwright/test";
import { article, type HostSite, startHostSite, SUBFOLDER } from "../host-site.ts";
import { Tab } from "../stations.ts";
import { type Bench, median, type Row, RUNS } from "./measure.ts";

const RESETS = Number(process.env.RESETS ?? 200);
const WARM_UP_RESETS = 10;

/** Seconds from the navigation until all the page's machines are running. */
async function openingTime(page: Page, address: string, machines: number) {
  await page.addInitScript((wanted) => {
    window.running = new Promise((resolve) =>
      addEventListener("econet-ready", () => --wanted === 0 && resolve(performance.now() / 1000)),
    );
  }, machines);
  await page.goto(address);
  return page.evaluate(() => window.running);
}

async function measure(browser: Browser, site: HostSite): Promise<Row[]> {
  const front = site.copyAt("127.0.0.1");
  const maker = await browser.newPage();
  await openingTime(maker, `${front}?beside=1`, 2);
  for (const index of [0, 1]) await new Tab(maker, index).run("*I AM GUEST");
  const saved = await new Tab(maker).element.evaluate(async (station) => [...(await station.saveNetwork())]);
  await maker.close();
  const snapshot = site.publish("127.0.0.1", "network.zip", Uint8Array.from(saved));

  const [plain, opened]: number[][] = [[], []];
  for (let run = 0; run < RUNS; run++) {
    for (const [times, address, machines] of [
      [plain, front, 1],
      [opened, `${front}?snapshot=${snapshot}`, 2],
    ] as const) {
      const page = await browser.newPage();
      times.push(await openingTime(page, address, machines));
      await page.close();
    }
  }

  const page = await browser.newPage();
  const exhibit = `<econet-station snapshot="${snapshot}" reset-after="0.1"></econet-station>`.repeat(2);
  await page.goto(site.publish("127.0.0.1", "exhibit.html", article(SUBFOLDER, exhibit)));
  const devtools = await page.context().newCDPSession(page);
  const memoryAfter = async (resets: number) => {
    await new Tab(page).element.evaluate(async (station, resets) => {
      const both = [station, station.nextElementSibling];
      for (const each of both) each.setAttribute("reset-after", "0.1");
      while (resets-- > 0)
        await new Promise((resolve) => station.addEventListener("econet-ready", resolve, { once: true }));
      for (const each of both) each.setAttribute("reset-after", "600");
    }, resets);
    for (let pass = 0; pass < 2; pass++) await devtools.send("HeapProfiler.collectGarbage");
    const { usedSize, backingStorageSize, embedderHeapUsedSize } = await devtools.send("Runtime.getHeapUsage");
    return (usedSize + backingStorageSize + embedderHeapUsedSize) / 1e6;
  };
  const early = await memoryAfter(WARM_UP_RESETS);
  const growth = (await memoryAfter(RESETS)) - early;
  const workers = page.workers().length;
  await page.close();
  return [
    {
      measure: "A saved network of two machines and the starter disc",
      value: saved.length / 1000,
      unit: "KB",
      target: { atMost: 24 },
    },
    {
      measure: "Opening it, against the plain page's start",
      value: median(opened),
      unit: "s",
      target: { atMost: median(plain) },
    },
    {
      measure: `What ${RESETS} resets add to the page's ${Math.round(early)} MB`,
      value: growth,
      unit: "MB",
      target: { atMost: 3 },
    },
    { measure: "Its Workers after them", value: workers, unit: "", target: { atMost: 4 } },
  ];
}

const bench: Bench = async ({ browser }) => {
  const site = await startHostSite();
  return measure(browser, site).finally(() => site.stop());
};

export default bench;
