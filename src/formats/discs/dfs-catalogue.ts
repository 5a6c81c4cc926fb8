// One side of a DFS disc: Acorn's catalogue, and the ways in which other makers got past 31 files and 256 KB.

import { joinBytes, numberAt, textAt } from "../../base/bytes.ts";
import { fullAddress, type Path } from "../catalogue.ts";
import { printable, sharedAccess, TransferError } from "../item.ts";
import type { Allowance } from "../limits.ts";
import { type Findings, readRun } from "../reader.ts";
import { claimedSectors, hasMark, OPUS_VOLUMES, opusVolumes, SECTOR_BYTES } from "../signatures.ts";
import { isBlank, type Surface } from "./layout.ts";

const CATALOGUE_SECTORS = 2;
const ENTRY_BYTES = 8;
const MAX_ENTRIES = 31;
const NAME_BYTES = 7;
const TOP_BIT = 0x80;
const Header = { chain: 0x102, entriesEnd: 0x105, options: 0x106 } as const;
const Option = { unused: 0xc0, hierarchical: 0x08 } as const;
/** Offsets in an entry of the second sector. `high` holds the top two bits of the other four. */
const Field = { load: 0, exec: 2, length: 4, high: 6, start: 7 } as const;
const HighShift = { start: 0, load: 2, length: 4, exec: 6 } as const;
/** Double density needs one more bit than Acorn gave to each of these. */
const ExtraBit = { start: 1 << 10, length: 1 << 18 } as const;
const WATFORD_MARK = "\xaa".repeat(ENTRY_BYTES);
const Solidisk = { sectors: 1280, chained: 0xc0, deleted: "\x7f", reserved: "?.???????" } as const;
const DISC_DOCTOR_ENTRY = "!.!!!!!!!";
/** Fewer sectors than this outside the files may be no more than a deleted file. */
const HIDDEN_SECTORS = 200;

interface CatalogueEntry {
  directory: string;
  name: string;
  locked: boolean;
  isHdfsDirectory: boolean;
  load: number;
  exec: number;
  length: number;
  start: number;
}

function readEntry(catalogue: Uint8Array, at: number, sideSectors: number): CatalogueEntry {
  const details = catalogue.subarray(at + SECTOR_BYTES);
  const high = (name: keyof typeof HighShift): number => (details[Field.high] >> HighShift[name]) & 3;
  const field = (name: keyof typeof HighShift, size: number, top = high(name)): number =>
    numberAt(details, Field[name], size) | (top << (8 * size));
  const topBit = (letter: number): boolean => (catalogue[at + letter] & TOP_BIT) !== 0;
  const text = String.fromCharCode(...catalogue.subarray(at, at + ENTRY_BYTES).map((byte) => byte & ~TOP_BIT));
  // Solidisk takes its extra bits from the load address, and Watford from the end of the name.
  const [isSolidisk, isWatford] = [sideSectors === Solidisk.sectors, sideSectors > Solidisk.sectors];
  const isFar = isSolidisk ? high("load") & 1 : isWatford && topBit(6);
  const isLong = isSolidisk ? high("load") & 2 : isWatford && topBit(5);
  return {
    name: text.slice(0, NAME_BYTES).replace(/[ \0]+$/, ""),
    directory: text[NAME_BYTES],
    locked: topBit(NAME_BYTES),
    isHdfsDirectory: (catalogue[Header.options] & Option.hierarchical) !== 0 && topBit(3),
    load: fullAddress(field("load", 2, high(isSolidisk ? "exec" : "load"))),
    exec: fullAddress(field("exec", 2)),
    length: field("length", 2) | (isLong ? ExtraBit.length : 0),
    start: field("start", 1) | (isFar ? ExtraBit.start : 0),
  };
}

const fullName = ({ directory, name }: CatalogueEntry): string => `${directory}.${name}`;

export function catalogueAt(side: Surface, sector: number): Uint8Array {
  return joinBytes([side(sector), side(sector + 1)].filter((part) => part !== null));
}

/** How many have a name, and a place of their own on the disc. */
function soundFiles(files: readonly CatalogueEntry[], sectors: number): number {
  const endOf = ({ start, length }: CatalogueEntry): number => start + length / SECTOR_BYTES;
  let [count, free] = [0, 0];
  for (const file of [...files].sort((first, second) => endOf(first) - endOf(second))) {
    if (file.start >= free && endOf(file) <= sectors && /[!-~]/.test(file.name))
      [count, free] = [count + 1, endOf(file)];
  }
  return count;
}

/** Undefined if it is no catalogue. Protected discs have odd names and sizes, so only most of it need make sense. */
function entriesOf(catalogue: Uint8Array, sideSectors: number): CatalogueEntry[] | undefined {
  if (catalogue.length < CATALOGUE_SECTORS * SECTOR_BYTES) return undefined;
  // Acorn's ROMs round the count up.
  const count = Math.min(Math.ceil(catalogue[Header.entriesEnd] / ENTRY_BYTES), MAX_ENTRIES);
  const entries = Array.from({ length: count }, (_, index) =>
    readEntry(catalogue, (index + 1) * ENTRY_BYTES, sideSectors),
  );
  const files = entries.filter(({ length }) => length > 0);
  const sound = soundFiles(files, Math.max(sideSectors, ExtraBit.start));
  const hasOddOptions = (catalogue[Header.options] & Option.unused) !== 0;
  if (hasOddOptions) return files.length > 1 && sound === files.length ? entries : undefined;
  return files.length <= 1 || sound >= files.length / 2 ? entries : undefined;
}

