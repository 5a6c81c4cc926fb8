// A room's invitation, which stands until it is revoked. Every station loads this file, so it imports little.

import type { Cancel } from "../../base/clock.ts";
import type { RouteSettings } from "./route.ts";
import { kindOfRoom } from "../rooms.ts";
import { readStored, storedNames, watchStored, writeStored } from "../shared-storage.ts";
import type { Ticket } from "./ticket.ts";

const VERSION = 1;

export interface Invitation extends Ticket, RouteSettings {
  /** The names of guests who may not come back. */
  removed: string[];
}

export function readInvitation(room: string): Invitation | null {
  try {
    const { version, id, secret, removed, broker, ice } = JSON.parse(readStored(`invitation/${room}`) ?? "");
    const sound = [id, secret, broker ?? "", ice ?? ""].every((text) => typeof text === "string");
    return version === VERSION && sound && Array.isArray(removed) ? { id, secret, removed, broker, ice } : null;
  } catch {
    return null;
  }
}

/** Null revokes it. */
export function writeInvitation(room: string, invitation: Invitation | null): void {
  const text = invitation && JSON.stringify({ version: VERSION, ...invitation });
  writeStored(`invitation/${room}`, text, kindOfRoom(room) !== "scratch");
}

export function invitedRooms(): string[] {
  return storedNames("invitation/");
}

export function hasInvitation(room: string): boolean {
  return readInvitation(room) !== null;
}

/** Calls `changed` when any tab, this one included, invites, revokes or removes a guest. */
export function watchInvitation(room: string, changed: () => void): Cancel {
  return watchStored(`invitation/${room}`, changed);
}
