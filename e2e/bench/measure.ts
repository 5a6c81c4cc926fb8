import type { Browser, BrowserContext, Page } from "@playwright/test";
import { Tab } from "../stations.ts";

export interface Row {
  measure: string;
  value: number;
  unit: string;
  target?: { atMost: number } | { atLeast: number };
}

export interface BenchContext {
  /** Its profile is new, and stored on disc. */
  context: BrowserContext;
  /** For further contexts, each of which is a first visit that stores nothing. */
  browser: Browser;
  /** The served site, ending in a slash. */
  url: string;
}

/** What each `*.bench.ts` exports as its default. */
export type Bench = (context: BenchContext) => Promise<Row[]>;

export const RUNS = 5;

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** The median of several runs, after one that warms up. */
export async function medianOf(run: () => Promise<number>, runs = RUNS): Promise<number> {
  await run();
  const values = [];
  for (let i = 0; i < runs; i++) values.push(await run());
  return median(values);
}

/** Median seconds from RETURN to the prompt, for a line that prints nothing. */
export async function timeLine(tab: Tab, line: string) {
  const runs = [];
  for (let run = 0; run <= RUNS; run++) runs.push(await tab.timedRun(line));
  const failed = runs.find(({ output }) => output !== "");
  if (failed) throw new Error(`${line} gave ${failed.output}`);
  const secondsOf = (kind: "wallMs" | "emulatedMs") => median(runs.slice(1).map((run) => run[kind] / 1000));
  return { wall: secondsOf("wallMs"), emulated: secondsOf("emulatedMs") };
}

/** Gives a function that reads the time used by every process of the browser: pages, Workers, drawing and its own. */
export async function processorClock(browser: Browser) {
  const session = await browser.newBrowserCDPSession();
  return async () => {
    const { processInfo } = await session.send("SystemInfo.getProcessInfo");
    return 1000 * processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
  };
}

/** Adds stations to a page, small enough for six to be in sight, and waits for their prompts. */
export async function addStations(page: Page, count: number) {
  const stations = page.locator("econet-station");
  const before = await stations.count();
  await page.evaluate(
    (html) => document.body.insertAdjacentHTML("beforeend", html),
    "<econet-station></econet-station>".repeat(count),
  );
  await stations.evaluateAll((all) =>
    all.forEach(({ style }) => (style.cssText = "display: inline-block; width: 400px")),
  );
  const tabs = Array.from({ length: count }, (_, index) => new Tab(page, before + index));
  await Promise.all(tabs.map((tab) => tab.ready()));
  return tabs;
}
