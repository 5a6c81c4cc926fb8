// What released pages, links and commands do, which a new default must not change. See release/.

import { floppyImage, RELEASES } from "../release/fixtures.ts";
import { expect } from "./fixtures.ts";
import { HostedSite, runCommand } from "./hosted-site.ts";
import { test } from "./invite-fixtures.ts";
import { dataUrl, expectOnScreen } from "./links.ts";
import { followLink } from "./peers.ts";
import { expectNotifies, pageWithDisc } from "./released-pages.ts";
import { openStation, openTab } from "./stations.ts";

const latest = RELEASES.at(-1);
/** N% outlives everything but switching off. */
const COUNT_RUNS = 'N%=N%+1:PRINT "RUN ";N%';

test("notify works between invited computers whose users have passwords", async ({ computers, server }) => {
  const hosts = await computers.add();
  await pageWithDisc(hosts, latest, server.url);
  const host = await openStation(hosts, {}, server.url);
  const guest = await followLink(await computers.add(), await host.element.evaluate((station) => station.invite()));
  await guest.ready();
  expect(await guest.run("*I AM OAK.ANNA ACORN")).toBe("");
  await expectNotifies(guest, host);
});

test("notify works between the guests of a new hosted network with passwords", async ({ computers }) => {
  await HostedSite.during(async (site) => {
    expect(await runCommand("restore", "--data", site.path("data"), latest.path("backup.zip"))).toMatchObject({
      code: 0,
    });
    await site.start("--password", "sesame");
    const arrive = async (logon: string) => {
      const tab = await openTab(await computers.add(), {}, site.url);
      await tab.page.getByRole("dialog").getByLabel("Password").fill("sesame");
      await tab.page.keyboard.press("Enter");
      await tab.ready();
      expect(await tab.run(`*I AM ${logon}`)).toBe("");
      return tab;
    };
    await expectNotifies(...(await Promise.all([arrive("LONG EIGHTLET"), arrive("OAK.ANNA ACORN")])));
  });
});

const LINKS = {
  types: { autotype: `${COUNT_RUNS}\\n` },
  boots: { autoboot: "", disc: "count.ssd" },
  "runs a program": { program: dataUrl(`10 ${COUNT_RUNS}`) },
};

for (const [does, settings] of Object.entries(LINKS)) {
  test(`a link that ${does} does so afresh at each reload`, async ({ context }) => {
    const body = Buffer.from(floppyImage({ name: "!BOOT", text: `${COUNT_RUNS}\r`, bootOption: 3 }));
    await context.route("**/count.ssd", (route) => route.fulfill({ body }));
    const tab = await openTab(context, { view: "full", ...settings });
    await expectOnScreen(tab, "RUN 1\n>");
    // The visitor has used the machine, and left nothing of the link's on its screen.
    await tab.element.click();
    await tab.type("CLS:PRINT 6*7\n");
    await expectOnScreen(tab, "42\n>");
    await tab.page.reload();
    await expectOnScreen(tab, "RUN 1\n>");
  });
}
