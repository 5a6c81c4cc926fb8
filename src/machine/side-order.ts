// jsbeeb takes a two-sided image track by track, but some hold one side after the other. These tests are quick enough
// to be made as a floppy goes in; the Files panel's readers weigh more evidence.

import { numberAt } from "../base/bytes.ts";
import { ADFS_TRACK_SECTORS, hasMark, isDfsCatalogue, SECTOR_BYTES } from "../formats/signatures.ts";

const TRACKS = 80;
const DFS_TRACK_BYTES = 10 * SECTOR_BYTES;
export const DFS_SIDE_BYTES = TRACKS * DFS_TRACK_BYTES;
const ROOT = { firstEntry: 0x205, entries: 47 };
/** The top bit of a name's fourth letter marks a directory. */
const ENTRY = { directory: 3, start: 22, bytes: 26 };

/** Goes by where the second side's catalogue is, and by the name if it has none. */
export function dfsByTracks(image: Uint8Array, isNamedOneSide: boolean): Uint8Array {
  const [takesTurns, follows] = [DFS_TRACK_BYTES, DFS_SIDE_BYTES].map((at) => isDfsCatalogue(image.subarray(at)));
  return (takesTurns === follows ? isNamedOneSide : follows) ? interleave(image, DFS_TRACK_BYTES) : image;
}

/** Goes by where the directories of `$` are. */
export function adfsByTracks(image: Uint8Array): Uint8Array {
  const isDirectory = (sector: number): number => Number(hasMark(image, sector * SECTOR_BYTES + 1, "Hugo"));
  let lead = 0;
  for (let index = 0, at = ROOT.firstEntry; index < ROOT.entries && image[at]; index++, at += ENTRY.bytes) {
    if (image[at + ENTRY.directory] < 0x80) continue;
    const sector = numberAt(image, at + ENTRY.start, 3);
    const track = placeOf(Math.floor(sector / ADFS_TRACK_SECTORS));
    lead += isDirectory(sector) - isDirectory(track * ADFS_TRACK_SECTORS + (sector % ADFS_TRACK_SECTORS));
  }
  return lead > 0 ? interleave(image, ADFS_TRACK_SECTORS * SECTOR_BYTES) : image;
}

/** Where a track goes when the sides take turns. Those of the second side are numbered on from the first's. */
function placeOf(track: number): number {
  return 2 * (track % TRACKS) + Math.floor(track / TRACKS);
}

function interleave(image: Uint8Array, trackBytes: number): Uint8Array {
  const woven = new Uint8Array(2 * TRACKS * trackBytes);
  for (let track = 0; track < 2 * TRACKS; track++) {
    woven.set(image.subarray(track * trackBytes, (track + 1) * trackBytes), placeOf(track) * trackBytes);
  }
  return woven;
}
