import { chromium } from "@playwright/test";
import { BUFFER, pattern } from "../../src/jsbeeb/testing/basic-lines.ts";
import { Computers, followLink, invite, peerLaunchOptions, setCable } from "../peers.ts";
import { openStation, type Tab } from "../stations.ts";
import { type Bench, medianOf } from "./measure.ts";

const FILE = pattern(0x4000);
const ROUND_TRIP_MS = 100;

async function timeLoad(tab: Tab): Promise<number> {
  await tab.run("*I AM GUEST");
  return medianOf(async () => {
    await tab.poke(BUFFER, new Uint8Array(FILE.length));
    const { output, wallMs } = await tab.timedRun("*LOAD BIG");
    if (Buffer.compare(await tab.peek(BUFFER, FILE.length), FILE) !== 0) throw new Error(`The load failed: ${output}`);
    return wallMs / 1000;
  });
}

/** The same load from another tab and from another computer. Two machines are running each time. */
const bench: Bench = async ({ url }) => {
  const browser = await chromium.launch(peerLaunchOptions);
  try {
    const computers = new Computers(browser);
    const home = await computers.add();
    const host = await openStation(home, {}, url);
    await host.run("*I AM GUEST");
    await host.poke(BUFFER, FILE);
    await host.run("*SAVE BIG 3000+4000");

    const neighbour = await openStation(home, {}, url);
    const local = await timeLoad(neighbour);
    await neighbour.page.close();

    const guest = await followLink(await computers.add(), await invite(host));
    await guest.ready();
    const loopback = await timeLoad(guest);
    await Promise.all([host, guest].map(({ page }) => setCable(page, { delayMs: ROUND_TRIP_MS / 2 })));
    const distant = await timeLoad(guest);
    if (computers.faults.length > 0) throw new Error(computers.faults.join("\n"));
    return [
      { measure: "16 KB *LOAD over WebRTC on loopback", value: loopback, unit: "s" },
      {
        measure: "16 KB *LOAD, WebRTC against BroadcastChannel",
        value: loopback / local,
        unit: "times",
        target: { atMost: 1.2 },
      },
      {
        measure: `16 KB *LOAD over WebRTC, ${ROUND_TRIP_MS} ms round trip`,
        value: distant,
        unit: "s",
        target: { atMost: 2.5 },
      },
    ];
  } finally {
    await browser.close();
  }
};

export default bench;
