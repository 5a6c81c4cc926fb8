import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import sqlite from "node-sqlite3-wasm";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { MemoryStore } from "../../fileserver/storage/store.ts";
import { pattern } from "../../fileserver/testing/client.ts";
import { scratchFolder } from "../testing/scratch-folder.ts";
import { openDataFolder } from "./data-folder.ts";
import { freeBytesAt } from "./free-space.ts";
import { SnapshotStore } from "./snapshots.ts";

vi.mock("./free-space.ts", async (original) => {
  const real = await original<typeof import("./free-space.ts")>();
  return { ...real, freeBytesAt: vi.fn(real.freeBytesAt) };
});

const writes = (values: object) => new Map(Object.entries(values));
const PAGES = Object.fromEntries(Array.from({ length: 20 }, (_, page) => [`page/${page}`, pattern(0x4000, page)]));
const contentsOf = (folder) =>
  readdirSync(folder, { withFileTypes: true }).map((it) => [
    it.name,
    it.isFile() && readFileSync(join(folder, it.name), "base64"),
  ]);
const copyAsKilled = (from, to) => cpSync(from, to, { recursive: true, filter: (name) => !/lock-\w+$/.test(name) });

async function open(folder: string) {
  const opened = await openDataFolder(folder);
  onTestFinished(opened.close);
  return opened;
}

/** A folder as a clean stop leaves it, or as a kill does. */
async function used(how: "stopped" | "killed" = "stopped") {
  const path = scratchFolder();
  const { store, close } = await open(path("data"));
  await store.commit(writes(PAGES));
  await store.commit(writes({ last: "word" }));
  if (how === "stopped") await close();
  else copyAsKilled(path("data"), path("copy"));
  return path(how === "stopped" ? "data" : "copy");
}

function overwrite(path: string, share: number, length = 64) {
  const bytes = readFileSync(path);
  const at = Math.floor(bytes.length * share);
  writeFileSync(path, bytes.fill(0x55, at, at + length));
}

function alter(path: string, sql: string) {
  const database = new sqlite.Database(path);
  database.exec(`PRAGMA locking_mode = EXCLUSIVE; ${sql}`);
  database.close();
}

/** Python's is the ordinary SQLite, with its locks and shared memory. Gives a way to close it. */
async function view(path: string) {
  const script = `
import sqlite3, sys
database = sqlite3.connect(sys.argv[1])
print(database.execute("SELECT count(*) FROM records").fetchall(), flush=True)
sys.stdin.read()
database.close()`;
  const viewer = spawn("python3", ["-c", script, path], { stdio: ["pipe", "pipe", "inherit"] });
  onTestFinished(() => void viewer.kill());
  await Promise.all([once(viewer, "spawn"), once(viewer.stdout, "data")]);
  return () => (viewer.stdin.end(), once(viewer, "exit"));
}

