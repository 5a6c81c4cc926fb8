// DFS floppy images. Nothing in one says how its sides are laid out, and names are often wrong, so it is worked out.

import { TransferError } from "../item.ts";
import { catalogueAt, opusVolumes, SideReader } from "./dfs-catalogue.ts";
import { Allowance } from "../limits.ts";
import { Findings, type Reader } from "../reader.ts";
import { claimedSectors, DFS_SIZES, isDfsCatalogue, MAX_DFS_BYTES, SECTOR_BYTES } from "../signatures.ts";
import { flat, interleaved, isBlank, sameFiles, soundness, type Surface } from "./surface.ts";

const SECOND_SIDE_DIRECTORY = "Drive2";
const TRACK_COUNTS = [40, 80];
const LAYOUT_NAMES = {
  single: "one side",
  sequential: "one side after the other",
  interleaved: "two sides, track by track",
} as const;

type Layout = keyof typeof LAYOUT_NAMES;

export function readDfsSides([first, second]: Surface[], allowance: Allowance): Findings {
  const findings = new Findings();
  const reader = new SideReader(findings, allowance);
  if (!reader.read(first, [])) throw new TransferError("It is not a DFS disc image, or its catalogue is damaged");
  if (second && !isBlank(catalogueAt(second, 0)) && !reader.read(second, [SECOND_SIDE_DIRECTORY])) {
    findings.notices.push("Its second side has no DFS catalogue, and is left out");
  }
  return findings;
}

function hasCatalogue(side: Surface): boolean {
  return isDfsCatalogue(catalogueAt(side, 0)) || opusVolumes(side) !== undefined;
}

class DfsImage {
  readonly sides: Record<Layout, Surface[]>;
  private readonly sideSectors: number;
  private readonly trackSectors: number;

  constructor(private readonly image: Uint8Array) {
    const claimed = claimedSectors(image);
    const doubleDensity = [16, 18].find((sectors) => TRACK_COUNTS.includes(claimed / sectors));
    this.trackSectors = opusVolumes(flat(image)) ? 18 : (doubleDensity ?? 10);
    const sizes = TRACK_COUNTS.map((tracks) => tracks * this.trackSectors);
    this.sideSectors = DFS_SIZES.includes(claimed) ? claimed : sizes[1];
    const from = (sector: number): Surface => flat(image.subarray(sector * SECTOR_BYTES));
    // A 40-track side may be padded to 80.
    const second = sizes.find((size) => size >= this.sideSectors && hasCatalogue(from(size))) ?? sizes[1];
    this.sides = {
      single: [flat(image)],
      sequential: [flat(image), from(second)],
      interleaved: [0, 1].map((side) => interleaved(image, side, this.trackSectors)),
    };
  }

  /** With `isSure` false, nothing but the name or the odds favours the layout. */
  layout(isNamedWoven: boolean): { layout: Layout; isSure: boolean } {
    const [takesTurns, follows] = [this.sides.interleaved[1], this.sides.sequential[1]].map(hasCatalogue);
    const isLong = this.image.length > this.sideSectors * SECTOR_BYTES;
    if (follows && !takesTurns) return { layout: "sequential", isSure: true };
    if (takesTurns && !follows && (isLong || isNamedWoven)) return { layout: "interleaved", isSure: true };
    const inOrder = follows || this.image.length > 80 * this.trackSectors * SECTOR_BYTES ? "sequential" : "single";
    if (!takesTurns && !isLong && !isNamedWoven) return { layout: inOrder, isSure: true };

    const [straight, woven] = [this.sides.single[0], this.sides.interleaved[0]].map((side) =>
      readDfsSides([side], new Allowance()),
    );
    const hasGaps = this.isSecondSideBlank();
    const lead = soundness(woven) - soundness(straight);
    if (lead > 0 || (hasGaps && isNamedWoven)) return { layout: "interleaved", isSure: true };
    if (lead < 0) return { layout: inOrder, isSure: true };
    if (takesTurns) {
      // The second catalogue may be no more than the start of a file that is itself an image.
      const isInFile = straight.items.some((item) => item.type === "file" && isDfsCatalogue(item.bytes));
      return { layout: !isNamedWoven && (follows || isInFile) ? inOrder : "interleaved", isSure: false };
    }
    if (isNamedWoven) return { layout: "interleaved", isSure: isLong };
    const isWoven = hasGaps && !sameFiles(straight, woven);
    return { layout: isWoven ? "interleaved" : inOrder, isSure: !isWoven };
  }

  /** Taking the sides to be interleaved. */
  private isSecondSideBlank(): boolean {
    return Array.from({ length: this.sideSectors }, (_, sector) => this.sides.interleaved[1](sector)).every(isBlank);
  }
}

export const read: Reader = ({ name, bytes }, { allowance }) => {
  if (bytes.length > MAX_DFS_BYTES) throw new TransferError("It is too large to be a DFS disc image");
  if (bytes.length < 2 * SECTOR_BYTES) throw new TransferError("It is too short to hold a DFS catalogue");
  const image = new DfsImage(bytes);
  const ending = /\.([sd])[sd]d$/i.exec(name)?.[1].toLowerCase();
  const { layout, isSure } = image.layout(ending === "d");
  const findings = readDfsSides(image.sides[layout], allowance);
  if (!isSure) findings.notices.push(`Its layout is in doubt. It was read as ${LAYOUT_NAMES[layout]}`);
  else if (ending && (ending === "d") !== (layout === "interleaved")) {
    findings.notices.push(`Despite its name, it holds ${LAYOUT_NAMES[layout]}, and was read so`);
  }
  return findings;
};
