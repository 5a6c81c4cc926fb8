import { type ServerTab, withServerTabs } from "../server-tabs.ts";
import { type Bench, medianOf } from "./measure.ts";

const RUNS = 3;

type Ending = (host: ServerTab) => Promise<void>;

const bench: Bench = ({ url }) =>
  withServerTabs(url, async (open) => {
    let host = await open();
    const takeOver = async (end: Ending) => {
      const tab = await open();
      const successor = tab.nextHost(await tab.nextHost());
      const startMs = performance.now();
      const ended = end(host);
      await tab.page.evaluate((node) => callHost(node, "storageTrouble"), await successor);
      const seconds = (performance.now() - startMs) / 1000;
      await ended;
      if (!host.page.isClosed()) await host.page.close();
      host = tab;
      return seconds;
    };
    const row = async (how: string, end: Ending) => ({
      measure: `Another tab serves the disc after its host ${how}`,
      value: await medianOf(() => takeOver(end), RUNS),
      unit: "s",
      target: { atMost: 2 },
    });
    return [await row("closes", ({ page }) => page.close()), await row("crashes", (tab) => tab.crash())];
  });

export default bench;
