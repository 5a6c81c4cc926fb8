// What goes on the disc without being dropped there: a new disc's programs, and the `files` setting.

import type { Change, Disc } from "../../fileserver/disc.ts";
import { ACORN_PACK, DEMOS_PACK, parsePack } from "../../fileserver/starter/pack.ts";
import { download, DownloadError } from "../download.ts";
import { assetUrl } from "../site.ts";

const NOT_FOUND = 404;

/** A site may leave a pack out. Any other failure rejects, so that it can be tried again on the next visit. */
async function fetchPack(path: string): Promise<Change[]> {
  try {
    return parsePack(await download(assetUrl(path)));
  } catch (error) {
    if (error instanceof DownloadError && error.status === NOT_FOUND) return [];
    throw new Error(`Cannot fetch the file server's programs, ${path}: ${(error as Error).message}`, { cause: error });
  }
}

export async function starterChanges(): Promise<Change[]> {
  return (await Promise.all([ACORN_PACK, DEMOS_PACK].map(fetchPack))).flat();
}

/** Never rejects: whatever goes wrong is passed to `notify`. */
export async function importFilesSetting(
  disc: Disc,
  url: string,
  notify: (text: string) => void,
  showProgress: (text: string) => void,
): Promise<void> {
  const notice = await import("./files-setting.ts")
    .then(({ importFromUrl }) => importFromUrl(disc, url, showProgress))
    .catch(({ message }: Error) => `Nothing was put on the file server. ${message}`);
  showProgress("");
  if (notice) notify(notice);
}
