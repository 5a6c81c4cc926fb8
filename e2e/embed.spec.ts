// embed.js on other people's pages.

import type { Page } from "@playwright/test";
import { notify } from "../src/jsbeeb/testing/basic-lines.ts";
import { downloadsBeforePrompt } from "./downloads.ts";
import { expect } from "./fixtures.ts";
import { FrontPage } from "./front-page.ts";
import { type HostSite, shareProgram, statedPolicy, SUBFOLDER, test, twoStations } from "./host-site.ts";
import { Tab } from "./stations.ts";

const PANELS = ["econet-files", "econet-printer", "econet-monitor", "econet-invite"];
const HOSTILE_CSS = `
  body { background: #000 url(none); color: #000; text-align: center; direction: rtl; white-space: pre; --text: #000 }
  * { font: italic 60px/3 cursive !important; color: #000 !important; letter-spacing: 1em; text-transform: uppercase;
      box-sizing: content-box; text-shadow: 4px 4px red; text-indent: 3em; word-spacing: 2em }
  div, p, canvas, textarea, button, table, details, .screen, .error { display: none !important }`;

function openEmbed(page: Page, hostSite: HostSite, body: string, hostName = "article.test") {
  const html = `<!doctype html><script type="module" src="${SUBFOLDER}embed.js"></script>${body}`;
  return page.goto(hostSite.publish(hostName, "article.html", html));
}

/** Keeps each event that reaches the document, from the start. */
async function recordEvents(page: Page) {
  await page.addInitScript(() => {
    window.heard = [];
    for (const type of ["ready", "frame", "join", "leave", "error"]) {
      document.addEventListener(`econet-${type}`, ({ target, detail }) =>
        window.heard.push({ type, id: target.id, ...detail }),
      );
    }
  });
  return (type: string) => page.evaluate((type) => window.heard.filter((event) => event.type === type), type);
}

/** All that a script could have left behind on its host. */
function footprint() {
  const owners = [window, document, Object.prototype, Array.prototype, Uint8Array.prototype, Element.prototype, Math];
  return {
    names: owners
      .flatMap((owner) => Object.getOwnPropertyNames(owner))
      .filter((name) => !/^__(playwright|pw)/.test(name)),
    sheets: document.styleSheets.length + document.adoptedStyleSheets.length,
    html: document.documentElement.outerHTML,
    cookie: document.cookie,
  };
}

test("three lines give a network from another origin, on plain http, under the stated policy", async ({
  page,
  hostSite,
}) => {
  const site = hostSite.copyAt("cdn.test");
  const complaints: string[] = [];
  page.on("console", (message) => message.location().url.endsWith("/favicon.ico") || complaints.push(message.text()));
  page.on("pageerror", ({ message }) => complaints.push(message));
  const headers = { "Content-Security-Policy": `default-src 'none'; ${await statedPolicy(site)}` };
  const html = twoStations(site) + PANELS.map((name) => `<${name}></${name}>`).join("");

  await page.route("**/embed.js", (route) => route.fulfill({ contentType: "text/javascript", body: "" }), { times: 1 });
  await page.goto(hostSite.publish("article.test", "article.html", html, headers));
  const untouched = await page.evaluate(footprint);
  await page.reload();

  expect(await page.evaluate(shareProgram)).toContain("From 101");
  await expect(page.locator("econet-monitor")).toContainText("Hello");
  await expect(page.locator("econet-files")).toContainText("GUEST");
  expect(await page.evaluate(() => [document.compatMode, isSecureContext])).toEqual(["BackCompat", false]);
  expect(await page.evaluate(footprint)).toEqual(untouched);
  expect(complaints).toEqual([]);
});

for (const [without, message] of [
  [" 'unsafe-eval'", /Content.Security.Policy.*'unsafe-eval'/],
  [" blob:", /Content-Security-Policy.*worker-src blob:/],
] as const) {
  test(`a policy without${without} gives an error that says so`, async ({ page, hostSite }) => {
    const site = hostSite.copyAt("cdn.test");
    const headers = { "Content-Security-Policy": (await statedPolicy(site)).replace(without, "") };
    await page.goto(hostSite.publish("article.test", "article.html", twoStations(site), headers));
    await expect(page.getByRole("alert").first()).toHaveText(message);
  });
}

test("hostile CSS changes nothing inside a station or a panel", async ({ page, hostSite }) => {
  await openEmbed(
    page,
    hostSite,
    `<econet-station station="300"></econet-station>${PANELS.map((name) => `<${name}></${name}>`).join("")}`,
  );
  await page.evaluate((names) => Promise.all(names.map((name) => customElements.whenDefined(name))), PANELS);
  await expect(page.getByRole("alert").first()).toContainText('station="300"');
  const { before, after } = await page.evaluate((css) => {
    const LOOKS =
      "display color font letter-spacing word-spacing text-transform text-shadow text-indent text-align direction white-space width height";
    const looks = () =>
      [...document.querySelectorAll("body > *")]
        .flatMap((host) => [...host.shadowRoot!.querySelectorAll("*")])
        .map((inner) =>
          [inner.localName, ...LOOKS.split(" ").map((name) => getComputedStyle(inner).getPropertyValue(name))].join(),
        );
    const before = looks();
    document.head.append(Object.assign(document.createElement("style"), { textContent: css }));
    return { before, after: looks() };
  }, HOSTILE_CSS);
  expect(before.length).toBeGreaterThan(50);
  expect(after).toEqual(before);
});

