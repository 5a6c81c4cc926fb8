// A site is upgraded while a tab stays open. The old tab runs the released commit itself, built from this clone's history.

import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { BrowserContext } from "@playwright/test";
import { RELEASES, releasesWith } from "../release/fixtures.ts";
import { expect } from "./fixtures.ts";
import { HostedSite } from "./hosted-site.ts";
import { pressInvite, test } from "./invite-fixtures.ts";
import { followLink } from "./peers.ts";
import { expectNotifies } from "./released-pages.ts";
import { CHECKOUT } from "./setup/server.ts";
import { openStation, type Tab } from "./stations.ts";

/** Builds the commit's site from its own lock file, once in a clone's life. */
function buildSite(commit: string, site: string) {
  if (existsSync(site)) return;
  const cwd = mkdtempSync(join(tmpdir(), "econet-release-"));
  try {
    const source = execFileSync("git", ["archive", commit], { cwd: CHECKOUT, maxBuffer: Infinity });
    execFileSync("tar", ["-x"], { cwd, input: source });
    const install = ["ci", "--prefix=.", "--include=dev", "--ignore-scripts", "--prefer-offline", "--no-audit"];
    execFileSync("npm", [...install, "--loglevel=error"], { cwd });
    execFileSync(process.execPath, ["node_modules/vite/bin/vite.js", "build", "--logLevel", "error"], { cwd });
    // Renamed last, so that an interruption leaves no half of it.
    cpSync(join(cwd, "dist/site"), `${site}.part`, { recursive: true });
    renameSync(`${site}.part`, site);
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** Serves the released site's files under `folder`. At the top, what the command itself offers is left to it. */
async function offerRelease(context: BrowserContext, site: string, folder = "/released/") {
  await context.grantPermissions(["local-network-access"]);
  const pathOf = ({ pathname }: URL) => pathname.slice(folder.length) || "index.html";
  await context.route(
    (url) => url.pathname.startsWith(folder) && !/^\/(site\.json|network\/|signalling\/)/.test(url.pathname),
    (route) => route.fulfill({ path: join(site, pathOf(new URL(route.request().url()))) }),
  );
}

async function run(tab: Tab, ...lines: string[]) {
  for (const line of lines) expect(await tab.run(line), line).toBe("");
}

for (const release of RELEASES) {
  test.describe(release.version, () => {
    const site = join(CHECKOUT, ".cache/releases", release.commit);
    const hasHistory = spawnSync("git", ["cat-file", "-e", release.commit], { cwd: CHECKOUT }).status === 0;

    test.skip(!hasHistory, `This copy's history lacks commit ${release.commit}`);
    test.beforeAll(() => buildSite(release.commit, site));

    test("a released guest keeps its link while the host's class view calls on it", async ({ computers, server }) => {
      const host = await openStation(await computers.add(), { view: "full" }, server.url);
      const link = Object.assign(new URL(await pressInvite(host.page)), { pathname: "/released/" });
      const computer = await computers.add();
      await offerRelease(computer, site);
      const guest = await followLink(computer, link.href, { broker: `${server.url}signalling/`, ice: "none" });
      await guest.ready();
      expect(await guest.run("*I AM GUEST")).toBe("");
      await host.page.getByRole("navigation").getByRole("button", { name: "Class" }).click();
      const panel = host.page.locator("econet-class");
      await panel.getByLabel("Message to all").fill("Hello");
      await panel.getByRole("button", { name: "Send" }).click();
      if (release.version === "0.1.0") {
        await expect(panel.getByRole("listitem").filter({ hasText: "GUEST" })).toContainText("need reloading");
        await expect(panel).toContainText("The message is on 1 of 2 stations. It has not reached 102.");
      } else await expect(guest.element).toContainText("Hello");
      expect(await guest.run("*SAVE STILL 3000+10")).toBe("");
    });

    test("a new guest joins a released host", async ({ computers, server }) => {
      const route = { broker: `${server.url}signalling/`, ice: "none" };
      const computer = await computers.add();
      await offerRelease(computer, site);
      const host = await openStation(computer, route, `${server.url}released/`);
      const link = new URL(await host.element.evaluate((station) => station.invite()));
      const guest = await followLink(await computers.add(), Object.assign(link, { pathname: "/" }).href, route);
      await guest.ready();
      await run(guest, "*I AM GUEST", "*SAVE NEW 3000+10");
      await expectNotifies(host, guest);
    });

    test("a released tab and a new one share the wire and the disc, whichever serves", async ({ context }) => {
      await offerRelease(context, site);
      const openOld = () => openStation(context, {}, "/released/");

      const old = await openOld();
      await run(old, "*I AM GUEST", "10 PRINT 6*7", 'SAVE "Old"');
      const upgraded = await openStation(context);
      await run(upgraded, "*I AM GUEST");
      expect(await upgraded.run('CHAIN "Old"')).toBe("42");
      await run(upgraded, 'F=OPENOUT "Across":BPUT#F,1');

      // The new tab takes the disc over, and a released one is its client.
      await old.page.close();
      await run(upgraded, "BPUT#F,2");
      const oldAgain = await openOld();
      await run(oldAgain, "*I AM GUEST", 'G=OPENOUT "Back":BPUT#G,3');
      await run(upgraded, "CLOSE#F", "10 PRINT 7*8", 'SAVE "New"');
      await run(oldAgain, 'H=OPENIN "Across"');
      expect(await oldAgain.run("PRINT BGET#H")).toBe("1");

      // The released tab takes it back.
      await upgraded.page.close();
      await run(oldAgain, "BPUT#G,4:CLOSE#G");
      // An open file gives the right next byte or an error.
      expect(await oldAgain.run("PRINT BGET#H")).toMatch(/^(2|Channel.*)$/);
      expect(await oldAgain.run('G=OPENIN "Back":P.;BGET#G;BGET#G')).toBe("34");
      expect(await oldAgain.run('CHAIN "New"')).toBe("56");
    });

    if (!releasesWith("data-folder.zip").includes(release)) return;

    test("a released owner's page and a new guest's share the new command's network", async ({ computers }) => {
      await HostedSite.during(async (command) => {
        await command.start();
        const computer = await computers.add();
        await offerRelease(computer, site, "/");
        const owner = await followLink(computer, `${command.url}#owner=${command.secret}`, { view: "full" });
        const guest = await openStation(await computers.add(), {}, command.url);
        await owner.ready();
        await run(guest, "*I AM GUEST", "10 PRINT 7*8", 'SAVE "New"');
        await run(owner, "*I AM GUEST");
        expect(await owner.run('CHAIN "New"')).toBe("56");
        await expectNotifies(owner, guest);
        await owner.page.getByRole("navigation").getByRole("button", { name: "Files", exact: true }).click();
        await expect(owner.page.locator("econet-files")).toContainText("Library1");
      });
    });
  });
}
