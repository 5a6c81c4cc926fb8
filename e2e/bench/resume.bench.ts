import { setTimeout as sleep } from "node:timers/promises";
import { Tab } from "../stations.ts";
import { type Bench, medianOf } from "./measure.ts";

const WATCH_MS = 10_000;

/** Times the storing of a machine, and counts how often an idle page does it. Playwright's tabs only seem to hide. */
const bench: Bench = async ({ context, url }) => {
  const page = await context.newPage();
  await page.goto(`${url}?model=Master&tube`);
  await new Tab(page).ready();
  const counter = await page.evaluateHandle(() => {
    const counter = { stores: 0 };
    const { setItem } = Storage.prototype;
    Storage.prototype.setItem = function (key, text) {
      if (key.includes("/machines/")) counter.stores++;
      setItem.call(this, key, text);
    };
    return counter;
  });
  const setHidden = (hidden: boolean) =>
    page.evaluate((value) => {
      Object.defineProperty(document, "hidden", { value, configurable: true });
      const startMs = performance.now();
      document.dispatchEvent(new Event("visibilitychange"));
      return performance.now() - startMs;
    }, hidden);
  const storeMs = await medianOf(() => setHidden(true));
  const share = async (hidden: boolean) => {
    await counter.evaluate((counter) => (counter.stores = 0));
    await setHidden(hidden);
    await sleep(WATCH_MS);
    return (100 * storeMs * (await counter.evaluate(({ stores }) => stores))) / WATCH_MS;
  };
  const cost = { unit: "% of a core", target: { atMost: 1 } };
  return [
    { measure: "Being ready to resume, on show", value: await share(false), ...cost },
    { measure: "Being ready to resume, hidden", value: await share(true), ...cost },
    // The speaker has this much sound in hand.
    { measure: "Storing a Master with a second processor", value: storeMs, unit: "ms", target: { atMost: 40 } },
  ];
};

export default bench;
