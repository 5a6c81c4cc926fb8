// The table of formats. Contents decide first, and a name's ending only where they say nothing.

import { numberAt } from "../base/bytes.ts";
import { read as readZip } from "./archives/zip.ts";
import type { Reader } from "./reader.ts";
import { hasMark, isDfsImage, isMmb, isOldMapAdfs, isZip, level3Partition } from "./signatures.ts";

export interface Format {
  id: "zip" | "gzip" | "tar" | "hfe" | "uef" | "level3" | "adfs" | "mmb" | "dfs" | "unopened";
  /** Fit to follow "It is". */
  name: string;
  matches(bytes: Uint8Array, name: string): boolean;
  endings?: RegExp;
  /** Absent for a format that is known but cannot be opened. */
  load?(): Promise<{ read: Reader }>;
}

const ZIPPED_DOCUMENT = /\.(docx|xlsx|pptx|od[tspg]|jar|apk|epub)$/i;
const SMALLEST_FLOPPY_BYTES = 100 * 1024;

function marked(at: number, ...marks: string[]): (bytes: Uint8Array) => boolean {
  return (bytes) => hasMark(bytes, at, ...marks);
}

/** A disc record gives the size of a sector as a power of two, and only a new map has a length for its fragment ids. */
function isNewMapAdfs(bytes: Uint8Array): boolean {
  const isRecord = (at: number): boolean =>
    [8, 9, 10].includes(bytes[at]) && bytes[at + 4] >= bytes[at] + 3 && bytes[at + 4] <= 21 && bytes[at + 9] > 0;
  const hasRoot = [0x800, 0xc8800].some(
    (at) => hasMark(bytes, at + 1, "Nick", "Hugo") || hasMark(bytes, at + 4, "SBPr"),
  );
  // A hard disc has its record in a boot block, after a list of defects. Some emulators put a sector before it.
  const hasBootBlock = [0xc00, 0xe00].some((at) => bytes[at + 3] === 0x20 && isRecord(at + 0x1c0));
  return (hasRoot && (isRecord(4) || isRecord(0xdc0))) || hasBootBlock;
}

/** A mark, a method with its top bit set, a name of up to 12 letters, and a packed length that fits. */
function isSpark(bytes: Uint8Array): boolean {
  const isMethod = (bytes[1] >= 0x81 && bytes[1] <= 0x89) || bytes[1] === 0xff;
  return bytes[0] === 0x1a && isMethod && bytes[2] > 0x20 && numberAt(bytes, 15, 4) < bytes.length;
}

function unopened(name: string, matches: Format["matches"], endings?: RegExp): Format {
  return { id: "unopened", name, matches, endings };
}

const FORMATS: readonly Format[] = [
  {
    id: "zip",
    name: "a zip",
    matches: (bytes, name) => isZip(bytes) && !ZIPPED_DOCUMENT.test(name),
    endings: /\.zip$/i,
    // Whatever loads this table reads zips for itself too.
    load: async () => ({ read: readZip }),
  },
  { id: "gzip", name: "a gzip file", matches: marked(0, "\x1f\x8b\x08"), load: () => import("./archives/gzip.ts") },
  {
    id: "tar",
    name: "a tar archive",
    matches: marked(257, "ustar\0", "ustar "),
    load: () => import("./archives/tar.ts"),
  },
  {
    id: "hfe",
    name: "an HFE image",
    matches: marked(0, "HXCPICFE", "HXCHFEV3"),
    endings: /\.hfe$/i,
    load: () => import("./discs/hfe.ts"),
  },
  {
    id: "uef",
    name: "a UEF tape",
    matches: marked(0, "UEF File!\0"),
    endings: /\.uef$/i,
    load: () => import("./discs/uef.ts"),
  },
  {
    id: "level3",
    name: "a Level 3 file server's disc",
    matches: (bytes) => level3Partition(bytes) !== undefined,
    load: () => import("./discs/level3.ts"),
  },
  {
    id: "adfs",
    name: "an ADFS disc",
    matches: isOldMapAdfs,
    endings: /\.(ad[flms]|hdf)$/i,
    load: () => import("./discs/adfs.ts"),
  },
  { id: "mmb", name: "an MMB collection", matches: isMmb, endings: /\.mmb$/i, load: () => import("./discs/mmb.ts") },
  {
    id: "dfs",
    name: "a DFS disc",
    matches: isDfsImage,
    endings: /\.[sd][sd]d$/i,
    load: () => import("./discs/dfs.ts"),
  },
  unopened("a new-map ADFS disc (RISC OS format E or F, or a hard disc)", isNewMapAdfs),
  unopened("a Level 2 file server's disc", (bytes) => hasMark(bytes, 0, "AFS0") && bytes.length > 1024),
  unopened("a Spark archive", isSpark, /\.(spk|spark)$/i),
  unopened("an ArcFS archive", marked(0, "Archive\0")),
  unopened("a PackDir archive", marked(0, "PACK\0")),
  unopened("a RISC OS Squash file", marked(0, "SQSH")),
  unopened("a 7-Zip archive", marked(0, "7z\xbc\xaf")),
  unopened("a RAR archive", marked(0, "Rar!\x1a")),
  unopened("an LHA archive", marked(2, "-lh0-", "-lh1-", "-lh5-")),
  unopened("a bzip2 file", marked(4, "1AY&SY")),
  unopened("an xz file", marked(0, "\xfd7zXZ")),
  unopened("a CSW recording of a tape", marked(0, "Compressed Square Wave")),
  unopened("an FSD image of a copy-protected disc", () => false, /\.fsd$/i),
  unopened("an FDI image of a disc's tracks", marked(0, "Formatted Disk Image")),
  unopened("an APD image of a copy-protected disc", marked(0, "APDX0001")),
  unopened("a flux recording of a disc", () => false, /\.(scp|rfi|dfi)$/i),
];
const OTHER_DISC = unopened("a disc that is neither DFS nor old-map ADFS (DOS or CP/M, perhaps)", () => false);

/** Undefined for an ordinary file. */
export function formatOf(name: string, bytes: Uint8Array): Format | undefined {
  const format = FORMATS.find(({ matches }) => matches(bytes, name)) ?? formatByName(name);
  return format ?? (/\.(img|dsk)$/i.test(name) && bytes.length >= SMALLEST_FLOPPY_BYTES ? OTHER_DISC : undefined);
}

export function formatByName(name: string): Format | undefined {
  return FORMATS.find(({ endings }) => endings?.test(name));
}
