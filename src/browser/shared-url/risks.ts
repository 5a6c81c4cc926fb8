// What each setting could do to the visitor, if a stranger chose it.

import { parseUrl } from "../../base/parse-url.ts";
import { beginDownload } from "../download.ts";
import { addressesIn, isGiven, type SettingName, SETTINGS } from "../settings.ts";

export type Setting = readonly [name: SettingName, value: string];

export function isRisky([name, value]: Setting): boolean {
  const { risk, harmlessIf } = SETTINGS[name];
  return risk !== "none" && isGiven(name, value) && !harmlessIf?.(value.trim());
}

export function isRoute([name]: Setting): boolean {
  return SETTINGS[name].risk === "route";
}

/** Whether all that a setting names is the site owner's. */
export async function namesOwnFiles([name, value]: Setting): Promise<boolean> {
  if (SETTINGS[name].risk !== "file") return false;
  return (await Promise.all(addressesIn(name, value).map(isOwnFile))).every(Boolean);
}

async function isOwnFile(address: string): Promise<boolean> {
  // What a site answers to a query may be of the asker's choosing.
  const isOwn = (url: URL | null): url is URL =>
    !!url && /^https?:$/.test(url.protocol) && url.origin === origin && !url.search;
  const url = parseUrl(address, document.baseURI);
  return isOwn(url) && isOwn(parseUrl((await beginDownload(url)) ?? ""));
}
