// Where a floppy image keeps its sectors. Nothing in an image says in which order its sides come, and names are often
// wrong, so its files are tried both ways. The drives and the importer both go by `layoutOf`. Every embed loads this
// file, so it finds files for itself, roughly, and leaves names and faults to the readers.

import { joinBytes, numberAt, sameBytes } from "../../base/bytes.ts";
import { isTokenised } from "../basic/program.ts";
import {
  ADFS_SIDE_SECTORS,
  ADFS_TRACK_SECTORS,
  claimedSectors,
  DFS_SIZES,
  hasMark,
  isDfsCatalogue,
  opusVolumes,
  SECTOR_BYTES,
} from "../signatures.ts";

/** Gives a sector by its number: short or empty past the end of the image, and null if it cannot be read. */
export type Surface = (sector: number) => Uint8Array | null;

export interface Layout {
  /** Sequential is one side after the other, and interleaved is two sides, track by track. */
  order: "single" | "sequential" | "interleaved";
  sides: Surface[];
  /** If false, nothing but the name or the odds favours the order. */
  isSure: boolean;
}

/** Where a file is, in sectors from the start of the disc and in bytes. */
type Run = [start: number, length: number];

/** What a disc seems to hold, in one order of its tracks. */
interface Trial {
  files: Uint8Array[];
  /** Higher for the right order. In the wrong one, programs lose their chain of lines, and files are blank or cut. */
  score: number;
}

const TRACK_COUNTS = [40, 80];
const SAMPLED_TRACKS = [2, 10, 20, 40, 70];
const MOST_SECTORS = 2 * ADFS_SIDE_SECTORS;
/** Real discs are about twice as rough in the wrong order of tracks. */
const CLEARLY_ROUGHER = 1.4;
/** An old-map ADFS directory. The top bit of a name's fourth letter marks an entry as another. */
const [ROOT, DIRECTORY_BYTES, FIRST_ENTRY, ENTRY_BYTES, ENTRIES] = [2, 0x500, 5, 26, 47];
const [DIRECTORY_MARK, ENTRY_LENGTH, ENTRY_START] = [3, 18, 22];
/** ADFS's list of free spaces has their starts in sector 0, and their lengths in sector 1. */
const FREE_LIST_END = 0x1fe;

export function flat(image: Uint8Array): Surface {
  return (sector) => image.subarray(sector * SECTOR_BYTES, (sector + 1) * SECTOR_BYTES);
}

/** ADFS numbers the sectors of the second side on from those of the first. */
export function joinSides([first, second]: Surface[]): Surface {
  return (sector) => (sector < ADFS_SIDE_SECTORS ? first(sector) : second(sector - ADFS_SIDE_SECTORS));
}

/** Whether it holds only what a formatter leaves. */
export function isBlank(bytes: Uint8Array | null): boolean {
  return !bytes || bytes.every((byte) => byte === bytes[0]);
}

/** A 40-track disc that was read in an 80-track drive is on the even tracks. Protection may renumber any of them. */
export function isDoubleStepped(numbersOn: (place: number) => number[]): boolean {
  for (const place of SAMPLED_TRACKS) {
    const track = numbersOn(place).find((track) => track === place || track === place / 2);
    if (track !== undefined) return track !== place;
  }
  return false;
}

/** Of a DFS image, or of an ADFS one that has two sides. */
export function layoutOf(image: Uint8Array, name: string): Layout {
  return hasMark(image, ROOT * SECTOR_BYTES + 1, "Hugo")
    ? adfsLayout(image)
    : dfsLayout(image, /\.d[sd]d$/i.test(name));
}

function interleaved(image: Uint8Array, trackSectors: number): Surface[] {
  const whole = flat(image);
  return [0, 1].map((side) => (sector) => whole(sector + (Math.floor(sector / trackSectors) + side) * trackSectors));
}

function sequential(image: Uint8Array, sideSectors: number): Surface[] {
  const sideBytes = sideSectors * SECTOR_BYTES;
  return [image.subarray(0, sideBytes), image.subarray(sideBytes)].map(flat);
}

function bytesOf(surface: Surface, [start, length]: Run): Uint8Array {
  const sectors = Math.min(Math.ceil(length / SECTOR_BYTES), MOST_SECTORS);
  return joinBytes(Array.from({ length: sectors }, (_, index) => surface(start + index)!)).subarray(0, length);
}

function trialOf(surface: Surface, runs: Run[]): Trial {
  const files = runs.map((run) => bytesOf(surface, run));
  const unsound = files.filter((bytes, index) => bytes.length < runs[index][1] || isBlank(bytes));
  return { files, score: files.filter(isTokenised).length - unsound.length };
}

function sameFiles(first: Trial, second: Trial): boolean {
  return first.files.every((bytes, index) => sameBytes(bytes, second.files[index] ?? []));
}

/** The files of Acorn's own catalogue, whose two sectors are first in any order. */
function dfsRuns(image: Uint8Array): Run[] {
  return Array.from({ length: image[0x105] >> 3 }, (_, index) => {
    const entry = image.subarray(0x108 + 8 * index);
    return [entry[7] | ((entry[6] & 3) << 8), numberAt(entry, 4, 2) | ((entry[6] & 0x30) << 12)];
  });
}

