// Real tabs, real Workers and Acorn's ROMs.

import type { Page } from "@playwright/test";
import { Immediate } from "../src/econet/frame.ts";
import * as basic from "../src/jsbeeb/testing/basic-lines.ts";
import { addPair } from "../src/jsbeeb/testing/pairs.ts";
import { CLEAN_LINE, WIRE_VERSION } from "../src/wire/message.ts";
import { expect, test } from "./fixtures.ts";
import { launchWithHiddenTabs } from "./hidden-tabs.ts";
import { openStation, type Tab } from "./stations.ts";

const { BUFFER, pattern } = basic;
const QUIET = { server: "off" };

/** Joins the room as a node that slows every frame, as a monitor can. */
function setDelay(page: Page, delayMs: number) {
  const presence = {
    type: "presence",
    node: "slow",
    asking: false,
    claims: [],
    conditions: { ...CLEAN_LINE, delayMs },
  };
  return page.evaluate(
    (message) => {
      const channel = new BroadcastChannel("jsbeeb-econet/default");
      channel.postMessage(message);
      clearInterval(window.heartbeat);
      window.heartbeat = setInterval(() => channel.postMessage(message), 100);
    },
    [WIRE_VERSION, presence],
  );
}

async function expectNoMismatch(...tabs: Tab[]) {
  for (const tab of tabs) expect((await tab.inspect()).mismatches).toBe(0);
}

test("two tabs are stations 101 and 102, and pass packets in every pairing at every delay @release", async ({
  context,
}) => {
  test.slow();
  const tabs: Tab[] = [];
  for (const model of ["B", "B", "Master", "Master"]) tabs.push(await openStation(context, { ...QUIET, model }));
  for (const [index, tab] of tabs.entries()) {
    expect(await tab.screenText()).toContain(`Econet Station ${101 + index}`);
    expect(await tab.run('P.;?&FEA0;" ";?&FEA1')).toBe("16 4");
  }
  const send = async (from: number, to: number, seed: number) => {
    for (const length of [1, 2, 3, 255, 256, 16384]) {
      const sent = pattern(length, seed + from + length);
      await tabs[from].poke(BUFFER, sent);
      await tabs[to].run(basic.openReceive(0x4000));
      expect(await tabs[from].run(basic.transmit(101 + to, length)), `${length} bytes`).toBe("0");
      expect(Buffer.from(await tabs[to].peek(BUFFER, length)).equals(sent)).toBe(true);
      await tabs[to].run(basic.CLOSE_RECEIVE);
    }
  };
  for (const delayMs of [0, 50, 500]) {
    await setDelay(tabs[0].page, delayMs);
    await Promise.all([send(0, 1, delayMs), send(2, 3, delayMs)]);
    await Promise.all([send(0, 2, delayMs), send(3, 1, delayMs)]);
  }
  await expectNoMismatch(...tabs);
});

test("a board in a Worker and one in-process give the same frames @release", async ({ context }) => {
  const script: [number, string][] = [
    [0, `FORI%=0TO2999:I%?&3000=I%*7:NEXT:${basic.transmit(102, 5)}`],
    [0, basic.transmit(103, 5)],
    [1, basic.openReceive(3000)],
    [0, basic.transmit(102, 3000)],
    [1, basic.immediate(101, Immediate.peek, 0xffff3100, 40)],
    [0, basic.immediate(102, Immediate.machineType, 0, 4)],
    [1, basic.broadcast("TO ALL!!")],
    [1, basic.notify(101, "REM HI")],
  ];
  const { a, b, traffic } = await addPair(["B", "Master"]);
  const printed = [];
  for (const [who, line] of script) printed.push(await [a, b][who].run(line));
  const inProcess = traffic.filter(({ type }) => type === "frame").map(({ bytes }) => bytes.join());

  const tabs = [await openStation(context, QUIET), await openStation(context, { ...QUIET, model: "Master" })];
  const frames = await tabs[0].element.evaluateHandle((station) => {
    const heard: string[] = [];
    station.addEventListener("econet-frame", ({ detail }) => heard.push(detail.bytes.join()));
    return heard;
  });
  for (const [index, [who, line]] of script.entries()) expect(await tabs[who].run(line)).toBe(printed[index]);
  expect(printed.slice(0, 4)).toEqual(["42", "42", "", "0"]);
  // The other tab sent the last frames, and this one is told of them at its Worker's next tick.
  await expect.poll(() => frames.jsonValue()).toEqual(inProcess);
  expect(tabs[0].page.workers().length).toBeGreaterThan(0);
  await expectNoMismatch(...tabs);
});

test("one tab types on, halts and restarts another", async ({ context }) => {
  const [a, b] = [await openStation(context, { ...QUIET, model: "Master" }), await openStation(context, QUIET)];
  const count = async () => (await b.peek(0x468, 4)).join();
  await a.run(basic.notify(102, "REPEAT:Z%=Z%+1:UNTIL0"));
  await expect.poll(count).not.toBe(await count());

  expect(await a.run(basic.immediate(102, Immediate.halt, 0, 4))).toBe("0");
  await a.run("TIME=0:REPEAT:UNTILTIME>10");
  const halted = await count();
  await a.run("TIME=0:REPEAT:UNTILTIME>30");
  expect(await count()).toBe(halted);

  expect(await a.run(basic.immediate(102, Immediate.continue, 0, 4))).toBe("0");
  await expect.poll(count).not.toBe(halted);
});

test("a hidden tab, whose own timers are slowed, keeps running and answering", async ({ server }) => {
  const browser = await launchWithHiddenTabs();
  try {
    const hidden = await browser.open(`${server.url}?view=bare&server=off`);
    const shown = await browser.open(`${server.url}?view=bare&server=off`);
    expect(await hidden.evaluate(() => document.visibilityState)).toBe("hidden");
    await hidden.evaluate(() => requestAnimationFrame(() => (document.title = "drawn")));
    const line = basic.notify(101, "TIME=0:REPEAT:UNTILTIME>100:P.6*7000");
    await shown.$eval("econet-station", (station, line) => station.type(`${line}\n`), line);
    await expect.poll(() => hidden.$eval("econet-station", (station) => station.screenText())).toContain("42000");
    expect(await hidden.title()).not.toBe("drawn");
  } finally {
    await browser.close();
  }
});

test("a machine that wakes from a long sleep does not race to catch up", async ({ context }) => {
  const tab = await openStation(context, QUIET);
  const lostMs = await tab.element.evaluate(async (station) => {
    const [startMs, startEmulatedMs] = [performance.now(), station.emulatedMs];
    while (performance.now() < startMs + 3000);
    while (station.emulatedMs < startEmulatedMs + 1000) await new Promise((resolve) => setTimeout(resolve, 5));
    return performance.now() - startMs - (station.emulatedMs - startEmulatedMs);
  });
  expect(lostMs).toBeGreaterThan(2500);
});
