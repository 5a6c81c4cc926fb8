import { expect } from "./fixtures.ts";
import { test } from "./host-site.ts";
import { allStored, dataUrl, DELETE_WORK, expectOnScreen, exportWith, questionOn, roomOf, saveWork } from "./links.ts";
import { openStation, openTab, Tab } from "./stations.ts";

const APART = /^~scratch\//;

test("every way of bringing code or files is kept apart, and the site's own files are not", async ({
  context,
  hostSite,
}) => {
  const site = hostSite.copyAt("museum.test");
  const foreign = hostSite.publish("stranger.test", "gift.zip", exportWith());
  const own = hostSite.publish("museum.test", "own.zip", exportWith());
  await context.route("**/moved.zip", (route) => route.fulfill({ status: 302, headers: { Location: foreign } }));
  await saveWork(context, { room: "lab" }, site);
  const before = await allStored(context, site);

  const links = [
    ...["rom", "disc", "second-disc", "program"].map((name) => ({ [name]: foreign })),
    ...[foreign, dataUrl(exportWith()), "/moved.zip", `${own}?echo=1`].map((files) => ({ files })),
    { "extra-roms": `${own},${foreign}` },
    { autoboot: "" },
    { view: "full", beside: 1, autotype2: DELETE_WORK },
    { room: "guest:0123456789abcdef" },
    // A gateway would join this room to the visitor's.
    { room: "elsewhere", gateway: `127.0.0.1:${hostSite.port}` },
    { scratch: "", gateway: `127.0.0.1:${hostSite.port}` },
  ];
  for (const link of links) {
    const tab = await openTab(context, { room: "lab", ...link }, site);
    await expect(questionOn(tab.page), JSON.stringify(link)).toBeVisible();
    expect(await roomOf(tab)).toMatch(APART);
    await expect(tab.element).not.toHaveAttribute("gateway");
    await tab.page.close();
  }
  const zx = await context.newPage();
  await zx.goto(`${site}sinclair.html?${new URLSearchParams({ room: "lab", files: foreign })}`);
  await expect(questionOn(zx)).toBeVisible();
  await expect(zx.locator(".badge")).toHaveText("Station 101");
  expect(await allStored(context, site)).toEqual(before);

  const trusted = await openStation(context, { room: "lab", files: own, model: "Master", speed: 2 }, site);
  expect(await roomOf(trusted)).toBe("lab");
  await expect(questionOn(trusted.page)).toBeHidden();
});

test("an article's frames run apart together, and the page's controls do not let a link in", async ({
  context,
  hostSite,
}) => {
  const site = hostSite.copyAt("museum.test");
  await saveWork(context, {}, site);
  const frame = `<iframe src="${site}?view=bare&autotype=REM"></iframe>`;
  const article = await context.newPage();
  await article.goto(hostSite.publish("museum.test", "article.html", frame + frame));
  const stations = [0, 1].map((index) => new Tab(article.locator("iframe").nth(index).contentFrame() as never));
  expect((await Promise.all(stations.map((station) => station.ready()))).sort()).toEqual([101, 102]);
  expect(await roomOf(stations[0])).toMatch(APART);
  await article.close();

  const tab = await openStation(context, { view: "full", room: "empty", autotype: DELETE_WORK }, site);
  expect(await roomOf(tab)).toBe("empty");
  await tab.page.getByRole("textbox", { name: "Room" }).fill("default");
  await tab.page.getByRole("button", { name: "Move to this room" }).click();
  await expectOnScreen(tab, "DONE");
  expect([await roomOf(tab), await tab.screenText()]).toEqual([
    expect.stringMatching(APART),
    expect.stringContaining("Not found"),
  ]);

  await tab.page.getByRole("button", { name: "Embed" }).click();
  await expect(tab.page.getByRole("dialog")).toContainText("A link gave this page its autotype");
  await expect(tab.page.getByLabel("Script snippet")).not.toHaveValue(/~scratch/);
});

