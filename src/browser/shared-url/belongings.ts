// Whether the visitor has anything of their own within a link's reach.

import { sleep, wallClock } from "../../base/clock.ts";
import { DEFAULT_ROOM } from "../../wire/names.ts";
import { hostedNetworkFor } from "../hosted/where.ts";
import { kindOfRoom } from "../rooms.ts";
import { markedRooms } from "../own-work.ts";
import { holdsOwnWork, roomsWithStores } from "../servers/stored-work.ts";
import { invitedRooms } from "../webrtc/stored-invitation.ts";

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
