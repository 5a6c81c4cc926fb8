// The collection of DFS discs that MMFS keeps on a memory card: a table of 511 slots, and then their images.

import { textAt } from "../../base/bytes.ts";
import { MAX_DIRECTORY_ENTRIES, MAX_NAME_LENGTH } from "../catalogue.ts";
import { SideReader } from "./dfs-catalogue.ts";
import { TransferError } from "../item.ts";
import { acornName } from "../names.ts";
import { Findings, type Reader } from "../reader.ts";
import { Mmb, SlotStatus } from "../signatures.ts";
import { flat } from "./layout.ts";

const TITLE_BYTES = 12;
/** An extended collection is up to 16 ordinary ones, end to end. This byte is then &A0 plus the number added. */
const Extension = { at: 8, mark: 0xa0 } as const;
const PART_BYTES = Mmb.tableBytes + Mmb.slots * Mmb.discBytes;
const DISCS_IN_GROUP = 100;

function formattedDiscs(bytes: Uint8Array): { number: number; title: string; image: Uint8Array }[] {
  const parts = (bytes[Extension.at] & 0xf0) === Extension.mark ? 1 + bytes[Extension.at] - Extension.mark : 1;
  return Array.from({ length: parts * Mmb.slots }, (_, number) => number).flatMap((number) => {
    const part = bytes.subarray(Math.floor(number / Mmb.slots) * PART_BYTES);
    const slot = number % Mmb.slots;
    const entry = part.subarray((slot + 1) * Mmb.slotBytes, (slot + 2) * Mmb.slotBytes);
    const status = entry[Mmb.slotBytes - 1];
    if (status !== SlotStatus.locked && status !== SlotStatus.unlocked) return [];
    const title = textAt(entry, 0, TITLE_BYTES).split("\0", 1)[0].trim();
    const image = part.subarray(Mmb.tableBytes + slot * Mmb.discBytes).subarray(0, Mmb.discBytes);
    // A short file's table may be left as zeros, which would mean locked discs.
    return image.length === 0 && title === "" ? [] : [{ number, title, image }];
  });
}

export const read: Reader = async ({ bytes }, { allowance, progress }) => {
  if (bytes.length < Mmb.tableBytes) throw new TransferError("It is too short to be an MMB collection");
  const discs = formattedDiscs(bytes);
  const all = new Findings();
  for (const [index, { number, title, image }] of discs.entries()) {
    const first = number - (number % DISCS_IN_GROUP);
    const group = discs.length > MAX_DIRECTORY_ENTRIES ? [`${first}-${first + DISCS_IN_GROUP - 1}`] : [];
    const directory = acornName((title ? `${number}-${title}` : `${number}`).slice(0, MAX_NAME_LENGTH));
    if (!new SideReader(all, allowance).read(flat(image), [...group, directory])) {
      all.faults.push(`Disc ${number} is cut short, or has no DFS catalogue`);
    }
    await progress(index / discs.length);
  }
  return all;
};
