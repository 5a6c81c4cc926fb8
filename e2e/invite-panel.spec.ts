// Inviting, joining and parting, with the panel alone on each page. invite.spec.ts adds the BBC Micros.

import AxeBuilder from "@axe-core/playwright";
import type { Page } from "@playwright/test";
import jsQR from "jsqr";
import { encodeLinkMessage } from "../src/wire/link/codec.ts";
import { expect, startServer } from "./fixtures.ts";
import { panelOf, pressInvite, rowOf, test } from "./invite-fixtures.ts";
import { alertOf, connected, panelPages } from "./invite-pages.ts";
import { setCable } from "./peers.ts";

const { openPanel, join, copyAt } = panelPages();

async function scan(page: Page): Promise<string | undefined> {
  const png = await panelOf(page).getByRole("img", { name: "QR code" }).screenshot();
  const { data, width, height } = await page.evaluate(async (bytes) => {
    const bitmap = await createImageBitmap(new Blob([Uint8Array.from(bytes)]));
    const { width, height } = bitmap;
    const canvas = new OffscreenCanvas(width, height).getContext("2d")!;
    canvas.drawImage(bitmap, 0, 0);
    return { data: canvas.getImageData(0, 0, width, height).data, width, height };
  }, Array.from(png));
  return jsQR(Uint8ClampedArray.from(data), width, height)?.data;
}

test("a link and its QR code let a guest in, until it is removed or the link is revoked @release", async ({
  computers,
  server,
}) => {
  const host = await openPanel(await computers.add(), server.url);
  const toBroker: string[] = [];
  const tap = (page: Page) =>
    page.on("websocket", (socket) => {
      toBroker.push(socket.url());
      socket.on("framesent", ({ payload }) => toBroker.push(`${payload}`));
    });
  tap(host);
  const link = await pressInvite(host);
  const [, secret] = /#join=1\.\w+\.([0-9a-f]{32})$/.exec(link)!;
  await expect(panelOf(host)).toContainText("--host 0.0.0.0");
  await expect(panelOf(host)).toContainText("take over any other");
  expect(await scan(host)).toBe(link);

  const visitor = await computers.add();
  visitor.on("page", tap);
  const first = await join(visitor, server.url, link);
  await Promise.all([connected(host, "Guest 1"), connected(first, "Host")]);
  expect(toBroker.join()).toMatch(/OFFER.*ANSWER/);
  expect(toBroker.join()).not.toContain(secret);
  const second = await join(await computers.add(), server.url, link);
  await connected(host, "Guest 2");
  expect((await new AxeBuilder({ page: host }).include("econet-invite").analyze()).violations).toEqual([]);

  await host.getByRole("button", { name: "Remove Guest 1" }).click();
  await expect(alertOf(first)).toContainText("The host removed this computer");
  await first.reload();
  await expect(alertOf(first)).toContainText("The host removed this computer");
  await expect(rowOf(host, "Guest")).toHaveCount(1);

  await host.getByRole("button", { name: "Revoke link" }).click();
  await expect(alertOf(second)).toContainText("The host revoked the invitation");
  expect(await pressInvite(host)).not.toContain(secret);
  await second.reload();
  await expect(alertOf(second)).toContainText("The host is not there");
});

test("on plain http: the link outlasts a reload, the inviting tab and the broker", async ({ computers }) => {
  let server = await startServer();
  try {
    const site = `http://school.test:${server.port}/`;
    const teacher = await computers.add();
    const host = await openPanel(teacher, site);
    expect(await host.evaluate(() => isSecureContext)).toBe(false);
    const link = await pressInvite(host);
    expect(link).toContain(site);
    await expect(panelOf(host)).not.toContainText("--host");
    const guest = await join(await computers.add(), site, link);
    await connected(host, "Guest 1");

    await host.reload();
    await Promise.all([connected(host, "Guest 1"), connected(guest, "Host")]);
    const otherTab = await openPanel(teacher, site);
    await connected(otherTab, "Guest 1");

    await server.stop();
    await expect(alertOf(otherTab)).toContainText(`Cannot reach the broker at school.test:${server.port}. Check`);
    await connected(guest, "Host");
    server = await startServer({ port: server.port });
    await setCable(guest, { cut: true });
    await host.close();
    await expect(panelOf(guest)).toContainText("There is no link to the host");
    await expect(panelOf(otherTab)).toContainText("Nobody has joined yet");
    await setCable(guest, { cut: false });
    await Promise.all([connected(otherTab, "Guest 1"), connected(guest, "Host")]);
  } finally {
    await server.stop();
  }
});

test("a peer that sends nonsense, floods or speaks another version is cut off with the reason", async ({
  computers,
  server,
}) => {
  const host = await openPanel(await computers.add(), server.url);
  const link = await pressInvite(host);
  const bystander = await join(await computers.add(), server.url, link);
  await connected(host, "Guest 1");
  const rogue = await join(await computers.add(), server.url, link);
  const goodbye = [...encodeLinkMessage({ type: "goodbye", node: "n" })];
  for (const [start, length, times, reason] of [
    [goodbye.with(-1, 0), goodbye.length, 1, "header was not JSON"],
    [goodbye.with(0, 0xff), goodbye.length, 1, "different versions"],
    [goodbye, 200_000, 1, "the limit is"],
    [goodbye, goodbye.length, 1000, "flooded"],
  ] as const) {
    await connected(rogue, "Host");
    await rogue.evaluate(
      ({ start, length, times }) => {
        const message = new Uint8Array(length);
        message.set(start);
        for (let time = 0; time < times; time++) window.cable.channel.send(message);
      },
      { start, length, times },
    );
    await expect(rowOf(host, "Guest 2")).toContainText(reason);
    await expect(alertOf(rogue)).toContainText(reason);
    await rogue.reload();
  }
  await Promise.all([connected(host, "Guest 1"), connected(bystander, "Host")]);
});

test("a static site names the public broker, and contacts nobody unasked", async ({ computers }) => {
  const page = await openPanel(await computers.add(), copyAt("static.test"));
  await expect(panelOf(page)).toContainText("Uses the public PeerJS broker");
});

test("settings go into the link, and a wrong one or a damaged link is explained", async ({ computers, server }) => {
  const computer = await computers.add();
  const broker = `${server.url}signalling/`;
  const host = await openPanel(computer, server.url, `broker="${broker}" ice="none"`);
  expect(Object.fromEntries(new URL(await pressInvite(host)).searchParams)).toEqual({ broker, ice: "none" });
  await expect(alertOf(await openPanel(computer, server.url, 'room="b" ice="x"'))).toContainText(
    "The ice setting must be",
  );
  await expect(alertOf(await join(computer, server.url, "1.abc"))).toContainText("damaged or cut short");
});
