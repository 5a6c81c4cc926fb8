import fc from "fast-check";
import { expect, it } from "vitest";
import { type Item, pathKey } from "../../formats/item.ts";
import { type Disc, DiscError, isDirectory, type Path } from "../disc.ts";
import { scriptedNetwork } from "../testing/scripted-network.ts";
import { carryOut, type EditPlan, type PlannedEdit, planStaged } from "./carry-out.ts";
import type { Choice } from "./merge.ts";
import { copy, move } from "./rearrange.ts";
import { RESTORED_NOTE, wholeDiscSteps } from "./restore.ts";
import { handOut } from "./testing/class-work.ts";
import { discWith, filesOn } from "./testing/discs.ts";
import { undoLastCommit } from "./undo.ts";
import { addUsers, editStep } from "./user-steps.ts";
import { Workspace } from "./workspace.ts";

const file = (path: string, text: string): Item => ({ type: "file", path: path.split("."), bytes: Buffer.from(text) });
const save = (disc: Disc, path: string, text: string) => disc.apply([{ ...file(path, text), replace: true }]);
const namesOn = async (disc: Disc) => (await disc.users()).map(({ name }) => name);

const handOutTask = (
  disc: Disc,
  pupils: string[],
  text: string,
  choose: PlannedEdit["choose"] = async () => "replace",
) => handOut(disc, pupils, [file("Task", text)], choose);

it("undoes a hand-out, apart from what pupils have since written", async () => {
  const disc = await discWith();
  const { workspace } = await handOutTask(disc, ["OAK.ANNA", "OAK.BEN", "OAK.CAL"], "task");
  await save(disc, "OAK.ANNA.Task", "done");
  await save(disc, "OAK.BEN.Notes", "notes");
  expect((await undoLastCommit(workspace)).notices).toEqual([
    "Kept $.OAK.ANNA.Task: it has been changed since",
    "Kept $.OAK.BEN.Notes: it has been saved since",
  ]);
  expect(await filesOn(disc)).toEqual({ "OAK.ANNA.Task": "done", "OAK.BEN.Notes": "notes" });
});

it("says whose work it would replace, asks again about newer work, and brings it back beside later work", async () => {
  const disc = await discWith({ "ANNA.Task": "first try", "BEN.Task": "task" });
  await disc.apply(["ANNA", "BEN"].map((name) => ({ type: "user", name })));
  const asked = [];
  const { workspace } = await handOutTask(disc, ["ANNA", "BEN"], "task", async ({ arrivals }) => {
    asked.push(arrivals.filter(({ state }) => state === "clash").map(({ owner }) => owner));
    await save(disc, "BEN.Task", "meanwhile");
    return "replace";
  });
  expect(asked).toEqual([["ANNA"], ["ANNA", "BEN"]]);
  await save(disc, "ANNA.Task", "second try");
  expect((await undoLastCommit(workspace)).notices).toContain("The earlier $.ANNA.Task is back as $.ANNA.Task~2");
  expect(await filesOn(disc)).toEqual({
    "ANNA.Task": "second try",
    "ANNA.Task~2": "first try",
    "BEN.Task": "meanwhile",
  });
});

it("holds up only the file that a station has open, in a hand-out and in its undo", async () => {
  const { disc, logOn, finish } = await scriptedNetwork();
  const client = await logOn("SYST");
  const tasks = () => Promise.all(["ANNA", "BEN", "CAL"].map((name) => disc.read([name, "Task"]).then(Buffer.from)));
  await handOutTask(disc, ["ANNA", "BEN", "CAL"], "1");
  await finish(client.open("$.ANNA.Task", "in"));
  const { workspace, done } = await handOutTask(disc, ["ANNA", "BEN", "CAL"], "2");
  expect(done.arrivals.flatMap(({ reason }) => reason ?? [])).toEqual([
    expect.stringMatching(/^\$\.ANNA\.Task: .*open/),
  ]);
  expect((await tasks()).join()).toBe("1,2,2");
  await finish(client.open("$.BEN.Task", "in"));
  expect((await undoLastCommit(workspace)).notices[0]).toMatch(/^Kept \$\.BEN\.Task: .*open/);
  expect((await tasks()).join()).toBe("1,2,1");
});

