import fc from "fast-check";
import { expect, it } from "vitest";
import { ASIDE, type Disc, DiscError } from "../disc.ts";
import { snapshot } from "../import/testing/importing.ts";
import type { Volume } from "../storage/volume.ts";
import { scriptedNetwork } from "../testing/scripted-network.ts";
import type { Choice } from "./merge.ts";
import { copy, move } from "./rearrange.ts";
import { discWith, filesOn } from "./testing/discs.ts";
import { undoLastCommit } from "./undo.ts";
import { addUsers } from "./user-steps.ts";
import { moveStep, Workspace } from "./workspace.ts";

const NOW = Date.UTC(2030, 0, 1);
const pathOf = (text: string) => text.split(".").filter(Boolean);
const usedBytes = (disc: Volume) => disc.exclusively(async ({ header }) => header.usedBytes);

async function rearrange(disc: Disc, how: typeof copy, from: string[], into: string, choice: Choice | null = null) {
  const workspace = await Workspace.open(disc, NOW);
  const sources = await Promise.all(
    from.map(async (text) => ({ path: pathOf(text), entry: await disc.find(pathOf(text)) })),
  );
  return { workspace, done: await how(workspace, { sources, into: pathOf(into), choose: async () => choice }) };
}

const SIDES = { "G.A": "one", "G.Same": "s", "G.L.X": "x1", "G.Two.A": "two", "G.Two.Same": "s", "G.Two.L.Y": "y" };
const UNCLASHED = { "G.Same": "s", "G.L.X": "x1", "G.L.Y": "y" };

it.each([
  ["replace", { "G.A": "two", "G.Two": null }],
  ["keepBoth", { "G.A": "one", "G.A~2": "two", "G.Two": null }],
  ["skip", { "G.A": "one", "G.Two.A": "two" }],
] as const)("merges a floppy's second side into its first, and can %s what clashes", async (choice, expected) => {
  const disc = await discWith(SIDES);
  await rearrange(disc, move, ["G.Two.A", "G.Two.L", "G.Two.Same"], "G", choice);
  expect(await filesOn(disc)).toEqual({ ...UNCLASHED, ...expected });
});

it("mends a directory that lies inside one of its own name", async () => {
  const disc = await discWith({ "ANNA.ANNA.F": "f", "ANNA.G": "g" });
  await rearrange(disc, move, ["ANNA.ANNA"], "", "skip");
  expect(await filesOn(disc)).toEqual({ "ANNA.F": "f", "ANNA.G": "g" });
});

it("copies beside the original, into itself, and into a new directory", async () => {
  const disc = await discWith({ "D.F": "f" });
  await rearrange(disc, copy, ["D.F"], "D");
  await rearrange(disc, copy, ["D"], "D.New");
  expect(await filesOn(disc)).toEqual({ "D.F": "f", "D.F~2": "f", "D.New.D.F": "f", "D.New.D.F~2": "f" });
});

it("refuses what cannot be done, by name", async () => {
  const deep = Array(63).fill("D").join(".");
  const files = { "A.A.A.F": "f", F: "f", [`${deep}.F`]: "deep" };
  const disc = await discWith(files);
  await expect(rearrange(disc, move, ["A"], "a.A")).rejects.toThrow("$.A cannot be moved into itself");
  await expect(rearrange(disc, move, ["A.A"], "")).rejects.toThrow("$.A.A would be moved onto itself");
  await expect(rearrange(disc, copy, ["A"], "F")).rejects.toThrow("$.F is a file, not a directory");
  await expect(rearrange(disc, copy, ["A"], deep)).rejects.toThrow("more than 64 levels deep");
  expect(await filesOn(disc)).toEqual(files);
});

