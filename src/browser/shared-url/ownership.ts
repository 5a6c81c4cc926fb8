// Whose things are: whether the visitor has any within a link's reach, and whether the files that it names are the site's.

import { sleep, wallClock } from "../../base/clock.ts";
import { parseUrl } from "../../base/parse-url.ts";
import { DEFAULT_ROOM } from "../../wire/names.ts";
import { beginDownload } from "../download.ts";
import { hostedNetworkFor } from "../hosted/where.ts";
import { kindOfRoom } from "../rooms.ts";
import { markedRooms } from "../own-work.ts";
import { holdsOwnWork, roomsWithStores } from "../servers/stored-work.ts";
import { addressesIn, FILE_SETTINGS } from "../settings.ts";
import { invitedRooms } from "../webrtc/stored-invitation.ts";
import type { Risk } from "./judge.ts";

/** A frozen tab can hold a database up for ever, but a busy computer can take many seconds. */
const ANSWER_WITHIN_MS = 30_000;

/** The owner's rights, a pass, or a station that may be logged on. */
async function hasHostedBelongings(room: string): Promise<boolean> {
  const network = await hostedNetworkFor(room);
  if (!network) return false;
  return (
    markedRooms().some((room) => kindOfRoom(room) === "hosted") || (await import("../hosted/keys.ts")).holdsKey(network)
  );
}

/** In one room, or with null in any. Where that cannot be told, the answer is yes. */
export async function hasBelongings(room: string | null): Promise<boolean> {
  if ([...markedRooms(), ...invitedRooms()].some((name) => room === null || name === room)) return true;
  const stored = async (): Promise<boolean> => {
    if (await hasHostedBelongings(room ?? DEFAULT_ROOM)) return true;
    const rooms = room === null ? await roomsWithStores() : [room];
    return (await Promise.all(rooms.map(holdsOwnWork))).some(Boolean);
  };
  return Promise.race([stored(), sleep(wallClock, ANSWER_WITHIN_MS).then(() => true)]).catch(() => true);
}

/** Whether all that a setting names is the site owner's. */
export async function namesOwnFiles([name, text]: Risk): Promise<boolean> {
  if (!FILE_SETTINGS.includes(name)) return false;
  return (await Promise.all(addressesIn(name, text).map(isOwnFile))).every(Boolean);
}

async function isOwnFile(address: string): Promise<boolean> {
  // What a site answers to a query may be of the asker's choosing.
  const isOwn = (url: URL | null): url is URL =>
    !!url && /^https?:$/.test(url.protocol) && url.origin === origin && !url.search;
  const url = parseUrl(address, document.baseURI);
  return isOwn(url) && isOwn(parseUrl((await beginDownload(url)) ?? ""));
}
