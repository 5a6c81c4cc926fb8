// A page with a monitor alone on it, and scripted traffic for it to hear.

import { expect, type Page } from "@playwright/test";
import { handshake, reply, request, type Said } from "../src/monitor/testing/traffic.ts";
import type { LineEvent } from "../src/monitor/transaction.ts";
import { WIRE_VERSION } from "../src/wire/message.ts";

export const ROOM = "watched";
export const MONITOR = `<econet-monitor room="${ROOM}"></econet-monitor>`;

/** A logon and a load: 25 frames. */
export const SESSION: Said[] = [
  request("90 00 00 00 00 'I AM SYST SECRET⏎'"),
  reply("05 00 01 02 04 00"),
  request("90 02 92 02 04 'GAME⏎'"),
  reply("00 00 00 19 FF FF 23 80 FF FF 40 00 00 0C 55 DC"),
  reply(
    Uint8Array.from({ length: 64 }, (_, at) => 0xff - at),
    0x92,
  ),
  reply("00 00"),
  { from: 102, to: 0xffff, port: 0x9c, control: 0x82, data: "'BRIDGE' 9C 00" },
];
export const SESSION_FRAMES = SESSION.flatMap((said) => handshake(said)).length;

/** `site` ends in a slash. */
export async function openHostPage(page: Page, site: string, body: string) {
  const head = `<meta charset="utf-8"><meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark"><title>Monitor</title>`;
  const html = `<!doctype html><html lang="en">${head}<script type="module" src="embed.js"></script><main><h1>Monitor</h1>${body}</main>`;
  await page.route(`${site}host.html`, (route) => route.fulfill({ contentType: "text/html", body: html }));
  await page.goto(`${site}host.html`);
}

export async function openMonitor(page: Page, site: string) {
  await openHostPage(page, site, MONITOR);
  await expect(page.locator(".tally")).toContainText("0 frames");
}

export interface Pace {
  /** How many times to play the whole list. */
  times?: number;
  /** From the start of one to the start of the next. Without it, as fast as they are taken. */
  everyMs?: number;
}

/** Puts handshakes on the room's channel, as stations in another tab would. */
export function play(page: Page, handshakes: (Said | LineEvent[])[], { times = 1, everyMs = 0 }: Pace = {}) {
  const script = handshakes.map((each) =>
    (Array.isArray(each) ? each : handshake(each)).map((event) => ({ ...event, bytes: [...event.bytes] })),
  );
  return page.evaluate(
    async ({ script, times, everyMs, name, version }) => {
      const channel = new BroadcastChannel(name);
      const node = Math.random().toString(36);
      const startMs = performance.now();
      for (let time = 0; time < times; time++) {
        for (const [index, events] of script.entries()) {
          for (const { step, from, to, idle, bytes } of events) {
            const kind = idle ? { type: "idle", reason: idle } : { type: "frame" };
            const exchange = `${node}/${time}/${index}`;
            channel.postMessage([version, { ...kind, node, exchange, step, from, to, bytes: Uint8Array.from(bytes) }]);
          }
        }
        const waitMs = startMs + (time + 1) * everyMs - performance.now();
        if (waitMs > 0 || time % 20 === 19) await new Promise((resolve) => setTimeout(resolve, waitMs));
      }
      channel.close();
    },
    { script, times, everyMs, name: `jsbeeb-econet/${ROOM}`, version: WIRE_VERSION },
  );
}

/** Frames held and frames let go, as the monitor reports them. */
async function framesHeard(page: Page) {
  const counts = (await page.locator(".tally").innerText())
    .replace(/(?<=\d),(?=\d)/g, "")
    .matchAll(/(\d+) (?:older )?frames/g);
  return [...counts].reduce((sum, [, count]) => sum + Number(count), 0);
}

/** Plays sessions of at least `frames` in all, and waits until the monitor has shown them. */
export async function playFrames(page: Page, frames: number, everyMs = 0, sender = page) {
  const times = Math.ceil(frames / SESSION_FRAMES);
  const total = (await framesHeard(page)) + times * SESSION_FRAMES;
  await play(sender, SESSION, { times, everyMs });
  await expect.poll(() => framesHeard(page), { timeout: 120_000 }).toBe(total);
}
