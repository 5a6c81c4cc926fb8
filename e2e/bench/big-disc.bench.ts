import { type OpenTab, type ServerTab, withServerTabs } from "../server-tabs.ts";
import { type Bench, median, type Row, RUNS } from "./measure.ts";

const [SMALL, LARGE] = [500, 5000];
const FILE_BYTES = 20_000;
const FILES_PER_DIRECTORY = 100;
const MEGABYTE = 1e6;

/** Makes the files, of bytes that will not compress, or reads them all. */
async function everyFile(tab: ServerTab, files: number, action: "make" | "read") {
  const node = await tab.nextHost();
  const visit = async ({ node, action, directories, count, size }) => {
    for (let directory = 0; directory < directories; directory++) {
      const paths = Array.from({ length: count }, (_, file) => ["GUEST", `D${directory}`, `F${file}`]);
      const changes = paths.map((path) => ({
        type: "file",
        path,
        bytes: crypto.getRandomValues(new Uint8Array(size)),
      }));
      if (action === "make") await callHost(node, "apply", changes, directory);
      else for (const path of paths) await callHost(node, "read", path);
    }
  };
  const directories = files / FILES_PER_DIRECTORY;
  await tab.page.evaluate(visit, { node, action, directories, count: FILES_PER_DIRECTORY, size: FILE_BYTES });
}

async function workerMegabytes({ page }: ServerTab) {
  const workers = page.workers();
  if (workers.length === 0) throw new Error("No Worker was found");
  let bytes = 0;
  for (const { client } of workers) {
    await client.send("HeapProfiler.collectGarbage");
    const { usedSize, backingStorageSize } = await client.send("Runtime.getHeapUsage");
    bytes += usedSize + backingStorageSize;
  }
  return bytes / MEGABYTE;
}

/** Each run opens the only tab, so nothing of the disc is in the server's memory. */
async function measure(openTab: OpenTab, files: number) {
  const open = () => openTab({ room: `files${files}`, clock: "max" });
  const maker = await open();
  await everyFile(maker, files, "make");
  await maker.page.close();
  const [starts, loads] = [[], []];
  for (let run = 0; run < RUNS; run++) {
    const tab = await open();
    await tab.station.run("*I AM GUEST");
    starts.push(await tab.page.evaluate(() => performance.now()));
    const { output, wallMs } = await tab.station.timedRun(`*LOAD D${run}.F${run} 2000`);
    if (output !== "") throw new Error(output);
    loads.push(wallMs);
    await tab.page.close();
  }
  return { startMs: median(starts), loadMs: median(loads), open };
}

const bench: Bench = ({ url }) =>
  withServerTabs(url, async (open) => {
    const [small, large] = [await measure(open, SMALL), await measure(open, LARGE)];
    const reader = await large.open();
    await everyFile(reader, LARGE, "read");
    const [smallDisc, largeDisc] = [SMALL, LARGE].map(
      (files) => `${files} files, ${(files * FILE_BYTES) / MEGABYTE} MB`,
    );
    const pair = (measure: string, kind: "startMs" | "loadMs"): Row[] => [
      { measure: `${measure}: ${smallDisc}`, value: small[kind], unit: "ms" },
      { measure: `The same: ${largeDisc}`, value: large[kind], unit: "ms", target: { atMost: 2 * small[kind] } },
    ];
    return [
      ...pair("From opening the only tab to being logged on", "startMs"),
      ...pair("A first `*LOAD` of 20 KB, `clock=max`", "loadMs"),
      {
        measure: `The Workers' memory after reading all ${largeDisc}`,
        value: await workerMegabytes(reader),
        unit: "MB",
        target: { atMost: (LARGE * FILE_BYTES) / MEGABYTE / 4 },
      },
    ];
  });

export default bench;
