import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { exportSite, writeFiles } from "./export.ts";
import { readSite } from "./site-files.ts";

const site = (text, ...names) => new Map(["embed.js", "site.json", ...names].map((name) => [name, Buffer.from(text)]));

async function emptyFolder() {
  const folder = await mkdtemp(join(tmpdir(), "econet-export-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  const contents = async () =>
    Object.fromEntries(
      [...(await readSite(folder))].flatMap(([name, bytes]) => (name === "exported.json" ? [] : [[name, `${bytes}`]])),
    );
  return { folder, contents };
}

it("renews its own files and no others, and can leave the manual out", async () => {
  const { folder, contents } = await emptyFolder();
  await exportSite(folder, site("old", "assets/a-1.js", "manual/index.html"), false);
  await writeFiles(folder, new Map([["assets/mine.js", Buffer.from("mine")]]));
  await exportSite(folder, site("new", "assets/a-2.js", "manual/index.html", "sinclair.html"), true);
  const renewed = { "embed.js": "new", "site.json": "new", "assets/a-2.js": "new", "assets/mine.js": "mine" };
  expect(await contents()).toEqual(renewed);

  await expect(exportSite(folder, site("newer", "assets/mine.js"), false)).rejects.toThrow(
    "mine.js is not from an export",
  );
  await writeFile(join(folder, "exported.json"), '{"version":1,"files":["../outside"]}');
  await expect(exportSite(folder, site("newer"), false)).rejects.toThrow("exported.json is damaged");
  expect(await contents()).toEqual(renewed);
});

it("renews an export that has no list, and refuses any other folder that holds something", async () => {
  const { folder, contents } = await emptyFolder();
  await writeFile(join(folder, "notes.txt"), "mine");
  await expect(exportSite(folder, site("new"), false)).rejects.toThrow("is not empty");
  await writeFiles(folder, site("old"));
  await exportSite(folder, site("new"), false);
  expect(await contents()).toEqual({ "embed.js": "new", "site.json": "new", "notes.txt": "mine" });
});
