// The pages' part of the two promises: see release/.

import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { WebSocket } from "ws";
import { RELEASES, storeDatabases } from "../release/fixtures.ts";
import { expect, startServer } from "./fixtures.ts";
import { test } from "./host-site.ts";
import { openStation, Tab } from "./stations.ts";

const surface = RELEASES[0].json("surface.json");

test("the released routes are answered", async ({ request }, testInfo) => {
  writeFileSync(testInfo.outputPath("Econet.cfg"), "AUNMODE 1\n0 200 127.0.0.1 32768\n");
  const server = await startServer({ args: ["--aun", testInfo.outputPath("Econet.cfg")] });
  try {
    for (const route of surface.routes) {
      expect((await request.get(new URL(route, server.url).href)).status(), route).toBe(200);
    }
    for (const route of surface.sockets) {
      const socket = new WebSocket(`ws://127.0.0.1:${server.port}${route}`, { origin: new URL(server.url).origin });
      await once(socket, "open");
      socket.terminate();
    }
  } finally {
    await server.stop();
  }
});

test("the released elements have their attributes, parts and events", async ({ page, hostSite }) => {
  await page.goto(hostSite.publish("site.test", "page.html", "<!doctype html><title>Embed</title><body>"));
  const attributes = await page.evaluate(
    async ({ script, tags, events }) => {
      globalThis.details = {};
      for (const type of events) document.addEventListener(type, (e) => (details[type] = Object.keys(e.detail)));
      await (await import(script)).loadPanels();
      document.body.innerHTML = '<econet-station station="101"></econet-station><econet-station></econet-station>';
      return Object.fromEntries(tags.map((tag) => [tag, customElements.get(tag).observedAttributes]));
    },
    {
      script: `${hostSite.copyAt("site.test")}embed.js`,
      tags: Object.keys(surface.elements),
      events: Object.keys(surface.events),
    },
  );
  const holding = (lists) =>
    Object.fromEntries(Object.entries(lists).map(([name, list]) => [name, expect.arrayContaining(list)]));
  expect(attributes).toEqual(holding(surface.elements));

  const [first, second] = [new Tab(page), new Tab(page, 1)];
  await Promise.all([first.ready(), second.ready()]);
  for (const part of surface.parts) await expect(first.element.locator(`[part~="${part}"]`)).toHaveCount(1);
  await first.run("*NOTIFY 102 Hello");
  await first.element.evaluate((station) => {
    station.plugged = false;
    station.setAttribute("clock", "slow");
    station.setAttribute("clock", "200");
    station.setAttribute("disc", "absent.ssd");
    // A rival with an older claim to its number.
    const claim = { seat: "101", serial: 1, kind: "B", sinceMs: 1, settled: true, remote: false, maxPayloadBytes: 256 };
    const conditions = { jammed: false, clockStopped: false, delayMs: 0 };
    const presence = { type: "presence", node: "rival", asking: false, claims: [claim], conditions };
    const channel = new BroadcastChannel("jsbeeb-econet/default");
    setInterval(() => channel.postMessage([1, presence]), 250);
  });
  await second.element.evaluate((station) => station.setAttribute("model", "Atom"));
  await expect.poll(() => page.evaluate(() => details)).toEqual(holding(surface.events));
});

test("a disc that the release stored serves its users and their files", async ({ context, page }) => {
  await page.goto("/NOTICE.txt");
  // Playwright cannot pass a Map to a page.
  const databases = JSON.stringify(RELEASES[0].json("databases.json"), (_, value) => {
    if (value instanceof Uint8Array) return { bytes: [...value] };
    return value instanceof Map ? { entries: [...value] } : value;
  });
  await page.evaluate(`(${storeDatabases})(JSON.parse(${JSON.stringify(databases)}, (_, value) =>
    Object.keys(value ?? {}).length !== 1 ? value
      : Array.isArray(value.bytes) ? Uint8Array.from(value.bytes)
      : Array.isArray(value.entries) ? new Map(value.entries) : value))`);
  const tab = await openStation(context);
  expect(await tab.run("*I AM PUPIL WRONG")).toBe("Wrong password");
  expect(await tab.run("*I AM TEACHER CHALK")).toBe("");
  expect(await tab.run('CHAIN "$.PUPIL.Answer"')).toBe("42");
  expect(await tab.run("*NEWUSER ANOTHER")).toBe("");
});
