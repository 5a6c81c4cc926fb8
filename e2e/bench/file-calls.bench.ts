import { BUFFER, pattern } from "../../src/jsbeeb/testing/basic-lines.ts";
import { openStation, type Tab } from "../stations.ts";
import { loggedOnBaseline, quietly } from "./baseline.ts";
import { type Bench, median, medianOf, type Row, RUNS } from "./measure.ts";

const FILE_BYTES = 0x4000;
const LINE_BYTES_PER_SECOND = 25_000;
const SAVE = "*SAVE BIG 3000+4000";
const LOAD = "*LOAD BIG 3000";
const OPEN = 'F%=OPENIN"BIG"';
const BGETS = "PTR#F%=0:FORI%=1TO256:B%=BGET#F%:NEXT";

/** Medians, in seconds. */
async function time(tab: Tab, line: string) {
  const runs = [];
  for (let run = 0; run <= RUNS; run++) runs.push(await tab.timedRun(line));
  const failed = runs.find(({ output }) => output !== "");
  if (failed) throw new Error(`${line} gave ${failed.output}`);
  const secondsOf = (kind: "wallMs" | "emulatedMs") => median(runs.slice(1).map((run) => run[kind] / 1000));
  return { wall: secondsOf("wallMs"), emulated: secondsOf("emulatedMs") };
}

async function saveAndLoad(tab: Tab) {
  await tab.poke(BUFFER, pattern(FILE_BYTES));
  const save = await time(tab, SAVE);
  await tab.poke(BUFFER, new Uint8Array(FILE_BYTES));
  const load = await time(tab, LOAD);
  if (Buffer.compare(await tab.peek(BUFFER, FILE_BYTES), pattern(FILE_BYTES))) throw new Error("The file was damaged");
  return { save, load };
}

const bench: Bench = async ({ browser, url }) => {
  const baseline = await quietly(async () => {
    const time = await loggedOnBaseline();
    const [save, load] = [await medianOf(() => time(SAVE), 3), await medianOf(() => time(LOAD), 3)];
    await time(OPEN);
    return { save, load, bgets: await medianOf(() => time(BGETS), 3) };
  });

  const tab = await openStation(await browser.newContext({ baseURL: url }));
  await tab.run("*I AM GUEST");
  const clocked = await saveAndLoad(tab);
  await tab.run(OPEN);
  const bgets = await time(tab, BGETS);
  await tab.run("CLOSE#0");
  await tab.element.evaluate((station) => station.setAttribute("clock", "max"));
  const unclocked = await saveAndLoad(tab);

  const seconds = (measure: string, value: number, atMost?: number): Row => ({
    measure,
    value,
    unit: "s",
    target: atMost === undefined ? undefined : { atMost },
  });
  const atNineTenths = FILE_BYTES / (0.9 * LINE_BYTES_PER_SECOND);
  return [
    seconds("Baseline: 16 KB `*LOAD`", baseline.load),
    seconds("Baseline: 16 KB `*SAVE`", baseline.save),
    seconds("Baseline: 256 `BGET`s", baseline.bgets),
    seconds("16 KB `*LOAD`, 200 kHz, wall (90% of the line's speed)", clocked.load.wall, atNineTenths),
    seconds("16 KB `*SAVE`, 200 kHz, wall (90% of the line's speed)", clocked.save.wall, atNineTenths),
    seconds("16 KB `*LOAD`, 200 kHz, emulated", clocked.load.emulated, 0.8),
    seconds("16 KB `*SAVE`, 200 kHz, emulated", clocked.save.emulated, 0.85),
    seconds("16 KB `*LOAD`, `clock=max`, wall (4 times the baseline's speed)", unclocked.load.wall, baseline.load / 4),
    seconds("16 KB `*SAVE`, `clock=max`, wall (5 times the baseline's speed)", unclocked.save.wall, baseline.save / 5),
    seconds("256 `BGET`s, wall (2 times the baseline's speed)", bgets.wall, baseline.bgets / 2),
  ];
};

export default bench;
