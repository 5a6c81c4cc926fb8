import { GATEWAY_END } from "../aun/page-link.ts";
import type { Visitor } from "../base/fair-shares.ts";
import type { Address } from "../econet/address.ts";
import type { Holder } from "../econet/socket.ts";

/** Where the browser with that name is calling from, if that is known. */
export type CallerAddresses = (browser: string) => string | undefined;

/**
 * Whose share a station uses. A link puts its browser's name in front of each tenancy. A station that did not come by a
 * browser's link, such as a real machine on AUN, is a visitor by itself.
 */
export function visitorFor(station: Address, { tenancy }: Holder, addressOf?: CallerAddresses): Visitor {
  const link = /^(.*?):/.exec(tenancy)?.[1];
  if (!link || link === GATEWAY_END.name) return { browser: `station ${station}`, address: "local" };
  return { browser: link, address: addressOf?.(link) ?? link };
}
