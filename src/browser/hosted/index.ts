// A station's place on the site's hosted network.

import type { Lifetime } from "../../base/lifetime.ts";
import type { Notify } from "../connection.ts";
import { Keys } from "./keys.ts";
import { type Membership, shareMembership } from "./membership.ts";
import { takeOwnerLink } from "./owner-link.ts";

export interface HostedUser {
  notify: Notify;
  /** Resolves once the network is open, or the visitor has declined. */
  askPassword(membership: Membership): Promise<void>;
}

/** Gives the station's room, once that knows which numbers are taken or the first try has failed. */
export async function joinHosted(network: string, user: HostedUser, lifetime: Lifetime): Promise<string> {
  const takeLink = (): Promise<void> => takeOwnerLink(new Keys(network), user.notify);
  await takeLink();
  // Opening the link in a tab that is already here changes only the fragment.
  addEventListener("hashchange", takeLink, { signal: lifetime.signal });
  const { thing: membership, release } = shareMembership(network);
  lifetime.add(release);
  lifetime.add(membership.tell(user.notify));
  let asking: Promise<void> | undefined;
  const askIfLocked = (): void => {
    asking = membership.status.state === "locked" ? (asking ?? user.askPassword(membership)) : undefined;
  };
  lifetime.add(membership.changed.add(askIfLocked));
  askIfLocked();
  await membership.settled();
  await asking;
  return membership.room;
}