describe("a data folder", () => {
  it("keeps every kind of record, and its owner's secret", async () => {
    const folder = scratchFolder()("a/new folder é");
    const records = { users: new Map([["A", { free: null }]]), "s/1": { a: [1] }, "s/2": pattern(9), t: "", gone: 1 };
    const first = await open(folder);
    await first.store.commit(writes(records));
    await first.store.commit(writes({ gone: undefined }));
    await first.close();
    const { store, ownerSecret } = await open(folder);
    expect(await Promise.all(["users", "t", "gone"].map((key) => store.get(key)))).toEqual([
      records.users,
      "",
      undefined,
    ]);
    expect(await store.getAll("s/")).toEqual([records["s/1"], records["s/2"]]);
    expect(ownerSecret).toBe(first.ownerSecret);
  });

  it("opens after a kill, with all that was committed", async () => {
    const { store } = await open(await used("killed"));
    expect([await store.get("last"), await store.get("page/7")]).toEqual(["word", PAGES["page/7"]]);
  });

  it.each(["short", "long".repeat(40)])("goes to one command at a time, when its name is %s", async (name) => {
    const folder = scratchFolder()(name);
    const racers = await Promise.allSettled([1, 2, 3].map(() => openDataFolder(folder)));
    const winners = racers.flatMap((racer) => (racer.status === "fulfilled" ? racer.value : []));
    expect(winners.length).toBeLessThan(2);
    await winners[0]?.close();
    await open(folder);
    await expect(openDataFolder(`${folder}/.`)).rejects.toThrow("Another jsbeeb-econet is using");
  });

  it.each([
    ["its header overwritten", "stopped", (file) => overwrite(file, 0), "not a database"],
    ["a file's bytes overwritten", "stopped", (file) => overwrite(file, 0.503, 1), /damaged/],
    ["a run of pages overwritten", "stopped", (file) => overwrite(file, 0.02, 20_000), /damaged/],
    ["its end cut off", "stopped", (file) => truncateSync(file, 100_000), "malformed"],
    ["nothing left", "killed", (file) => truncateSync(file, 0), "cut short"],
    ["its file deleted", "killed", (file) => rmSync(file), "missing"],
    ["its log overwritten", "killed", (file) => overwrite(`${file}-wal`, 0.5), "latest changes are missing"],
    ["its log deleted", "killed", (file) => rmSync(`${file}-wal`), "latest changes are missing"],
    ["another program's tables", "stopped", (file) => alter(file, "PRAGMA application_id = 1"), "not an Econet's"],
    ["a newer format", "stopped", (file) => alter(file, "PRAGMA user_version = 2"), "newer jsbeeb-econet"],
  ] as const)("refuses a store with %s, and leaves it as it is", async (_, how, damage, message) => {
    const folder = await used(how);
    damage(join(folder, "disc.sqlite"));
    rmSync(join(folder, "disc.sqlite.lock"), { recursive: true, force: true });
    const before = contentsOf(folder);
    await expect(openDataFolder(folder)).rejects.toThrow(message);
    expect(contentsOf(folder)).toEqual(before);
  });

  it("gives no wrong bytes if it is damaged while open, and writes nothing more", async () => {
    const folder = await used();
    const { store, close } = await open(folder);
    const troubles = [];
    store.trouble.add((text) => troubles.push(text));
    overwrite(join(folder, "disc.sqlite"), 0.503, 1);
    await expect(store.getAll("page/")).rejects.toThrow("Disc fault");
    await expect(store.commit(writes({ more: 1 }))).rejects.toThrow("Disc fault");
    expect(troubles).toEqual([expect.stringMatching(/is damaged/)]);
    await close();
    await expect(openDataFolder(folder)).rejects.toThrow("is damaged");
  });

  it("says Disc full before the computer's disc is, so that files can be deleted and their room used again", async () => {
    const { store } = await open(await used());
    vi.mocked(freeBytesAt).mockReturnValue(400_000);
    onTestFinished(() => void vi.mocked(freeBytesAt).mockReset());
    await expect(store.commit(writes({ fresh: pattern(30_000) }))).rejects.toThrow("Disc full");
    await store.commit(
      writes({ "page/1": undefined, "page/2": undefined, "page/3": undefined, session: { user: "A" } }),
    );
    await store.commit(writes({ fresh: pattern(30_000) }));
    expect(await store.get("fresh")).toEqual(pattern(30_000));
  });

  it("loses nothing when its log is deleted, and goes on in a new one", async () => {
    const path = scratchFolder();
    const { store } = await open(path("data"));
    await store.commit(writes({ before: 1 }));
    rmSync(path("data/disc.sqlite-wal"));
    await store.commit(writes({ after: 2 }));
    copyAsKilled(path("data"), path("copy"));
    const copy = (await open(path("copy"))).store;
    expect([await copy.get("before"), await copy.get("after")]).toEqual([1, 2]);
  });

  it.skipIf(spawnSync("python3", ["-c", "import sqlite3"]).status !== 0).each(["before", "after"])(
    "loses nothing to a viewer that opens it %s the command does",
    async (when) => {
      const folder = await used();
      const early = when === "before" && (await view(join(folder, "disc.sqlite")));
      const { store } = await open(folder);
      await store.commit(writes({ first: 1 }));
      const closeViewer = early || (await view(join(folder, "disc.sqlite")));
      await store.commit(writes({ second: 2 }));
      await closeViewer();
      copyAsKilled(folder, `${folder}-killed`);
      const copy = (await open(`${folder}-killed`)).store;
      expect(await Promise.all(["last", "first", "second"].map((key) => copy.get(key)))).toEqual(["word", 1, 2]);
    },
  );

  it("names the cause when it cannot be made", async () => {
    await expect(openDataFolder(scratchFolder({ file: "" })("file"))).rejects.toThrow("a file has that name");
  });
});

it("reads a snapshot as it was, while the store goes on changing", async () => {
  const store = new SnapshotStore(new MemoryStore());
  await store.commit(writes({ changed: 1, deleted: 1, same: 1 }));
  const snapshot = store.snapshot();
  await store.commit(writes({ changed: 2, deleted: undefined, added: 2 }));
  await store.commit(writes({ changed: 3 }));
  const keys = ["changed", "deleted", "same", "added"];
  expect(await Promise.all(keys.map(snapshot.get))).toEqual([1, 1, 1, undefined]);
  expect(await Promise.all(keys.map((key) => store.get(key)))).toEqual([3, undefined, 1, 2]);
});
