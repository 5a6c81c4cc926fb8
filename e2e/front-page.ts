import { expect, type Page } from "@playwright/test";
import { Tab } from "./stations.ts";

/** The full page, as a visitor sees it. */
export class FrontPage {
  constructor(readonly page: Page) {}

  static async open(page: Page, query = "") {
    await page.goto(`./${query}`);
    const front = new FrontPage(page);
    await expect(front.network).toBeVisible();
    return front;
  }

  get guide() {
    return this.page.getByRole("region", { name: "Start here" });
  }

  get outcome() {
    return this.guide.getByRole("status");
  }

  get network() {
    return this.page.getByRole("region", { name: "The network" });
  }

  get wire() {
    return this.network.getByRole("listitem");
  }

  get troubles() {
    return this.page.locator(".troubles");
  }

  get query() {
    return Object.fromEntries(new URL(this.page.url()).searchParams);
  }

  button(name: string) {
    return this.page.getByRole("button", { name, exact: true });
  }

  /** The case round one screen, with its switches. It has this name once the station is running. */
  bay(station: number) {
    return this.page.getByRole("region", { name: `Station ${station}`, exact: true });
  }

  tab(index = 0) {
    return new Tab(this.page, index);
  }

  /** Waits for text on a screen, as a screen reader is given it. */
  shows(station: number, text: string | RegExp) {
    return expect(this.bay(station).locator("econet-station pre")).toContainText(text);
  }

  /** Clicks one of the guide's keys, and checks what the guide says when it has finished. */
  async step(name: string, outcome: string | RegExp) {
    const key = this.guide.getByRole("button", { name });
    await key.click();
    await expect(key).not.toHaveAttribute("data-state", "busy");
    await expect(this.outcome).toContainText(outcome, { timeout: 1000 });
  }
}
