import { discFor } from "jsbeeb/src/fdc.js";
import { numberAt, textAt } from "../base/bytes.ts";
import { isDoubleStepped, type Layout, layoutOf } from "../formats/discs/layout.ts";
import {
  ADFS_SIDE_SECTORS,
  ADFS_TRACK_SECTORS,
  DFS_SIZES,
  isDfsCatalogue,
  SECTOR_BYTES,
} from "../formats/signatures.ts";
import type { Surface, Track } from "./jsbeeb-parts.ts";

/** The largest floppy that jsbeeb reads, an HFE image, is about 2 MB. */
export const MAX_DISC_BYTES = 4 << 20;
export const DISC_NAME = /\.(ssd|dsd|adf|adl|adm|ads|hfe|img|bin)$/i;

export type FilingSystem = "DFS" | "ADFS";
/** The ending by which jsbeeb knows a layout. An .adl or .dsd image has each track of one side, and then of the other. */
export type ImageFormat = "ssd" | "dsd" | "adf" | "adl" | "hfe";

export const TRACKS = 80;
const DFS_TRACK_SECTORS = 10;
const DFS_FLOPPY_BYTES = 2 * TRACKS * DFS_TRACK_SECTORS * SECTOR_BYTES;
const ADFS_FLOPPY_BYTES = 2 * ADFS_SIDE_SECTORS * SECTOR_BYTES;
const ARCHIMEDES_BYTES = 800 * 1024;
const ADFS_ENDING = /\.(ad\w|img|bin)$/i;
const ENDINGS = {
  ssd: /\.(ssd|img|bin)$/i,
  dsd: /\.(dsd|img|bin)$/i,
  adf: ADFS_ENDING,
  adl: ADFS_ENDING,
  hfe: /\.hfe$/i,
};
/** Within sector 1. */
const DFS = { entryBytes: 5, option: 6, sectors: 7 };
/** In sectors 0, 1 and 2. */
const ADFS = { sectors: 0xfc, option: 0xfd, rootMark: 2 * SECTOR_BYTES + 1 };

export interface DiscImage {
  name: string;
  bytes: Uint8Array;
}

export interface FloppyKind {
  filingSystem: FilingSystem;
  /** False for a disc of another system, or a file that is no disc at all. */
  catalogued: boolean;
  /** `*OPT 4` has been set. */
  bootable: boolean;
}

/** A disc image, as a surface that jsbeeb's drives can read and write. */
export class Floppy {
  readonly surface: Surface;
  /** Whether it needs a drive whose 40/80 switch is at 40. */
  readonly isDoubleStepped: boolean;
  /** The surface as it was before `writtenTracks`. `currentImage` brings it up to date. */
  image: DiscImage & { format: ImageFormat };
  /** Each is twice the track's number, plus its side. */
  readonly writtenTracks = new Set<number>();
  onWrite: (() => void) | null = null;
  private knownKind: FloppyKind | null = null;

  /** Throws, naming the cause, unless `bytes` are a plain image. */
  constructor({ name, bytes }: DiscImage) {
    try {
      this.image = byTracks({ name, bytes, format: formatOf(name, bytes) });
      const { format } = this.image;
      bytes = this.image.bytes;
      this.surface = discFor(null, `.${format}`, format.startsWith("ad") ? padded(bytes, format) : bytes) as Surface;
    } catch (cause) {
      throw notAFloppy(name, cause as Error);
    }
    const numbersOn = (place: number): number[] =>
      this.surface
        .getTrack(false, place)
        .findSectors()
        .map(({ trackNumber }) => trackNumber);
    this.isDoubleStepped = this.image.format === "hfe" && isDoubleStepped(numbersOn);
    this.surface.setWriteTrackCallback((upperSide, track) => {
      this.writtenTracks.add(2 * track + Number(upperSide));
      if (track === 0) this.knownKind = null;
      this.onWrite?.();
    });
  }

  /** What its first track says now. */
  get kind(): FloppyKind {
    this.surface.flushWrites();
    return (this.knownKind ??= kindOf(this.surface.getTrack(false, 0)));
  }
}

function kindOf(firstTrack: Track): FloppyKind {
  const sectors = firstTrack.findSectors();
  const [second, third] = [1, 2].map(
    (number) => sectors.find(({ sectorNumber }) => sectorNumber === number)?.sectorData,
  );
  if (!second || !sectors[0].isMfm) {
    // Acorn's ROMs round an odd count of entries up, so a likely size of disc will do instead.
    const catalogued =
      !!second &&
      (second[DFS.entryBytes] % 8 === 0 || DFS_SIZES.includes(((second[DFS.option] & 3) << 8) | second[DFS.sectors]));
    return { filingSystem: "DFS", catalogued, bootable: catalogued && (second[DFS.option] & 0x30) !== 0 };
  }
  const catalogued = !!third && textAt(third, 1, 4) === "Hugo";
  return { filingSystem: "ADFS", catalogued, bootable: catalogued && second[ADFS.option] !== 0 };
}

