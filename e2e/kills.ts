// Kills the command while stations save, and checks their files after each restart. KILL_SEED varies it.

import { setTimeout } from "node:timers/promises";
import { expect } from "@playwright/test";
import { Lifetime } from "../src/base/lifetime.ts";
import { seededRandom } from "../src/base/seeded-random.ts";
import { Station } from "../src/econet/station.ts";
import { Client, pattern } from "../src/fileserver/testing/client.ts";
import { SocketBrowser } from "../src/hosted/testing/socket-browser.ts";
import { HostedSite, runCommand } from "./hosted-site.ts";

const SEED = Number(process.env.KILL_SEED ?? 1);
const FILES_EACH = 3;
const LONGEST_FILE = 120_000;
const LATEST_KILL_MS = 150;

/** A station that saves without a pause, and knows what each of its files must hold. */
class Saver {
  acknowledged = 0;
  /** The version that was last acknowledged, and any that has been on its way since. */
  private readonly versions = new Map<string, (Uint8Array | null)[]>();
  private readonly random;
  private silence = () => {};

  constructor(private client: Client) {
    this.random = seededRandom(SEED * 1000 + client.station.address);
  }

  /** Calls `saved` after each save, until `giveUp`. Rejects if the server refuses one. */
  async saveOnAndOn(saved: () => void) {
    const { client, random } = this;
    let stopped = false;
    const givenUp = new Promise<void>((resolve) => (this.silence = () => resolve(void (stopped = true))));
    while (!stopped) {
      const name = `S${client.station.address}F${Math.floor(random() * FILES_EACH)}`;
      const bytes = pattern(Math.floor(random() ** 2 * LONGEST_FILE), Math.floor(random() * 256));
      this.versions.set(name, [...(this.versions.get(name) ?? [null]), bytes]);
      const done = await Promise.race([client.save(name, bytes).then(() => true), givenUp]);
      if (!done) return;
      this.versions.set(name, [bytes]);
      this.acknowledged++;
      saved();
    }
  }

  /** As ESCAPE does: the save is dropped, and the logon kept. */
  giveUp() {
    const { station, handles } = this.client;
    this.silence();
    // It stops trying, as if it had been closed, but its number is not freed.
    const lifetime = new Lifetime();
    lifetime.end();
    Object.assign(station, { lifetime });
    this.client = Object.assign(new Client(new Station(station.socket)), { handles });
  }

  /** Gives how many of the saves that were cut short had been made. */
  async check() {
    let made = 0;
    for (const [name, versions] of this.versions) {
      const found = await this.client
        .load(name)
        .catch((error) => (error.message === "Not found" ? null : Promise.reject(error)));
      const which = versions.findIndex((bytes) =>
        bytes && found ? Buffer.compare(bytes, found) === 0 : bytes === found,
      );
      expect(which, `${name} is neither what was acknowledged nor what was being saved`).not.toBe(-1);
      made += which;
      this.versions.set(name, [found]);
    }
    return made;
  }
}

export async function killDuringSaves(kills: number) {
  await HostedSite.during(async (site) => {
    await site.start();
    const random = seededRandom(SEED);
    const browsers = [1, 2, 3].map(() => new SocketBrowser(site.url));
    const clients = await Promise.all(browsers.map((browser, index) => browser.addClient(index + 1)));
    for (const client of clients) await client.command("I AM GUEST");
    const savers = clients.map((client) => new Saver(client));
    let madeUnacknowledged = 0;
    try {
      for (let kill = 0; kill < kills; kill++) {
        let saving;
        await new Promise<void>((saved, refused) => {
          saving = Promise.all(savers.map((saver) => saver.saveOnAndOn(saved))).catch(refused);
        });
        await setTimeout(random() * LATEST_KILL_MS);
        await site.kill();
        await Promise.all(browsers.map((browser) => browser.linked(false)));
        for (const saver of savers) saver.giveUp();
        await saving;
        await site.start();
        await Promise.all(browsers.map((browser) => browser.linked()));
        for (const saver of savers) madeUnacknowledged += await saver.check();
      }
    } finally {
      for (const browser of browsers) browser.close();
    }
    const acknowledged = savers.reduce((sum, saver) => sum + saver.acknowledged, 0);
    console.log(
      `${kills} kills, ${acknowledged} saves acknowledged, ${madeUnacknowledged} made but not yet acknowledged`,
    );

    const second = await runCommand("serve", "--port", "0", "--data", site.path("data"));
    expect(second).toEqual({ code: 1, output: expect.stringContaining("Another jsbeeb-econet is using") });
  });
}
