// Browser contexts as separate computers, whose WebRTC stays on 127.0.0.1.

import type { Browser, BrowserContext, BrowserContextOptions, Page } from "@playwright/test";
import type { EconetStation } from "../src/ui/station/econet-station.ts";
import { chromiumOptions } from "./setup/browsers.ts";
import { Tab } from "./stations.ts";

export const peerLaunchOptions = chromiumOptions(["--allow-loopback-in-peer-connection"]);

/**
 * Runs in each page before its own scripts. It blocks and reports any socket or ICE server that is not this computer's,
 * and gives tests `window.cable` to work on.
 */
const CONFINE = `{
  const isLoopback = (candidate) => candidate.includes(" 127.0.0.1 ");
  const cable = (window.cable = { delayMs: 0, cutAfterBytes: Infinity, cut: false, blocked: false, channel: null });

  window.WebSocket = class extends WebSocket {
    constructor(url, protocols) {
      const local = /^(127\\.0\\.0\\.1|.+\\.test)$/.test(new URL(url).hostname);
      if (!local) reportStray(url);
      if (!local || cable.cut) throw new Error("The network is unreachable");
      super(url, protocols);
    }
  };

  window.RTCPeerConnection = class extends RTCPeerConnection {
    #iceServers;
    constructor(config) {
      super({ ...config, iceServers: [] });
      this.#iceServers = config?.iceServers ?? [];
    }
    // Nothing is contacted before this. PeerJS makes one connection with its defaults, only to see that it can.
    setLocalDescription(description) {
      if (this.#iceServers.length > 0) reportStray(JSON.stringify(this.#iceServers));
      return super.setLocalDescription(description);
    }
    setRemoteDescription({ type, sdp }) {
      return super.setRemoteDescription({ type, sdp: sdp.replace(/^a=candidate:.*\\r\\n/gm, "") });
    }
    async addIceCandidate(ice) {
      if (isLoopback(ice.candidate) && !cable.blocked) await super.addIceCandidate(ice);
    }
  };

  const { send } = RTCDataChannel.prototype;
  RTCDataChannel.prototype.send = function (data) {
    cable.channel = this;
    if ((cable.cutAfterBytes -= data.byteLength ?? 0) < 0) {
      Object.assign(cable, { cut: true, cutAfterBytes: Infinity });
      this.close();
    } else if (cable.delayMs === 0) send.call(this, data);
    else setTimeout(() => this.readyState === "open" && send.call(this, data), cable.delayMs);
  };
}`;

export interface Cable {
  /** Added to all that the page sends to other computers. Only ever raise it, or messages overtake one another. */
  delayMs: number;
  /** Sets `cut` and closes the data channel once the page has sent this much more. */
  cutAfterBytes: number;
  /** Keeps the page from the broker, so that it cannot connect again. */
  cut: boolean;
  /** As a firewall would: the broker works, but no path to a peer does. */
  blocked: boolean;
}

export function setCable(page: Page, changes: Partial<Cable>): Promise<void> {
  return page.evaluate((changes) => void Object.assign(window.cable, changes), changes);
}

export function invite(host: Tab): Promise<string> {
  return host.element.evaluate((station: EconetStation) => station.invite());
}

/** Opens the link in a new tab, bare unless `view` says otherwise, without waiting for its station. */
export async function followLink(
  computer: BrowserContext,
  link: string,
  settings: Record<string, string | number> = {},
) {
  const address = new URL(link);
  for (const [name, value] of Object.entries({ view: "bare", ...settings })) address.searchParams.set(name, `${value}`);
  const page = await computer.newPage();
  await page.goto(address.href);
  return new Tab(page);
}

/** Makes computers, which share no storage and no BroadcastChannel. */
export class Computers {
  /** Pages' uncaught errors, and what they tried to contact beyond this computer. */
  readonly faults: string[] = [];
  private readonly contexts: BrowserContext[] = [];

  constructor(private readonly browser: Browser) {}

  async add(options: BrowserContextOptions = {}): Promise<BrowserContext> {
    // Only to a page that may use the camera does Chromium offer loopback, and by address rather than by multicast name.
    const context = await this.browser.newContext({ permissions: ["camera", "microphone"], ...options });
    this.contexts.push(context);
    context.on("weberror", (error) => this.faults.push(error.error().stack ?? error.error().message));
    await context.exposeFunction("reportStray", (target: string) => this.faults.push(`Tried to contact ${target}`));
    await context.addInitScript(CONFINE);
    return context;
  }

  async close(): Promise<void> {
    await Promise.all(this.contexts.map((context) => context.close()));
  }
}
