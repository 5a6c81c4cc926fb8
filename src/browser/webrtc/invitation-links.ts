// The link that a host sends.

import { isLoopback } from "../local-network.ts";
import { bundled, serverUrl, siteInfo } from "../site.ts";
import type { RouteSettings } from "./route.ts";
import { formatTicket, type Ticket } from "./ticket.ts";

/** One for each address at which other computers can reach the site, or else one for this computer alone. */
export async function invitationLinks({ broker, ice, ...ticket }: Ticket & RouteSettings): Promise<string[]> {
  return (await pageAddresses()).map((page) => {
    // A page whose guests are not BBC Micros names another for them.
    const link = new URL(document.documentElement.dataset.econetGuestPage ?? "", page);
    if (broker) link.searchParams.set("broker", broker);
    if (ice) link.searchParams.set("ice", ice);
    link.hash = `join=${formatTicket(ticket)}`;
    return link.href;
  });
}

/** The addresses at which other computers can open the site. */
export async function pageAddresses(): Promise<string[]> {
  if (bundled.size > 0) throw new Error("A link needs Econet's own page, so load embed.js from an exported folder.");
  const folder = serverUrl("").href;
  // Not every static host serves a folder's index.html unasked.
  const page = location.origin + location.pathname === folder ? folder : serverUrl("index.html").href;
  const outward = isLoopback(page) ? await outwardAddresses().catch(() => []) : [];
  return outward.length > 0 ? outward : [page];
}

async function outwardAddresses(): Promise<string[]> {
  const { signalling } = await siteInfo();
  if (!signalling || new URL(signalling).origin !== location.origin) return [];
  const addresses = (await (await fetch(new URL("addresses", signalling))).json()) as string[];
  return addresses.filter((address) => !isLoopback(address));
}
