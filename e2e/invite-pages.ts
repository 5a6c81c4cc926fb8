// Pages that hold <econet-invite> alone.

import { randomUUID } from "node:crypto";
import type { BrowserContext, Page } from "@playwright/test";
import { expect } from "./fixtures.ts";
import { type HostSite, startHostSite } from "./host-site.ts";
import { panelOf, rowOf, test } from "./invite-fixtures.ts";

export const connected = (page: Page, label: string) => expect(rowOf(page, label)).toContainText(/Connected.*\d ms/);
export const alertOf = (page: Page) => panelOf(page).getByRole("alert").filter({ hasText: /./ });

/** Call once in a spec, whose tests then share the pages' site. */
export function panelPages() {
  let pages: HostSite;
  test.beforeAll(async () => void (pages = await startHostSite()));
  test.afterAll(() => pages.stop());

  async function openPanel(computer: BrowserContext, site: string, attributes = ""): Promise<Page> {
    const page = await computer.newPage();
    const html = `<!doctype html><script type="module" src="${site}embed.js"></script><econet-invite ${attributes}>`;
    await page.goto(pages.publish(new URL(site).hostname, `${randomUUID()}.html`, html));
    return page;
  }

  const join = (computer: BrowserContext, site: string, link: string) => openPanel(computer, site, `join="${link}"`);
  return { openPanel, join, copyAt: (host: string) => pages.copyAt(host) };
}
