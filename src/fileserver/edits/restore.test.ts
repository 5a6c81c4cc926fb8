import { describe, expect, it, vi } from "vitest";
import { ASIDE, type Disc, DiscError } from "../disc.ts";
import { exportSelection } from "../export/export.ts";
import { openExportedZip } from "../export/exported-zip.ts";
import { snapshot } from "../import/testing/importing.ts";
import { memoryDisc } from "../storage/volume.ts";
import { restoreBackup, usualPlace } from "./restore.ts";
import { backupOf, blobOf, discWith, filesOn } from "./testing/discs.ts";
import { Workspace } from "./workspace.ts";

const stateOf = async (disc: Disc) => [
  await snapshot(disc),
  (await disc.users()).toSorted((a, b) => a.name.localeCompare(b.name)),
];

it("restores what only a script or a station could have made", async () => {
  const disc = await discWith();
  const deep = Array.from({ length: 300 }, (_, level) => `D${level}`);
  await disc.apply([
    { type: "user", name: "LONG", password: "eight or möre", freeBytes: -1.5 },
    ...[
      [...deep, "F"],
      [...deep.slice(0, 256), "Z"],
      ["D0", "Z"],
      ...["@", "&", "%", "^"].map((sign) => ["D0", sign]),
    ].map((path) => ({ type: "file" as const, path: [ASIDE, ...path], bytes: Buffer.from(`${path.length}`) })),
    { type: "rename", path: [ASIDE, "D0"], to: ["D0"] },
  ]);
  for (const mode of ["whole", "merge"] as const) {
    const copy = await discWith({ "D0.D1.D2.Other": "x" });
    expect(await restoreBackup(copy, await backupOf(disc), { mode })).toEqual({
      files: 7,
      directories: 300,
      users: 2,
      notices: [],
    });
    expect(await filesOn(copy)).toEqual({
      ...(await filesOn(disc)),
      ...(mode === "merge" && { "D0.D1.D2.Other": "x" }),
    });
    expect(await copy.users()).toEqual(await disc.users());
    expect(await copy.list([ASIDE])).toEqual([]);
  }
});

it("refuses too many users or levels before it writes anything, and names the limit", async () => {
  const disc = await discWith();
  const commit = vi.spyOn(disc.store, "commit");
  const crowded = await discWith();
  vi.spyOn(crowded, "users").mockResolvedValue(Array(3000).fill({ type: "user", name: "SYST" }));
  await expect(restoreBackup(disc, await backupOf(crowded), { mode: "whole" })).rejects.toThrow("at most 2,048 users");
  const deep = await discWith();
  await deep.apply([
    { type: "directory", path: [ASIDE, ...Array(501).fill("D")] },
    { type: "rename", path: [ASIDE, "D"], to: ["D"] },
  ]);
  await expect(restoreBackup(disc, await backupOf(deep), { mode: "whole" })).rejects.toThrow("more than 500 levels");
  expect(commit).not.toHaveBeenCalled();
});

it("calls a bad name by the user's own path", async () => {
  const workspace = await Workspace.open(await discWith(), 0);
  const staging = workspace.stage([{ type: "directory", path: ["GAMES", "A B"] }]);
  await expect(staging).rejects.toMatchObject({ message: "GAMES.A B: Bad file name", code: "badName" });
});

it("replaces a whole disc whose top directory is full, and its users", async () => {
  const full = (letter: string) =>
    discWith(Object.fromEntries(Array.from({ length: 255 }, (_, n) => [letter + n, letter])));
  const [disc, other] = [await full("A"), await full("B")];
  await other.apply([{ type: "user", name: "STRANGER" }]);
  await expect(restoreBackup(other, await backupOf(disc), { mode: "merge" })).rejects.toThrow(
    "$ would hold 510 entries",
  );
  await restoreBackup(other, await backupOf(disc), { mode: "whole" });
  expect(await stateOf(other)).toEqual(await stateOf(disc));
});

describe.each(["whole", "merge"] as const)("a %s restore that fails", (mode) => {
  const OLD = { A: "old", "D.B": "old", Mine: "mine" };
  const backup = async () => backupOf(await discWith({ A: "new", "D.B": "new", Z: "the last member" }));

  it("loses nothing when the zip is damaged or cut short", async () => {
    const disc = await discWith(OLD);
    const bytes = Buffer.from(await (await backup()).arrayBuffer());
    await expect(restoreBackup(disc, new Blob([bytes.subarray(0, -30)]), { mode })).rejects.toThrow("cut short");
    bytes[bytes.indexOf("the last member")]++;
    await expect(restoreBackup(disc, new Blob([bytes]), { mode })).rejects.toThrow("damaged");
    expect([await filesOn(disc), await disc.list([ASIDE])]).toEqual([OLD, []]);
  });

  it("loses nothing, whichever write is the last that the store takes", async () => {
    let failures = 0;
    for (let allowed = 0; allowed === failures; allowed++) {
      const disc = await discWith(OLD);
      const [before, commit] = [await stateOf(disc), disc.store.commit.bind(disc.store)];
      let left = allowed;
      disc.store.commit = (writes) => (left-- > 0 ? commit(writes) : Promise.reject(new DiscError("Power cut")));
      const error = await restoreBackup(disc, await backup(), { mode }).then(
        () => null,
        (error) => error,
      );
      if (!error) expect(await filesOn(disc)).toMatchObject({ A: "new", "D.B": "new", Z: "the last member" });
      else expect([error.message, await stateOf(disc), failures++]).toEqual(["Power cut", before, allowed]);
    }
    expect(failures).toBe(3);
  });
});

it("puts a directory's zip back where it came from", async () => {
  const disc = await discWith({ "OAK.ANNA.F": "work", "OAK.BEN.F": "other" });
  const blob = await blobOf(exportSelection(disc, { parent: ["OAK"], names: ["ANNA"] }));
  const copy = memoryDisc();
  await expect(restoreBackup(copy, blob, { mode: "whole" })).rejects.toThrow("It holds part of a disc");
  await restoreBackup(copy, blob, { mode: "merge" });
  expect(await filesOn(copy)).toEqual({ "OAK.ANNA.F": "work" });

  const zip = await openExportedZip(blob);
  const placesOf = (zip) => [[], ["OAK"], ["OAK", "anna"], ["GUEST"]].map((here) => usualPlace(zip, here).join("."));
  expect(placesOf(zip)).toEqual(["OAK", "OAK", "OAK", "GUEST"]);
  // The first release did not record the place.
  expect(placesOf({ ...zip, from: undefined })).toEqual(["", "OAK", "OAK", "GUEST"]);
});
