// Makes disc images: of a floppy as it is now, and of a blank one.

import { toHfe } from "jsbeeb/src/disc-hfe.js";
import { type DiscImage, type FilingSystem, type Floppy, TRACKS, withEnding } from "./floppy.ts";
import { SECTOR_BYTES } from "../formats/signatures.ts";

const LAYOUTS = {
  ssd: { sides: 1, sectors: 10, doubleDensity: false },
  dsd: { sides: 2, sectors: 10, doubleDensity: false },
  adf: { sides: 1, sectors: 16, doubleDensity: true },
  adl: { sides: 2, sectors: 16, doubleDensity: true },
};

/** The image that the floppy came from, with what has been written since. Each track is decoded only once. */
export function currentImage(floppy: Floppy): DiscImage {
  floppy.surface.flushWrites();
  if (floppy.writtenTracks.size > 0) {
    const { name, format } = floppy.image;
    const bytes = format === "hfe" ? null : sectorImageOf(floppy, LAYOUTS[format]);
    floppy.image = bytes
      ? { name, format, bytes }
      : { name: withEnding(name, "hfe"), format: "hfe", bytes: toHfe(floppy.surface) };
    floppy.writtenTracks.clear();
  }
  return { name: floppy.image.name, bytes: floppy.image.bytes };
}

/** Null if a track has been formatted in a way that only an HFE image can hold. */
function sectorImageOf(floppy: Floppy, { sides, sectors, doubleDensity }: typeof LAYOUTS.ssd): Uint8Array | null {
  const image = new Uint8Array(TRACKS * sides * sectors * SECTOR_BYTES);
  image.set(floppy.image.bytes);
  for (const written of floppy.writtenTracks) {
    const [track, side] = [written >> 1, written & 1];
    for (const { sectorNumber, sectorData, isMfm } of floppy.surface.getTrack(side === 1, track).findSectors()) {
      // One that is half written stays as it was.
      if (!sectorData) continue;
      const hasPlace = side < sides && track < TRACKS && sectorNumber < sectors;
      if (!hasPlace || isMfm !== doubleDensity || sectorData.length !== SECTOR_BYTES) return null;
      image.set(sectorData, ((track * sides + side) * sectors + sectorNumber) * SECTOR_BYTES);
    }
  }
  return image;
}

/** A formatted disc of 80 tracks: one side for DFS, and two for ADFS. */
export function blankImage(filingSystem: FilingSystem): DiscImage {
  const format = filingSystem === "DFS" ? "ssd" : "adl";
  const sectors = TRACKS * LAYOUTS[format].sides * LAYOUTS[format].sectors;
  const bytes = new Uint8Array(sectors * SECTOR_BYTES);
  if (filingSystem === "DFS") bytes.set([sectors >> 8, sectors], SECTOR_BYTES + 6);
  else formatAdfs(bytes, sectors);
  return { name: withEnding("blank", format), bytes };
}

/** Two sectors of free space map, and then five of the root directory. */
function formatAdfs(bytes: Uint8Array, sectors: number): void {
  const [root, firstFree] = [2, 7];
  const view = new DataView(bytes.buffer);
  const text = (at: number, value: string): void => bytes.set(new TextEncoder().encode(value), at);
  view.setUint16(0, firstFree, true);
  view.setUint16(0xfc, sectors, true);
  view.setUint16(SECTOR_BYTES, sectors - firstFree, true);
  // The length of the list of free spaces, which has one entry.
  bytes[SECTOR_BYTES + 0xfe] = 3;
  for (const end of [SECTOR_BYTES - 1, 2 * SECTOR_BYTES - 1]) {
    // ADFS sums a sector from its end, adding each carry to the next byte.
    bytes[end] = bytes.subarray(end - 255, end).reduceRight((sum, byte) => (sum & 0xff) + (sum >> 8) + byte, 255);
  }
  const directory = root * SECTOR_BYTES;
  text(directory + 1, "Hugo");
  text(directory + 0x4cc, "$\r");
  bytes[directory + 0x4d6] = root;
  text(directory + 0x4d9, "$\r");
  text(directory + 0x4fb, "Hugo");
}
