// Where the site's files are. Not for Workers: an inlined Worker has no address of its own.

/** What the server behind the site offers. A static host offers nothing. */
export interface SiteInfo {
  /** The absolute http(s) URL of the WebRTC signalling server. */
  signalling?: string;
  /** The absolute http(s) URL at which the AUN gateway takes WebSockets. */
  gateway?: string;
  /** The absolute http(s) URL of the folder in which the site's hosted network answers. */
  network?: string;
}

const SITE_INFO_VERSION = 1;
const SERVICES = ["signalling", "gateway", "network"] as const;
/** The build gives this module a chunk of its own in assets/. */
const UP_TO_SITE = import.meta.env.DEV ? "../../" : "../";

/** By path, where a bundler has put the site's files. Its site then has none of our pages. */
export const bundled = new Map<string, URL>();
let asked: Promise<SiteInfo> | undefined;
let serverFolder: string | undefined;

/** The address of one of the site's files, whatever page the script is running on. */
export function assetUrl(path: string): URL {
  return bundled.get(path) ?? new URL(path, new URL(/* @vite-ignore */ UP_TO_SITE, String(import.meta.url)));
}

/** An address on the server that offers the services. That is the site's own, unless `useServerAt` names another. */
export function serverUrl(path: string): URL {
  return serverFolder ? new URL(path, new URL(serverFolder, location.href)) : assetUrl(path);
}

/** For a page whose copy of the site is not where its network is. Gives a way to undo it. */
export function useServerAt(folder: string | undefined): () => void {
  [serverFolder, asked] = [folder, undefined];
  return () => void useServerAt(undefined);
}

/** Asks once per page, and never rejects. */
export function siteInfo(): Promise<SiteInfo> {
  return (asked ??= fetchSiteInfo().catch(() => ({})));
}

async function fetchSiteInfo(): Promise<SiteInfo> {
  const response = await fetch(serverUrl("site.json"), { cache: "no-cache" });
  const offered = (await response.json()) as Record<string, unknown>;
  const info: SiteInfo = {};
  if (offered.version !== SITE_INFO_VERSION) return info;
  for (const service of SERVICES) {
    const path = offered[service];
    if (typeof path === "string") info[service] = serverUrl(path).href;
  }
  return info;
}
