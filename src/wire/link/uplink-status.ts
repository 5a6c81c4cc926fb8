// How a room stands with other computers, whatever joins it to them, and what its user is told when that changes.

import type { Address } from "../../econet/address.ts";

/** Another computer. */
export interface PeerStatus {
  name: string;
  label: string;
  state: "connected" | "connecting" | "away" | "disconnected";
  /** Why it is not connected. */
  reason: string;
  roundTripMs: number | null;
  stations: Address[];
  /** It is a browser of the network's owner. */
  owner?: boolean;
}

export interface UplinkStatus {
  /** "away" should clear by itself. "refused" needs somebody to act, and "locked" needs a password. */
  state: "connecting" | "open" | "away" | "refused" | "locked";
  /** What went wrong and what to try, in whole sentences. It may come from a peer: show it as text. */
  problem: string;
  peers: PeerStatus[];
}

/** A sentence for each of a connection's two conditions. */
export interface Wording {
  up: string;
  down: string;
}

export const CONNECTING: UplinkStatus = { state: "connecting", problem: "", peers: [] };
export const KEEPS_TRYING = "This page keeps trying.";

/** Each new trouble is told once, and so is its end. A connection that simply works is not remarked on. */
export function noticeOf(before: UplinkStatus, after: UplinkStatus, wording: Wording): string | undefined {
  if (isDown(after)) {
    const isNews = after.state !== before.state || after.problem !== before.problem;
    return isNews ? describeStatus(after, wording) : undefined;
  }
  return after.state === "open" && isDown(before) ? wording.up : undefined;
}

export function describeStatus({ state, problem }: UplinkStatus, { up, down }: Wording): string {
  if (state === "open") return up;
  return state === "away" ? `${down} ${problem} ${KEEPS_TRYING}` : `${down} ${problem}`;
}

function isDown({ state }: UplinkStatus): boolean {
  return state === "away" || state === "refused";
}