/** Watford and Disc Doctor put a second catalogue after the first. Solidisk's title points to the next of a chain. */
function laterEntries(side: Surface, first: CatalogueEntry[], sideSectors: number): CatalogueEntry[] {
  const second = catalogueAt(side, CATALOGUE_SECTORS);
  // An ordinary file in sector 2 could begin with Watford's mark by chance.
  const isFree = !first.some(({ start, length }) => start === CATALOGUE_SECTORS && length > 0);
  if ((isFree && hasMark(second, 0, WATFORD_MARK)) || first.some((entry) => fullName(entry) === DISC_DOCTOR_ENTRY)) {
    return entriesOf(second, sideSectors) ?? [];
  }
  const entries: CatalogueEntry[] = [];
  const seen = new Set([0]);
  for (let catalogue = catalogueAt(side, 0); catalogue[Header.chain] >= Solidisk.chained;) {
    const sector = ((catalogue[Header.chain] & ~Solidisk.chained) << 8) | catalogue[Header.chain + 1];
    catalogue = catalogueAt(side, sector);
    // A title may have top bits for other reasons, and then leads to no catalogue of this disc.
    if (seen.has(sector) || claimedSectors(catalogue) !== sideSectors) break;
    seen.add(sector);
    entries.push(...(entriesOf(catalogue, sideSectors) ?? []));
  }
  return entries;
}

function isPlaceholder(entry: CatalogueEntry): boolean {
  const isMarked =
    entry.directory === Solidisk.deleted || [Solidisk.reserved, DISC_DOCTOR_ENTRY].includes(fullName(entry));
  return entry.locked && isMarked;
}

/** Reads the sides of one disc. Directory `$` is the top, and the other DFS directories are directories in it. */
export class SideReader {
  constructor(
    private readonly findings: Findings,
    private readonly allowance: Allowance,
  ) {}

  /** False if the side has no catalogue. */
  read(side: Surface, under: Path): boolean {
    const catalogue = catalogueAt(side, 0);
    const sideSectors = claimedSectors(catalogue);
    const volumes = opusVolumes(side);
    const first = entriesOf(catalogue, volumes ? 0 : sideSectors);
    if (!first) return false;
    if (volumes) this.readVolumes(side, volumes, under);
    else {
      const entries = [...first, ...laterEntries(side, first, sideSectors)].filter((entry) => !isPlaceholder(entry));
      for (const entry of entries) this.findings.attempt(() => this.readFile(side, entry, under));
      this.noteHiddenData(side, catalogue, entries, under);
    }
    return true;
  }

  private readVolumes(side: Surface, starts: number[], under: Path): void {
    for (const [index, offset] of starts.entries()) {
      if (offset === 0) continue;
      const directory = index === 0 ? under : [...under, `Volume${OPUS_VOLUMES[index]}`];
      const entries = entriesOf(catalogueAt(side, index * CATALOGUE_SECTORS), 0);
      if (!entries) this.findings.faults.push(`The catalogue of volume ${OPUS_VOLUMES[index]} is damaged`);
      for (const entry of entries ?? []) {
        this.findings.attempt(() => this.readFile(side, { ...entry, start: entry.start + offset }, directory));
      }
    }
  }

  private readFile(side: Surface, entry: CatalogueEntry, under: Path): void {
    const { directory, name, locked, load, exec, length, start } = entry;
    const path = [...under, ...(/[$ \0]/.test(directory) ? [] : [directory]), name];
    const shown = printable(fullName(entry));
    this.allowance.take(0);
    if (entry.isHdfsDirectory) throw new TransferError(`${shown} is an HDFS directory, which cannot be opened here`);
    if (length > 0 && start < CATALOGUE_SECTORS) {
      throw new TransferError(`Its catalogue is damaged: ${shown} starts inside the catalogue`);
    }
    const bytes = readRun(side, start, length, path);
    this.allowance.takeBytes(length);
    this.findings.items.push({ type: "file", path, bytes, load, exec, access: sharedAccess(locked) });
  }

  /** A loader that reads sectors for itself needs a real drive. */
  private noteHiddenData(side: Surface, catalogue: Uint8Array, entries: CatalogueEntry[], under: Path): void {
    const where = under.length > 0 ? `${under.join(".")}: ` : "";
    if (textAt(catalogue, 0, ENTRY_BYTES) === "Acorn CP") {
      return void this.findings.notices.push(`${where}It is a CP/M disc, whose own files cannot be read here`);
    }
    const listed = entries.reduce((total, { length }) => total + Math.ceil(length / SECTOR_BYTES), 0);
    let used = 0;
    for (let sector = 0; sector < ExtraBit.start; sector++) used += Number(!isBlank(side(sector)));
    if (used - listed > Math.max(HIDDEN_SECTORS, 3 * listed)) {
      this.findings.notices.push(
        `${where}Most of its data is in no file. If it is copy-protected or reads its own sectors, it needs a drive`,
      );
    }
  }
}
