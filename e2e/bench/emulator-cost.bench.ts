import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { launchWithHiddenTabs } from "../hidden-tabs.ts";
import { type Bench, median, type Row, RUNS } from "./measure.ts";

const WATCH_MS = 4000;
/** Computes and scrolls all the time, and asks the file server something a few times a second. */
const BUSY = '*I AM GUEST\nREPEAT:FORI%=1TO10:P.SQRI%:NEXT:OSCLI"DIR":Z%=Z%+1:UNTIL0\n';

function idleCosts(): Row[] {
  const script = `${import.meta.dirname}/idle-cost.ts`;
  const time = (kind: string) => Number(execFileSync(process.execPath, ["--import", "tsx", script, kind]));
  const runs = Array.from({ length: RUNS }, () => ["none", "board", "built-in"].map(time));
  const [none, board, builtIn] = [0, 1, 2].map((kind) => median(runs.map((run) => run[kind])));
  const cost = (ms: number) => (ms / none - 1) * 100;
  return [
    { measure: "Baseline: cost to the emulator when idle", value: cost(builtIn), unit: "%" },
    { measure: "Cost of an idle board to the emulator", value: cost(board), unit: "%", target: { atMost: 3 } },
  ];
}

async function sixStations(url: string): Promise<Row> {
  const browser = await launchWithHiddenTabs();
  try {
    const pages = [await browser.open(`${url}?view=bare`), await browser.open(`${url}?view=bare&model=Master`)];
    const front = await browser.open(`${url}?view=bare`);
    await front.$eval("econet-station", (first) => {
      const stations = [first, ...["B", "B", "Master"].map(() => document.createElement("econet-station"))];
      stations[3].setAttribute("model", "Master");
      for (const station of stations) station.style.cssText = "display: inline-block; width: 600px";
      first.after(...stations.slice(1));
    });
    pages.push(front);
    for (const page of pages) {
      await page.$$eval("econet-station", (all, text) => Promise.all(all.map((station) => station.type(text))), BUSY);
    }
    const read = async () => {
      const readings = pages.map((page) =>
        page.$$eval("econet-station", (all) =>
          all.map((station) => [station.emulatedMs, performance.now(), station.peek(0x468, 1)[0]]),
        ),
      );
      return (await Promise.all(readings)).flat();
    };
    const slowest = [];
    for (let run = 0; run <= RUNS; run++) {
      const before = await read();
      await sleep(WATCH_MS);
      const after = await read();
      if (after.some(([, , loops], index) => loops === before[index][2])) throw new Error("A station has stopped");
      const speeds = after.map(([emulated, wall], index) => (emulated - before[index][0]) / (wall - before[index][1]));
      slowest.push(Math.min(...speeds) * 100);
    }
    return {
      measure: "Slowest of six busy stations: four on one page, two in hidden tabs",
      value: median(slowest.slice(1)),
      unit: "% of real speed",
      target: { atLeast: 98 },
    };
  } finally {
    await browser.close();
  }
}

const bench: Bench = async ({ url }) => [...idleCosts(), await sixStations(url)];

export default bench;
