// `export`: the site, as a folder for a static host. It may be run again, and then touches only its own files.

import { mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { listOf, passed, satisfying, shape, whole } from "../base/check.ts";
import type { SiteFiles } from "../node/acorn-files.ts";
import { readSite } from "./site-files.ts";

const LIST = "exported.json";
const LIST_VERSION = 1;
/** A page that only embeds machines needs none of these. */
const EXTRAS = /^(manual\/|handshake|tutorial\.js|sinclair\.html|assets\/sinclair-)/;
/** An export from before there was a list has both of these. */
const MARKS = ["embed.js", "site.json"];

const checkList = shape<{ version: number; files: string[] }>({
  version: whole(LIST_VERSION, LIST_VERSION),
  files: listOf(satisfying("a path inside the folder", (path) => /^\w[\w.-]*(\/\w[\w.-]*)*$/.test(`${path}`))),
});

export async function exportSite(folder: string, site: SiteFiles, embedOnly: boolean): Promise<void> {
  const files = new Map([...site].filter(([name]) => !embedOnly || !EXTRAS.test(name)));
  await mkdir(folder, { recursive: true });
  const own = await ownFiles(folder, site);
  const [inTheWay] = [...(await readSite(folder)).keys()].filter((name) => files.has(name) && !own.includes(name));
  if (inTheWay)
    throw new Error(`${join(folder, inTheWay)} is not from an export, so nothing was written. Move it away.`);

  const list = (names: Iterable<string>): Promise<void> =>
    writeFile(join(folder, LIST), JSON.stringify({ version: LIST_VERSION, files: [...new Set(names)] }));
  // Both sets, in case this is interrupted.
  await list([...own, ...files.keys()]);
  await writeFiles(folder, files);
  for (const name of own) if (!files.has(name)) await rm(join(folder, name), { force: true });
  await list(files.keys());
}

export async function writeFiles(folder: string, files: SiteFiles): Promise<void> {
  for (const [name, bytes] of files) {
    const path = join(folder, name);
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, bytes);
  }
}

async function ownFiles(folder: string, site: SiteFiles): Promise<string[]> {
  const names = await readdir(folder);
  if (names.includes(LIST)) {
    const list = passed(
      checkList,
      await readFile(join(folder, LIST), "utf8")
        .then(JSON.parse)
        .catch(() => null),
    );
    if (!list) throw new Error(`${join(folder, LIST)} is damaged, or from a later version. Export to a new folder.`);
    return list.files;
  }
  if (MARKS.every((name) => names.includes(name))) return [...site.keys()];
  if (names.some((name) => !name.startsWith(".")))
    throw new Error(`${folder} is not empty. Name a new or empty folder, or an earlier export.`);
  return [];
}
