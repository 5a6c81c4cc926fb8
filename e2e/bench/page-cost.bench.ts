import { setTimeout as sleep } from "node:timers/promises";
import { Tab } from "../stations.ts";
import { type Bench, medianOf, processorClock } from "./measure.ts";

const WATCH_MS = 3000;

const bench: Bench = async ({ browser, context, url }) => {
  const page = await context.newPage();
  await page.goto(url);
  await new Tab(page).ready();
  const processorMs = await processorClock(browser);
  const read = async () => ({ cpuMs: await processorMs(), ms: performance.now() });
  const share = async () => {
    const before = await read();
    await sleep(WATCH_MS);
    const after = await read();
    return (100 * (after.cpuMs - before.cpuMs)) / (after.ms - before.ms);
  };
  const measure = "The whole page with one machine at its prompt";
  return [{ measure, value: await medianOf(share), unit: "% of a core", target: { atMost: 10 } }];
};

export default bench;
