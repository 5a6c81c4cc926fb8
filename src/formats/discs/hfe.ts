// An HFE image records each track's pulses. jsbeeb finds the sectors in them, and they are read as DFS or ADFS.

import { messageOf } from "../../base/text.ts";
import { readAdfs } from "./adfs.ts";
import { readDfsSides } from "./dfs.ts";
import { type Progress, TransferError } from "../item.ts";
import { MEGABYTE } from "../limits.ts";
import type { FoundSector, Reader, Tracks } from "../reader.ts";
import { hasMark, SECTOR_BYTES } from "../signatures.ts";
import { isDoubleStepped, joinSides, type Surface } from "./layout.ts";

const MAX_HFE_BYTES = 8 * MEGABYTE;
const TRACK_SIZES = [10, 16, 18];
/** Where ADFS's root directory starts, and with it the mark. */
const ADFS_ROOT = 2;

interface Side {
  surface: Surface;
  /** Whether a track has sectors that a filing system would not have written. */
  isOdd: boolean;
}

async function decodeSide(tracks: Tracks, side: number, progress: Progress): Promise<Side> {
  const first = tracks.sectorsOn(side, 0);
  const highest = Math.max(...first.filter(({ number }) => number < TRACK_SIZES.at(-1)!).map(({ number }) => number));
  const trackSectors = TRACK_SIZES.find((size) => size > highest)!;
  const found: FoundSector[][] = [first];
  const step = isDoubleStepped((place) => tracks.sectorsOn(side, place).map(({ track }) => track)) ? 2 : 1;
  for (let track = step; first.length > 0 && track < tracks.count; track += step) {
    found.push(tracks.sectorsOn(side, track));
    await progress(track / tracks.count);
  }
  const isUsual = ({ track, number, bytes }: FoundSector, place: number): boolean =>
    track === place && number < trackSectors && bytes?.length === SECTOR_BYTES;
  return {
    surface(sector) {
      const place = Math.floor(sector / trackSectors);
      return found[place]?.find((one) => one.number === sector % trackSectors && isUsual(one, place))?.bytes ?? null;
    },
    isOdd: found.some((sectors, place) => sectors.some((one) => !isUsual(one, place))),
  };
}

export const read: Reader = async ({ bytes }, { loadTrackDecoder, allowance, progress }) => {
  if (bytes.length > MAX_HFE_BYTES) throw new TransferError("It is too large to be an HFE image");
  if (!loadTrackDecoder) throw new TransferError("It is an HFE image, which cannot be opened here");
  // Finding sectors is slow, so the pulses count towards the limit as well as the files.
  allowance.takeBytes(bytes.length);
  const decode = await loadTrackDecoder();
  let tracks: Tracks;
  try {
    tracks = decode(bytes);
  } catch (error) {
    throw new TransferError(`It is not an HFE image of an Acorn disc, or is damaged (${messageOf(error)})`);
  }
  const sides: Side[] = [];
  for (let side = 0; side < 2; side++) {
    const shown: Progress = (done) => progress((side + done) / tracks.sides);
    sides.push(side < tracks.sides ? await decodeSide(tracks, side, shown) : { surface: () => null, isOdd: false });
  }
  const surfaces = sides.map(({ surface }) => surface);
  if (!surfaces[0](0) || !surfaces[0](1)) {
    throw new TransferError("It is an HFE image of a disc that is unformatted, copy-protected, or not a BBC Micro's");
  }
  const isAdfs = hasMark(surfaces[0](ADFS_ROOT) ?? new Uint8Array(0), 1, "Hugo");
  const findings = isAdfs ? readAdfs(joinSides(surfaces), allowance) : readDfsSides(surfaces, allowance);
  if (sides.some(({ isOdd }) => isOdd)) {
    findings.notices.push("It is copy-protected or damaged, so its programs may run only from a drive");
  }
  return findings;
};
