// BBC Micros on separate computers, with WebRTC the only way between them.

import {
  broadcast,
  BUFFER,
  immediate,
  notify,
  openReceive,
  pattern,
  transmit,
} from "../src/jsbeeb/testing/basic-lines.ts";
import { expect } from "./fixtures.ts";
import { test } from "./invite-fixtures.ts";
import { followLink, invite, setCable } from "./peers.ts";
import { openStation, type Tab } from "./stations.ts";

const SIZE = 0x4000;
const POKE = 0x82;

async function save(tab: Tab, seed: number) {
  await tab.poke(BUFFER, pattern(SIZE, seed));
  return tab.run("*SAVE BIG 3000+4000");
}

async function expectToLoad(tab: Tab, seed: number) {
  await tab.poke(BUFFER, new Uint8Array(SIZE));
  expect(await tab.run("*LOAD BIG")).toBe("");
  expect(Buffer.compare(await tab.peek(BUFFER, SIZE), pattern(SIZE, seed))).toBe(0);
}

const expectToHold = (tab: Tab, text: string) =>
  expect.poll(async () => Buffer.from(await tab.peek(BUFFER, text.length)).toString()).toBe(text);

test("guests use the host's file server, and talk to its other tab and to each other @release", async ({
  computers,
  server,
}) => {
  const teacher = await computers.add();
  const host = await openStation(teacher, {}, server.url);
  const otherTab = await openStation(teacher, {}, server.url);
  await host.run("*I AM GUEST");
  await save(host, 1);
  const link = await invite(host);

  const first = await followLink(await computers.add(), link, { station: 101 });
  expect(await first.ready()).toBe(103);
  await expect(first.element).toContainText(/101.*taken.*103/);
  expect(await first.run("*I AM SYST")).toMatch(/password/i);
  expect(await first.run("*I AM GUEST")).toBe("");
  await expectToLoad(first, 1);
  await first.run(notify(102, "HELLO"));
  await expect.poll(() => otherTab.screenText()).toContain(">HELLO");
  await otherTab.type("\x15");

  const second = await followLink(await computers.add(), link, { model: "Master" });
  expect(await second.ready()).toBe(104);
  await second.run(openReceive(8));
  await first.poke(BUFFER, Buffer.from("TO GUEST"));
  expect(await first.run(transmit(104, 8))).toBe("0");
  await expectToHold(second, "TO GUEST");

  const hearers = [host, otherTab, first];
  await Promise.all(hearers.map((tab) => tab.run(openReceive(8))));
  await second.run(broadcast("EVERYONE"));
  await Promise.all(hearers.map((tab) => expectToHold(tab, "EVERYONE")));

  expect(await second.run(immediate(101, POKE, BUFFER, 8))).toBe("0");
  await expectToHold(host, "TO GUEST");
  await host.page.addScriptTag({ type: "module", url: "embed.js" });
  await host.page.evaluate(() => document.body.prepend(document.createElement("econet-invite")));
  await host.page.getByRole("radio", { name: "Protected" }).check();
  for (const station of [101, 104]) expect(await first.run(immediate(station, POKE, BUFFER, 8))).toBe("42");
  await expect(host.page.getByRole("list", { name: "Other computers" })).toContainText("Station 103 (GUEST)");
  await expectToHold(host, "TO GUEST");

  const guessed = link.replace(/.$/, (digit) => (digit === "0" ? "1" : "0"));
  const stranger = await followLink(await computers.add(), guessed);
  await expect(stranger.ready()).rejects.toThrow("The link's secret is wrong");
});

test("a guest's files survive a slow link, a cut link and the host's reload, and its own disc is untouched @release", async ({
  computers,
  server,
}) => {
  const host = await openStation(await computers.add(), {}, server.url);
  const visitor = await computers.add();
  const atHome = await openStation(visitor, {}, server.url);
  await atHome.run("*I AM GUEST");
  await save(atHome, 9);
  await atHome.page.close();

  const guest = await followLink(visitor, await invite(host));
  await guest.ready();
  await guest.run("*I AM GUEST");
  expect(await guest.run("*LOAD BIG")).toMatch(/not found/i);
  await Promise.all([host, guest].map(({ page }) => setCable(page, { delayMs: 150 })));
  expect(await save(guest, 1)).toBe("");
  await expectToLoad(guest, 1);

  await setCable(guest.page, { cutAfterBytes: SIZE / 2 });
  const cutShort = save(guest, 2);
  await expect(guest.element).toContainText("No link to the host");
  await host.run("*I AM GUEST");
  await expectToLoad(host, 1);
  await host.page.reload();
  expect(await cutShort).toBe("Not listening");

  await setCable(guest.page, { cut: false });
  await expect(guest.element).toContainText("The link to the host is up");
  await expect(guest.element).not.toContainText("No link to the host");
  await expectToLoad(guest, 1);
  expect(await save(guest, 3)).toBe("");
  await guest.page.close();
  await host.ready();
  await host.run("*I AM GUEST");
  await expectToLoad(host, 3);

  const homeAgain = await openStation(visitor, {}, server.url);
  await homeAgain.run("*I AM GUEST");
  await expectToLoad(homeAgain, 9);
});
