import { type Disc, formatPath, isDirectory, type Path } from "../../disc.ts";
import { exportDisc } from "../../export/export.ts";
import { memoryDisc } from "../../storage/volume.ts";

export async function blobOf(parts: AsyncIterable<Uint8Array>) {
  const all = [];
  for await (const part of parts) all.push(part);
  return new Blob(all);
}

export async function bytesIn(parts: AsyncIterable<Uint8Array>) {
  return new Uint8Array(await (await blobOf(parts)).arrayBuffer());
}

export const backupOf = (disc: Disc) => blobOf(exportDisc(disc));

/** From text by path, such as `{ "A.B": "text" }`. It has one user, as no real disc has none. */
export async function discWith(files: Record<string, string> = {}) {
  const disc = memoryDisc();
  await disc.apply([
    { type: "user", name: "SYST", system: true },
    ...Object.entries(files).map(([path, text]) => ({
      type: "file" as const,
      path: path.split("."),
      bytes: Buffer.from(text),
    })),
  ]);
  return disc;
}

/** The reverse of `discWith`. An empty directory is null. */
export async function filesOn(disc: Disc, path: Path = [], all: Record<string, string | null> = {}) {
  const entries = await disc.list(path);
  if (entries.length === 0 && path.length > 0) all[formatPath(path).slice(2)] = null;
  for (const entry of entries) {
    const inner = [...path, entry.name];
    if (isDirectory(entry)) await filesOn(disc, inner, all);
    else all[inner.join(".")] = Buffer.from(await disc.read(inner)).toString();
  }
  return all;
}
