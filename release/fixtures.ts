// What each release offered and wrote, kept in a folder named after it.
// In its JSON, bytes are { hex }, a Map is { map }, and a floppy is { floppy }, from which `floppyImage` makes it.

import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { unzipSync } from "fflate";

export class Release {
  constructor(
    readonly version: string,
    readonly commit: string,
  ) {}

  path(name: string) {
    return fileURLToPath(new URL(`${this.version}/${name}`, import.meta.url));
  }

  bytes(name: string) {
    return readFileSync(this.path(name));
  }

  json(name: string) {
    return JSON.parse(this.bytes(name).toString(), (_, value) => {
      if (typeof value?.hex === "string") return Uint8Array.from(Buffer.from(value.hex, "hex"));
      if (value?.floppy) return floppyImage(value.floppy);
      return value?.map instanceof Array ? new Map(value.map) : value;
    });
  }

  unzip(name: string, folder: string) {
    mkdirSync(folder, { recursive: true });
    for (const [path, bytes] of Object.entries(unzipSync(this.bytes(name)))) {
      if (path.endsWith("/")) mkdirSync(join(folder, path));
      else writeFileSync(join(folder, path), bytes);
    }
  }
}

/** Oldest first. */
export const RELEASES = [new Release("0.1.0", "4b7a814"), new Release("0.2.0", "6d60d62")];

/** The releases since the first that had this to store. Each later one must have it too. */
export function releasesWith(name: string) {
  const first = RELEASES.findIndex((release) => existsSync(release.path(name)));
  if (first < 0) throw new Error(`No release has ${name}`);
  return RELEASES.slice(first);
}

/** An 80-track DFS floppy with at most one short file. A stored floppy is known by its hash, so these bytes are fixed. */
export function floppyImage({ name = "", text = "", bootOption = 0 }) {
  const image = new Uint8Array(80 * 10 * 256);
  const files = name ? 1 : 0;
  // The count of writes, the catalogue's length, and the boot option over the size in sectors.
  image.set([files, 8 * files, (bootOption << 4) | 0x03, 0x20], 0x104);
  if (!name) return image;
  image.set(Buffer.from(`${name.padEnd(7)}$`), 8);
  image.set([text.length, 0, 0, 2], 0x10c);
  image.set(Buffer.from(text), 0x200);
  return image;
}

/** Fills IndexedDB from databases.json. It stands alone, so that a page can run it too. */
export async function storeDatabases(databases) {
  for (const { name, version, keyPath, stores } of databases) {
    const request = indexedDB.open(name, version);
    request.onupgradeneeded = () => {
      for (const [storeName, records] of Object.entries(stores)) {
        const store = request.result.createObjectStore(storeName, { keyPath });
        for (const [key, value] of records) store.put(value, keyPath ? undefined : key);
      }
    };
    await new Promise((resolve, reject) => Object.assign(request, { onsuccess: resolve, onerror: reject }));
    request.result.close();
  }
}
