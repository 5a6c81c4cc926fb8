// What kind of room a name stands for. Only this file knows how that is spelt in the name. Workers use it too.

import { randomNodeId } from "../wire/names.ts";

/**
 * - `kept`: this browser's own network, whose disc is stored.
 * - `scratch`: nothing of it is stored, and it is not linked to the site's own gateway or network.
 * - `hosted`: where this browser's stations gather for the site's hosted network.
 * - `guest`: where they gather for the host of an invitation.
 */
export type RoomKind = "kept" | keyof typeof PREFIXES;

export const MAX_ROOM_LENGTH = 200;
const PREFIXES = { scratch: "~scratch/", hosted: "hosted:", guest: "guest:" };
const MEETING = "~meet";
const SECRET_DIGITS = 16;

let pageId: string | undefined;
const ownRooms = new Map<string, string>();

export function kindOfRoom(room: string): RoomKind {
  const kinds = Object.keys(PREFIXES) as (keyof typeof PREFIXES)[];
  return kinds.find((kind) => room.startsWith(PREFIXES[kind])) ?? "kept";
}

/** The scratch room that stands for `room`. Only a tab that is told `id` can reach it. By default it is this page's own. */
export function temporaryRoom(room: string, id: string = (pageId ??= randomNodeId())): string {
  return kindOfRoom(room) === "scratch" ? room : `${PREFIXES.scratch}${id}/${room}`.slice(0, MAX_ROOM_LENGTH);
}

/** A scratch room that only this page can name, and only by `key`. */
export function roomOfItsOwn(key: string): string {
  if (!ownRooms.has(key)) ownRooms.set(key, temporaryRoom("saved", randomNodeId()));
  return ownRooms.get(key)!;
}

/** The scratch room in which this page's stations gather for a meeting. No other setting leads to it. */
export function meetingRoom(name: string): string {
  return temporaryRoom(name, `${(pageId ??= randomNodeId())}${MEETING}`);
}

export function isMeeting(room: string): boolean {
  return room.startsWith(`${PREFIXES.scratch}${pageId}${MEETING}/`);
}

/** A room for the stations that are on another computer's network. Only a tab that knows `secret` can name it. */
export function privateRoom(kind: "hosted" | "guest", secret: string): string {
  return PREFIXES[kind] + secret.slice(0, SECRET_DIGITS);
}
