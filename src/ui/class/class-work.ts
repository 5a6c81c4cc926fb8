// Handing files out to pupils, and collecting their work.

import { counted } from "../../base/text.ts";
import { decoders } from "../../browser/servers/importing.ts";
import { exportWork, pupilsWithWork, receiversOf, stageHandOut } from "../../fileserver/class-list/pupils.ts";
import { DiscError } from "../../fileserver/disc.ts";
import type { Workspace } from "../../fileserver/edits/workspace.ts";
import { listOf } from "../../formats/item.ts";
import { examine } from "../../fileserver/import/unpack.ts";
import { type Chosen, readChosen } from "../files/chosen-files.ts";
import { leftOut, type Staged } from "../files/deliveries.ts";
import { save } from "../files/downloads.ts";
import { upload } from "../files/upload.ts";
import type { PanelJob, Outcome } from "../parts/jobs.ts";

const NOBODY = "There is no such pupil. Add a class in the Users panel";

export async function handOut(job: PanelJob, chosen: readonly Chosen[], pupils: readonly string[]): Promise<Outcome> {
  if (pupils.length === 0) throw new DiscError(NOBODY);
  const files = await readChosen(chosen, job.stage("Reading the files"));
  const { items, notices, refused } = await examine(files, {
    ...decoders,
    ownDirectories: true,
    progress: job.stage("Unpacking the files"),
  });
  if (items.length === 0) return { summary: "There is nothing to hand out.", notices: refused.map(leftOut) };
  const { receivers, leftOut: missed } = await receiversOf(job.disc, pupils, items);
  async function stage(workspace: Workspace): Promise<Staged> {
    await stageHandOut(workspace, receivers, items, job.stage("Making the copies"));
    const remarks = [...refused.map(leftOut), ...missed, ...notices];
    return { into: [], place: "the pupils' directories", users: [], notices: remarks };
  }
  const names = listOf([...new Set(items.map(({ path }) => path[0]))]);
  return upload(job, {
    title: `Hand ${names} to ${counted(receivers.length, "pupil")}`,
    noun: "hand-out",
    controls: [],
    stage,
  });
}

export async function collect(job: PanelJob, pupils: readonly string[]): Promise<Outcome> {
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
