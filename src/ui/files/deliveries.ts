// What can be brought to the disc: the user's files, zips that this panel exported, and a new disc's programs.

import { counted } from "../../base/text.ts";
import { decoders } from "../../browser/servers/importing.ts";
import { formatPath, type Path, type UserChange } from "../../fileserver/disc.ts";
import { checkDepth } from "../../fileserver/edits/merge.ts";
import { isBackup, stageExport, usualPlace } from "../../fileserver/edits/restore.ts";
import type { Workspace } from "../../fileserver/edits/workspace.ts";
import { type ExportedZip, openExportedZip } from "../../fileserver/export/exported-zip.ts";
import { type Item, naming, pathKey, printable, TransferError } from "../../formats/item.ts";
import { examine, type Examined } from "../../fileserver/import/unpack.ts";
import { checkbox } from "../controls.ts";
import { h } from "../dom.ts";
import type { Outcome, PanelJob } from "../parts/jobs.ts";
import type { EconetStation } from "../station/econet-station.ts";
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
  /** Something else that the user might rather do with it. */
  otherwise?: { label: string; reason: string; run(): Promise<Outcome> };
}

const USERS_LEFT_OUT = "Its users are left out: they are added only with their directories, in $";
const ARCHIVE = /\.(zip|tar|tgz|tar\.gz)$/i;
const MAX_REFUSALS_SHOWN = 200;

function nameOf(chosen: readonly Chosen[]): string {
  const tops = new Set(chosen.map(({ path }) => path.split("/")[0]));
  return tops.size === 1 ? printable([...tops][0]) : counted(chosen.filter(({ file }) => file).length, "file");
}

export function leftOut({ source, reason }: { source: string; reason: string }): string {
  return `Left out ${printable(source)}: ${reason}`;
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

/** Whether a program calls the DFS, or loads over the network's workspace, cannot be told by looking at it. */
function driveOffer(job: PanelJob, file: File, station: EconetStation): Delivery["otherwise"] {
  return {
    label: "Put it in drive 0",
    reason: "Most games on DFS floppies cannot run from a file server. For one of those, use the drive.",
    async run() {
      job.commit(`Inserting ${printable(file.name)}`);
      const { text } = await (await import("../station/own-files.ts")).insertFile(station, file, 0);
      return { summary: `Station ${station.station}: ${text}` };
    },
  };
}

async function ordinaryFiles(
  job: PanelJob,
  chosen: readonly Chosen[],
  into: Path,
  station?: EconetStation,
): Promise<Delivery> {
  const name = nameOf(chosen);
  const files = await readChosen(chosen, job.stage(`Reading ${name}`));
  const keep = new Set<string>();
  const own = checkbox("Give each disc, tape or zip a directory of its own", () => {});
  own.input.checked = true;
  const look = (): Promise<Examined> =>
    examine(files, { ...decoders, keep, ownDirectories: own.input.checked, progress: job.stage(`Unpacking ${name}`) });
  let first: Examined | null = await look();
  const hasArchive = first.images.length > 0 || files.some(({ path }) => ARCHIVE.test(path));
  const floppy =
    chosen.length === 1 && first.images.length === 1 && /\bDFS|HFE/.test(first.images[0].format) && chosen[0].file;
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
      leftOut: refused.map(leftOut),
      isOneDirectory: tops.length === 1 && tops[0].type === "directory" && users.length === 0 && own.input.checked,
    };
  }
  return {
    title: `Add ${name}`,
    controls,
    stage,
    otherwise: floppy && station ? driveOffer(job, floppy, station) : undefined,
  };
}

/** Each zip arrives whole or not at all. */
function exportedZips(
  job: PanelJob,
  zips: Map<string, ExportedZip>,
  here: Path,
  faults: Map<string, string>,
): Delivery {
  const all = [...zips.values()];
  const name = zips.size === 1 ? printable([...zips.keys()][0]) : counted(zips.size, "zip");
  const homes = all.map((zip) => (isBackup(zip) ? [] : (zip.from ?? usualPlace(zip, here))));
  const home = new Set(homes.map(pathKey)).size === 1 ? ` (${formatPath(homes[0])})` : "";
  const goesBack = checkbox(`Put it back where it came from${home}`, () => {});
  goesBack.input.checked = all.every((zip, at) => pathKey(usualPlace(zip, here)) === pathKey(homes[at]));
  async function stage(workspace: Workspace): Promise<Staged> {
    const isHome = goesBack.input.checked;
    for (const [at, [path, zip]] of [...zips].entries()) {
      if (faults.has(path)) continue;
      try {
        await stageExport(workspace, zip, isHome ? homes[at] : here, job.stage(`Checking ${printable(path)}`));
      } catch (error) {
        const isLast = [...zips.keys()].every((other) => other === path || faults.has(other));
        if (isLast || !(error instanceof TransferError)) return naming(path, () => Promise.reject(error));
        faults.set(path, error.message);
        await workspace.unstage();
        return stage(workspace);
      }
    }
    const sound = [...zips].filter(([path]) => !faults.has(path)).map(([, zip]) => zip);
    const users = sound.findLast(isBackup)?.users ?? [];
    const notices = [
      ...Array.from(faults, ([path, fault]) => leftOut({ source: path, reason: fault })),
      ...(users.length > 0 && !isHome ? [USERS_LEFT_OUT] : []),
    ];
    const isWholeDisc = isHome && all.length === 1 && isBackup(all[0]);
    return { into: [], users: isHome ? users : [], notices, exact: true, isWholeDisc };
  }
  const isChoice = homes.some((path) => pathKey(path) !== pathKey(here));
  return {
    title: `${all.some(isBackup) ? "Restore" : "Add"} ${name}`,
    noun: all.some(isBackup) ? "restore" : "import",
    controls: isChoice ? [goesBack.label] : [],
    stage,
  };
}

/** `station` has a drive that could take a floppy instead. */
export async function deliveryOf(
  job: PanelJob,
  chosen: readonly Chosen[],
  here: Path,
  station?: EconetStation,
): Promise<Delivery> {
  const zips = new Map<string, ExportedZip>();
  const faults = new Map<string, string>();
  const progress = job.stage(`Reading ${nameOf(chosen)}`);
  for (const { path, file } of chosen.filter(({ path }) => !path.includes("/"))) {
    try {
      const zip = file && (await openExportedZip(file, progress));
      if (zip) zips.set(path, zip);
    } catch (error) {
      // A file that the browser cannot read is refused by name later on.
      if (error instanceof TransferError) faults.set(path, error.message);
      else if (!(error instanceof DOMException)) throw error;
    }
  }
  if (zips.size > 0 && zips.size + faults.size === chosen.length) return exportedZips(job, zips, here, faults);
  const checked = chosen.map((each) => ({ ...each, fault: faults.get(each.path) ?? each.fault }));
  return ordinaryFiles(job, checked, here, station);
}

export async function starterDelivery(job: PanelJob): Promise<Delivery> {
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