it("loses no file's contents by keeping both, and undoes and redoes any copy or move exactly", async () => {
  const name = fc.constantFrom("A", "B", "C");
  const path = fc.array(name, { maxLength: 2 }).map((names) => names.join("."));
  const file = fc.tuple(path, fc.constantFrom("F", "G")).map((parts) => parts.filter(Boolean).join("."));
  const files = fc.dictionary(file, fc.constantFrom("1", "2", "3"), { minKeys: 4, maxKeys: 12 });
  let undone = 0;
  const check = async (files, how, from: string, into: string, choice: Choice) => {
    const disc = await discWith(files);
    fc.pre(
      from !== "" && (await disc.find(pathOf(from))) !== null && (await disc.find(pathOf(into).slice(0, -1))) !== null,
    );
    const state = async () => [await snapshot(disc), await usedBytes(disc)];
    const before = await state();
    const result = await rearrange(disc, how, [from], into, choice).catch((error) => error);
    if (result instanceof DiscError)
      return void expect([result.message, await state()]).toEqual([
        expect.stringMatching(/itself|there already/),
        before,
      ]);
    if (choice !== "replace")
      expect(Object.values(await filesOn(disc))).toEqual(expect.arrayContaining(Object.values(files)));
    const after = await state();
    for (const expected of [before, after, before]) {
      await undoLastCommit(result.workspace);
      expect(await state()).toEqual(expected);
    }
    await result.workspace.close();
    expect(await state()).toEqual(before);
    undone++;
  };
  const choice = fc.constantFrom<Choice>("replace", "keepBoth", "skip");
  await fc.assert(fc.asyncProperty(files, fc.constantFrom(copy, move), path, path, choice, check), {
    seed: 1,
    numRuns: 60,
  });
  expect(undone).toBeGreaterThan(30);
});

it("takes back the earlier batches of a long edit when a later one is refused", async () => {
  const disc = await discWith({ A: "a" });
  const workspace = await Workspace.open(disc, NOW);
  const toAndFro = Array.from({ length: 4001 }, (_, n) => moveStep([n === 0 ? "A" : `N${n - 1}`], [`N${n}`]));
  await expect(workspace.commit([...toAndFro, moveStep(["Missing"], ["B"])])).rejects.toThrow("$.Missing: Not found");
  expect(await filesOn(disc)).toEqual({ A: "a" });
});

it("sweeps away an old workspace, whose owner is then told and changes nothing", async () => {
  const disc = await discWith({ A: "a" });
  const old = await Workspace.open(disc, NOW);
  await Workspace.open(disc, NOW + 3_600_000);
  expect(await disc.list([ASIDE])).toHaveLength(2);
  await Workspace.open(disc, NOW + 48 * 3_600_000);
  await expect(old.commit([old.displace(["A"])])).rejects.toThrow("has since been cleared");
  expect([await filesOn(disc), await disc.list([ASIDE])]).toEqual([{ A: "a" }, [expect.anything()]]);
});

it("frees the space of what is set aside, and keeps stations away from it", async () => {
  const { disc, logOn, finish } = await scriptedNetwork();
  const client = await logOn("SYST");
  const empty = await usedBytes(disc);
  await disc.apply([{ type: "file", path: ["Work", "F"], bytes: new Uint8Array(5000), access: 0x0f }]);
  const workspace = await Workspace.open(disc, NOW);
  const deletion = [workspace.displace(["Work"])];
  const handle = await finish(client.open("$.Work.F", "in"));
  await expect(workspace.commit(deletion)).rejects.toThrow(/^\$\.Work: .*open at station/i);
  await finish(client.ask(7, [handle]));
  await finish(client.command("DIR $.Work"));
  // As if the station were away, and so could not object.
  disc.occupants.checkClosed = () => {};
  await workspace.commit(deletion);
  expect(await usedBytes(disc)).toBe(empty);
  for (const name of ["F", "^.F", `$.${ASIDE}.F`])
    await expect(finish(client.load(name))).rejects.toThrow(/Not found|Bad file name/);
  await expect(finish(client.save("G", new Uint8Array(1)))).rejects.toThrow("Not found");
  await undoLastCommit(workspace);
  expect(await finish(client.load("F"))).toHaveLength(5000);
});

it("adds users with their directories, all or none", async () => {
  const disc = await discWith({ BEN: "a file", "CARA.F": "kept" });
  const add = async (...names: string[]) => {
    const workspace = await Workspace.open(disc, NOW);
    await addUsers(
      workspace,
      names.map((name) => ({ type: "user", name })),
    );
    return workspace;
  };
  const state = async () => [await filesOn(disc), (await disc.users()).map(({ name }) => name)];
  const before = await state();
  await expect(add("ANNA", "syst")).rejects.toThrow("syst is already a user");
  await expect(add("ANNA", "BEN")).rejects.toThrow("There is a file called BEN");
  const workspace = await add("OAK.ANNA", "CARA");
  expect(await state()).toEqual([{ BEN: "a file", "CARA.F": "kept", "OAK.ANNA": null }, ["SYST", "OAK.ANNA", "CARA"]]);
  await undoLastCommit(workspace);
  expect(await state()).toEqual(before);
});
