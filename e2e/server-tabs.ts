// Finding the tab that hosts the file server, and doing to tabs what happens to them in life. Playwright's tabs cannot
// be frozen, and its contexts keep IndexedDB in memory, so these are Puppeteer's.

import type { Page } from "puppeteer-core";
import { launchWithHiddenTabs } from "./hidden-tabs.ts";
import { Tab } from "./stations.ts";

/** Runs in the page before anything else. */
function addProbes() {
  // A page tells its servers' Worker what to call itself, and this overhears that.
  const { postMessage } = Worker.prototype;
  const started = new WeakSet<Worker>();
  globalThis.toldWorkers = "";
  Worker.prototype.postMessage = function (message, ...rest) {
    if (!started.has(this)) globalThis.toldWorkers += JSON.stringify(message);
    started.add(this);
    postMessage.call(this, message, ...rest);
  };
  // A comlink call to the Worker that hosts the disc, as a panel would make.
  globalThis.callHost = (node, method, ...values) =>
    new Promise((resolve, reject) => {
      const channel = new BroadcastChannel(`jsbeeb-econet-servers/1/${node}`);
      const id = crypto.randomUUID();
      channel.onmessage = ({ data }) => {
        if (data.id !== id) return;
        channel.close();
        if (data.type === "RAW") resolve(data.value);
        else reject(new Error(data.value.value.message));
      };
      const argumentList = values.map((value) => ({ type: "RAW", value }));
      channel.postMessage({ id, type: "APPLY", path: [method], argumentList });
    });
}

export class ServerTab {
  readonly station: Tab;

  constructor(readonly page: Page) {
    const element = { evaluate: (action, argument) => page.$eval("econet-station", action, argument) };
    this.station = new Tab({ locator: () => ({ nth: () => element }) });
  }

  /** Gives the node that holds station 254, once that is another than `except`. */
  nextHost(except = "") {
    return this.page.evaluate(
      (except) =>
        new Promise<string>((resolve) => {
          const channel = new BroadcastChannel(`jsbeeb-econet/${document.querySelector("econet-station").roomName}`);
          channel.onmessage = ({ data: [, { node, claims = [] }] }) => {
            if (node === except || !claims.some(({ seat, settled }) => seat === "254" && settled)) return;
            channel.close();
            resolve(node);
          };
        }),
      except,
    );
  }

  runs(node: string) {
    return this.page.evaluate((node) => globalThis.toldWorkers.includes(node), node);
  }

  /** Kills the tab's process, so that it says no goodbye. */
  async crash() {
    const crashed = new Promise((resolve) => this.page.once("error", resolve));
    (await this.page.createCDPSession()).send("Page.crash").catch(() => {});
    await crashed;
  }

  /** Stops the tab and its Workers, as a browser does to save power. Gives the way to wake it. */
  async freeze() {
    const session = await this.page.createCDPSession();
    await session.send("Page.setWebLifecycleState", { state: "frozen" });
    return () => session.send("Page.setWebLifecycleState", { state: "active" });
  }
}

export type OpenTab = (settings?: Record<string, string>) => Promise<ServerTab>;

/** `open` gives a new tab, in front of the others, with its station at the prompt. */
export async function withServerTabs<T>(site: string, use: (open: OpenTab) => Promise<T>) {
  const browser = await launchWithHiddenTabs();
  try {
    return await use(async (settings = {}) => {
      const tab = new ServerTab(await browser.newPage());
      await tab.page.evaluateOnNewDocument(addProbes);
      await tab.page.goto(`${site}?${new URLSearchParams({ view: "bare", ...settings })}`);
      await tab.station.ready();
      return tab;
    });
  } finally {
    await browser.close();
  }
}
