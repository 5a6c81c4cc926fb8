import { openHostPage } from "../monitor-page.ts";
import { openStation, type Tab } from "../stations.ts";
import { addStations, type Bench, type Row } from "./measure.ts";
import { LOG_ON, MAKE_FILE, READ_FOR_EVER, watchReaders } from "./reading.ts";

const CROWD = 6;
const unit = "bytes a second";

/** The first is reading already. */
async function readTogether(tabs: Tab[], where: string, alone: number, atLeast: number): Promise<Row[]> {
  await Promise.all(tabs.slice(1).map((tab) => tab.type(`${LOG_ON}\n${READ_FOR_EVER}`)));
  const { rates, speeds } = await watchReaders(tabs);
  const total = rates.reduce((sum, rate) => sum + rate);
  const [leastShare, slowest] = [(100 * Math.min(...rates)) / (total / CROWD), 100 * Math.min(...speeds)];
  return [
    { measure: `${CROWD} machines ${where} using \`BGET\`, in total`, value: total, unit },
    { measure: "The same against one alone", value: total / alone, unit: "times", target: { atLeast } },
    { measure: "The least served, against an even share", value: leastShare, unit: "%", target: { atLeast: 50 } },
    { measure: "The slowest", value: slowest, unit: "% of real speed", target: { atLeast: 98 } },
  ];
}

const bench: Bench = async ({ context, url }) => {
  const page = await context.newPage();
  await openHostPage(page, url, "");
  const [first] = await addStations(page, 1);
  for (const line of MAKE_FILE) await first.run(line);
  await first.type(READ_FOR_EVER);
  const [alone] = (await watchReaders([first])).rates;

  const tabs = [first];
  while (tabs.length < CROWD) tabs.push(await openStation(context));
  const inTabs = await readTogether(tabs, "in tabs", alone, 1.5);
  for (const tab of tabs.slice(1)) await tab.page.close();

  const onOnePage = await readTogether([first, ...(await addStations(page, CROWD - 1))], "on one page", alone, 1);
  return [{ measure: "One machine using `BGET`", value: alone, unit }, ...inTabs, ...onOnePage];
};

export default bench;
