import type { Page } from "@playwright/test";
import { expect, test as base } from "./fixtures.ts";
import { Computers, peerLaunchOptions } from "./peers.ts";

/** `test` with `computers`. It fails if a page throws, or tries to reach past 127.0.0.1. */
export const test = base.extend<{ computers: Computers }>({
  launchOptions: [peerLaunchOptions, { scope: "worker" }],
  async computers({ browser }, use) {
    const computers = new Computers(browser);
    await use(computers);
    await computers.close();
    expect(computers.faults).toEqual([]);
  },
});

export const panelOf = (page: Page) => page.locator("econet-invite");
export const rowOf = (page: Page, label: string) => panelOf(page).getByRole("listitem").filter({ hasText: label });

/** Presses Invite, and gives the link. */
export async function pressInvite(page: Page): Promise<string> {
  await panelOf(page).getByRole("button", { name: "Invite" }).click();
  await expect(panelOf(page)).toContainText("Nobody has joined yet");
  return panelOf(page).getByLabel("Invitation link").inputValue();
}
