// Taking files off the disc.

import { formatPath, isDirectory } from "../../fileserver/disc.ts";
import type { Source } from "../../fileserver/edits/merge.ts";
import { exportSsd } from "../../fileserver/export/dfs-writer.ts";
import { exportDisc, exportForRiscOs, type ExportOptions, exportSelection } from "../../fileserver/export/export.ts";
import { hostName } from "../../formats/names.ts";
import { download, h } from "../dom.ts";
import { ask } from "../parts/ask.ts";
import type { PanelJob, Outcome } from "../parts/jobs.ts";
import { describeSources } from "./describe.ts";

export const NOT_DOWNLOADED = "Nothing was downloaded.";
const BLOB_BYTES = 4 * 1024 * 1024;
const FORMS = {
  inf: {
    label: "A zip with .inf files, for this panel and for emulators' tools",
    ending: ".zip",
    write: exportSelection,
  },
  riscOs: { label: "A zip for RISC OS, with the addresses inside it", ending: "-riscos.zip", write: exportForRiscOs },
  ssd: { label: "A DFS floppy image (.ssd): at most 31 files and 200 KB", ending: ".ssd", write: exportSsd },
} as const;
type Form = keyof typeof FORMS;
type Written = AsyncIterable<Uint8Array> | Promise<Uint8Array>;

/** A browser keeps a Blob outside the page's memory, and on its disc if need be. */
export async function intoBlob(written: Written): Promise<Blob> {
  const blobs: Blob[] = [];
  let held: BlobPart[] = [];
  let heldBytes = 0;
  for await (const part of written instanceof Promise ? [await written] : written) {
    held.push(part as BlobPart);
    heldBytes += part.length;
    if (heldBytes < BLOB_BYTES) continue;
    blobs.push(new Blob(held));
    [held, heldBytes] = [[], 0];
  }
  const whole = new Blob([...blobs, ...held]);
  // A Blob that there was no room for gives no error until it is read.
  await whole
    .slice(-1)
    .arrayBuffer()
    .catch(() => Promise.reject(new Error("The browser has no room to put it together")));
  return whole;
}

export async function save(
  job: PanelJob,
  what: string,
  name: string,
  write: (options: ExportOptions) => Written,
): Promise<Outcome> {
  const notices: string[] = [];
  const blob = await intoBlob(
    write({ progress: job.stage(`Packing ${what}`), notify: (notice) => notices.push(notice) }),
  );
  download(name, blob, name.endsWith(".zip") ? "application/zip" : undefined);
  return { summary: `Downloaded ${what} as ${name}.`, notices };
}

function downloadIn(job: PanelJob, form: Form, sources: Source[]): Promise<Outcome> {
  const parent = sources[0].path.slice(0, -1);
  const names = sources.map(({ entry }) => entry.name);
  const stem = names.length === 1 ? names[0] : (parent.at(-1) ?? "econet");
  const { ending, write } = FORMS[form];
  return save(job, describeSources(sources), hostName(stem) + ending, (options) =>
    write(job.disc, { parent, names }, options),
  );
}

export function downloadDisc(job: PanelJob, room: string): Promise<Outcome> {
  return save(job, "$", `${hostName(`econet-${room}`)}.zip`, (options) => exportDisc(job.disc, options));
}

/** A file's bytes, or a zip of a directory. */
export async function downloadOne(job: PanelJob, source: Source): Promise<Outcome> {
  if (isDirectory(source.entry)) return downloadIn(job, "inf", [source]);
  const name = hostName(source.entry.name);
  download(name, await job.disc.read(source.path));
  return { summary: `Downloaded ${formatPath(source.path)} as ${name}.` };
}

export async function downloadAs(job: PanelJob, sources: Source[]): Promise<Outcome | null> {
  const choices = Object.entries(FORMS).map(([value, { label }], index) =>
    h("label", { class: "field" }, h("input", { type: "radio", name: "form", value, checked: index === 0 }), label),
  );
  const group = h("fieldset", { "aria-label": "Form" }, ...choices);
  const title = `Download ${describeSources(sources)}`;
  if (!(await ask(job.root, { title, body: [group], answers: { yes: "Download" } }))) return null;
  return downloadIn(job, group.querySelector<HTMLInputElement>(":checked")!.value as Form, sources);
}
