// What an import would do to the disc: worked out, and shown as a table.

import { counted } from "../../base/text.ts";
import {
  type Disc,
  DiscError,
  type Entry,
  formatPath,
  isDirectory,
  isValidName,
  type Path,
} from "../../fileserver/disc.ts";
import { type Merge, planMerge, sourcesIn } from "../../fileserver/edits/merge.ts";
import { planUsers, type UserArrival } from "../../fileserver/edits/user-steps.ts";
import type { Workspace } from "../../fileserver/edits/workspace.ts";
import type { Progress } from "../../formats/item.ts";
import { scrolling } from "../controls.ts";
import { h } from "../dom.ts";
import { NAME_RULE } from "./ask-for-path.ts";
import type { Staged } from "./deliveries.ts";

export interface Preview {
  merge: Merge;
  users: UserArrival[];
  clashes: number;
  newFiles: number;
}

interface Line {
  what: string;
  size: string;
  state: keyof typeof STATES;
}

const STATES = { clash: "different", new: "new", same: "already there" } as const;
const MAX_LINES = 500;

/** `name` is for a sole directory. */
export async function previewOf(
  workspace: Workspace,
  staged: Staged,
  name: string | null,
  progress: Progress,
): Promise<Preview> {
  const { disc } = workspace;
  if (name !== null && !isValidName(name)) throw new DiscError(NAME_RULE);
  const found = await sourcesIn(disc, workspace.incoming);
  const sources = found.map(({ path, entry }) => ({ path, entry: { ...entry, name: name ?? entry.name } }));
  const merge = await planMerge(disc, sources, staged.into, { exact: staged.exact, progress });
  const users = await planUsers(disc, staged.users);
  const oldFiles = merge.arrivals.filter(({ old }) => old && !isDirectory(old)).length;
  const clashes = [...merge.arrivals, ...users].filter(({ state }) => state === "clash").length;
  return { merge, users, clashes, newFiles: workspace.staged.files - oldFiles };
}

function lineFor(to: Path, entry: Entry, state: Line["state"]): Line {
  return { what: formatPath(to), size: isDirectory(entry) ? "directory" : counted(entry.length, "byte"), state };
}

async function listNew(disc: Disc, path: Path, to: Path, entry: Entry, lines: Line[]): Promise<void> {
  if (lines.length > MAX_LINES) return;
  lines.push(lineFor(to, entry, "new"));
  for (const inner of isDirectory(entry) ? await disc.list(path) : []) {
    await listNew(disc, [...path, inner.name], [...to, inner.name], inner, lines);
  }
}

/** What differs from the disc's own comes first, and what is already there last. */
async function linesOf(disc: Disc, { merge, users }: Preview): Promise<Line[]> {
  const lines: Line[] = [];
  for (const state of Object.keys(STATES) as Line["state"][]) {
    for (const { user } of users.filter((arrival) => arrival.state === state)) {
      lines.push({ what: `user ${user.name}`, size: user.system ? "system rights" : "", state });
    }
    for (const { path, to, entry } of merge.arrivals.filter((arrival) => arrival.state === state)) {
      if (state === "new") await listNew(disc, path, to, entry, lines);
      else if (state === "clash" || !isDirectory(entry)) lines.push(lineFor(to, entry, state));
    }
  }
  return lines;
}

export async function drawPreview({ disc, staged }: Workspace, preview: Preview): Promise<HTMLElement[]> {
  const lines = await linesOf(disc, preview);
  if (lines.length === 0) return [h("p", {}, "There is nothing to add.")];
  const rows = lines
    .slice(0, MAX_LINES)
    .map(({ what, size, state }) =>
      h(
        "tr",
        {},
        h("td", { class: "mono" }, what),
        h("td", { class: "number muted" }, size),
        h("td", { class: state }, STATES[state]),
      ),
    );
  const table = scrolling("What will arrive", h("table", {}, h("tbody", {}, ...rows)));
  table.classList.add("arrivals");
  const sentences = [
    `${counted(staged.files, "file")}, ${counted(Math.ceil(staged.bytes / 1024), "KB", "KB")} in all.`,
    lines.length > MAX_LINES && `The first ${MAX_LINES} are listed.`,
    preview.clashes > 0 && `The disc already has a different version of ${preview.clashes}.`,
  ];
  return [h("p", { role: "status" }, sentences.filter(Boolean).join(" ")), table];
}
