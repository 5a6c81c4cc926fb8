import { mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { expect, it, onTestFinished, vi } from "vitest";
import { restoreBackup } from "../fileserver/edits/restore.ts";
import { ServerError } from "../fileserver/errors.ts";
import { exportDisc } from "../fileserver/export/export.ts";
import { mustLocate } from "../fileserver/storage/batch.ts";
import { memoryDisc } from "../fileserver/storage/volume.ts";
import { FollowedFiles } from "./followed-files.ts";
import { scratchFolder } from "./testing/scratch-folder.ts";

const soon = (check: () => unknown) => vi.waitFor(check, 30_000);

async function follow(files: Record<string, string>, top = "") {
  const [path, disc, printed] = [scratchFolder(files), memoryDisc(), []];
  const followed = await FollowedFiles.open(path(top), [path("data")], (line) => printed.push(line));
  onTestFinished(() => followed.stop());
  await followed.follow(disc);
  const names = async (...directory: string[]) => (await disc.list(directory)).map(({ name }) => name);
  const textOf = async (...file: string[]) => Buffer.from(await disc.read(file)).toString("latin1");
  return { path, disc, printed, names, textOf };
}

it("follows saves, new details, renames and deletions, and leaves out litter and the data folder", async () => {
  const files = { Code: "one", "Games/Old": "old", "Code~": "", ".git/HEAD": "", "data/owner-secret": "secret" };
  const { path, disc, names, textOf } = await follow(files);
  expect(await names()).toEqual(["Code", "Games"]);
  writeFileSync(path("Code.tmp"), "two");
  renameSync(path("Code.tmp"), path("Code"));
  await soon(async () => expect(await textOf("Code")).toBe("two"));
  writeFileSync(path("Code.inf"), "Code 1900 8023");
  await soon(async () => expect(await disc.find(["Code"])).toMatchObject({ load: 0x1900, exec: 0x8023 }));
  renameSync(path("Games"), path("Toys"));
  await soon(async () => expect(await names()).toEqual(["Code", "Toys"]));
  renameSync(path("Toys"), path("Games"));
  symlinkSync(path(), path("Games/Loop"), "junction");
  await soon(async () => expect([await names(), await names("Games")]).toEqual([["Code", "Games"], ["Old"]]));
});

it("loses nothing that a station has saved", async () => {
  const { path, disc, printed, names, textOf } = await follow({ Mine: "one", "Work/Given": "one", "Work/Spare": "" });
  const save = (...file: string[]) => ({ type: "file" as const, path: file, bytes: Buffer.from("own"), replace: true });
  await disc.apply([save("Mine"), save("Work", "Given")]);
  writeFileSync(path("Mine"), "two");
  rmSync(path("Work"), { recursive: true });
  await soon(async () => expect(await names("Work")).toEqual(["Given"]));
  await soon(() => expect(printed).toContainEqual(expect.stringContaining("Kept this disc's own $.Mine")));
  expect(await textOf("Mine")).toBe("own");
});

it("tries again while a station has the file open, and outlasts the folder's going", async () => {
  const { path, disc, printed, textOf } = await follow({ "site/Data": "one" }, "site");
  disc.occupants.checkClosed = () => {
    throw new ServerError("alreadyOpen");
  };
  writeFileSync(path("site/Data"), "two");
  await soon(() => expect(printed.at(-1)).toMatch(/not up to date: \$\.Data: Already open/));
  disc.occupants.checkClosed = () => {};
  await soon(async () => expect(await textOf("Data")).toBe("two"));
  renameSync(path("site"), path("gone"));
  await soon(() => expect(printed.at(-1)).toMatch(/no such file/));
  expect(await textOf("Data")).toBe("two");
  mkdirSync(path("site"));
  writeFileSync(path("site/Data"), "three");
  await soon(async () => expect(await textOf("Data").catch(String)).toBe("three"));
});

it("keeps only the open file waiting", async () => {
  const { path, disc, names, textOf } = await follow({ Held: "one", Other: "one", Spare: "" });
  const { id } = await disc.asOperator(async (tree) => (await mustLocate(tree, ["Held"])).entry);
  disc.occupants.checkClosed = (wanted) => {
    if (wanted === id) throw new ServerError("alreadyOpen");
  };
  for (const name of ["Held", "Other", "New"]) writeFileSync(path(name), "two");
  rmSync(path("Spare"));
  await soon(async () => expect([await names(), await textOf("Other")]).toEqual([["Held", "New", "Other"], "two"]));
  expect(await textOf("Held")).toBe("one");
  disc.occupants.checkClosed = () => {};
  await soon(async () => expect(await textOf("Held")).toBe("two"));
});

it.each(["whole", "merge"] as const)("follows on after a %s restore, but keeps a station's own work", async (mode) => {
  const { path, disc, textOf } = await follow({ Code: "one", Mine: "one" });
  const mine = { type: "file", path: ["Mine"], bytes: Buffer.from("own"), replace: true } as const;
  await disc.apply([mine, { type: "user", name: "SYST" }]);
  const parts = [];
  for await (const part of exportDisc(disc)) parts.push(part);
  for (const name of ["Code", "New"]) writeFileSync(path(name), "two");
  const texts = () => Promise.all(["Code", "New", "Mine"].map((name) => textOf(name)));
  await soon(async () => expect(await texts()).toEqual(["two", "two", "own"]));
  await restoreBackup(disc, new Blob(parts), { mode });
  await soon(async () => expect(await texts()).toEqual(["two", "two", "own"]));
  writeFileSync(path("Code"), "three");
  await soon(async () => expect(await texts()).toEqual(["three", "two", "own"]));
});

it("names a path that is not there", async () => {
  await expect(FollowedFiles.open("nowhere", [], () => {})).rejects.toThrow("Cannot read --files nowhere: there is no");
});
