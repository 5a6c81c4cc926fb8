// What an import would do to the disc: a table of what will arrive.

import { counted } from "../../base/text.ts";
import { type Disc, type Entry, formatPath, isDirectory, type Path } from "../../fileserver/disc.ts";
import type { EditPlan } from "../../fileserver/edits/carry-out.ts";
import type { Workspace } from "../../fileserver/edits/workspace.ts";
import { listOf } from "../../formats/item.ts";
import { scrolling } from "../controls.ts";
import { h } from "../dom.ts";
import { clashesIn } from "./describe.ts";

interface Line {
  what: string;
  size: string;
  state: keyof typeof STATES;
}

const STATES = { clash: "different", new: "new", same: "already there" } as const;
const MAX_LINES = 500;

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
async function linesOf(disc: Disc, { arrivals, users }: EditPlan): Promise<Line[]> {
  const lines: Line[] = [];
  for (const state of Object.keys(STATES) as Line["state"][]) {
    for (const { user } of users.filter((arrival) => arrival.state === state)) {
      lines.push({ what: `user ${user.name}`, size: user.system ? "system rights" : "", state });
    }
    for (const { path, to, entry } of arrivals.filter((arrival) => arrival.state === state)) {
      if (state === "new") await listNew(disc, path, to, entry, lines);
      else if (state === "clash" || !isDirectory(entry)) lines.push(lineFor(to, entry, state));
    }
  }
  return lines;
}

export async function drawPreview({ disc, staged }: Workspace, plan: EditPlan): Promise<HTMLElement[]> {
  const lines = await linesOf(disc, plan);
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
  const clashes = clashesIn(plan);
  const owners = new Set(plan.arrivals.flatMap(({ state, owner }) => (state === "clash" && owner) || []));
  const sentences = [
    `${counted(staged.files, "file")}, ${counted(Math.ceil(staged.bytes / 1024), "KB", "KB")} in all.`,
    lines.length > MAX_LINES && `The first ${MAX_LINES} are listed.`,
    clashes > 0 && `The disc already has a different version of ${clashes}.`,
    owners.size > 0 && `Replace would take away the work of ${listOf([...owners])}.`,
  ];
  return [h("p", { role: "status" }, sentences.filter(Boolean).join(" ")), table];
}
