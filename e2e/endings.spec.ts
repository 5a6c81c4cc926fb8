// What an <econet-station> leaves behind when it is restarted or removed.

import { expect, test } from "./fixtures.ts";
import { openStation } from "./stations.ts";

const QUIET = { server: "off" };

test("waiting calls reject with the reason, and wrong arguments by name", async ({ context }) => {
  const { element } = await openStation(context, QUIET);
  const outcomes = await element.evaluate(async (station) => {
    const reasons = (...calls) =>
      Promise.all(calls.map((call) => call.then(() => "done").catch(({ message }) => message)));
    const calls = () => [station.type("A"), station.runProgram("10 END"), station.screenPicture(), station.inspect()];
    const wrong = await reasons(station.type(), station.runProgram(10), station.addRom("a.rom", "a.rom"));

    const beforeRestart = reasons(...calls());
    station.setAttribute("model", "Master");
    const restarted = await beforeRestart;
    await station.ready;

    const parent = station.parentNode;
    const beforeRemoval = reasons(...calls());
    station.remove();
    const removed = [...(await beforeRemoval), ...(await reasons(station.type("LOST"), station.readProgram()))];
    parent.append(station);
    await station.type("KEPT ");
    return { wrong, restarted, removed, screen: station.screenText() };
  });
  expect(outcomes.wrong.map((message) => message.split(" must be ")[0])).toEqual(["text", "program", "bytes"]);
  expect(outcomes.restarted).toEqual(Array(4).fill("The station was restarted, because its model was changed"));
  expect(outcomes.removed).toEqual(Array(6).fill("The station was removed from the page"));
  expect(outcomes.screen).toContain(">KEPT");
});

test("a page is no larger after 100 restarts than after 2 @release", async ({ context }) => {
  test.setTimeout(240_000);
  // A scratch network's servers outlast its station by some seconds, and must not keep the machine with them.
  const { page, element } = await openStation(context, { scratch: "on" });
  const devtools = await context.newCDPSession(page);
  const restart = (times: number) =>
    element.evaluate(async (station, times) => {
      for (let count = 1; count <= times; count++) {
        station.setAttribute("station", `${station.station === 1 ? 2 : 1}`);
        // A whole machine exists once it has a number, so most need not reach the prompt.
        while (!station.station) await new Promise((resolve) => setTimeout(resolve, 10));
        if (count === times || count % 25 === 0) await station.ready;
      }
    }, times);
  const measure = async () => {
    for (let pass = 0; pass < 2; pass++) await devtools.send("HeapProfiler.collectGarbage");
    const { usedSize, backingStorageSize, embedderHeapUsedSize } = await devtools.send("Runtime.getHeapUsage");
    const { jsEventListeners } = await devtools.send("Memory.getDOMCounters");
    return { bytes: usedSize + backingStorageSize + embedderHeapUsedSize, listeners: jsEventListeners };
  };

  await restart(2);
  const early = await measure();
  const workers = page.workers().length;
  await restart(98);
  const late = await measure();
  expect(late.bytes - early.bytes).toBeLessThan(10_000_000);
  expect(late.listeners - early.listeners).toBeLessThan(10);
  await expect.poll(() => page.workers().length).toBeLessThanOrEqual(workers);
});
