import type { Cancel } from "../../base/clock.ts";
import { Lifetime } from "../../base/lifetime.ts";
import { kindOfRoom } from "../rooms.ts";
import { siteInfo } from "../site.ts";
import { hasInvitation, watchInvitation } from "../webrtc/stored-invitation.ts";

/** Tells whether this browser is the room's owner or a host of invited guests: once that is known, and at each change. */
export function watchLeading(room: string, told: (leads: boolean) => void): Cancel {
  if (kindOfRoom(room) !== "hosted") {
    told(hasInvitation(room));
    return watchInvitation(room, () => told(hasInvitation(room)));
  }
  const watching = new Lifetime();
  void Promise.all([import("../hosted/keys.ts"), siteInfo()]).then(([{ Keys }, { network }]) => {
    if (watching.ended || !network) return;
    const keys = new Keys(network);
    const tell = (): void => told(keys.get("owner") !== null);
    watching.add(keys.watch(tell));
    tell();
  });
  return () => watching.end();
}
