// What each release stored, in a real browser and under the built command. See release/.

import { createHmac } from "node:crypto";
import { on, once } from "node:events";
import type { BrowserContext } from "@playwright/test";
import { decode, encode } from "cbor-x";
import { WebSocket } from "ws";
import { RELEASES, releasesWith } from "../release/fixtures.ts";
import { expect, test } from "./fixtures.ts";
import { HostedSite } from "./hosted-site.ts";
import { expectOnScreen, roomOf } from "./links.ts";
import { expectNotifies, pageWithDisc, storeItems } from "./released-pages.ts";
import { openStation, Tab } from "./stations.ts";

for (const release of RELEASES) {
  test(`a disc that ${release.version} stored serves its users and their files`, async ({ context }) => {
    await pageWithDisc(context, release);
    const tab = await openStation(context);
    expect(await tab.run("*I AM PUPIL WRONG")).toBe("Wrong password");
    expect(await tab.run("*I AM TEACHER CHALK")).toBe("");
    expect(await tab.run('CHAIN "$.PUPIL.Answer"')).toBe("42");
    expect(await tab.run("*NEWUSER ANOTHER")).toBe("");
    expect(await tab.run("*FSLIST")).toBe("Net.Stn Discs\n  0.254 Econet");
  });
}

for (const release of releasesWith("session-storage.json")) {
  test(`a tab of ${release.version} reloads with its floppy, and keeps the link that it allowed`, async ({
    context,
  }) => {
    const page = await pageWithDisc(context, release);
    await storeItems(page, "localStorage", release.json("local-storage.json"));
    await storeItems(page, "sessionStorage", release.json("session-storage.json"));
    await page.goto(`/?${new URLSearchParams({ autotype: "*I AM GUEST\\n" })}`);
    const tab = new Tab(page);
    await expectOnScreen(tab, "*I AM GUEST\n>");
    expect(await roomOf(tab)).toBe("default");
    await tab.type("*DISC\n*EXEC NOTE\n");
    await expectOnScreen(tab, "54");
  });
}

for (const release of releasesWith("hosted-keys.json")) {
  const keys = release.json("hosted-keys.json");
  const serve = async (site: HostedSite) => {
    release.unzip("data-folder.zip", site.path("data"));
    await site.start("--password", keys.password);
  };

  test(`browsers that ${release.version} let in to a hosted network are let in again, and notify`, async ({
    browser,
  }) => {
    await HostedSite.during(async (site) => {
      await serve(site);
      const arrive = async (context: BrowserContext, items: object) => {
        const page = await context.newPage();
        await page.goto(`${site.url}NOTICE.txt`);
        await storeItems(page, "localStorage", JSON.parse(JSON.stringify(items).replaceAll(keys.site, site.url)));
        return openStation(context, {}, site.url);
      };
      const [owners, guests] = [await browser.newContext(), await browser.newContext()];
      const [owner, guest] = await Promise.all([arrive(owners, keys.owner), arrive(guests, keys.guest)]);
      expect(await owner.run("*I AM HEAD OFFICE")).toBe("");
      expect(await owner.run('CHAIN "$.PUPIL.Answer"')).toBe("42");
      await expectNotifies(owner, guest);
      await Promise.all([owners.close(), guests.close()]);
    });
  });

  // This plays the released page's part with none of today's code.
  test(`the command answers the owner's calls of ${release.version}`, async () => {
    await HostedSite.during(async (site) => {
      await serve(site);
      const socket = new WebSocket(`ws://127.0.0.1:${site.server.port}/network/calls`);
      const messages = on(socket, "message", { close: ["close"] });
      const [version, more] = [1, 0];
      const announced = [];
      const next = async () => {
        for (;;) {
          const [bytes] = (await messages.next()).value;
          expect(bytes[0]).toBe(version);
          const isBeat = bytes.length === 2;
          if (!isBeat) return decode(new Uint8Array(bytes.subarray(2)));
        }
      };
      const nextAnswer = async () => {
        const value = await next();
        if (!value.changed) return value;
        announced.push(value);
        return nextAnswer();
      };
      await once(socket, "open");
      const proof = createHmac("sha256", site.secret)
        .update(JSON.stringify(["calls", await next()]))
        .digest("hex");
      socket.send(Uint8Array.of(version, more, ...encode(proof)));
      expect(await next()).toBe(true);

      const { calls, events } = release.json("owner-calls.json");
      for (const { name, sent, answer } of calls) {
        socket.send(sent);
        expect(await nextAnswer(), name).toMatchObject(answer);
      }
      for (const { changed } of events) {
        while (!announced.some((event) => event.changed === changed)) announced.push(await next());
      }
      socket.close();
    });
  });
}
