import { mkdir, readFile, writeFile } from "node:fs/promises";
import { expect, type Page, test } from "@playwright/test";
import { pattern } from "../src/fileserver/testing/client.ts";
import { downloaded, FilesPanel } from "./files-panel.ts";
import { article, statedPolicy } from "./host-site.ts";
import { HostedSite, runCommand } from "./hosted-site.ts";
import { DELETE_WORK, expectOnScreen, questionOn, roomOf } from "./links.ts";
import { openStation, openTab, Tab } from "./stations.ts";

const FILE = pattern(0x800);
const openPanel = (page: Page, name: string) =>
  page.getByRole("navigation").getByRole("button", { name, exact: true }).click();

test("two browsers share a file, and load it again after the command is killed", async ({ browser }) => {
  await HostedSite.during(async (site) => {
    await mkdir(site.path("files"));
    await site.start("--files", site.path("files"));
    const profiles = [await browser.newContext(), await browser.newContext()];
    const anna = await openStation(profiles[0], {}, site.url);
    const ben = await openStation(profiles[1], { model: "Master" }, site.url);
    expect([await anna.ready(), await ben.ready()]).toEqual([101, 102]);
    await anna.poke(0x3000, FILE);
    for (const tab of [anna, ben]) expect(await tab.run("*I AM GUEST")).toBe("");
    expect(await anna.run("*SAVE WORK 3000+800")).toBe("");
    async function expectToLoad(tab: Tab, address: number) {
      expect(await tab.run(`*LOAD WORK ${address.toString(16)}`.toUpperCase())).toBe("");
      expect(await tab.peek(address, FILE.length)).toEqual(FILE);
    }
    await expectToLoad(ben, 0x4000);

    await site.kill();
    await expect(anna.element.getByText("No link to the network's server")).toBeVisible();
    await site.start("--files", site.path("files"));
    for (const tab of [anna, ben]) {
      await expect(tab.element.getByText("The link to the network's server is up")).toBeVisible();
      await expectToLoad(tab, 0x5000);
    }

    await test.step("a program that is saved in an editor can be run", async () => {
      for (const word of ["ONE", "TWO"]) {
        await writeFile(site.path("files/Hello.bas"), `PRINT "${word}"\r\n`);
        await expect.poll(() => anna.run('CHAIN "$.Hello"')).toBe(word);
      }
    });

    await test.step("a link runs apart from a station that is in use, and inherits no logon when allowed", async () => {
      await anna.element.click();
      const link = await openStation(profiles[0], { autotype: '*DELETE WORK\\nPRINT "DO";"NE"\\n' }, site.url);
      expect(await roomOf(link)).not.toBe(await roomOf(anna));
      await questionOn(link.page).getByRole("button", { name: "Run with my files" }).click();
      await expect.poll(() => roomOf(link)).toBe(await roomOf(anna));
      await expectOnScreen(link, "Who are you?");
      // The first tab had the browser's link, and the second takes it over.
      await anna.page.close();
      await expect.poll(() => link.run("*I AM GUEST")).toBe("");
      await expectToLoad(link, 0x6000);
    });
    for (const profile of profiles) await profile.close();
  });
});

