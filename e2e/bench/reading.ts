// Machines that read a file byte by byte, for as long as they are left to.

import { setTimeout as sleep } from "node:timers/promises";
import type { Tab } from "../stations.ts";

export const LOG_ON = "*I AM GUEST";
export const MAKE_FILE = [LOG_ON, "*SAVE BYTES 8000+1000"];
/** Counts its reads in Z%, which BASIC keeps at &468. */
export const READ_FOR_EVER = 'F%=OPENIN"BYTES":Z%=0:REPEAT:PTR#F%=0:FORI%=1TO4000:B%=BGET#F%:Z%=Z%+1:NEXT:UNTIL0\n';
const WARM_UP_MS = 2000;
const WATCH_MS = 4000;

/** Each machine's bytes a second, and its share of real speed. */
export async function watchReaders(tabs: Tab[]) {
  const look = (tab: Tab) =>
    tab.element.evaluate((station) => {
      const [low, middle, high] = station.peek(0x468, 3);
      return { bytes: low + (middle << 8) + (high << 16), emulatedMs: station.emulatedMs, ms: performance.now() };
    });
  await sleep(WARM_UP_MS);
  const before = await Promise.all(tabs.map(look));
  await sleep(WATCH_MS);
  const after = await Promise.all(tabs.map(look));
  const perMs = (name: "bytes" | "emulatedMs") =>
    after.map((now, index) => (now[name] - before[index][name]) / (now.ms - before[index].ms));
  return { rates: perMs("bytes").map((rate) => 1000 * rate), speeds: perMs("emulatedMs") };
}
