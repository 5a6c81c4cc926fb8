// An object that a guest has made or changed carries a mark. It shows that a stranger may have chosen the contents, and
// it holds what the guest was charged, so that the space comes back whoever deletes the object.

import { foldName } from "../disc.ts";
import type { Draft } from "./transactions.ts";

export interface GuestMark {
  /** Who last made the object or added to it. */
  user: string;
  bytes: number;
}

/** What a guest pays for an object beyond its sectors, so that empty ones run out too. */
export const OBJECT_SURCHARGE_BYTES = 1792;

const totalKey = (user: string): string => `guest-bytes/${foldName(user)}`;

/** The mark after a change of `growth` bytes, made by `guest` or, with null, by somebody who is trusted. */
export function markAfter(old: GuestMark | undefined, guest: string | null, growth: number): { guest?: GuestMark } {
  if (guest === null && (!old || growth >= 0)) return {};
  const user = growth > 0 ? guest! : (old?.user ?? guest!);
  return { guest: { user, bytes: Math.max(0, (old?.bytes ?? 0) + growth) } };
}

export async function guestBytesOf(draft: Draft, user: string): Promise<number> {
  return (await draft.get<number>(totalKey(user))) ?? 0;
}

/** Adds a mark to its user's total, or takes it off. */
export async function countMark(draft: Draft, mark: GuestMark | undefined, sign: 1 | -1): Promise<void> {
  if (!mark?.bytes) return;
  draft.set(totalKey(mark.user), Math.max(0, (await guestBytesOf(draft, mark.user)) + sign * mark.bytes) || undefined);
}
