// Every download that a page makes for its machines and its disc, with a limit on its size and on its silences.

import { joinBytes } from "../base/bytes.ts";
import { type Cancel, wallClock } from "../base/clock.ts";
import { Lifetime } from "../base/lifetime.ts";
import { Listeners } from "../base/listeners.ts";
import { parseUrl } from "../base/parse-url.ts";
import type { RomSource } from "../machine/roms.ts";
import { addressesIn, FILE_SETTINGS, SettingError, type SettingName } from "./settings.ts";
import { assetUrl } from "./site.ts";

/** A site that is silent for this long is named to the user, and for that long is given up. */
const SLOW_MS = 500;
const STALLED_MS = 30_000;
const MEGABYTE = 1024 * 1024;

/** Its message is a clause about the file, such as "its site answered 404". */
export class DownloadError extends Error {
  constructor(
    message: string,
    readonly status?: number,
  ) {
    super(message);
  }
}

export interface DownloadOptions {
  maxBytes?: number;
  /** Refuses a web page, which is what many a "download" link really gives. */
  refusePages?: boolean;
  progress?(bytes: number): void;
}

/** By address, each until the first download of it. One that was given up has no response, and has ended. */
const begun = new Map<string, { response: Response | null; transfer: Lifetime }>();
/** The transfers whose sites are keeping them waiting. */
const slow = new Map<Lifetime, URL>();
const slowChanged = new Listeners();
let kept: Map<string, Uint8Array> | undefined;

/** From now on nothing is fetched twice. */
export function keepDownloads(): void {
  kept ??= new Map();
}

/**
 * Begins to fetch a file of the page's own site, for `download` to finish. Gives the address that answered, or null if
 * none did in time, or if the site sent the request on to another.
 */
export async function beginDownload(url: URL): Promise<string | null> {
  const transfer = new Lifetime();
  const asking = fetch(url, { mode: "same-origin", signal: transfer.signal });
  const response = await waitForSite(url, transfer, asking).catch(() => null);
  if (response || transfer.ended) begun.set(url.href, { response, transfer });
  return response && response.url;
}

/** Rejects with a `DownloadError`. */
export async function download(url: URL, options: DownloadOptions = {}): Promise<Uint8Array> {
  const { maxBytes = Infinity, refusePages, progress } = options;
  const known = kept?.get(url.href);
  if (known) return known.slice();
  const { response, transfer = new Lifetime() } = begun.get(url.href) ?? {};
  begun.delete(url.href);
  try {
    const { ok, status, statusText, headers, body } =
      response ?? (await waitForSite(url, transfer, fetch(url, { signal: transfer.signal })));
    if (!ok) throw new DownloadError(`its site answered ${status} ${statusText}`.trim(), status);
    if (refusePages && headers.get("Content-Type")?.startsWith("text/html")) {
      throw new DownloadError("its site answered with a web page. Give the address of the file itself");
    }
    // A compressed file's stated length is not its own.
    if (!headers.has("Content-Encoding")) checkSize(Number(headers.get("Content-Length")), maxBytes);
    const parts: Uint8Array[] = [];
    const reader = body?.getReader();
    let total = 0;
    while (reader) {
      const { value: part } = await waitForSite(url, transfer, reader.read());
      if (!part) break;
      parts.push(part);
      total += part.length;
      checkSize(total, maxBytes);
      progress?.(total);
    }
    kept?.set(url.href, joinBytes(parts));
    return joinBytes(parts);
  } catch (error) {
    if (error instanceof DownloadError) throw error;
    if (url.protocol === "data:") throw new DownloadError("its data is cut short or damaged");
    throw new DownloadError(
      "it could not be fetched. Another site must allow this with Access-Control-Allow-Origin (CORS)",
    );
  } finally {
    transfer.end();
  }
}

/** Settles as `answer` does, unless the site's silence ends the transfer first. */
function waitForSite<Answer>(url: URL, transfer: Lifetime, answer: Promise<Answer>): Promise<Answer> {
  const silence = new Lifetime(transfer);
  silence.after(wallClock, SLOW_MS, () => {
    slow.set(transfer, url);
    slowChanged.emit();
  });
  silence.add(() => slow.delete(transfer) && slowChanged.emit());
  silence.after(wallClock, STALLED_MS, () =>
    transfer.end(new DownloadError(`its site sent nothing for ${STALLED_MS / 1000} seconds`)),
  );
  return silence.during(answer).finally(() => silence.end());
}

/** Gives `show` a line about the files that are slow to come, or "" once none is. With `station`, only about its own. */
export function watchSlowDownloads(show: (line: string) => void, station?: Element): Cancel {
  const update = (): void => {
    const urls = [...slow.values()].filter((url) => url.host && (!station || asksFor(station, url)));
    const names = new Set(urls.map((url) => `${fileNameOf(url) || "a file"} from ${url.host}`));
    show(names.size > 0 ? `Waiting for ${[...names].join(" and ")}…` : "");
  };
  const stop = slowChanged.add(update);
  return () => {
    stop();
    show("");
  };
}

function asksFor(station: Element, url: URL): boolean {
  const addresses = FILE_SETTINGS.flatMap((name) => addressesIn(name, station.getAttribute(name)));
  return addresses.some((address) => parseUrl(address, document.baseURI)?.href === url.href);
}

function fileNameOf(url: URL): string {
  return url.protocol.startsWith("http") ? url.pathname.split("/").at(-1)! : "";
}

function checkSize(bytes: number, maxBytes: number): void {
  if (bytes <= maxBytes) return;
  const limit = maxBytes % MEGABYTE === 0 ? `${maxBytes / MEGABYTE} MB` : `${maxBytes} bytes`;
  throw new DownloadError(`it is over ${limit} long, which is the limit`);
}

const stockRoms = new Map<string, Promise<Uint8Array>>();

/** Each of jsbeeb's ROMs is fetched once for the page. */
export const fetchStockRom: RomSource = (name) => {
  const url = assetUrl(`roms/${name}`);
  const rom =
    stockRoms.get(name) ??
    download(url).catch((cause: Error) => {
      stockRoms.delete(name);
      throw new Error(`The ROM ${url} could not be loaded: ${cause.message}.`, { cause });
    });
  stockRoms.set(name, rom);
  return rom;
};

/** Fetches what a setting points at and passes it to `use`. Any failure names the setting. */
export async function useDownload<Result>(
  setting: SettingName,
  address: string,
  maxBytes: number,
  use: (bytes: Uint8Array, name: string) => Result | Promise<Result>,
): Promise<Result> {
  try {
    const url = new URL(address, document.baseURI);
    return await use(await download(url, { maxBytes }), fileNameOf(url));
  } catch (cause) {
    throw new SettingError(setting, address, (cause as Error).message, { cause });
  }
}
