import type { Page } from "@playwright/test";
import { HISTORY_LIMITS } from "../../src/monitor/history.ts";
import {
  MONITOR,
  openHostPage,
  openMonitor,
  play,
  playFrames,
  ROOM,
  SESSION,
  SESSION_FRAMES,
} from "../monitor-page.ts";
import { type Bench, median, type Row, RUNS } from "./measure.ts";

/** One screen frame at 60 Hz, and a little for the timer's own jitter. */
const SMOOTH_MS = 20;
const SCREEN_FRAMES = 180;
/** More than a 200 kHz line can carry. */
const BUSY_FRAMES_PER_SECOND = 2000;
const TIMED_FRAMES = 5000;

/** The gaps between screen frames, shortest first, while the list is left alone, scrolled, or searched. */
async function screenFrameGaps(page: Page, action: "follow" | "scroll" | "search") {
  const everyMs = (1000 * SESSION_FRAMES) / BUSY_FRAMES_PER_SECOND;
  const traffic = play(page, SESSION, { times: Math.round((SCREEN_FRAMES * 1000) / 60 / everyMs), everyMs });
  const gaps = await page.getByRole("tree").evaluate(
    async (view, { action, count }) => {
      const words = (view.getRootNode() as ShadowRoot).querySelector<HTMLInputElement>("[name=words]")!;
      const gaps = [];
      await new Promise(requestAnimationFrame);
      let lastMs = performance.now();
      if (action === "search") Object.assign(words, { value: "Logged on" }).dispatchEvent(new Event("input"));
      for (let frame = 0; frame < count; frame++) {
        // Each jump is far enough to need a whole new screenful of rows.
        if (action === "scroll") view.scrollTop = (view.scrollHeight * frame) / count;
        const nowMs = await new Promise(requestAnimationFrame);
        gaps.push(nowMs - lastMs);
        lastMs = nowMs;
      }
      return gaps.sort((a, b) => a - b);
    },
    { action, count: SCREEN_FRAMES },
  );
  await traffic;
  return gaps;
}

async function smoothness(page: Page, url: string): Promise<Row[]> {
  await openMonitor(page, url);
  await playFrames(page, HISTORY_LIMITS.frames);
  const rows = [];
  for (const [action, doing] of [
    ["follow", "following"],
    ["scroll", "scrolling"],
    ["search", "searching"],
  ] as const) {
    const gaps = await screenFrameGaps(page, action);
    rows.push({
      measure: `Monitor at 100,000 frames, ${doing} under load: time between screen frames, 95th percentile`,
      value: gaps[Math.floor(gaps.length * 0.95)],
      unit: "ms",
      target: { atMost: SMOOTH_MS },
    });
  }
  return rows;
}

/** The printer panel keeps the page in the room, as a station would, so that the page hears every frame regardless. */
async function costOfListening(page: Page, url: string): Promise<Row[]> {
  const pages = { never: page, closed: await page.context().newPage(), open: await page.context().newPage() };
  const taskSeconds: (() => Promise<number>)[] = [];
  for (const [state, each] of Object.entries(pages)) {
    await openHostPage(
      each,
      url,
      `<econet-printer room="${ROOM}" hidden></econet-printer>${state === "never" ? "" : MONITOR}`,
    );
    await each.waitForFunction(() => !document.querySelector(":not(:defined)"));
    if (state === "closed") await each.locator("econet-monitor").evaluate((monitor) => monitor.remove());
    const devtools = await each.context().newCDPSession(each);
    await devtools.send("Performance.enable", { timeDomain: "threadTicks" });
    taskSeconds.push(
      async () =>
        (await devtools.send("Performance.getMetrics")).metrics.find(({ name }) => name === "TaskDuration")!.value,
    );
  }
  const sender = await page.context().newPage();
  await openHostPage(sender, url, "");
  const runs: number[][] = [];
  for (let run = 0; run <= RUNS; run++) {
    const before = await Promise.all(taskSeconds.map((read) => read()));
    await playFrames(pages.open, TIMED_FRAMES, 0, sender);
    const after = await Promise.all(taskSeconds.map((read) => read()));
    if (run > 0) runs.push(after.map((seconds, index) => ((seconds - before[index]) * 1e6) / TIMED_FRAMES));
  }
  const extra = (index: number) => median(runs.map((costs) => costs[index] - costs[0]));
  return [
    {
      measure: "Page time for each frame heard, with no monitor",
      value: median(runs.map(([never]) => never)),
      unit: "µs",
    },
    { measure: "More with a monitor that has been closed", value: extra(1), unit: "µs", target: { atMost: 2 } },
    { measure: "More with a monitor open", value: extra(2), unit: "µs" },
  ];
}

const bench: Bench = async ({ browser, url }) => {
  const rows = [];
  for (const part of [smoothness, costOfListening]) {
    const context = await browser.newContext();
    rows.push(...(await part(await context.newPage(), url)));
    await context.close();
  }
  return rows;
};

export default bench;
