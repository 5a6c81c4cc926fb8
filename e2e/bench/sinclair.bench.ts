import { chooseFile, openSinclair } from "../sinclair-pages.ts";
import { type Bench, medianOf } from "./measure.ts";

const bench: Bench = async ({ browser, url }) => {
  const catalogueMs = await medianOf(async () => {
    const context = await browser.newContext();
    const zx = await openSinclair(context, "machine=zx", url);
    const shown = () => document.querySelector("[role=log]")!.textContent!.includes("SYST") && performance.now();
    const elapsedMs = await (await zx.waitForFunction(shown)).jsonValue();
    await context.close();
    return Number(elapsedMs);
  });

  const context = await browser.newContext();
  const one = await openSinclair(context, "machine=ql&station=1", url);
  const two = await openSinclair(context, "machine=ql&station=2", url);
  let files = 0;
  const fileMs = await medianOf(async () => {
    const startMs = performance.now();
    await chooseFile(one, "ten.bin", new Uint8Array(10240).fill(0x55));
    await two.waitForFunction((count) => document.querySelectorAll("a[download]").length === count, ++files);
    return performance.now() - startMs;
  });
  await context.close();

  return [
    { measure: "ZX-Bus card: first visit to the catalogue of $", value: catalogueMs, unit: "ms" },
    { measure: "QL network: 10 KB between two tabs", value: fileMs, unit: "ms" },
  ];
};

export default bench;
