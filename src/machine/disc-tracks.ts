// jsbeeb's decoder for HFE images, which finds sectors among a track's pulses.

import { Disc } from "jsbeeb/src/disc.js";
import { loadHfe } from "jsbeeb/src/disc-hfe.js";
import { quietly } from "../base/quietly.ts";
import type { DecodeTracks } from "../formats/reader.ts";

export const decodeTracks: DecodeTracks = (image) => {
  // jsbeeb logs every oddity that it meets.
  const disc = quietly(() => loadHfe(Disc.createBlank(), image));
  return {
    sides: disc.isDoubleSided ? 2 : 1,
    count: disc.tracksUsed,
    sectorsOn: (side, track) =>
      quietly(() => disc.getTrack(side === 1, track).findSectors())
        .filter(({ hasHeaderCrcError }) => !hasHeaderCrcError)
        .map(({ trackNumber, sectorNumber, sectorData, isDeleted }) => ({
          track: trackNumber,
          number: sectorNumber,
          bytes: isDeleted ? null : sectorData,
        })),
  };
};
