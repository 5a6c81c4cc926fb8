// The `files` setting.

import { counted } from "../../base/text.ts";
import { type Disc, DISC_CAPACITY_BYTES, DiscError } from "../../fileserver/disc.ts";
import { parseUrl } from "../../base/parse-url.ts";
import { type LocalFile, listOf, naming, TransferError } from "../../formats/item.ts";
import { importOnce } from "../../fileserver/import/repeat-import.ts";
import { unpack } from "../../fileserver/import/unpack.ts";
import { download } from "../download.ts";
import { lent } from "../own-work.ts";
import { decoders, inSlices } from "./importing.ts";

const PROGRESS_EVERY_MS = 1000;
const FILE_NAME = /\.(ssd|dsd|zip|adl|adf|bas|uef|hfe|mmb|gz|img)$/i;

/** The last part of the path; or, for an address such as `get.php?disc=elite.ssd`, the name in its query. */
function fileNameIn(url: URL): string {
  const named = [...url.searchParams.values()].find((value) => FILE_NAME.test(value));
  const name = (named ?? url.pathname).split("/").at(-1) || url.hostname;
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

function fetchBytes(url: URL, progress: (bytes: number) => void): Promise<Uint8Array> {
  // Some sites call every file that they do not know a web page.
  const options = { maxBytes: DISC_CAPACITY_BYTES, refusePages: !FILE_NAME.test(url.pathname), progress };
  return download(url, options).catch(({ message }: Error) => {
    throw new TransferError(message[0].toUpperCase() + message.slice(1));
  });
}

/** Gives what the user should be told, if anything. */
export async function importFromUrl(
  disc: Disc,
  address: string,
  showProgress: (text: string) => void,
): Promise<string | void> {
  const url = parseUrl(address, document.baseURI);
  if (!url) throw new TransferError(`files="${address}" is not an address`);
  const stranger = lent.link?.files === address ? lent.link : null;
  const name = fileNameIn(url);
  let lastShownMs = performance.now();
  const show = (text: string): void => {
    if (performance.now() - lastShownMs < PROGRESS_EVERY_MS) return;
    lastShownMs = performance.now();
    showProgress(text);
  };

  const fetching = (bytes: number): void => show(`Fetching ${name}: ${counted(bytes >> 10, "KB", "KB")}`);
  const file: LocalFile = { path: name, bytes: await naming(name, () => fetchBytes(url, fetching)) };
  const progress = inSlices((fraction) => show(`Unpacking ${name}: ${Math.round(100 * fraction)}%`));
  const contents = await unpack([file], { ...decoders, progress });
  if (stranger && contents.users.length > 0) return void stranger.refuseUsers();
  if (stranger) for (const item of contents.items) if (item.type === "file") item.fromStranger = true;
  const put = (): Promise<string[]> => importOnce(disc, contents, url.href);
  // Another tab may have been putting the same files there.
  const notices = await put().catch((error: unknown) => (error instanceof DiscError ? put() : Promise.reject(error)));
  // What was made of the site's own file is for its owner, and not for every reader.
  const isForOwner = (notice: string): boolean => !stranger && contents.notices.includes(notice);
  for (const notice of notices.filter(isForOwner)) console.info(`${name}: ${notice}`);
  const others = notices.filter((notice) => !isForOwner(notice));
  if (others.length > 0) return `${name} is on the file server. ${listOf(others, ". ")}`;
}
