// What can be brought to the disc: the user's files, zips that this panel exported, and a new disc's programs.

import { counted } from "../../base/text.ts";
import { decoders } from "../../browser/servers/importing.ts";
import { formatPath, type Path, type UserChange } from "../../fileserver/disc.ts";
import { checkDepth } from "../../fileserver/edits/merge.ts";
import { isBackup, stageExport, usualPlace } from "../../fileserver/edits/restore.ts";
import type { Workspace } from "../../fileserver/edits/workspace.ts";
import { type ExportedZip, openExportedZip } from "../../fileserver/export/exported-zip.ts";
import { type Item, naming, pathKey, printable } from "../../formats/item.ts";
import { examine, type Examined } from "../../fileserver/import/unpack.ts";
import { checkbox } from "../controls.ts";
import { h } from "../dom.ts";
import type { Job } from "../parts/jobs.ts";
import { type Chosen, readChosen } from "./chosen-files.ts";

/** What is waiting in a workspace. */
export interface Staged {
  into: Path;
  /** What to call where it goes, if that is not one directory. */
  place?: string;
  users: UserChange[];
  notices: string[];
  /** What could not be read, and why. */
  leftOut?: string[];
  /** It is a copy of a file server's objects, so their dates matter. */
  exact?: boolean;
  /** It could stand in place of the whole disc. */
  isWholeDisc?: boolean;
  /** The user may then choose its name. */
  isOneDirectory?: boolean;
}

export interface Delivery {
  title: string;
  /** What the user is offered to undo. Without it, "import". */
  noun?: string;
  /** The user's options. After any change to them it is staged again. */
  controls: HTMLElement[];
  stage(workspace: Workspace): Promise<Staged>;
}

const USERS_LEFT_OUT = "Its users are left out: they are added only with their directories, in $";
const ARCHIVE = /\.(zip|tar|tgz|tar\.gz)$/i;
const MAX_REFUSALS_SHOWN = 200;

function nameOf(chosen: readonly Chosen[]): string {
  const tops = new Set(chosen.map(({ path }) => path.split("/")[0]));
  return tops.size === 1 ? printable([...tops][0]) : counted(chosen.filter(({ file }) => file).length, "file");
}

function refusalList(refused: Examined["refused"], keep: Set<string>): HTMLElement {
  const lines = refused.slice(0, MAX_REFUSALS_SHOWN).map(({ source, reason, canKeep }) => {
    const box = checkbox(`Keep ${printable(source)} as a plain file`, (on) => keep[on ? "add" : "delete"](source));
    return h("div", {}, h("div", {}, h("strong", {}, printable(source)), `: ${reason}`), canKeep && box.label);
  });
  const more = refused.length > lines.length && h("div", {}, `And ${refused.length - lines.length} more.`);
  const attributes = { class: "notice refusals", role: "group", "aria-label": "What cannot be read", tabindex: 0 };
  return h("div", attributes, ...lines, more);
}

async function ordinaryFiles(job: Job, chosen: readonly Chosen[], into: Path): Promise<Delivery> {
  const name = nameOf(chosen);
  const files = await readChosen(chosen, job.stage(`Reading ${name}`));
  const keep = new Set<string>();
  const own = checkbox("Give each disc, tape or zip a directory of its own", () => {});
  own.input.checked = true;
  const look = (): Promise<Examined> =>
    examine(files, { ...decoders, keep, ownDirectories: own.input.checked, progress: job.stage(`Unpacking ${name}`) });
  let first: Examined | null = await look();
  const hasArchive = first.images.length > 0 || files.some(({ path }) => ARCHIVE.test(path));
  const controls = [
    ...(hasArchive ? [own.label] : []),
    ...(first.refused.length > 0 ? [refusalList(first.refused, keep)] : []),
  ];
  async function stage(workspace: Workspace): Promise<Staged> {
    const { items, users, notices, refused } = first ?? (await look());
    first = null;
    job.stage(`Checking ${name}`);
    await workspace.stage(items);
    checkDepth(workspace, into);
    const tops = items.filter(({ path }) => path.length === 1);
    const hasUsers = into.length === 0;
    return {
      into,
      users: hasUsers ? users : [],
      notices: [...notices, ...(users.length > 0 && !hasUsers ? [USERS_LEFT_OUT] : [])],
      leftOut: refused.map(({ source, reason }) => `Left out ${printable(source)}: ${reason}`),
      isOneDirectory: tops.length === 1 && tops[0].type === "directory" && users.length === 0 && own.input.checked,
    };
  }
  return { title: `Add ${name}`, controls, stage };
}

function exportedZips(job: Job, zips: Map<string, ExportedZip>, here: Path): Delivery {
  const all = [...zips.values()];
  const name = zips.size === 1 ? printable([...zips.keys()][0]) : counted(zips.size, "zip");
  const homes = all.map((zip) => (isBackup(zip) ? [] : (zip.from ?? usualPlace(zip, here))));
  const home = new Set(homes.map(pathKey)).size === 1 ? ` (${formatPath(homes[0])})` : "";
  const goesBack = checkbox(`Put it back where it came from${home}`, () => {});
  goesBack.input.checked = all.every((zip, at) => pathKey(usualPlace(zip, here)) === pathKey(homes[at]));
  async function stage(workspace: Workspace): Promise<Staged> {
    const isHome = goesBack.input.checked;
    for (const [at, [path, zip]] of [...zips].entries()) {
      await naming(path, () =>
        stageExport(workspace, zip, isHome ? homes[at] : here, job.stage(`Checking ${printable(path)}`)),
      );
    }
    const users = all.findLast(isBackup)?.users ?? [];
    const notices = users.length > 0 && !isHome ? [USERS_LEFT_OUT] : [];
    const isWholeDisc = isHome && all.length === 1 && isBackup(all[0]);
    return { into: [], users: isHome ? users : [], notices, exact: true, isWholeDisc };
  }
  const isChoice = homes.some((path) => pathKey(path) !== pathKey(here));
  return {
    title: `${all.some(isBackup) ? "Restore" : "Add"} ${name}`,
    controls: isChoice ? [goesBack.label] : [],
    stage,
  };
}

export async function deliveryOf(job: Job, chosen: readonly Chosen[], here: Path): Promise<Delivery> {
  const zips = new Map<string, ExportedZip>();
  const progress = job.stage(`Reading ${nameOf(chosen)}`);
  for (const { path, file } of chosen) {
    const zip = file && !path.includes("/") && (await naming(path, () => openExportedZip(file, progress)));
    if (!zip) return ordinaryFiles(job, chosen, here);
    zips.set(path, zip);
  }
  return exportedZips(job, zips, here);
}

export async function starterDelivery(job: Job): Promise<Delivery> {
  job.stage("Fetching the programs");
  const changes = await (await import("../../browser/servers/starter-files.ts")).starterChanges();
  const items = changes.filter((change): change is Item => change.type === "file" || change.type === "directory");
  const users = changes.filter((change) => change.type === "user");
  async function stage(workspace: Workspace): Promise<Staged> {
    await workspace.stage(items);
    return { into: [], users, notices: [] };
  }
  return { title: "Bring back the supplied programs", controls: [], stage };
}
