import { readFile } from "node:fs/promises";
import type { Locator, Page } from "@playwright/test";
import AxeBuilder from "@axe-core/playwright";
import { expect } from "./fixtures.ts";
import { type HostSite, statedPolicy } from "./host-site.ts";
import { Tab } from "./stations.ts";
import type { Files } from "../src/fileserver/import/testing/importing.ts";

/** Drives an <econet-files> or an <econet-users> as a user does. */
export class Panel {
  readonly element: Locator;

  constructor(
    readonly page: Page,
    tag: string,
  ) {
    this.element = page.locator(tag);
  }

  get dialog() {
    return this.element.getByRole("dialog");
  }

  get names() {
    return this.element.getByRole("rowheader");
  }

  get outcome() {
    return this.element.locator(".outcome");
  }

  button(name: string) {
    return this.element.getByRole("button", { name, exact: true });
  }

  /** Clicks a button of the open dialog, and waits for that to close. */
  async answer(name: string) {
    const dialog = await this.dialog.elementHandle();
    await this.dialog.getByRole("button", { name, exact: true }).click();
    await dialog.waitForElementState("hidden");
  }

  async select(...names: string[]) {
    for (const name of names) await this.element.getByRole("checkbox", { name: `Select ${name}`, exact: true }).check();
  }

  async pick(files: Files, button = "Upload files") {
    const chooser = this.page.waitForEvent("filechooser");
    await this.button(button).click();
    const payloads = Object.entries(files).map(([name, data]) => ({ name, mimeType: "", buffer: Buffer.from(data) }));
    await (await chooser).setFiles(payloads);
  }
}

export class FilesPanel extends Panel {
  constructor(page: Page) {
    super(page, "econet-files");
  }

  /** Drags real files and folders in from outside the browser. */
  async drop(files: string[], target = this.button("Upload files")) {
    await target.scrollIntoViewIfNeeded();
    const { x, y } = (await target.boundingBox())!;
    const session = await this.page.context().newCDPSession(this.page);
    const data = { items: [], files, dragOperationsMask: 1 };
    for (const type of ["dragEnter", "dragOver", "drop"] as const) {
      await session.send("Input.dispatchDragEvent", { type, x: x + 5, y: y + 5, data });
    }
  }
}

/** Clicks, and gives the file that the browser saves. */
export async function downloaded(button: Locator) {
  const [download] = await Promise.all([button.page().waitForEvent("download"), button.click()]);
  return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
}

/** A page on another site, far from the script, under the strictest policy that the manual allows. */
export async function openMuseum(page: Page, site: HostSite, attributes = "") {
  const copy = site.copyAt("cdn.test");
  const html = `<!doctype html><html lang="en"><title>Museum</title><meta name="viewport" content="width=device-width">
    <meta name="color-scheme" content="light dark"><script type="module" src="${copy}embed.js"></script>
    <main><h1>Museum</h1><econet-files></econet-files><econet-users></econet-users><econet-printer></econet-printer>
    <econet-station ${attributes}></econet-station></main>`;
  const policy = (await statedPolicy(copy)).replace("connect-src", "connect-src 'self'");
  await page.goto(
    site.publish("museum.test", `room/9/${attributes.replace(/\W/g, "")}page.html`, html, {
      "Content-Security-Policy": policy,
    }),
  );
  const tab = new Tab(page);
  await tab.ready();
  await tab.run("*I AM GUEST");
  return { tab, panel: new FilesPanel(page) };
}

export async function expectAccessible(page: Page) {
  for (const [colorScheme, width] of [
    ["light", 900],
    ["dark", 320],
  ] as const) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 900 });
    const { violations } = await new AxeBuilder({ page })
      .setLegacyMode()
      .include("econet-files")
      .include("econet-users")
      .include("econet-printer")
      .analyze();
    expect(violations).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
  }
}
