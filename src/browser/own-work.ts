// Marks that the visitor has something in a room, so that a link is kept away from it.

import type { Cancel } from "../base/clock.ts";
import { Lifetime } from "../base/lifetime.ts";
import { randomNodeId } from "../wire/names.ts";
import { askToKeepStorage } from "./persistence.ts";
import { kindOfRoom } from "./rooms.ts";
import { readStored, storedNames, watchStoredElsewhere, writeStored } from "./shared-storage.ts";

/** A tab that crashes leaves its mark behind. */
const IN_USE_FOR_MS = 24 * 60 * 60 * 1000;
const USES = ["keydown", "pointerdown", "drop"];
/** Begins the name of the mark of a tab that is running a stranger's link. */
const LENT = "lent-";

interface LentLink {
  /** Its `files` setting, unless that is the site's own. */
  files?: string;
  /** Called in place of importing those files, if they hold users. */
  refuseUsers(): void;
}

/** The stranger's link that this page is running in a stored room, if any. What it does is not the visitor's work. */
export const lent: { link: LentLink | null } = { link: null };

/** For whatever stores something of the visitor's anywhere but on the file server's disc, which marks itself. */
export function noteOwnWork(room: string): void {
  if (kindOfRoom(room) === "scratch") return;
  writeStored(`own-work/${room}`, "1");
  askToKeepStorage();
}

/** Calls `used` at each real key, click or drop in this page. */
export function watchUse({ signal }: Lifetime, used: () => void): void {
  for (const type of USES) addEventListener(type, ({ isTrusted }) => isTrusted && used(), { capture: true, signal });
}

/** From the visitor's first key or click until the page goes, its machines may hold a program or a logon of theirs. */
export function markWhileInUse(room: string, isInUse: boolean = false): Cancel {
  const name = `in-use/${lent.link ? LENT : ""}${randomNodeId()}/${room}`;
  const marking = new Lifetime();
  const unmark = (): void => writeStored(name, null);
  const mark = (): unknown => readStored(name) === null && writeStored(name, `${Date.now()}`);
  if (isInUse) mark();
  watchUse(marking, mark);
  addEventListener("pagehide", unmark, { signal: marking.signal });
  marking.add(unmark);
  return () => marking.end();
}

/** Calls `used` with the room, when the visitor starts to use another tab that is not running a stranger's link. */
export function watchUseElsewhere(lifetime: Lifetime, used: (room: string) => void): void {
  watchStoredElsewhere(lifetime, "in-use/", (name) => name.startsWith(LENT) || used(roomInMark(name)));
}

function roomInMark(name: string): string {
  return name.slice(name.indexOf("/") + 1);
}

/** The rooms that have either kind of mark. */
export function markedRooms(): string[] {
  for (const name of storedNames("in-use/")) {
    if (Date.now() - Number(readStored(`in-use/${name}`)) > IN_USE_FOR_MS) writeStored(`in-use/${name}`, null);
  }
  return [...storedNames("own-work/"), ...storedNames("in-use/").map(roomInMark)];
}