test("a station keeps its size and shape in old layouts and new", async ({ page, hostSite }) => {
  const station = '<econet-station station="300"></econet-station>';
  const layouts = [
    `<center><table><tr><td>${station}</table></center>`,
    `<div style="display: flex">${station}${station}</div>`,
    `<div style="display: grid; grid-template-columns: 1fr 1fr 1fr">${station}${station}${station}</div>`,
    `<div style="float: left">${station}</div>`,
  ];
  await openEmbed(page, hostSite, layouts.join(""));
  await expect(page.locator("canvas")).toHaveCount(7);
  for (const canvas of await page.locator("canvas").all()) {
    const { x, width, height } = (await canvas.boundingBox())!;
    expect(width).toBeGreaterThan(400);
    expect(x + width).toBeLessThanOrEqual(page.viewportSize()!.width);
    expect(width / height).toBeCloseTo(4 / 3, 1);
  }
});

test("a station takes keys only when focused, and makes no sound before a click", async ({ page, hostSite }) => {
  await page.addInitScript(() => {
    window.audio = { contexts: 0, loudest: 0 };
    window.AudioContext = class extends AudioContext {
      constructor() {
        super();
        window.audio.contexts++;
      }
    };
    const { start } = AudioBufferSourceNode.prototype;
    AudioBufferSourceNode.prototype.start = function (when) {
      window.audio.loudest = Math.max(window.audio.loudest, ...this.buffer!.getChannelData(0));
      start.call(this, when);
    };
  });
  await openEmbed(page, hostSite, '<input><econet-station server="off"></econet-station><p style="height: 300vh">');
  const tab = new Tab(page);
  await tab.ready();
  expect(await page.evaluate(() => document.activeElement!.localName)).toBe("body");
  await page.keyboard.press("PageDown");
  await page.waitForFunction(() => scrollY > 0);
  await page.locator("input").click();
  await page.keyboard.type("host");
  await tab.type("SOUND 1,-15,100,255\n");
  await expect(page.locator("input")).toHaveValue("host");
  await expect.poll(() => tab.screenText()).toMatch(/^>SOUND 1,-15,100,255\n>$/m);
  expect(await page.evaluate(() => window.audio)).toEqual({ contexts: 0, loudest: 0 });

  await tab.element.click();
  await page.keyboard.type("6502");
  await expect.poll(() => tab.screenText()).toMatch(/^>6502$/m);
  await page.waitForFunction(() => window.audio.loudest > 0.01);
  await page.keyboard.press("Shift+Tab");
  await expect(page.locator("input")).toBeFocused();
});

test("stations can be added, moved and removed, and events tell of it", async ({ page, hostSite }) => {
  const heard = await recordEvents(page);
  await openEmbed(page, hostSite, '<econet-station id="first"></econet-station><aside></aside>');
  const [first, second] = [new Tab(page, 0), new Tab(page, 1)];
  const add = (html: string) => page.evaluate((html) => document.body.insertAdjacentHTML("beforeend", html), html);
  await first.ready();
  const before = page.workers();

  await add('<econet-station id="second" station="7"></econet-station>');
  await second.ready();
  const added = page.workers().filter((worker) => !before.includes(worker));
  expect(added).not.toEqual([]);
  expect(await heard("ready")).toMatchObject([
    { id: "first", station: 101 },
    { id: "second", station: 7 },
  ]);
  expect(await heard("join")).toContainEqual({ type: "join", id: "first", station: 7, kind: "B" });

  await second.run("kept=42");
  await second.element.evaluate((station) => document.querySelector("aside")!.append(station));
  expect(await second.run("*I AM GUEST")).toBe("");
  expect(await second.run("PRINT kept")).toBe("42");
  const frames = await heard("frame");
  expect(frames.slice(0, 4)).toMatchObject(
    [0, 1, 2, 3].map((step) => ({ id: "second", step, to: step % 2 ? 7 : 254 })),
  );
  expect(String.fromCharCode(...frames[2].bytes)).toContain("I AM GUEST");

  await add('<econet-station id="clash" station="7"></econet-station>');
  await expect
    .poll(() => heard("error"))
    .toMatchObject([{ id: "clash", message: expect.stringContaining("7 is already taken") }]);

  await page.evaluate(() => document.querySelectorAll("#second, #clash").forEach((station) => station.remove()));
  await expect.poll(() => heard("leave")).toMatchObject([{ id: "first", station: 7 }]);
  await expect.poll(() => page.workers().some((worker) => added.includes(worker))).toBe(false);
  await add('<econet-station station="7"></econet-station>');
  expect(await second.ready()).toBe(7);

  await page.evaluate(() => document.body.replaceChildren());
  await expect.poll(() => page.workers().length).toBe(0);
});