test("a guest needs the password, and the owner's link gives the panels", async ({ browser }, testInfo) => {
  await HostedSite.during(async (site) => {
    await site.start("--password", "open sesame");
    const [pupils, teachers] = [await browser.newContext(), await browser.newContext()];
    // As nginx does with `charset utf-8;`.
    await pupils.route("**/network/pass", async (route) =>
      route.fulfill({ response: await route.fetch(), contentType: "text/plain; charset=utf-8" }),
    );
    const pupil = await openTab(pupils, { view: "full" }, site.url);
    const dialog = pupil.page.getByRole("dialog", { name: "This Econet has a password" });
    for (const guess of ["sesame", "open sesame"]) {
      await dialog.getByLabel("Password").fill(guess);
      await pupil.page.keyboard.press("Enter");
      if (guess === "sesame") await expect(dialog.getByRole("alert")).toHaveText("That is not the password.");
      if (guess === "sesame") await pupil.page.screenshot({ path: testInfo.outputPath("password.png") });
    }
    await pupil.ready();
    await openPanel(pupil.page, "Files");
    await expect(pupil.page.locator("econet-files")).toContainText("Only its owner can see them");
    await pupil.page.screenshot({ path: testInfo.outputPath("guest.png"), fullPage: true });

    const page = await teachers.newPage();
    await page.goto(`${site.url}#owner=${site.secret}`);
    await new Tab(page).ready();
    expect(page.url()).toBe(site.url);
    await openPanel(page, "Monitor");
    await expect(page.locator("econet-monitor")).toBeVisible();
    for (const line of ["*I AM GUEST", "*SAVE WORK 3000+10", "*FX5,4"]) expect(await pupil.run(line)).toBe("");
    await pupil.run('VDU 2:PRINT "HOME";"WORK":VDU 3');
    await expect(page.locator("econet-monitor")).toContainText("WORK");
    await pupil.page.close();
    for (const name of ["Monitor", "Printer", "Users", "Files"]) await openPanel(page, name);
    await expect(page.locator("econet-printer")).toContainText("HOMEWORK");
    await expect(page.locator("econet-users")).toContainText("SYST");
    const files = new FilesPanel(page);
    await expect(files.names.filter({ hasText: "Library" }).first()).toBeVisible();
    await page.screenshot({ path: testInfo.outputPath("owner.png"), fullPage: true });

    await test.step("a stranger's link neither uses the owner's rights nor takes them away", async () => {
      const link = await teachers.newPage();
      await link.goto(`${site.url}?${new URLSearchParams({ view: "bare", autotype: DELETE_WORK })}`);
      await expectOnScreen(new Tab(link), "Not found");
      await expect(questionOn(link)).toBeVisible();
      await link.goto(`${site.url}?view=bare#owner=${"0".repeat(32)}`);
      await expect(link.getByText("not this network's owner's link")).toBeVisible();
      await link.close();
    });

    await test.step("the panel's backup, made after a restart, is the command's", async () => {
      await site.kill();
      await site.start("--password", "changed");
      const { bytes } = await downloaded(files.button("Export the disc"));
      await writeFile(site.path("browser.zip"), bytes);
      const restored = await runCommand("restore", "--data", site.path("copy"), site.path("browser.zip"));
      expect(restored).toMatchObject({ code: 0 });
      expect(await runCommand("backup", "--data", site.path("copy"), site.path("copy.zip"))).toMatchObject({ code: 0 });
      expect((await readFile(site.path("copy.zip"))).equals(bytes)).toBe(true);
    });

    await page.getByRole("button", { name: "Stop being the owner here" }).click();
    await expect(page.getByRole("dialog", { name: "This Econet has a password" })).toBeVisible();
    await expect(files.element).toContainText("Only its owner can see them");
    for (const profile of [pupils, teachers]) await profile.close();
  });
});

test("an embed joins under the manual's Content-Security-Policy, and says what a stricter one lacks", async ({
  page,
}) => {
  await HostedSite.during(async (site) => {
    await site.start();
    // Chromium takes a page that the test makes up for a public one.
    await page.context().grantPermissions(["local-network-access"]);
    async function visit(policy: string) {
      const body = article(site.url, "<econet-station></econet-station>");
      const headers = { "Content-Type": "text/html", "Content-Security-Policy": `default-src 'none'; ${policy}` };
      await page.route("**/article.html", (route) => route.fulfill({ body, headers }), { times: 1 });
      await page.goto(`${site.url}article.html`);
      await new Tab(page).ready();
    }
    const policy = await statedPolicy(site.url);
    await visit(policy.replace(/ ws:[^;]+/, ""));
    await expect(page.getByText(/Content-Security-Policy.*connect-src needs ws:\/\/127/)).toBeVisible();
    await visit(policy);
    expect(await new Tab(page).run("*I AM GUEST")).toBe("");
  });
});
