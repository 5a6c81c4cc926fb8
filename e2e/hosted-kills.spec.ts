import { spawn } from "node:child_process";
import { readdirSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { pattern } from "../src/fileserver/testing/client.ts";
import { SocketBrowser } from "../src/hosted/testing/socket-browser.ts";
import { HostedSite } from "./hosted-site.ts";
import { killDuringSaves } from "./kills.ts";
import { CHECKOUT, whenServing } from "./setup/server.ts";

test("kills during saves lose and tear nothing, and log nobody off", () => killDuringSaves(4));

test("a store that cannot grow gives Disc full, frees what is deleted, and keeps what it had", async () => {
  test.skip(process.platform !== "linux", "It needs ulimit, counting as Linux's shells do");
  await HostedSite.during(async (site) => {
    const command = [process.execPath, "dist/cli/main.js", "serve", "--port", "0", "--data", site.path("data")];
    site.server = await whenServing(
      spawn("sh", ["-c", 'ulimit -f 2048; exec "$@"', "sh", ...command], { cwd: CHECKOUT }),
    );
    const browser = new SocketBrowser(site.url);
    try {
      const client = await browser.addClient();
      await client.command("I AM GUEST");
      let saved = 0;
      const fill = async () => {
        for (; ; saved++) await client.save(`F${saved}`, pattern(100_000, saved));
      };
      await expect(fill()).rejects.toThrow("Disc full");
      await expect.poll(() => site.server.output()).toContain("There is no room left");
      const deleted = saved - 1;
      for (let old = 0; old < deleted; old++) await client.command(`DELETE F${old}`);
      await expect(fill()).rejects.toThrow("Disc full");
      expect(saved).toBeGreaterThanOrEqual(2 * deleted);
      await site.kill();
      await browser.linked(false);
      await site.start();
      await browser.linked();
      expect(await client.names()).toHaveLength(saved - deleted);
      expect(Buffer.compare(await client.load(`F${saved - 1}`), pattern(100_000, saved - 1))).toBe(0);
      await site.server.stop("SIGHUP");
      expect(readdirSync(site.path("data")).sort()).toEqual(["disc.sqlite", "disc.sqlite-seal", "owner-secret"]);
    } finally {
      browser.close();
    }
  });
});