it("undoes a new class, apart from those who have saved work or chosen a password", async () => {
  const disc = await discWith();
  const workspace = await Workspace.open(disc, 0);
  await addUsers(
    workspace,
    ["OAK.ANNA", "OAK.BEN", "OAK.CAL"].map((name) => ({ type: "user", name })),
  );
  await save(disc, "OAK.ANNA.Work", "work");
  await disc.apply([{ type: "editUser", name: "OAK.BEN", password: "OTTER" }]);
  await undoLastCommit(workspace);
  expect(await namesOn(disc)).toEqual(["SYST", "OAK.ANNA", "OAK.BEN"]);
  expect(await filesOn(disc)).toEqual({ "OAK.ANNA.Work": "work", "OAK.BEN": null });
});

it("undoes a change to a user, unless they have changed the same thing since", async () => {
  const disc = await discWith();
  const workspace = await Workspace.open(disc, 0);
  const before = await disc.users();
  await workspace.commit([editStep(before[0], { password: "NEW", freeBytes: 1000, bootOption: 2 })]);
  await undoLastCommit(workspace);
  expect(await disc.users()).toEqual(before);
  await disc.apply([{ type: "editUser", name: "SYST", password: "MINE" }]);
  expect(await undoLastCommit(workspace)).toEqual({
    changed: false,
    notices: ["Kept user SYST, who has been changed since"],
  });
});

it("undoes a restore of the whole disc around later work, and notes that it did", async () => {
  const disc = await discWith({ "D.Old": "old", "D.Both": "before" });
  const workspace = await Workspace.open(disc, 0);
  await workspace.stage([file("D.Both", "backup"), file("D.Restored", "backup")]);
  await workspace.commit(await wholeDiscSteps(workspace, [{ type: "user", name: "HEAD", system: true }]));
  const note = await disc.note(RESTORED_NOTE);
  await save(disc, "D.Later", "later");
  await undoLastCommit(workspace);
  expect(await filesOn(disc)).toEqual({ "D.Old": "old", "D.Both": "before", "D.Later": "later" });
  expect(await namesOn(disc)).toEqual(["SYST"]);
  expect(await disc.note(RESTORED_NOTE)).not.toBe(note);
});

it("brings a deleted file back when a file has taken its directory's name", async () => {
  const disc = await discWith({ "D.E.F": "f" });
  const workspace = await Workspace.open(disc, 0);
  await workspace.commit([workspace.displace(["D", "E", "F"])]);
  await disc.apply([{ type: "remove", path: ["D"] }, file("D", "d")]);
  await undoLastCommit(workspace);
  expect(await filesOn(disc)).toEqual({ D: "d", F: "f" });
});

/** An owner at a panel, and stations that save at any moment: between the owner's actions, and between any two calls. */
class Lesson {
  /** What stations have saved, less what they have saved over and what the owner has agreed to lose. */
  readonly precious = new Set<string>();
  readonly counts = { edits: 0, kept: 0, interruptions: 0 };
  private readonly panelsDisc: Disc;
  private interruptions: { after: number; path: Path }[] = [];
  /** The path keys that the present action's question has named. */
  private named: string[] = [];
  private saves = 0;
  /** Two panels, each with its own Undo. */
  private readonly undoable: Workspace[] = [];

  constructor(private readonly disc: Disc) {
    const interrupted = (call: string) => [call, (...values) => this.interrupt().then(() => disc[call](...values))];
    this.panelsDisc = Object.fromEntries(["find", "list", "read", "users", "note", "apply"].map(interrupted));
  }

  async save(path: Path) {
    const old = await this.disc.find(path);
    if (old && isDirectory(old)) return;
    const text = `save ${++this.saves}`;
    if (old) this.precious.delete(Buffer.from(await this.disc.read(path)).toString());
    const isSaved = await save(this.disc, path.join("."), text).then(
      () => true,
      () => false,
    );
    if (isSaved && !this.isNamed(pathKey(path))) this.precious.add(text);
  }

