// DFS floppy images.

import { TransferError } from "../item.ts";
import type { Allowance } from "../limits.ts";
import { Findings, LAYOUT_NAMES, layoutDoubt, type Reader } from "../reader.ts";
import { MAX_DFS_BYTES, SECTOR_BYTES } from "../signatures.ts";
import { catalogueAt, SideReader } from "./dfs-catalogue.ts";
import { isBlank, layoutOf, type Surface } from "./layout.ts";

const SECOND_SIDE_DIRECTORY = "Drive2";

export function readDfsSides([first, second]: Surface[], allowance: Allowance): Findings {
  const findings = new Findings();
  const reader = new SideReader(findings, allowance);
  if (!reader.read(first, [])) throw new TransferError("It is not a DFS disc image, or its catalogue is damaged");
  if (second && !isBlank(catalogueAt(second, 0)) && !reader.read(second, [SECOND_SIDE_DIRECTORY])) {
    findings.notices.push("Its second side has no DFS catalogue, and is left out");
  }
  return findings;
}

export const read: Reader = ({ name, bytes }, { allowance }) => {
  if (bytes.length > MAX_DFS_BYTES) throw new TransferError("It is too large to be a DFS disc image");
  if (bytes.length < 2 * SECTOR_BYTES) throw new TransferError("It is too short to hold a DFS catalogue");
  const ending = /\.([sd])[sd]d$/i.exec(name)?.[1].toLowerCase();
  const layout = layoutOf(bytes, name);
  const findings = readDfsSides(layout.sides, allowance);
  if (!layout.isSure) findings.notices.push(layoutDoubt(layout));
  else if (ending && (ending === "d") !== (layout.order === "interleaved")) {
    findings.notices.push(`Despite its name, it holds ${LAYOUT_NAMES[layout.order]}, and was read so`);
  }
  return findings;
};
