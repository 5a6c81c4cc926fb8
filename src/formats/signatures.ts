// How disc images are told by their contents. Their readers are fetched only once one of these has matched.

import { joinBytes, numberAt, sideOf, textAt } from "../base/bytes.ts";

export const SECTOR_BYTES = 256;
export const ADFS_TRACK_SECTORS = 16;
export const ADFS_SIDE_SECTORS = 80 * ADFS_TRACK_SECTORS;
/** Each of the two ADFS map sectors points to a copy of a Level 3 partition's information sector. */
export const LEVEL3_POINTERS = [0x0f6, 0x1f6];
/** Sectors on one side, for 40 and 80 tracks of 10, 16 and 18. */
export const DFS_SIZES = [400, 800, 640, 1280, 720, 1440];
/** Two double-density sides, with room to spare. */
export const MAX_DFS_BYTES = 1024 * 1024;
export const Mmb = { tableBytes: 8192, slotBytes: 16, slots: 511, discBytes: 800 * SECTOR_BYTES } as const;
export const OPUS_VOLUMES = "ABCDEFGH";
const OPUS_SIZES = [720, 1440];
const [OPUS_TABLE_SECTOR, OPUS_TRACK_SECTORS, OPUS_FIRST_TRACKS] = [16, 18, 8];
const TAB = 0x09;
export const SlotStatus = { locked: 0x00, unlocked: 0x0f, unformatted: 0xf0, absent: 0xff } as const;

export function hasMark(bytes: Uint8Array, at: number, ...marks: string[]): boolean {
  return marks.some((mark) => textAt(bytes, at, mark.length) === mark);
}

export function isZip(bytes: Uint8Array): boolean {
  return hasMark(bytes, 0, "PK\x03\x04", "PK\x05\x06");
}

/** The sectors that the DFS catalogue at the start of these bytes claims for its side. */
export function claimedSectors(catalogue: Uint8Array): number {
  return ((catalogue[0x106] & 7) << 8) | catalogue[0x107];
}

/** Strict, for where nothing else says that a catalogue is there. */
export function isDfsCatalogue(bytes: Uint8Array): boolean {
  const [entriesEnd, options] = bytes.subarray(0x105);
  if (bytes.length < 2 * SECTOR_BYTES || entriesEnd % 8 !== 0 || options & 0xc0) return false;
  if (entriesEnd === 0) return DFS_SIZES.includes(claimedSectors(bytes)) && /^[\0 -~]*$/.test(textAt(bytes, 0, 8));
  // Text can pass every other test: " 3 " reads as four files on 800 sectors.
  if (bytes.subarray(SECTOR_BYTES, 2 * SECTOR_BYTES).every((byte) => byte >= TAB)) return false;
  const names = bytes.subarray(8, 8 + entriesEnd).map((byte) => byte & 0x7f);
  const isNamed = /^([!-~][ -~]{6}[ -\x7f])+$/.test(textAt(names, 0, entriesEnd));
  return isNamed && DFS_SIZES.includes(claimedSectors(bytes));
}

/** The first sector of each volume, or 0 where there is none. Undefined if it is not an Opus DDOS disc. */
export function opusVolumes(side: (sector: number) => Uint8Array | null): number[] | undefined {
  const table = side(OPUS_TABLE_SECTOR);
  if (table?.[3] !== OPUS_TRACK_SECTORS || !OPUS_SIZES.includes((table[1] << 8) | table[2])) return undefined;
  return [...OPUS_VOLUMES].map((_, index) => table[OPUS_FIRST_TRACKS + 2 * index] * OPUS_TRACK_SECTORS);
}

export function isDfsImage(bytes: Uint8Array): boolean {
  return bytes.length <= MAX_DFS_BYTES && isDfsCatalogue(bytes) && bytes[0x105] > 0;
}

export function isMmb(bytes: Uint8Array): boolean {
  if (bytes.length < Mmb.tableBytes + 2 * SECTOR_BYTES) return false;
  const statuses = Array.from({ length: Mmb.slots }, (_, slot) => bytes[(slot + 2) * Mmb.slotBytes - 1]);
  const first = statuses.findIndex((status) => status <= SlotStatus.unlocked);
  const known: number[] = Object.values(SlotStatus);
  const disc = bytes.subarray(Mmb.tableBytes + first * Mmb.discBytes);
  return first >= 0 && statuses.every((status) => known.includes(status)) && isDfsCatalogue(disc);
}

/** An 8-bit IDE interface uses only the low byte of each of the drive's words. */
export function isWideIde(image: Uint8Array): boolean {
  return [..."Hugo"].every((letter, index) => image[2 * (0x201 + index)] === letter.charCodeAt(0));
}

export function withoutIdePadding(image: Uint8Array): Uint8Array {
  if (!isWideIde(image)) return image;
  const narrow = new Uint8Array(image.length >> 1);
  for (let at = 0; at < narrow.length; at++) narrow[at] = image[2 * at];
  return narrow;
}

export function isOldMapAdfs(image: Uint8Array): boolean {
  return hasMark(image, 0x201, "Hugo") || hasMark(image, 0x401, "Hugo", "Nick") || isWideIde(image);
}

export function level3Info(image: Uint8Array): number | undefined {
  return LEVEL3_POINTERS.map((at) => numberAt(image, at, 3) * SECTOR_BYTES).find(
    (at) => at > 0 && hasMark(image, at, "AFS0"),
  );
}

/** The image with its sectors in order, if it has a Level 3 file server's partition. */
export function level3Partition(image: Uint8Array): Uint8Array | undefined {
  const orders = [withoutIdePadding(image)];
  if (hasMark(image, 0x201, "Hugo") && image.length <= 2 * ADFS_SIDE_SECTORS * SECTOR_BYTES) {
    orders.push(joinBytes(([0, 1] as const).map((side) => sideOf(image, side, ADFS_TRACK_SECTORS * SECTOR_BYTES))));
  }
  const found = orders.filter((order) => level3Info(order) !== undefined);
  // The wrong order may show a copy of the information sector, but not the root's map as well.
  const hasRoot = (order: Uint8Array): boolean =>
    hasMark(order, numberAt(order, level3Info(order)! + 31, 3) * SECTOR_BYTES, "JesMap");
  return found.find(hasRoot) ?? found[0];
}
