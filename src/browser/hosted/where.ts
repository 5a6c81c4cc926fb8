// Whether a station belongs on the site's hosted network. Nothing else in this folder is loaded unless it does.

import { DEFAULT_ROOM } from "../../wire/names.ts";
import type { ServerSource } from "../servers/server-link.ts";
import { siteInfo } from "../site.ts";

/** The network's address; null for settings that describe a network of their own, which is then in the browser. */
export async function hostedNetworkFor(
  room: string,
  { join, gateway, files }: { join?: string; gateway?: string; files?: string } = {},
): Promise<string | null> {
  if (room !== DEFAULT_ROOM || [join, gateway, files].some((setting) => setting?.trim())) return null;
  return (await siteInfo()).network ?? null;
}

/** The site's own servers, which answer the owner alone. */
export const hostedServer: ServerSource = (found) => {
  const following = Promise.all([import("./owner-connection.ts"), siteInfo()]).then(
    ([{ followOwnerConnection }, { network }]) =>
      network ? followOwnerConnection(network, found) : found("This site hosts no network"),
    () => found("The server does not answer. Reload this page"),
  );
  return () => void following.then((stop) => stop?.());
};
