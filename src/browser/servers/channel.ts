// How a panel in any tab reaches the Worker that is hosting a server.

import type { Address } from "../../econet/address.ts";
import type { Cancel } from "../../base/clock.ts";
import { SERVER_KINDS } from "../../servers/server-kinds.ts";
import type { Room } from "../../wire/room.ts";
import { stationSeat } from "../../wire/roster.ts";
import type { ServerSource } from "./server-link.ts";

const CHANNEL_VERSION = 1;
/** Longer than a takeover, and than a Worker takes to start on a busy computer. */
const WAIT_FOR_HOST_MS = 8000;

export function openChannel(node: string): BroadcastChannel {
  return new BroadcastChannel(`jsbeeb-econet-servers/${CHANNEL_VERSION}/${node}`);
}

/** The Worker that holds a server's number, whichever that is. */
export function workerHolding(room: Room, address: Address): ServerSource {
  return (found) => {
    /** Null until the roster has been looked at. */
    let tenancy: string | undefined | null = null;
    let leave: Cancel | undefined;
    const follow = (): void => {
      const occupant = room.roster.occupantOf(stationSeat(address));
      if (occupant?.tenancy === tenancy) return;
      tenancy = occupant?.tenancy;
      leave?.();
      if (!occupant) {
        leave = room.clock.after(WAIT_FOR_HOST_MS, () => found(`This room has no ${SERVER_KINDS[address]}`));
        found(null);
      } else if (occupant.remote || occupant.kind !== SERVER_KINDS[address]) {
        found(`Station ${address} is not a ${SERVER_KINDS[address]} in this browser`);
      } else {
        const channel = openChannel(occupant.node);
        leave = () => channel.close();
        found(channel);
      }
    };
    const stopWatching = room.roster.changed.add(follow);
    follow();
    return () => {
      stopWatching();
      leave?.();
    };
  };
}