  async act({ kind, panel, path, other, choice, interruptions }) {
    if (kind === "save") return this.save(path);
    this.interruptions = structuredClone(interruptions);
    try {
      if (kind !== "undo") await this.edit(panel, (workspace) => this.make(workspace, kind, path, other, choice));
      else if (this.undoable[panel]) this.counts.kept += (await undoLastCommit(this.undoable[panel])).notices.length;
    } catch (error) {
      if (!(error instanceof DiscError)) throw error;
    }
    [this.interruptions, this.named] = [[], []];
  }

  private async edit(panel: number, work: (workspace: Workspace) => Promise<unknown>) {
    const workspace = await Workspace.open(this.panelsDisc, 0);
    await work(workspace).finally(() => workspace.lastCommit ?? workspace.close());
    if (!workspace.lastCommit) return;
    await this.undoable[panel]?.close();
    this.undoable[panel] = workspace;
    this.counts.edits++;
  }

  private async make(workspace: Workspace, kind: string, path: Path, other: Path, choice: Choice) {
    const choose = async ({ arrivals }: EditPlan) => {
      if (choice === "replace")
        await this.agreeToLose(arrivals.flatMap(({ state, to }) => (state === "clash" ? [to] : [])));
      return choice;
    };
    if (kind === "class") return addUsers(workspace, [{ type: "user", name: path.join(".") }]);
    if (kind === "import") {
      await workspace.stage(
        [file(path.join("."), "imported"), file(other.join("."), "imported")].slice(0, other.length),
      );
      return carryOut(workspace, { plan: () => planStaged(workspace, { into: [] }), choose });
    }
    const entry = await this.disc.find(path);
    if (!entry) return;
    if (kind === "delete") return this.agreeToLose([path]).then(() => workspace.commit([workspace.displace(path)]));
    const sources = [{ path, entry: kind === "rename" ? { ...entry, name: other.at(-1) } : entry }];
    const into = (kind === "rename" ? path : other).slice(0, -1);
    return (kind === "copy" ? copy : move)(workspace, { sources, into, choose });
  }

  private async agreeToLose(paths: Path[]) {
    this.named.push(...paths.map(pathKey));
    for (const [path, text] of Object.entries(await filesOn(this.disc)))
      if (this.isNamed(path)) this.precious.delete(text);
  }

  private isNamed(key: string) {
    return this.named.some((named) => `${key}.`.startsWith(`${named}.`));
  }

  private async interrupt() {
    for (const { path } of this.interruptions.filter((interruption) => interruption.after-- === 0)) {
      await this.save(path);
      this.counts.interruptions++;
    }
  }
}

it("loses nothing that a station saved, unless a question named it, whatever is edited and undone", async () => {
  const directory = fc.constantFrom(["A"], ["B"], ["A", "A"], ["A", "B"]);
  const filePath = fc.tuple(directory, fc.constantFrom("F", "G")).map(([parent, name]) => [...parent, name]);
  const path = fc.oneof(directory, filePath);
  const action = fc.record({
    kind: fc.constantFrom(
      "save",
      "save",
      "undo",
      "undo",
      "undo",
      "import",
      "import",
      "copy",
      "move",
      "rename",
      "delete",
      "class",
    ),
    panel: fc.constantFrom(0, 0, 0, 1),
    path,
    other: path,
    choice: fc.constantFrom<Choice>("replace", "keepBoth", "skip"),
    interruptions: fc.array(fc.record({ after: fc.noBias(fc.nat(24)), path: filePath }), { maxLength: 3 }),
  });
  const totals = { edits: 0, kept: 0, interruptions: 0 };
  const check = async (first: Path[], actions) => {
    const disc = await discWith();
    const lesson = new Lesson(disc);
    for (const path of first) await lesson.save(path);
    for (const next of actions) {
      await lesson.act(next);
      expect(Object.values(await filesOn(disc))).toEqual(expect.arrayContaining([...lesson.precious]));
    }
    for (const name in totals) totals[name] += lesson.counts[name];
  };
  const lessons = fc.asyncProperty(fc.array(filePath, { maxLength: 3 }), fc.array(action, { minLength: 8 }), check);
  await fc.assert(lessons, { seed: 25, numRuns: 150 });
  expect(Math.min(...Object.values(totals))).toBeGreaterThan(30);
});
