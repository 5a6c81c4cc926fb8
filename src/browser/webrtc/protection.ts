// Whether this browser's relays for a room are protecting. That covers a host's whole network, and a guest's own stations.

import type { Cancel } from "../../base/clock.ts";
import type { Lifetime } from "../../base/lifetime.ts";
import type { Relay } from "../../wire/link/relay.ts";
import { kindOfRoom } from "../rooms.ts";
import { readStored, watchStored, writeStored } from "../shared-storage.ts";

export function isProtected(room: string): boolean {
  return readStored(`protection/${room}`) !== null;
}

export function setProtected(room: string, protect: boolean): void {
  writeStored(`protection/${room}`, protect ? "1" : null, kindOfRoom(room) !== "scratch");
}

export function watchProtection(room: string, changed: () => void): Cancel {
  return watchStored(`protection/${room}`, changed);
}

/** For the tab that holds the room's links. */
export function applyProtection(room: string, relay: Relay, term: Lifetime): void {
  const apply = (): void => void (relay.protecting = isProtected(room));
  term.add(watchProtection(room, apply));
  apply();
}