function dfsLayout(image: Uint8Array, isNamedWoven: boolean): Layout {
  const hasCatalogue = (side: Surface): boolean =>
    isDfsCatalogue(bytesOf(side, [0, 2 * SECTOR_BYTES])) || opusVolumes(side) !== undefined;
  const claimed = claimedSectors(image);
  const doubleDensity = [16, 18].find((sectors) => TRACK_COUNTS.includes(claimed / sectors));
  const volumes = opusVolumes(flat(image));
  const trackSectors = volumes ? 18 : (doubleDensity ?? 10);
  const sizes = TRACK_COUNTS.map((tracks) => tracks * trackSectors);
  const sideSectors = DFS_SIZES.includes(claimed) ? claimed : sizes[1];
  // A 40-track side may be padded to 80.
  const second = sizes.find((size) => size >= sideSectors && hasCatalogue(sequential(image, size)[1]));
  const sides = interleaved(image, trackSectors);
  const [takesTurns, follows] = [hasCatalogue(sides[1]), second !== undefined];
  const woven = (isSure: boolean): Layout => ({ order: "interleaved", sides, isSure });
  const straight = (isSure: boolean): Layout =>
    follows || image.length > sizes[1] * SECTOR_BYTES
      ? { order: "sequential", sides: sequential(image, second ?? sizes[1]), isSure }
      : { order: "single", sides: [flat(image)], isSure };

  const isLong = image.length > sideSectors * SECTOR_BYTES;
  if (!takesTurns && (follows || !(isLong || isNamedWoven))) return straight(true);
  if (takesTurns && !follows && (isLong || isNamedWoven)) return woven(true);

  const runs = dfsRuns(image).map(([start, length]): Run => [start + (volumes?.[0] ?? 0), length]);
  const [inOrder, inTurns] = [flat(image), sides[0]].map((side) => trialOf(side, runs));
  const hasGaps = Array.from({ length: sideSectors }, (_, sector) => sides[1](sector)).every(isBlank);
  if (inTurns.score > inOrder.score || (hasGaps && isNamedWoven)) return woven(true);
  if (inTurns.score < inOrder.score) return straight(true);
  // The second catalogue may be no more than the start of a file that is itself an image.
  if (takesTurns)
    return !isNamedWoven && (follows || inOrder.files.some(isDfsCatalogue)) ? straight(false) : woven(false);
  if (isNamedWoven) return woven(isLong);
  return hasGaps && !sameFiles(inOrder, inTurns) ? woven(false) : straight(true);
}

/** It stops once the files add up to more than a floppy holds, which only a damaged tree does. */
function adfsTree(surface: Surface): { runs: Run[]; directories: number } {
  const tree = { runs: [] as Run[], directories: 0 };
  const places = new Set([ROOT]);
  let bytes = 0;
  for (const place of places) {
    const directory = bytesOf(surface, [place, DIRECTORY_BYTES]);
    if (!hasMark(directory, 1, "Hugo")) continue;
    tree.directories++;
    for (let at = FIRST_ENTRY; at < ENTRIES * ENTRY_BYTES && directory[at]; at += ENTRY_BYTES) {
      const run: Run = [numberAt(directory, at + ENTRY_START, 3), numberAt(directory, at + ENTRY_LENGTH, 4)];
      if (directory[at + DIRECTORY_MARK] & 0x80) places.add(run[0]);
      else if ((bytes += run[1]) <= MOST_SECTORS * SECTOR_BYTES) tree.runs.push(run);
    }
  }
  return tree;
}

/** In the wrong order of tracks, what the map calls free holds parts of files. */
function isFreeSpaceBlank(map: Uint8Array, surface: Surface): boolean {
  for (let at = 0; at < map[FREE_LIST_END]; at += 3) {
    const start = numberAt(map, at, 3);
    const end = Math.min(start + numberAt(map, SECTOR_BYTES + at, 3), MOST_SECTORS);
    for (let sector = start; sector < end; sector++) if (!isBlank(surface(sector))) return false;
  }
  return true;
}

/** How many bytes differ in kind across the places where files pass from track to track. */
function roughness(surface: Surface, runs: Run[]): number {
  let total = 0;
  for (const [start, length] of runs) {
    for (let join = start + 1; join < start + Math.floor(length / SECTOR_BYTES); join++) {
      if (join % ADFS_TRACK_SECTORS !== 0) continue;
      const counts = new Int16Array(256);
      for (const byte of surface(join)!) counts[byte]++;
      for (const byte of surface(join - 1)!) counts[byte]--;
      total += counts.reduce((sum, count) => sum + Math.max(count, 0), 0);
    }
  }
  return total;
}

/** Emulators expect the sides to take turns, so that order has the benefit of any doubt. */
function adfsLayout(image: Uint8Array): Layout {
  const orders: Layout[] = [
    { order: "interleaved", sides: interleaved(image, ADFS_TRACK_SECTORS), isSure: true },
    { order: "sequential", sides: sequential(image, ADFS_SIDE_SECTORS), isSure: true },
  ];
  const [woven, straight] = orders.map((layout) => {
    const surface = joinSides(layout.sides);
    const { runs, directories } = adfsTree(surface);
    const { files, score } = trialOf(surface, runs);
    const isClean = isFreeSpaceBlank(image, surface);
    return { layout, files, score, directories, isClean, jumps: roughness(surface, runs) };
  });
  const lead = woven.directories - straight.directories || woven.score - straight.score;
  if (lead !== 0) return (lead > 0 ? woven : straight).layout;
  if (sameFiles(woven, straight)) return woven.layout;
  if (woven.isClean !== straight.isClean) return (woven.isClean ? woven : straight).layout;
  if (straight.jumps * CLEARLY_ROUGHER + SECTOR_BYTES < woven.jumps) return straight.layout;
  return { ...woven.layout, isSure: woven.jumps * CLEARLY_ROUGHER + SECTOR_BYTES < straight.jumps };
}
