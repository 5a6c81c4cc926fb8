// What the Class panel's two buttons do, with no panel.

import { unzipSync } from "fflate";
import type { Item } from "../../../formats/item.ts";
import { exportWork, pupilsWithWork, stageHandOut } from "../../class-list/pupils.ts";
import type { Disc } from "../../disc.ts";
import { carryOut, type PlannedEdit, planStaged } from "../carry-out.ts";
import { Workspace } from "../workspace.ts";
import { bytesIn } from "./discs.ts";

export async function handOut(
  disc: Disc,
  pupils: readonly string[],
  items: readonly Item[],
  choose: PlannedEdit["choose"] = async () => "keepBoth",
) {
  const workspace = await Workspace.open(disc, 0);
  await stageHandOut(workspace, pupils, items);
  return { workspace, done: await carryOut(workspace, { plan: () => planStaged(workspace, { into: [] }), choose }) };
}

/** The text of each file and listing in the zip, by its path there. */
export async function collect(disc: Disc, pupils: readonly string[]) {
  const members = Object.entries(unzipSync(await bytesIn(exportWork(disc, await pupilsWithWork(disc, pupils)))));
  const files = members.filter(([name]) => !/(\/|\.inf|\.json)$/.test(name));
  return Object.fromEntries(files.map(([name, bytes]) => [name, Buffer.from(bytes).toString()]));
}
