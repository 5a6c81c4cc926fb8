import type { BrowserContext } from "@playwright/test";
import { openHostPage } from "../monitor-page.ts";
import { addStations, type Bench, medianOf, processorClock, type Row } from "./measure.ts";

const CROWDS = [3, 6, 12, 20];

async function secondsToPrompt(context: BrowserContext, url: string) {
  const page = await context.newPage();
  await page.goto(url, { waitUntil: "commit" });
  const promptTime = () =>
    document.querySelector("econet-station")?.screenText?.().trimEnd().endsWith(">") && performance.now();
  const promptMs = Number(await (await page.waitForFunction(promptTime, null, { polling: 5 })).jsonValue());
  await page.close();
  return promptMs / 1000;
}

const bench: Bench = async ({ browser, context, url }) => {
  const value = await medianOf(() => secondsToPrompt(context, url));
  const rows: Row[] = [{ measure: "From opening the page to the prompt", value, unit: "s" }];
  const processorMs = await processorClock(browser);
  for (const count of CROWDS) {
    const page = await context.newPage();
    await openHostPage(page, url, "");
    const beforeMs = await processorMs();
    await addStations(page, count);
    const value = ((await processorMs()) - beforeMs) / 1000 / count;
    const target = rows[1] && { atMost: 2 * rows[1].value };
    rows.push({ measure: `Processor time to start each of ${count} stations on one page`, value, unit: "s", target });
    await page.close();
  }
  return rows;
};

export default bench;
