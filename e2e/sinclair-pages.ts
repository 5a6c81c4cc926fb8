import type { BrowserContext, Page } from "@playwright/test";

/** Opens sinclair.html in a new tab, and waits until it has a station number. */
export async function openSinclair(context: BrowserContext, query: string, site = "/") {
  const page = await context.newPage();
  await page.goto(`${site}sinclair.html?${query}`);
  await page.getByText(/^Station \d+$/).waitFor();
  return page;
}

export async function sendMessage(page: Page, to: number | string, message: string) {
  await page.getByLabel("To station").fill(`${to}`);
  await page.getByLabel("Message", { exact: true }).fill(message);
  await page.getByRole("button", { name: "Send", exact: true }).click();
}

export function chooseFile(page: Page, name: string, bytes: Iterable<number>) {
  return page.locator("input[type=file]").setInputFiles({ name, mimeType: "", buffer: Buffer.from([...bytes]) });
}