/** Whether the bytes open as a zip or a gzip file does. */
export function isPacked(bytes: Uint8Array): boolean {
  return ["PK\x03\x04", "PK\x05\x06", "\x1f\x8b\x08"].some((mark) => textAt(bytes, 0, mark.length) === mark);
}

export function notAFloppy(name: string, cause: Error): Error {
  return new Error(`"${name}" is not a floppy disc image: ${cause.message}`, { cause });
}

/** Images are often misnamed, so the contents decide wherever they can. `byTracks` finds how many sides DFS has. */
function formatOf(name: string, bytes: Uint8Array): ImageFormat {
  if (bytes.length > MAX_DISC_BYTES) throw new Error(`it is over ${MAX_DISC_BYTES >> 20} MB`);
  if (bytes.length < 2 * SECTOR_BYTES) throw new Error("it is too short to hold a catalogue");
  if (textAt(bytes, 0, 3) === "HXC") return "hfe";
  if (textAt(bytes, ADFS.rootMark, 4) === "Hugo") {
    // A file server's disc tells ADFS of only a small part of itself.
    const sectors = Math.max(numberAt(bytes, ADFS.sectors, 3), bytes.length / SECTOR_BYTES);
    // The Master 512's boot floppy claims more than it has.
    if (sectors > 2 * ADFS_SIDE_SECTORS && bytes.length !== ADFS_FLOPPY_BYTES) {
      throw new Error("it is a hard disc, which the Files panel can read");
    }
    return sectors > ADFS_SIDE_SECTORS ? "adl" : "adf";
  }
  if (bytes.length === ARCHIMEDES_BYTES) throw new Error("it is an 800 KB disc, which a BBC Micro cannot read");
  if (/^\s*<(!doctype|html)/i.test(textAt(bytes, 0, 32))) throw new Error("it is a web page");
  if (!isDfsCatalogue(bytes)) {
    if (/\.\w+$/.test(name) && !DISC_NAME.test(name)) {
      throw new Error("the drive takes .ssd, .dsd, .adf, .adl, .adm and .hfe, which may be in a .zip or .gz");
    }
    if (/\.hfe$/i.test(name)) return "hfe";
    if (/\.ad\w$/i.test(name)) return /l$/i.test(name) ? "adl" : "adf";
  }
  if (bytes.length > DFS_FLOPPY_BYTES) throw new Error("it is over 400 KB, which only the Files panel can read");
  return "dsd";
}

/** The image in jsbeeb's order, under a name that will tell another emulator so when it is downloaded. */
function byTracks({ name, bytes, format }: Floppy["image"]): Floppy["image"] {
  const hasSides = format === "dsd" || (format === "adl" && textAt(bytes, ADFS.rootMark, 4) === "Hugo");
  const { order, sides } = hasSides ? layoutOf(bytes, name) : {};
  if (order === "single") format = "ssd";
  if (order === "sequential") bytes = interleave(sides!, format === "adl" ? ADFS_TRACK_SECTORS : DFS_TRACK_SECTORS);
  const isWellNamed = order === "sequential" ? /\.(dsd|adl)$/i.test(name) : ENDINGS[format].test(name);
  return { name: isWellNamed ? name : withEnding(name || "disc", format), bytes, format };
}

function interleave(sides: Layout["sides"], trackSectors: number): Uint8Array {
  const woven = new Uint8Array(2 * TRACKS * trackSectors * SECTOR_BYTES);
  sides.forEach((surface, side) => {
    for (let sector = 0; sector < TRACKS * trackSectors; sector++) {
      const place = sector + (Math.floor(sector / trackSectors) + side) * trackSectors;
      woven.set(surface(sector)!, place * SECTOR_BYTES);
    }
  });
  return woven;
}

export function withEnding(name: string, format: ImageFormat): string {
  return `${name.replace(/\.\w+$/, "")}.${format}`;
}

/** An image may stop at its last file, and jsbeeb would leave an ADFS disc unformatted from there on. */
function padded(bytes: Uint8Array, format: ImageFormat): Uint8Array {
  const whole = new Uint8Array(Math.max(bytes.length, ADFS_SIDE_SECTORS * SECTOR_BYTES * (format === "adl" ? 2 : 1)));
  whole.set(bytes);
  return whole;
}
