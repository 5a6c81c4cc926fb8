// An object that a guest has made or changed carries a mark. It holds what the guest was charged,
// so that the space comes back whoever deletes the object.

import type { Visitor } from "../../base/fair-shares.ts";
import { foldName } from "../disc.ts";
import type { Draft } from "./transactions.ts";

export interface Guest {
  user: string;
  /** Given where visitors share the user, as they do GUEST. */
  visitor?: Visitor;
}

/** Who last made the object or added to it. */
export interface GuestMark extends Guest {
  bytes: number;
}

/** What a guest pays for an object beyond its sectors, so that empty ones run out too. */
export const OBJECT_SURCHARGE_BYTES = 1792;

/** Where the totals are kept that a guest's marks add to: its own, and then its address's if it has one. */
function totalKeys({ user, visitor }: Guest): string[] {
  if (!visitor) return [`guest-bytes/${foldName(user)}`];
  return [`browser-bytes/${visitor.browser}`, `address-bytes/${visitor.address}`];
}

/** The mark after a change of `growth` bytes, made by `guest` or, with null, by somebody who is trusted. */
export function markAfter(old: GuestMark | undefined, guest: Guest | null, growth: number): { guest?: GuestMark } {
  if (guest === null && (!old || growth >= 0)) return {};
  const payer = growth > 0 ? guest! : (old ?? guest!);
  return { guest: { ...payer, bytes: Math.max(0, (old?.bytes ?? 0) + growth) } };
}

/** What the guest has been charged, and what its address has. */
export function guestBytesOf(draft: Draft, guest: Guest): Promise<number[]> {
  return Promise.all(totalKeys(guest).map(async (key) => (await draft.get<number>(key)) ?? 0));
}

/** Adds a mark to its guest's totals, or takes it off. */
export async function countMark(draft: Draft, mark: GuestMark | undefined, sign: 1 | -1): Promise<void> {
  if (!mark?.bytes) return;
  for (const key of totalKeys(mark)) {
    draft.set(key, Math.max(0, ((await draft.get<number>(key)) ?? 0) + sign * mark.bytes) || undefined);
  }
}
