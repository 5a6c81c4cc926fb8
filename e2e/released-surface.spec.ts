// The pages' part of the first promise: see release/.

import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { WebSocket } from "ws";
import { RELEASES } from "../release/fixtures.ts";
import { expect, startServer } from "./fixtures.ts";
import { test } from "./host-site.ts";
import { Tab } from "./stations.ts";

const surfaces = RELEASES.map((release) => release.json("surface.json"));
/** Every name that any release had in a list. */
const released = (listIn) => [...new Set(surfaces.flatMap((surface) => listIn(surface) ?? []))];
/** The same for a table of lists, as what today's table must hold. */
const holding = (table: string) =>
  Object.fromEntries(
    released((surface) => Object.keys(surface[table])).map((name) => [
      name,
      expect.arrayContaining(released((surface) => surface[table][name])),
    ]),
  );

test("the released routes are answered", async ({ request }, testInfo) => {
  writeFileSync(testInfo.outputPath("Econet.cfg"), "AUNMODE 1\n0 200 127.0.0.1 32768\n");
  const server = await startServer({ args: ["--aun", testInfo.outputPath("Econet.cfg")] });
  try {
    for (const route of released(({ routes }) => routes)) {
      expect((await request.get(new URL(route, server.url).href)).status(), route).toBe(200);
    }
    for (const route of released(({ sockets }) => sockets)) {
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
      document.body.innerHTML =
        '<econet-station station="101" controls></econet-station><econet-station></econet-station>';
      return Object.fromEntries(tags.map((tag) => [tag, customElements.get(tag).observedAttributes]));
    },
    {
      script: `${hostSite.copyAt("site.test")}embed.js`,
      tags: Object.keys(holding("elements")),
      events: Object.keys(holding("events")),
    },
  );
  expect(attributes).toEqual(holding("elements"));

  const [first, second] = [new Tab(page), new Tab(page, 1)];
  await Promise.all([first.ready(), second.ready()]);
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
  await expect.poll(() => page.evaluate(() => details)).toEqual(holding("events"));
  for (const part of released(({ parts }) => parts)) {
    await expect(page.locator(`econet-station [part~="${part}"]`).first(), part).toBeAttached();
  }
  const styles = await first.element.evaluate(({ shadowRoot }) =>
    shadowRoot.adoptedStyleSheets.flatMap(({ cssRules }) => Array.from(cssRules, ({ cssText }) => cssText)).join(),
  );
  const propertiesRead = styles.match(/(?<=var\()--[\w-]+/g);
  expect(propertiesRead).toEqual(expect.arrayContaining(released(({ customProperties }) => customProperties)));
});
