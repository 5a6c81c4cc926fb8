import { createWriteStream, openAsBlob } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { unzipSync } from "fflate";
import { expect, it, onTestFinished } from "vitest";
import { type Disc, DISC_CAPACITY_BYTES, MAX_FILE_BYTES } from "../disc.ts";
import { exportDisc } from "../export/export.ts";
import { restoreBackup } from "./restore.ts";
import { bytesIn, discWith, filesOn } from "./testing/discs.ts";

it("backs up a disc that is full to the last sector, and restores it over another, a file at a time", async () => {
  const SECTOR = 256;
  // Each file takes a sector more than its length.
  const lengths = Array.from({ length: 32 }, (_, n) => (n < 31 ? MAX_FILE_BYTES : 2 ** 24 - 32 * SECTOR));
  const contents = (n: number) => Buffer.alloc(lengths[n], `file ${n} `);
  const entries = lengths.map((length, n) => ({ name: `F${n}`, load: n, exec: 0, access: 0x0c, date: 0x1101, length }));
  let reads = 0;
  const full = {
    list: async () => entries,
    find: async () => null,
    read: async ([name]: readonly string[]) => (reads++, contents(Number(name.slice(1)))),
    users: (await discWith()).users.bind(await discWith()),
  };
  const parts = exportDisc(full);
  const { value: first } = await parts.next();
  expect(reads).toBeLessThan(8);
  const folder = await mkdtemp(join(tmpdir(), "econet-backup-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  const file = createWriteStream(join(folder, "disc.zip"));
  file.write(first);
  await pipeline(parts, file);

  const disc = await discWith({ Old: "x".repeat(100_000) });
  const apply = disc.apply.bind(disc);
  let largestBatch = 0;
  (disc as Disc).apply = (changes) => {
    largestBatch = Math.max(
      largestBatch,
      changes.reduce((sum, change) => sum + ("bytes" in change ? change.bytes.length : 0), 0),
    );
    return apply(changes);
  };
  await restoreBackup(disc, await openAsBlob(join(folder, "disc.zip")), { mode: "whole" });
  expect(largestBatch).toBe(MAX_FILE_BYTES);
  expect(await disc.exclusively(async ({ header }) => header.usedBytes)).toBe(DISC_CAPACITY_BYTES);
  for (const [n, entry] of entries.entries()) {
    expect(await disc.find([entry.name])).toEqual(entry);
    expect(contents(n).equals(await disc.read([entry.name]))).toBe(true);
  }
});

it("backs up more files than a plain zip can list, and replaces them all", async () => {
  const named = (text: string) =>
    Object.fromEntries(Array.from({ length: 33_000 }, (_, n) => [`A${n % 30}.B${n % 31}.F${n}`, text + n]));
  const zip = await bytesIn(exportDisc(await discWith(named("new"))));
  expect(Object.keys(unzipSync(zip))).toHaveLength(1 + 2 * (33_000 + 30 + 930));
  const disc = await discWith(named("old"));
  await restoreBackup(disc, new Blob([zip]), { mode: "merge" });
  expect(await filesOn(disc)).toEqual(named("new"));
});
