// Somebody else's static web site, with a copy of dist/site/ in a subfolder.

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { readSite, siteHandler } from "../src/cli/site-files.ts";
import type { EconetStation } from "../src/ui/station/econet-station.ts";
import { test as base } from "./fixtures.ts";
import { CHECKOUT } from "./setup/server.ts";

export const SUBFOLDER = "/retro/old%20nets/econet/";

export interface HostSite {
  port: number;
  /** Where the copy is, under a name that maps to 127.0.0.1. Ends in a slash. */
  copyAt(hostName: string): string;
  /** Puts up a page or a file, and gives its address. */
  publish(hostName: string, path: string, content: string | Uint8Array, headers?: Record<string, string>): string;
  stop(): void;
}

export async function startHostSite(): Promise<HostSite> {
  const files = await readSite(join(CHECKOUT, "dist/site"), decodeURIComponent(SUBFOLDER).slice(1));
  const headersByPath = new Map<string, Record<string, string>>();
  const serveFile = siteHandler(files);
  const server = createServer((request, response) => {
    response.setHeaders(new Headers(headersByPath.get(request.url!)));
    serveFile(request, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  return {
    port,
    copyAt: (hostName) => `http://${hostName}:${port}${SUBFOLDER}`,
    publish(hostName, path, content, headers = {}) {
      files.set(path, Buffer.from(content));
      headersByPath.set(`/${path}`, headers);
      return `http://${hostName}:${port}/${path}`;
    },
    stop: () => server.close().closeAllConnections(),
  };
}

export const test = base.extend<{ hostSite: HostSite }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  hostSite: async ({}, use) => {
    const site = await startHostSite();
    await use(site);
    site.stop();
  },
});

/** The manual's own words, so that the two cannot part. */
export async function statedPolicy(site: string) {
  const manual = await readFile(join(CHECKOUT, "docs/embedding.md"), "utf8");
  const policy = /^Content-Security-Policy: (.+)$/m.exec(manual)![1];
  return policy
    .replaceAll("https://example.org/econet/", site)
    .replace("wss://example.org/econet/", site.replace("http", "ws"));
}

/** A page that loads the embed as the manual says. */
export function article(site: string, body: string): string {
  return `<!doctype html><meta name="viewport" content="width=device-width">
<link rel="stylesheet" href="${site}embed.css"><script type="module" src="${site}embed.js"></script>${body}`;
}

/** The least that gives two machines. */
export function twoStations(site: string): string {
  return `<script type="module" src="${site}embed.js"></script>
<econet-station station="101"></econet-station>
<econet-station station="102" model="Master"></econet-station>`;
}

/** Has each of those two log on, one save a program and the other run it. Gives the second one's screen. */
export async function shareProgram() {
  await customElements.whenDefined("econet-station");
  const [b, master] = document.querySelectorAll("econet-station");
  const enter = async (station: EconetStation, lines: string) => {
    await station.type(`${lines}\nPRINT "DO";"NE"\n`);
    while (!station.screenText().includes("DONE")) await new Promise((resolve) => setTimeout(resolve, 20));
  };
  await enter(b, '*I AM GUEST\n10 PRINT "From ";100+1\nSAVE "Hello"');
  await enter(master, '*I AM GUEST\nCHAIN "Hello"');
  return master.screenText();
}
