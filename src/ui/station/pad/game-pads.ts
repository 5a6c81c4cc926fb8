// Real game pads, which are shared out among the page's stations that have a pad.

import type { Lifetime } from "../../../base/lifetime.ts";
import { gamePads } from "./connected.ts";
import { keysHeldBy, type Layout } from "./layout.ts";

export interface Player {
  layout: Layout;
  hasFocus(): boolean;
  /** Holds these, in place of those last given. */
  hold(keys: string[]): void;
}

/** Browsers send no event for a button. */
const POLL_MS = 10;
const players: Player[] = [];

export function followGamePads(player: Player, lifetime: Lifetime): void {
  players.push(player);
  const timer = setInterval(() => {
    player.hold(padsOf(player).flatMap((pad) => keysHeldBy(pad, player.layout)));
  }, POLL_MS);
  lifetime.add(() => {
    clearInterval(timer);
    players.splice(players.indexOf(player), 1);
    player.hold([]);
  });
}

/** They are dealt in turn. If there are too few to go round, the first goes to the station that has the focus. */
function padsOf(player: Player): Gamepad[] {
  const pads = document.hidden ? [] : gamePads();
  const focused = players.findIndex((other) => other.hasFocus());
  const first = pads.length < players.length ? Math.max(focused, 0) : 0;
  return pads.filter((_, number) => players[(first + number) % players.length] === player);
}
