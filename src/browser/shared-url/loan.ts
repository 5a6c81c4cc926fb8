// A link's use of a stored room, in which the visitor had nothing. It may leave files there, but no way in.

import type { Cancel } from "../../base/clock.ts";
import { LINK_SEAT } from "../../fileserver/strangers.ts";
import { watchUse, watchUseElsewhere } from "../own-work.ts";
import { sharePageRoom } from "../page-room.ts";
import { givePass } from "./consent.ts";
import { lent } from "./lent.ts";
import type { Setting } from "./risks.ts";
import type { Verdict } from "./tab-memory.ts";

const FOLLOWING_A_LINK = ["click", "auxclick", "contextmenu"];

export interface Loan {
  room: string;
  /** Whether a gateway joins the room to the others. */
  bridged: boolean;
  settings: Setting[];
  digests: string[];
  /** The link must leave the room. */
  recall(verdict: Verdict): void;
}

export function lend({ room, bridged, settings, digests, recall }: Loan): Cancel {
  const ended = new AbortController();
  const files = settings.find(([name]) => name === "files")?.[1].trim();
  lent.link = { files, refuseUsers: () => ended.signal.aborted || recall("apart-for-users") };

  const passOn = (event: Event): void => {
    const link = event.composedPath().find((target) => target instanceof HTMLAnchorElement);
    if (link?.origin === origin) givePass(digests);
  };
  for (const type of FOLLOWING_A_LINK) addEventListener(type, passOn, { capture: true, signal: ended.signal });

  // A tab that the visitor has left alone must not be there when they start work in another. Frames share an article.
  const stopYielding = watchUseElsewhere((used) => self === top && (bridged || used === room) && recall("apart"));
  const shared = sharePageRoom(room);
  const undo = [stopYielding, watchUse(stopYielding), shared.release];
  undo.unshift(shared.room.standBy(LINK_SEAT, {}, (seat) => undo.unshift(() => seat.release())));
  return () => {
    lent.link = null;
    ended.abort();
    for (const step of undo) step();
  };
}
