// Handing files out to pupils, and collecting their work.

import { counted } from "../../base/text.ts";
import { decoders } from "../../browser/servers/importing.ts";
import { copiesFor, exportWork, obstacleTo, pupilsWithWork } from "../../fileserver/class-list/pupils.ts";
import { DISC_CAPACITY_BYTES, DiscError } from "../../fileserver/disc.ts";
import { checkDepth } from "../../fileserver/edits/merge.ts";
import type { Workspace } from "../../fileserver/edits/workspace.ts";
import { type Item, listOf, printable } from "../../formats/item.ts";
import { examine } from "../../fileserver/import/unpack.ts";
import { type Chosen, readChosen } from "../files/chosen-files.ts";
import type { Staged } from "../files/deliveries.ts";
import { save } from "../files/downloads.ts";
import { upload } from "../files/upload.ts";
import type { Job, Outcome } from "../parts/jobs.ts";

const NOBODY = "There is no such pupil. Add a class in the Users panel";

export async function handOut(job: Job, chosen: readonly Chosen[], pupils: readonly string[]): Promise<Outcome> {
  if (pupils.length === 0) throw new DiscError(NOBODY);
  const files = await readChosen(chosen, job.stage("Reading the files"));
  const { items, notices, refused } = await examine(files, {
    ...decoders,
    ownDirectories: true,
    progress: job.stage("Unpacking the files"),
  });
  const leftOut = refused.map(({ source, reason }) => `Left out ${printable(source)}: ${reason}`);
  if (items.length === 0) return { summary: "There is nothing to hand out.", notices: leftOut };
  const receivers: string[] = [];
  for (const pupil of pupils) {
    const obstacle = await obstacleTo(job.disc, pupil, items);
    if (obstacle) leftOut.push(`Left out ${pupil}: ${obstacle}`);
    else receivers.push(pupil);
  }
  const bytes = items.reduce((sum, item) => sum + (item.type === "file" ? item.bytes.length : 0), 0);
  if (bytes * receivers.length > DISC_CAPACITY_BYTES) {
    throw new DiscError(
      `${counted(receivers.length, "copy", "copies")} would not fit on the disc. Put one in $, with the Files panel`,
    );
  }
  async function* copies(): AsyncGenerator<Item> {
    const progress = job.stage("Making the copies");
    for (const [index, pupil] of receivers.entries()) {
      yield* copiesFor([pupil], items);
      await progress(index / receivers.length);
    }
  }
  async function stage(workspace: Workspace): Promise<Staged> {
    await workspace.stage(copies());
    checkDepth(workspace, []);
    return { into: [], place: "the pupils' directories", users: [], notices: [...leftOut, ...notices] };
  }
  const names = listOf([...new Set(items.map(({ path }) => path[0]))]);
  return upload(job, {
    title: `Hand ${names} to ${counted(receivers.length, "pupil")}`,
    noun: "hand-out",
    controls: [],
    stage,
  });
}

export async function collect(job: Job, pupils: readonly string[]): Promise<Outcome> {
  if (pupils.length === 0) throw new DiscError(NOBODY);
  job.stage("Looking for work");
  const working = await pupilsWithWork(job.disc, pupils);
  if (working.length === 0) return { summary: "Nobody has saved anything yet." };
  const idle = pupils.filter((pupil) => !working.includes(pupil));
  const { summary, notices = [] } = await save(
    job,
    `the work of ${counted(working.length, "pupil")}`,
    `class-work-${today()}.zip`,
    (options) => exportWork(job.disc, working, options),
  );
  return {
    summary,
    notices: [...(idle.length > 0 ? [`Nothing has been saved by ${idle.join(", ")}`] : []), ...notices],
  };
}

/** As `2025-03-31`, by the local clock. */
function today(): string {
  const now = new Date();
  return [now.getFullYear(), now.getMonth() + 1, now.getDate()].map((part) => `${part}`.padStart(2, "0")).join("-");
}
