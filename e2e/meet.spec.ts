// Strangers who open one link, each on a computer of their own.

import { readFileSync } from "node:fs";
import type { BrowserContextOptions } from "@playwright/test";
import type { EconetStation } from "../src/ui/station/econet-station.ts";
import { expect } from "./fixtures.ts";
import { article, startHostSite } from "./host-site.ts";
import { test } from "./invite-fixtures.ts";
import { type Computers, followLink, setCable } from "./peers.ts";
import { openStation, Tab } from "./stations.ts";

const GAME = '*I AM GUEST\\nCHAIN "$.Demos.Game"\\n';
const manual = (page: string) => readFileSync(`docs/${page}.md`, "utf8");
/** The listing that the manual has an author publish. */
const ROCK_PAPER_SCISSORS =
  /```basic\n\s*(.*?\n)/s.exec(manual("meeting"))![1] +
  /## A game for two.*?```basic[^\n]*\n(.*?)```/s.exec(manual("programming"))![1];
const PHONE = { hasTouch: true, isMobile: true, viewport: { width: 390, height: 760 } };

const meetButton = (tab: Tab) => tab.element.getByRole("button", { name: "Switch on and meet them" });
const company = (tab: Tab) => tab.element.locator("[part=meeting]");
const shows = (tab: Tab, text: RegExp, timeout?: number) =>
  expect.poll(() => tab.screenText(), { timeout }).toMatch(text);

async function arrive(computers: Computers, link: string, options: BrowserContextOptions = {}) {
  const tab = await followLink(await computers.add(options), link);
  await meetButton(tab)[options.hasTouch ? "tap" : "click"]();
  return tab;
}

/** Stops the page's thread, and leaves its sockets open, as on a phone that has gone to sleep. */
async function fallSilent({ page }: Tab) {
  const session = await page.context().newCDPSession(page);
  await session.send("Debugger.enable");
  await session.send("Debugger.pause");
}

test("Share and Embed make a meeting with the program in it, which contacts nobody until a click", async ({
  computers,
  server,
}) => {
  const author = await openStation(await computers.add(), { view: "full" }, server.url);
  await author.element.evaluate((station: EconetStation, listing) => station.loadProgram(listing), ROCK_PAPER_SCISSORS);
  const { page } = author;
  const makeMeeting = async (dialog: string) => {
    await page.getByRole("button", { name: dialog, exact: true }).click();
    await page.getByLabel("Strangers who open it").check();
    await page.getByLabel("Meeting's name").fill(dialog === "Share" ? "Pong" : " pong");
    await page.getByLabel("Seats").selectOption("2");
  };
  await makeMeeting("Share");
  const link = await page.getByLabel("Link", { exact: true }).inputValue();
  expect(link).toMatch(/\?meet=Pong&seats=2#program=data/);
  await page.keyboard.press("Escape");
  await makeMeeting("Embed");
  const snippet = await page.getByLabel("Script snippet").inputValue();
  await page.close();

  const first = new Tab(await (await computers.add()).newPage());
  const sockets: string[] = [];
  first.page.on("websocket", (socket) => sockets.push(socket.url()));
  await first.page.goto(link);
  await expect(first.element).toContainText(/You will meet strangers.*the broker at 127.0.0.1.*your IP address/);
  await first.element.evaluate((station) => station.shadowRoot!.querySelector<HTMLElement>(".poster")!.click());
  await expect(first.page.locator("econet-invite")).toContainText("Everybody who opens this link");
  await expect(meetButton(first)).toBeVisible();
  expect(sockets).toEqual([]);
  await meetButton(first).click();
  await expect(company(first)).toHaveText("Nobody else is here yet.");
  await shows(first, /Rock, Paper or Scissors/);

  const blog = await startHostSite();
  const second = new Tab(await (await computers.add(PHONE)).newPage());
  await second.page.goto(blog.publish("127.0.0.1", "pong.html", `<!doctype html>${snippet}`));
  await meetButton(second).tap();
  await shows(second, /Rock, Paper or Scissors/);
  blog.stop();
  for (const tab of [first, second]) await expect(company(tab)).toHaveText("1 other is here.");
  await first.page.keyboard.press("r");
  await second.element.getByRole("button", { name: "Paper" }).tap();
  await shows(second, /Paper against Rock\nYou win/);

  for (const tab of [first, second]) {
    await tab.element.evaluate((station: EconetStation) => station.pressEscape());
    await shows(tab, /Escape/);
  }
  await second.run("*I AM GUEST");
  expect(await second.run('SAVE "Mine"')).toBe("");
  await first.run("*I AM GUEST");
  expect(await first.run("*CAT")).toContain("Mine");
  expect(await first.page.evaluate(() => indexedDB.databases())).toEqual([]);
  await first.page.close();
  await expect(company(second)).toHaveText("Nobody else is here yet.");
  await expect(second.element).toContainText("Another browser has the file server now");
  await expect.poll(() => second.run("*I AM GUEST")).toBe("");
  expect(await second.run("*CAT")).not.toContain("Mine");
});

test("on a static site, a visitor who cannot reach the others is told so, and works alone @release", async ({
  computers,
  server,
}) => {
  const site = await startHostSite();
  const station = `<econet-station meet="chess" autotype="P.6*7\\n" broker="${server.url}signalling/"></econet-station>`;
  const address = site.publish("chess.test", "chess.html", article(site.copyAt("chess.test"), station));
  const tabs = [];
  for (const cable of [{ blocked: true }, { blocked: true }, { cut: true }]) {
    const tab = new Tab(await (await computers.add(PHONE)).newPage());
    await tab.page.goto(address);
    await setCable(tab.page, cable);
    await meetButton(tab).waitFor();
    await meetButton(tab).tap();
    await tab.ready();
    tabs.push(tab);
  }
  const [, blocked, cutOff] = tabs;
  await expect(company(blocked)).toContainText(/could not be reached. Somebody is there/);
  await expect(company(cutOff)).toContainText(/could not be reached. Cannot reach the broker/);
  expect(await blocked.run("*I AM GUEST")).toBe("");
  await setCable(cutOff.page, { cut: false });
  await expect(company(cutOff)).toContainText(/others? (is|are) here/);
  // Each began as 101, so this one has to start again.
  await shows(cutOff, /Station 10[23][^]*42/);
  site.stop();
});

test("three strangers play, two play on when the first goes silent, and a fourth joins @release", async ({
  computers,
  server,
}) => {
  const link = `${server.url}?${new URLSearchParams({ meet: "four in a row", autotype: GAME })}`;
  const first = await arrive(computers, link);
  await shows(first, /Waiting/);
  const byTouch = await arrive(computers, link, PHONE);
  const drop = (tab: Tab) =>
    tab === byTouch ? tab.element.getByRole("button", { name: "Drop" }).tap() : tab.page.keyboard.press("1");
  /** Plays so many moves, each by whoever's turn it is. */
  async function play(players: Tab[], moves: number) {
    for (const player of players) await shows(player, /move/, 30_000);
    const opener = (await players[0].screenText()).includes("Your move") ? 0 : 1;
    for (let move = 0; move < moves; move++) {
      const player = players[(opener + move) % 2];
      await shows(player, /Your move/);
      await drop(player);
      await shows(player, /Their move|You win/);
    }
  }
  await play([first, byTouch], 2);
  const third = await arrive(computers, link);
  await shows(third, /Waiting/);
  await expect(company(third)).toHaveText("2 others are here.");
  const numbers = [await byTouch.ready(), await third.ready()];

  await fallSilent(first);
  for (const tab of [byTouch, third]) await expect(company(tab)).toHaveText("1 other is here.");
  await shows(byTouch, new RegExp(`Station ${numbers[1]}: 0`), 30_000);
  await play([byTouch, third], 7);
  expect(`${await byTouch.screenText()}${await third.screenText()}`).toMatch(/You win/);
  expect([await byTouch.ready(), await third.ready()]).toEqual(numbers);

  const fourth = await arrive(computers, link);
  await expect(company(fourth)).toHaveText("2 others are here.", { timeout: 15_000 });
  await shows(fourth, /Waiting/);
});

test("eight who arrive together with seats=2 make four pairs @release", async ({ computers, server }) => {
  const numbers = [1, 2, 3, 4, 5, 6, 7, 8];
  // Slowed down, so that one computer can run eight.
  const open = async (station: number) =>
    followLink(await computers.add(), server.url, { meet: "pairs", seats: 2, station, speed: 0.1 });
  const tabs = await Promise.all(numbers.map(open));
  for (const tab of tabs) {
    await meetButton(tab).waitFor();
    await tab.element.evaluate((station) => {
      const others = (window.others = new Set());
      station.addEventListener("econet-join", ({ detail }: CustomEvent) => others.add(detail.station));
      station.addEventListener("econet-leave", ({ detail }: CustomEvent) => others.delete(detail.station));
    });
  }
  await Promise.all(tabs.map((tab) => meetButton(tab).click()));
  for (const tab of tabs) await expect(company(tab)).toHaveText("1 other is here.");
  const partnersOfPartners = async () => {
    const seen: number[][] = await Promise.all(tabs.map(({ page }) => page.evaluate(() => [...window.others])));
    const partnersOf = (station: number) => seen[station - 1].filter((other) => other <= 8);
    return numbers.map((station) => partnersOf(station).flatMap(partnersOf));
  };
  await expect.poll(partnersOfPartners).toEqual(numbers.map((station) => [station]));
});