test("an off-screen station answers but is not drawn", async ({ page, hostSite }) => {
  const station = '<econet-station server="off"></econet-station>';
  await openEmbed(page, hostSite, `${station}<p style="height: 300vh"></p>${station}`);
  const [near, far] = [new Tab(page, 0), new Tab(page, 1)];
  const picture = () => far.element.locator("canvas").evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());
  await Promise.all([near.ready(), far.ready()]);
  // Even out of sight a machine draws its first picture, at about the time of its prompt. This one comes after that.
  await far.element.evaluate(async (station) => void (await station.screenPicture()));
  const before = await picture();
  await near.run(notify(102, "Anybody there?"));
  await expect.poll(() => far.screenText()).toContain("Anybody there?");
  expect(await picture()).toBe(before);
  await far.element.scrollIntoViewIfNeeded();
  await expect.poll(picture).not.toBe(before);
});

test("a one-station embed downloads at most 200 KB, and a panel only when it is used", async ({ page, hostSite }) => {
  const downloads = await downloadsBeforePrompt(page, () =>
    openEmbed(page, hostSite, "<econet-station></econet-station>"),
  );
  expect([...downloads.keys()].filter((path) => path.includes("/roms/"))).toHaveLength(3);
  expect([...downloads.values()].reduce((sum, bytes) => sum + bytes)).toBeLessThanOrEqual(200_000);
  expect([...downloads.keys()].filter((path) => /(demos|acorn-programs)\.json|\/(ask|attend)-/.test(path))).toEqual([]);

  const defined = () => page.evaluate((names) => names.filter((name) => customElements.get(name)), PANELS);
  expect(await defined()).toEqual([]);
  await page.evaluate(() => document.body.append(document.createElement("econet-monitor")));
  await expect.poll(defined).toEqual(["econet-monitor"]);

  await page.route("**/assets/*", (route) => route.abort());
  await page.evaluate(() => document.body.append(document.createElement("econet-invite")));
  await expect(page.locator("econet-invite")).toContainText("<econet-invite> could not be loaded");
});

test("the handshake article's experiments do what it says", async ({ page, hostSite }) => {
  await page.goto(`${hostSite.copyAt("article.test")}handshake.html`);
  const [sender, listener] = [new Tab(page, 0), new Tab(page, 1)];
  const results = async () => (await sender.screenText()).match(/Result &\w+/g) ?? [];
  for (const [index, button] of (await page.locator(".experiments button").all()).entries()) {
    await button.click();
    await expect.poll(results).toHaveLength(index + 1);
  }
  expect(await results()).toEqual(["Result &0", "Result &42", "Result &42", "Result &41"]);
  const received = async () => (await listener.screenText()).match(/Received: .*/g);
  await expect.poll(received).toEqual(["Received: HELLO", "Received: AGAIN"]);
  await expect(page.locator("econet-monitor")).toContainText(/not listening/i);
});

test("Embed previews the set-up, and both of its snippets give it on another site @release", async ({
  page,
  hostSite,
}) => {
  await page.goto(`${hostSite.copyAt("museum.test")}?station=33&room=article`);
  await new FrontPage(page).button("Embed").click();
  const dialog = page.getByRole("dialog");
  const switchOn = (place) => place.getByRole("button", { name: "Switch on the BBC Micro" }).click();
  await switchOn(dialog);
  await expect(dialog.locator("econet-station pre")).toContainText("Econet Station 033");
  await dialog.getByRole("button", { name: "Copy script" }).click();
  await expect(dialog).toContainText("Script snippet copied");
  const script = await dialog.getByLabel("Script snippet").inputValue();
  await dialog.getByLabel("A bar of keys").uncheck();
  await expect(dialog.getByRole("toolbar")).toHaveCount(0);
  const iframe = await dialog.getByLabel("Iframe snippet").inputValue();

  // The same number twice at once, as when an article is open in two tabs.
  for (const copy of [await page.context().newPage(), page]) {
    await copy.goto(hostSite.publish("blog.test", "script.html", script));
    await switchOn(copy);
    expect(await new Tab(copy).ready()).toBe(33);
  }

  await page.goto(hostSite.publish("blog.test", "iframe.html", iframe));
  const frame = page.frameLocator("iframe");
  await switchOn(frame);
  await expect(frame.locator("econet-station[room$=article] pre")).toContainText("Econet Station 033");
  expect(await frame.locator("canvas").boundingBox()).toMatchObject({
    width: expect.closeTo(640, 0),
    height: expect.closeTo(480, 0),
  });
  await expect(frame.getByRole("heading")).toHaveCount(0);
});
