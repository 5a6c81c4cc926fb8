import { describe, expect, it } from "vitest";
import { memoryDisc } from "../storage/volume.ts";
import { importOnce } from "./repeat-import.ts";
import { bytesOf } from "../../formats/testing/images.ts";
import { contentsOf, type Files, importInto, snapshot } from "./testing/importing.ts";

async function dataOn(disc) {
  return Object.fromEntries(
    Object.entries(await snapshot(disc)).flatMap(([path, { data }]) => (data ? [[path, data]] : [])),
  );
}

it.each([
  ["skip", { "$.A": "old" }],
  ["replace", { "$.a": "new" }],
  ["keepBoth", { "$.A": "old", "$.a~3": "new" }],
] as const)("finds what clashes, and can %s", async (choice, expected) => {
  const disc = memoryDisc();
  await importInto(disc, { A: "old", B: "same" });
  const { arrivals } = await importInto(disc, { a: "new", B: "same", "a~2": "other" }, choice);
  expect(arrivals.map(({ entry, state }) => `${entry.name} ${state}`)).toEqual(["a clash", "a~2 new", "B same"]);
  expect(await dataOn(disc)).toEqual({ ...expected, "$.B": "same", "$.a~2": "other" });
});

it("never puts a file in place of a directory, or the reverse", async () => {
  const disc = memoryDisc();
  await importInto(disc, { "D/F": "1", E: "2" });
  const { notices } = await importInto(disc, { D: "3", "E/F": "4" }, "replace");
  expect(await dataOn(disc)).toEqual({ "$.D.F": "1", "$.E": "2", "$.D~2": "3", "$.E~2.F": "4" });
  expect(notices).toContain("$.D is a directory, so the new file is $.D~2");
});

it("leaves the disc unchanged when the last file does not fit", async () => {
  const disc = memoryDisc();
  await importInto(disc, Object.fromEntries(Array.from({ length: 254 }, (_, index) => [`F${index}`, "x"])));
  const before = await snapshot(disc);
  await expect(importInto(disc, { F0: "y", G: "y", H: "y" }, "replace")).rejects.toThrow(
    "$ would hold 256 entries, and the limit is 255",
  );
  expect(await snapshot(disc)).toEqual(before);
});

describe("the files setting", () => {
  const SITE = { Edited: "1", Deleted: "1", Untouched: "1", "Gone/F": "1" };
  const visit = async (disc, files: Files, url = "a.zip") => importOnce(disc, await contentsOf(files), url);

  async function usedDisc() {
    const disc = memoryDisc();
    expect(await visit(disc, SITE)).toEqual([]);
    await disc.apply([
      { type: "file", path: ["Edited"], bytes: bytesOf("mine"), replace: true },
      { type: "remove", path: ["Deleted"] },
      { type: "remove", path: ["Gone"] },
    ]);
    return disc;
  }

  it("does not undo edits on a later visit", async () => {
    const disc = await usedDisc();
    const before = await snapshot(disc);
    expect([await visit(disc, SITE), await visit(disc, SITE, "a.zip?again")]).toEqual([[], []]);
    expect(await snapshot(disc)).toEqual(before);
  });

  it("updates only untouched files when the site's change, and says so once", async () => {
    const disc = await usedDisc();
    const later = { Edited: "2", Deleted: "2", Untouched: "2", Added: "2" };
    expect(await visit(disc, later)).toEqual([
      "Replaced $.Untouched, which nobody here had changed",
      "Kept this disc's own $.Edited",
    ]);
    expect(await dataOn(disc)).toEqual({ "$.Added": "2", "$.Edited": "mine", "$.Untouched": "2" });
    expect(await visit(disc, later)).toEqual([]);
  });

  it("never puts a file in place of a directory", async () => {
    const disc = memoryDisc();
    await importInto(disc, { "D/F": "1" });
    expect(await visit(disc, { D: "2" })).toEqual(["$.D is a directory, so the new file is $.D~2"]);
    expect(await dataOn(disc)).toEqual({ "$.D.F": "1", "$.D~2": "2" });
  });

  it("keeps a file that was there first", async () => {
    const disc = memoryDisc();
    await importInto(disc, { A: "mine" });
    expect(await visit(disc, { A: "theirs" })).toEqual(["Kept this disc's own $.A"]);
    expect(await dataOn(disc)).toEqual({ "$.A": "mine" });
  });
});