test("a link cannot reach a tab that the visitor has typed in, or leave its users with a new visitor", async ({
  context,
}) => {
  const files = dataUrl(exportWith({ name: "EVIL", system: true }));
  const bringing = await openTab(context, { files, autotype: '*I AM EVIL\\nPRINT "DO";"NE"\\n' });
  await expect(questionOn(bringing.page)).toContainText("sets up users");
  await expectOnScreen(bringing, "DONE");
  expect(await bringing.screenText()).not.toContain("User not known");
  await bringing.page.close();

  const own = await openStation(context);
  expect(await own.run("*I AM EVIL")).toBe("User not known");
  await own.element.click();
  const link = await openStation(context, { autotype: "REM" });
  expect(await roomOf(link)).toMatch(APART);
});

test("a link that was left alone moves apart when the visitor starts work in another tab", async ({ context }) => {
  const [left, played] = [
    await openStation(context, { autotype: "REM 1" }),
    await openStation(context, { autotype: "REM 2" }),
  ];
  await played.element.click();
  const own = await openStation(context);
  expect(await roomOf(left)).toBe("default");
  await own.element.click();
  await expect(questionOn(left.page)).toBeVisible();
  expect([await roomOf(left), await roomOf(played)]).toEqual([expect.stringMatching(APART), "default"]);
});

test("scratch gives each copy of a page a new disc, keeps it over a restart, and stores nothing", async ({
  context,
  hostSite,
}) => {
  const html = `<script type="module" src="${hostSite.copyAt("museum.test")}embed.js"></script>
    <econet-station scratch room="lab" station="101"></econet-station>
    <econet-files room="lab"></econet-files><econet-invite></econet-invite>`;
  const address = hostSite.publish("museum.test", "scratch.html", html);
  const [first, second] = [new Tab(await context.newPage()), new Tab(await context.newPage())];
  for (const tab of [first, second]) {
    await tab.page.goto(address);
    expect(await tab.ready()).toBe(101);
    expect(await tab.run("*I AM GUEST")).toBe("");
    expect(await tab.run("*INFO WORK")).toBe("Not found");
    await tab.run("*SAVE WORK 3000+10");
  }
  await expect(second.page.locator("econet-files")).toContainText("scratch network");
  await second.element.evaluate((station) => station.setAttribute("model", "Master"));
  await second.ready();
  await second.run("*I AM GUEST");
  expect(await second.run("*INFO WORK")).toContain("WORK");
  expect(await allStored(context, hostSite.copyAt("museum.test"))).toEqual({});
});

test("the browser is asked to keep its storage after a first save, and not before", async ({ context }) => {
  await context.addInitScript(`navigator.storage.persist = async () => (window.kept = true);
    navigator.storage.persisted = async () => !!window.kept`);
  const tab = await openStation(context, { view: "full" });
  await tab.page.getByRole("button", { name: "Files" }).click();
  await tab.run("*I AM GUEST");
  await expect(tab.page.locator("econet-files")).toContainText("may clear");
  expect(await tab.page.evaluate("window.kept")).toBeUndefined();
  await tab.run("*SAVE WORK 3000+10");
  await expect(tab.page.locator("econet-files")).toContainText("promised to keep");
});

for (const disc of ["slow.ssd", "http://stranger.test/slow.ssd"]) {
  test(`${disc}, whose site never answers, is named at once and given up once`, async ({ context }) => {
    let requests = 0;
    await context.clock.install();
    await context.route(
      ({ pathname }) => pathname.endsWith("/slow.ssd"),
      () => void requests++,
    );
    const { page, element } = await openTab(context, { view: "full", disc });
    const waiting = page.getByText("Waiting for slow.ssd from");
    await expect(waiting).toBeVisible();
    await page.screenshot({ path: test.info().outputPath("waiting.png") });
    await context.clock.fastForward(31_000);
    await expect(element).toContainText("its site sent nothing for 30 seconds");
    await expect(waiting).toBeHidden();
    expect(requests).toBe(1);
  });
}
