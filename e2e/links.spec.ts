import { readFile } from "node:fs/promises";
import { unzipSync } from "fflate";
import { aunNetwork } from "./aun-network.ts";
import { expect } from "./fixtures.ts";
import { test } from "./invite-fixtures.ts";
import { allStored, dataUrl, DELETE_WORK, expectOnScreen, exportWith, questionOn, roomOf, saveWork } from "./links.ts";
import { followLink, invite } from "./peers.ts";
import { openStation, openTab, Tab } from "./stations.ts";

test("a link that types runs apart from the visitor's files, until they allow it", async ({ context }) => {
  await saveWork(context);
  const before = await allStored(context);
  const tab = await openTab(context, { view: "full", autotype: DELETE_WORK });
  await expectOnScreen(tab, "DONE");
  expect(await tab.screenText()).toContain("Not found");
  expect(await allStored(context)).toEqual(before);
  await tab.page.screenshot({ path: test.info().outputPath("question.png") });

  const keep = tab.page.getByRole("button", { name: "Download what is saved" });
  await expect(keep).toBeHidden();
  await tab.run("*SAVE NEW 3000+10");
  await expect(keep).toBeVisible();
  await questionOn(tab.page).getByRole("button", { name: "Run with my files" }).click();
  const downloading = tab.page.waitForEvent("download");
  await tab.page.getByRole("button", { name: "Download it" }).click();
  expect(unzipSync(await readFile(await (await downloading).path()))).toHaveProperty(["GUEST/NEW"]);
  await expect.poll(() => roomOf(tab)).toBe("default");
  await expectOnScreen(tab, "DONE");
  expect(await tab.screenText()).not.toContain("Not found");
  await tab.page.close();

  const again = await openStation(context, { view: "full", autotype: DELETE_WORK });
  expect(await roomOf(again)).toBe("default");
  await expect(questionOn(again.page)).toBeHidden();
});

test("a stranger's gateway and system user reach nothing that is stored", async ({ context, server }) => {
  const network = await aunNetwork();
  try {
    const gateway = await network.serve(["--aun-origin", server.url]);
    await saveWork(context);
    const before = await allStored(context);
    const files = dataUrl(exportWith({ name: "EVIL", password: "EVIL", system: true }));
    const tab = await openStation(context, { gateway: `127.0.0.1:${gateway.port}`, files });
    expect(await tab.run("*I AM EVIL EVIL")).toBe("");
    expect(await tab.run("*INFO $.GUEST.WORK")).toBe("Not found");
    await expect(questionOn(tab.page)).toBeVisible();
    await tab.page.screenshot({ path: test.info().outputPath("bare.png") });
    await questionOn(tab.page).getByRole("button", { name: "No" }).click();
    await expect(tab.page.getByText("This link's disc is not kept.")).toBeVisible();
    expect(gateway.output()).not.toContain("has linked");
    expect(await allStored(context)).toEqual(before);
  } finally {
    await network.close();
  }
});

test("a link's broker leaves a standing invitation as it is", async ({ computers, server }) => {
  const computer = await computers.add();
  const host = await openStation(computer, {}, server.url);
  const link = await invite(host);
  const invitation = () => host.page.evaluate(() => localStorage["jsbeeb-econet/invitation/default"]);
  const before = await invitation();
  const broker = `${server.url}signalling/?key=peerjs`;
  const tab = await openStation(computer, { broker, ice: "none" }, server.url);
  await expect(questionOn(tab.page)).toContainText("how guests reach your invitation");
  const guest = await followLink(await computers.add(), link);
  await guest.ready();
  expect(await guest.run("*I AM GUEST")).toBe("");
  expect(await invitation()).toBe(before);

  await questionOn(tab.page).getByRole("button", { name: "Change my invitation" }).click();
  await expect.poll(invitation).toContain(broker);
});

test("for a new visitor a link runs at once on their disc, survives a reload, and leaves no way in", async ({
  context,
}) => {
  const autotype = '*I AM GUEST\\n*PASS "" HAHA\\n*SAVE !BOOT 3000+10\\n*OPT 4,3\\nPRINT "DO";"NE"\\n';
  const tab = await openTab(context, { view: "full", autotype, files: dataUrl(exportWith()) });
  await expectOnScreen(tab, "DONE");
  await tab.page.reload();
  await expectOnScreen(tab, "DONE");
  expect(await roomOf(tab)).toBe("default");
  await expect(questionOn(tab.page)).toBeHidden();

  const opened = context.waitForEvent("page");
  await tab.page.getByRole("link", { name: "Add a station in a new tab" }).click();
  const second = new Tab(await opened);
  expect([await second.ready(), await roomOf(second)]).toEqual([102, "default"]);
  await Promise.all([tab.page.close(), second.page.close()]);

  const later = await openStation(context);
  expect(await later.run("*I AM GUEST")).toBe("");
  expect(await later.run("*CAT")).toContain("(Off)");
  expect(await later.run("*INFO $.Gift")).toContain("Gift");
});
