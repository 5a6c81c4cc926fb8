// SOAK_MINUTES=30 npx playwright test monitor-memory

import type { CDPSession } from "@playwright/test";
import { HISTORY_LIMITS } from "../src/monitor/history.ts";
import { expect, test } from "./fixtures.ts";
import { openMonitor, playFrames, SESSION_FRAMES } from "./monitor-page.ts";

const SOAK_MINUTES = Number(process.env.SOAK_MINUTES ?? 0);
/** About a fifth of what a 200 kHz line can carry. */
const SOAK_FRAMES_PER_SECOND = 250;
/** In the short form, a leak of 10 bytes for each frame would reach this. */
const ALLOWED_GROWTH_BYTES = 1_000_000;

/** From a heap snapshot, since `Runtime.getHeapUsage` also counts up to 700 KB that nothing holds. */
async function reachableBytes(devtools: CDPSession) {
  const chunks = [];
  const keep = ({ chunk }) => chunks.push(chunk);
  devtools.on("HeapProfiler.addHeapSnapshotChunk", keep);
  await devtools.send("HeapProfiler.takeHeapSnapshot", { exposeInternals: true });
  devtools.off("HeapProfiler.addHeapSnapshotChunk", keep);
  const { snapshot, nodes } = JSON.parse(chunks.join(""));
  const fields = snapshot.meta.node_fields;
  let bytes = 0;
  for (let at = fields.indexOf("self_size"); at < nodes.length; at += fields.length) bytes += nodes[at];
  return bytes;
}

test("traffic with the monitor open leaves memory flat, and 100,000 frames cost few elements", async ({
  page,
  baseURL,
}) => {
  test.setTimeout((SOAK_MINUTES + 5) * 60_000);
  await openMonitor(page, baseURL!);
  const devtools = await page.context().newCDPSession(page);
  const measure = async () => {
    // A row is opened and drawn each time, so that what the user does is in the figures too.
    await page.getByRole("tree").press("End");
    for (const key of ["ArrowUp", "ArrowRight", "ArrowDown"]) await page.keyboard.press(key);
    await expect(page.getByRole("img", { name: /^Waveform/ })).toBeVisible();
    await page.keyboard.press("End");
    // Blink holds the waveform that was replaced until it has painted again.
    await page.evaluate(() => new Promise((painted) => requestAnimationFrame(() => requestAnimationFrame(painted))));
    for (let pass = 0; pass < 2; pass++) await devtools.send("HeapProfiler.collectGarbage");
    const bytes = await reachableBytes(devtools);
    const { nodes, jsEventListeners } = await devtools.send("Memory.getDOMCounters");
    return { bytes, nodes, listeners: jsEventListeners };
  };

  await playFrames(page, HISTORY_LIMITS.frames + 1000);
  await expect(page.locator(".tally")).toContainText("100,000 frames");
  const samples = [await measure()];
  for (let minute = 0; minute < SOAK_MINUTES; minute++) {
    await playFrames(page, 60 * SOAK_FRAMES_PER_SECOND, (1000 * SESSION_FRAMES) / SOAK_FRAMES_PER_SECOND);
    samples.push(await measure());
  }
  if (SOAK_MINUTES > 0) {
    console.table(samples);
  } else {
    await playFrames(page, HISTORY_LIMITS.frames);
    // Slower traffic has every row decoded as it is drawn. A search does the same at once.
    await page.getByLabel("Words").fill("Logged on");
    await expect(page.locator(".tally")).toContainText("The filter shows 4,000", { timeout: 120_000 });
    await page.getByLabel("Words").fill("");
    samples.push(await measure());
  }

  // A long run is judged from when the burst that filled the history has all left it.
  const turnoverMinutes = Math.ceil(HISTORY_LIMITS.frames / SOAK_FRAMES_PER_SECOND / 60);
  const [first, last] = [samples[SOAK_MINUTES > turnoverMinutes ? turnoverMinutes : 0], samples.at(-1)!];
  expect(last.bytes - first.bytes).toBeLessThan(ALLOWED_GROWTH_BYTES);
  expect(last.nodes).toBeLessThan(Math.min(3000, first.nodes * 1.1));
  expect(last.listeners).toBeLessThan(first.listeners * 1.1);
  await page.getByRole("tree").press("Home");
  await expect(page.getByRole("treeitem", { selected: true })).toContainText("I AM SYST");
});
