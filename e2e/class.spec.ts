// The class view, for the owner of a hosted network and for a host of invited guests.

import AxeBuilder from "@axe-core/playwright";
import type { Page } from "@playwright/test";
import { unzipSync } from "fflate";
import { Immediate } from "../src/econet/frame.ts";
import { connectOwner } from "../src/hosted/testing/socket-browser.ts";
import { immediate } from "../src/jsbeeb/testing/basic-lines.ts";
import { downloaded, Panel } from "./files-panel.ts";
import { expect } from "./fixtures.ts";
import { HostedSite } from "./hosted-site.ts";
import { panelOf, pressInvite, test } from "./invite-fixtures.ts";
import { followLink } from "./peers.ts";
import { openStation, Tab } from "./stations.ts";

const RED = [255, 0, 0, 255];
const BLUE = [0, 0, 255, 255];
const shortcutOn = (page: Page) => page.getByRole("navigation").getByRole("button", { name: "Class", exact: true });
const signOn = (tab: Tab) => tab.element.locator("[part=watchers]");

class ClassPanel extends Panel {
  constructor(page: Page) {
    super(page, "econet-class");
  }

  tile(station: number) {
    return this.element.getByRole("listitem").filter({ has: this.page.getByText(`${station}`, { exact: true }) });
  }

  /** In the middle of a station's picture. */
  colourAt(station: number) {
    const read = (canvas: HTMLCanvasElement) => [
      ...canvas.getContext("2d")!.getImageData(canvas.width / 2, canvas.height / 2, 1, 1).data,
    ];
    return this.tile(station).locator("canvas").evaluate(read);
  }

  async say(text: string) {
    await this.element.getByLabel("Message to all").fill(text);
    await this.button("Send").click();
  }
}

test("an owner watches, sends a message, hands a file out and collects the work", async ({ computers }, testInfo) => {
  await HostedSite.during(async (site) => {
    await site.start();
    const owner = await connectOwner(site.url, site.secret);
    await owner.disc.apply([
      ...["OAK.ANNA", "BEN"].map((name) => ({ type: "user", name })),
      { type: "directory", path: ["OAK", "ANNA"] },
      { type: "file", path: ["OAK", "Answers"], bytes: Uint8Array.of(42) },
    ]);
    owner.socket.close();
    const anna = await openStation(await computers.add(), { view: "full" }, site.url);
    await expect(signOn(anna)).toHaveText("The network's owner can watch this screen");
    await expect(shortcutOn(anna.page)).toBeHidden();
    await anna.type('*I AM OAK.ANNA\nMODE 1:COLOUR 129:CLS:PRINT "RED"\n');

    const page = await (await computers.add()).newPage();
    await page.goto(`${site.url}#owner=${site.secret}`);
    await shortcutOn(page).click();
    const panel = new ClassPanel(page);
    await expect(panel.tile(101)).toContainText("OAK.ANNA");
    await expect(panel.tile(102)).toContainText("not logged on");
    await expect.poll(() => panel.colourAt(101)).toEqual(RED);
    await expect(signOn(anna)).toHaveText("The network's owner is watching this screen");
    await expect(signOn(new Tab(page))).toBeHidden();

    await panel.say("Zoë: <b>save</b> now");
    await expect(anna.element.getByText("The network's owner says: Zoë: <b>save</b> now")).toBeVisible();
    await expect(panel.element).toContainText("The message is on 2 of 2 stations.");

    await panel.pick({ "Task.bas": "10 PRINT 6*7\n" }, "Hand out files");
    await expect(panel.dialog).toContainText("Hand Task to 2 pupils");
    await panel.answer("Add");
    await expect(panel.element).toContainText("Added 2 files to the pupils' directories.");
    await anna.type("MODE 7\n");
    expect([await anna.run('CHAIN "Task"'), await anna.run('SAVE "Mine"')]).toEqual(["42", ""]);

    await panel.element.getByLabel("Pupils").selectOption("Group OAK");
    const { bytes } = await downloaded(panel.button("Collect their work"));
    const files = Object.keys(unzipSync(bytes)).filter((name) => !/(\/|\.inf|\.json)$/.test(name));
    expect(files).toEqual(["Mine", "Mine.listing.txt", "Task", "Task.listing.txt"].map((name) => `OAK/ANNA/${name}`));
    await page.screenshot({ path: testInfo.outputPath("owner.png") });
    await anna.page.screenshot({ path: testInfo.outputPath("pupil.png") });
    expect((await new AxeBuilder({ page }).setLegacyMode().include("econet-class").analyze()).violations).toEqual([]);

    await shortcutOn(page).click();
    await expect(signOn(anna)).toHaveText("The network's owner can watch this screen");

    await test.step("the owner protects the network, and removes a browser", async () => {
      const hosted = panelOf(page);
      await hosted.getByRole("radio", { name: "Protected" }).check();
      await expect(hosted).toContainText("Guests cannot view");
      expect(await anna.run(immediate(102, Immediate.jsr, 0, 1))).toBe("42");
      await expect(hosted.getByRole("listitem")).toContainText(["Station 101 (OAK.ANNA)", "Owner"]);
      expect((await new AxeBuilder({ page }).setLegacyMode().include("econet-invite").analyze()).violations).toEqual(
        [],
      );
      await hosted.getByRole("button", { name: /^Remove/ }).click();
      await expect(anna.element).toContainText("removed this computer");
      await expect(hosted).toContainText("You have removed 1 browser.");
    });
  });
});

test("a host watches a guest, until the guest protects its stations @release", async ({
  computers,
  server,
}, testInfo) => {
  const host = await openStation(await computers.add(), { view: "full" }, server.url);
  await expect(panelOf(host.page)).toContainText("Send a friend a link");
  await expect(shortcutOn(host.page)).toBeHidden();
  const guest = await followLink(await computers.add(), await pressInvite(host.page), { view: "full" });
  await guest.ready();
  await expect(signOn(guest)).toHaveText("The host can watch this screen");
  await expect(shortcutOn(guest.page)).toBeHidden();
  await shortcutOn(host.page).click();
  const panel = new ClassPanel(host.page);

  // Out of sight, a station draws nothing unless it is asked to.
  await guest.element.evaluate((station: HTMLElement) => (station.style.display = "none"));
  await guest.type("*I AM GUEST\nMODE 2:COLOUR 132:CLS\n");
  await expect.poll(() => panel.colourAt(102)).toEqual(BLUE);
  await expect(panel.tile(102)).toContainText("GUEST");
  await guest.element.evaluate((station: HTMLElement) => (station.style.display = ""));
  await expect(signOn(guest)).toHaveText("The host is watching this screen");
  await panel.tile(101).getByRole("button").click();
  await expect(panel.tile(101).getByRole("img")).toBeVisible();
  await host.page.screenshot({ path: testInfo.outputPath("host.png") });

  await panel.tile(101).getByRole("button").click();
  await panelOf(guest.page).getByLabel("Protect my stations").check();
  await expect(panel.tile(102)).toContainText("Protected");
  await expect(panel.tile(102).locator("canvas")).toBeHidden();
  await expect(signOn(guest)).toBeHidden();
  await panel.say("Time to stop");
  await expect(guest.element.getByText("The host says: Time to stop")).toBeVisible();
});
