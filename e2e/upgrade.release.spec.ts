// A site is upgraded while a tab stays open. The old tab runs the released commit itself, built from this clone's history.

import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import type { BrowserContext } from "@playwright/test";
import { RELEASES } from "../release/fixtures.ts";
import { expect } from "./fixtures.ts";
import { pressInvite, test } from "./invite-fixtures.ts";
import { followLink } from "./peers.ts";
import { CHECKOUT } from "./setup/server.ts";
import { openStation, type Tab } from "./stations.ts";

const hasHistory = spawnSync("git", ["cat-file", "-e", RELEASES[0].commit], { cwd: CHECKOUT }).status === 0;

/** Gives the folder of its site. */
function buildRelease(folder: string) {
  mkdirSync(folder, { recursive: true });
  const source = execFileSync("git", ["archive", RELEASES[0].commit], { cwd: CHECKOUT, maxBuffer: Infinity });
  execFileSync("tar", ["-x"], { cwd: folder, input: source });
  symlinkSync(join(CHECKOUT, "node_modules"), join(folder, "node_modules"));
  execFileSync(process.execPath, ["node_modules/vite/bin/vite.js", "build", "--logLevel", "error"], { cwd: folder });
  return join(folder, "dist/site");
}

let site: string;

test.skip(!hasHistory, `This copy's history lacks commit ${RELEASES[0].commit}`);
test.beforeAll(() => void (site = buildRelease(test.info().outputPath("release"))));

function offerRelease(context: BrowserContext) {
  return context.route("**/released/**", (route) => {
    const path = new URL(route.request().url()).pathname.replace("/released/", "") || "index.html";
    return route.fulfill({ path: join(site, path) });
  });
}

test("a released guest keeps its link while the host's class view calls on it", async ({ computers, server }) => {
  const host = await openStation(await computers.add(), { view: "full" }, server.url);
  const link = Object.assign(new URL(await pressInvite(host.page)), { pathname: "/released/" });
  const computer = await computers.add();
  await offerRelease(computer);
  await computer.grantPermissions(["local-network-access"]);
  const guest = await followLink(computer, link.href, { broker: `${server.url}signalling/`, ice: "none" });
  await guest.ready();
  expect(await guest.run("*I AM GUEST")).toBe("");
  await host.page.getByRole("navigation").getByRole("button", { name: "Class" }).click();
  const panel = host.page.locator("econet-class");
  await panel.getByLabel("Message to all").fill("Hello");
  await panel.getByRole("button", { name: "Send" }).click();
  await expect(panel.getByRole("listitem").filter({ hasText: "GUEST" })).toContainText("need reloading");
  await expect(panel).toContainText("The message is on 1 of 2 stations. It has not reached 102.");
  expect(await guest.run("*SAVE STILL 3000+10")).toBe("");
});

test("a released tab and a new one share the wire and the disc, whichever serves", async ({ context }) => {
  await offerRelease(context);
  const openOld = () => openStation(context, {}, "/released/");
  const run = async (tab: Tab, ...lines: string[]) => {
    for (const line of lines) expect(await tab.run(line), line).toBe("");
  };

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
