// What a guest on another computer can do to the host's disc, with WebRTC the only way between them.

import type { Page } from "@playwright/test";
import { Panel } from "./files-panel.ts";
import { expect } from "./fixtures.ts";
import { test } from "./invite-fixtures.ts";
import { followLink, invite } from "./peers.ts";
import { openStation, type Tab } from "./stations.ts";

const REFUSED = /^Insufficient privilege/;
const oneLine = async (tab: Tab) => (await tab.screenText()).replace(/\s/g, "");

async function openUsersPanel(page: Page) {
  await page.addScriptTag({ type: "module", url: "embed.js" });
  await page.evaluate(() => document.body.prepend(document.createElement("econet-users")));
  return new Panel(page, "econet-users");
}

test("a guest gains no system rights by remote, then or later", async ({ computers, server }) => {
  const teacher = await computers.add();
  const host = await openStation(teacher, {}, server.url);
  expect([await host.run("*I AM SYST"), await host.run("*NEWUSER ANNA")]).toEqual(["", ""]);
  const guest = await followLink(await computers.add(), await invite(host));
  await guest.ready();

  await test.step("it spoils no shipped account, and cannot fill the disc", async () => {
    expect(await guest.run('OSCLI"I AM WELCOME":OSCLI"EXEC":*DELETE POEM')).toBe("Insufficient access");
    expect(await guest.run("*I AM GUEST")).toBe("");
    for (const line of ['*PASS "" HAHA', "*OPT 4,3"]) expect(await guest.run(line), line).toMatch(REFUSED);
    expect(await guest.run('F=OPENOUT"BIG":PTR#F=&FFFFFF')).toBe("Insufficient space");
    expect(await guest.run("CLOSE#F")).toBe("");
  });

  await test.step("it types on the station where SYST is logged on", async () => {
    await guest.type("CLS\n*REMOTE 101\n");
    await expect.poll(() => guest.screenText()).toMatch(/REMOTE 101\n[^]*\n>/);
    await guest.type('CLS:PRINT 6*7\n*PASS "" MINE\n*I AM SYST\n');
    await expect.poll(() => oneLine(host)).toMatch(/^42>\*PASS""MINEInsufficientpriv.*IAMSYSTInsufficientpriv.*>$/);
    await guest.page.close();
    await host.element.evaluate((station) => station.pressBreak({ ctrl: true }));
    await expect.poll(() => oneLine(host)).toMatch(/^BBCComputer.*>$/);
  });

  await test.step("the owner gets back in with a password, or the old way with one click", async () => {
    const fresh = await openStation(teacher, {}, server.url);
    const panel = await openUsersPanel(fresh.page);
    await panel.button("Change SYST").click();
    await panel.dialog.getByRole("textbox", { name: "Password" }).fill("KEY");
    await panel.answer("Save");
    await expect(panel.element.getByRole("row").filter({ hasText: "SYST" }).first()).toContainText("set");
    expect(await host.run("*I AM SYST KEY")).toMatch(REFUSED);
    expect([await fresh.run("*I AM SYST KEY"), await fresh.run("*LOAD $.GUEST.BIG 3000")]).toEqual(["", ""]);
    await expect(panel.element).toContainText("a guest could read a password");
    await panel.button("Protect it").click();
    await expect(panel.element.getByRole("radio", { name: "Protected" })).toBeChecked();
    expect([await fresh.run("*NEWUSER BEN"), await host.run("*I AM SYST KEY")]).toEqual([
      "",
      expect.stringMatching(REFUSED),
    ]);
    await panel.element.getByRole("radio", { name: "Trust everybody" }).check();
    await expect(panel.element).toContainText("Everybody is trusted");
    expect(await host.run("*I AM SYST KEY")).toBe("");
  });
});
