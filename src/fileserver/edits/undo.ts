// Takes back a workspace's last commit, apart from whatever has changed since.
//
// What the commit brought goes, file by file, if it is as it was left. What it displaced comes back, beside anything that
// now has its place. An undo is a commit too, so undoing that makes the edit again, by the same rules.

import {
  ASIDE,
  type Change,
  type Disc,
  type Entry,
  foldName,
  formatPath,
  isDirectory,
  MAX_NAME_LENGTH,
  NEW_DIRECTORY_ACCESS,
  type Path,
} from "../disc.ts";
import { pathKey } from "../../formats/item.ts";
import { UniqueNames } from "../../formats/names.ts";
import { homeOf, isAsLeftBy } from "./user-steps.ts";
import { type Commit, type EditStep, type InUse, moveStep, turnedRound, type Workspace } from "./workspace.ts";

export interface Undone {
  /** False if everything had to be kept. The same commit is then still the last. */
  changed: boolean;
  /** What was kept, or came back under another name, and why. */
  notices: string[];
}

interface DiscObject {
  entry: Entry;
  /** Where it really is. */
  stored: Path;
  /** By folded name, once they have been listed. */
  members?: Map<string, DiscObject>;
}

const CHANGED = "it has been changed since";
const BLANK_DIRECTORY: Entry = { name: "", load: 0, exec: 0, access: NEW_DIRECTORY_ACCESS, date: 0, length: 0 };

/** The disc as it will be after the steps planned so far. It reads a directory when that is first wanted. */
class Rehearsal {
  readonly steps: EditStep[] = [];
  private readonly root: DiscObject = { entry: BLANK_DIRECTORY, stored: [] };

  constructor(private readonly disc: Disc) {}

  async membersOf(object: DiscObject): Promise<Map<string, DiscObject>> {
    if (object.members) return object.members;
    const entries = isDirectory(object.entry) ? await this.disc.list(object.stored) : [];
    const members = entries.map(
      (entry) => [foldName(entry.name), { entry, stored: [...object.stored, entry.name] }] as const,
    );
    return (object.members = new Map(members));
  }

  async find(path: Path): Promise<DiscObject | undefined> {
    if (path[0] === ASIDE) {
      const entry = await this.disc.find(path);
      return entry ? { entry, stored: path } : undefined;
    }
    let object: DiscObject | undefined = this.root;
    for (const name of path) object = object && (await this.membersOf(object)).get(foldName(name));
    return object;
  }

  /** `path` itself, unless a file is in the way of a directory there. Then it is the directory that holds that file. */
  async nearestDirectory(path: Path): Promise<Path> {
    for (const depth of path.keys()) {
      const object = await this.find(path.slice(0, depth + 1));
      if (object && !isDirectory(object.entry)) return path.slice(0, depth);
    }
    return path;
  }

  /** `step` is a rename of `object`. */
  async move(object: DiscObject, step: EditStep): Promise<void> {
    const { path: from, to } = step.change as Change & { type: "rename" };
    this.steps.push(step);
    if (from[0] !== ASIDE) (await this.membersAt(from.slice(0, -1))).delete(foldName(from.at(-1)!));
    if (to[0] !== ASIDE) await this.put(to, object);
  }

  /** A directory that is missing is made, as a rename makes it. */
  async membersAt(path: Path): Promise<Map<string, DiscObject>> {
    if (!(await this.find(path))) await this.put(path, { entry: BLANK_DIRECTORY, stored: path, members: new Map() });
    return this.membersOf((await this.find(path))!);
  }

  private async put(path: Path, object: DiscObject): Promise<void> {
    const name = path.at(-1)!;
    (await this.membersAt(path.slice(0, -1))).set(foldName(name), { ...object, entry: { ...object.entry, name } });
  }
}

class UndoPlan {
  readonly notices: string[] = [];
  private readonly rehearsal: Rehearsal;
  /** The path keys of what must stay where it is. */
  private readonly kept = new Set<string>();

  constructor(
    private readonly workspace: Workspace,
    private readonly commit: Commit,
    private readonly inUse: InUse,
  ) {
    this.rehearsal = new Rehearsal(workspace.disc);
  }

  async steps(): Promise<EditStep[]> {
    const steps = this.commit.steps.toReversed();
    const userSteps = await this.unchangedUsers(steps);
    for (const step of steps) {
      const { inverse } = step;
      if (inverse.type === "directory") await this.restoreDetails(step);
      if (inverse.type !== "rename") continue;
      const object = await this.rehearsal.find(inverse.path);
      if (!object) this.notices.push(`${formatPath(inverse.path)} has been deleted or renamed since`);
      else if (inverse.path[0] === ASIDE) await this.bringBack(object, inverse.to);
      else if (inverse.to[0] === ASIDE)
        await this.takeAway(object, inverse.path, await this.sift(object, inverse.path));
      else await this.moveBack(object, inverse.path, inverse.to);
    }
    const users = userSteps.filter(({ inverse }) => !this.keepsForWork(inverse));
    const undoing = [...this.rehearsal.steps, ...users.map(turnedRound)];
    const notes = steps.filter(({ change }) => change.type === "note");
    return undoing.length > 0 ? [...undoing, ...notes.map(turnedRound)] : [];
  }

  /** One who has changed is kept, and so is their directory. */
  private async unchangedUsers(steps: readonly EditStep[]): Promise<EditStep[]> {
    const users = new Map((await this.workspace.disc.users()).map((user) => [foldName(user.name), user]));
    return steps.filter(({ change, inverse }) => {
      if (!("name" in change)) return false;
      const user = users.get(foldName(change.name));
      if (isAsLeftBy(change, user)) return true;
      this.notices.push(
        user ? `Kept user ${user.name}, who has been changed since` : `User ${change.name} has been removed since`,
      );
      if (user && inverse.type === "removeUser") this.kept.add(pathKey(homeOf(user.name)));
      return false;
    });
  }

  private keepsForWork(change: Change): boolean {
    if (change.type !== "removeUser" || !this.kept.has(pathKey(homeOf(change.name)))) return false;
    this.notices.push(`Kept user ${change.name}, whose directory is kept`);
    return true;
  }

  private keep(path: Path, reason?: string): null {
    if (reason && !this.kept.has(pathKey(path))) this.notices.push(`Kept ${formatPath(path)}: ${reason}`);
    this.kept.add(pathKey(path));
    return null;
  }

  private async whyChanged({ stored, entry }: DiscObject, path: Path): Promise<string | undefined> {
    const left = this.commit.left.get(pathKey(path));
    if (left === undefined) return "it has been saved since";
    return left === (await this.workspace.likenessOf(stored, entry)) ? undefined : CHANGED;
  }

  private whyInUse(path: Path): string | undefined {
    return this.inUse.get(pathKey(path))?.about?.reason;
  }

  /** If all of it can go, gives its checksum. Otherwise takes away the parts that can, and gives null. */
  private async sift(object: DiscObject, path: Path): Promise<number | null> {
    const changed = await this.whyChanged(object, path);
    if (changed) return this.keep(path, changed);
    const parts: [DiscObject, Path, number | null][] = [];
    for (const member of (await this.rehearsal.membersOf(object)).values()) {
      const inner = [...path, member.entry.name];
      parts.push([member, inner, await this.sift(member, inner)]);
    }
    const isWhole = parts.every(([, , checksum]) => checksum !== null);
    if (isWhole && !this.kept.has(pathKey(path)) && !this.whyInUse(path)) {
      const left = this.commit.left.get(pathKey(path));
      return typeof left === "number" ? left : parts.reduce((sum, [, , checksum]) => sum + checksum!, 0);
    }
    for (const part of parts) await this.takeAway(...part);
    return this.keep(path, isWhole ? this.whyInUse(path) : undefined);
  }

  private async takeAway(object: DiscObject, path: Path, checksum: number | null): Promise<void> {
    if (checksum !== null) await this.rehearsal.move(object, this.workspace.displace(path, checksum));
  }

  private async bringBack(object: DiscObject, to: Path): Promise<void> {
    const { stored, entry } = object;
    const there = await this.rehearsal.find(to);
    const parent = await this.rehearsal.nearestDirectory(to.slice(0, -1));
    if (!there && parent.length === to.length - 1) return this.rehearsal.move(object, moveStep(stored, to));
    const likeness = await this.workspace.likenessOf(stored, entry);
    if (there && likeness === (await this.workspace.likenessOf(there.stored, there.entry))) {
      for (const member of (await this.rehearsal.membersOf(object)).values())
        await this.bringBack(member, [...to, member.entry.name]);
      return;
    }
    const names = new UniqueNames(MAX_NAME_LENGTH, [...(await this.rehearsal.membersAt(parent)).keys()]);
    const beside = [...parent, names.claim(to.at(-1)!)];
    this.notices.push(`The earlier ${formatPath(to)} is back as ${formatPath(beside)}`);
    await this.rehearsal.move(object, moveStep(stored, beside));
  }

  /** A directory goes back with whatever it now holds, which loses nothing. */
  private async moveBack(object: DiscObject, path: Path, to: Path): Promise<void> {
    const isTaken = pathKey(to) !== pathKey(path) && (await this.rehearsal.find(to));
    const reason =
      (await this.whyChanged(object, path)) ??
      this.whyInUse(path) ??
      (isTaken && `there is now another ${formatPath(to)}`);
    if (reason) this.keep(path, reason);
    else await this.rehearsal.move(object, moveStep(path, to));
  }

  private async restoreDetails(step: EditStep): Promise<void> {
    const left = step.change as Change & { type: "directory" };
    const now = (await this.rehearsal.find(left.path))?.entry;
    const isAsLeft = now && (["load", "exec", "access", "date"] as const).every((field) => now[field] === left[field]);
    if (isAsLeft) this.rehearsal.steps.push(turnedRound(step));
    else if (now) this.notices.push(`Kept the date and lock of ${formatPath(left.path)}: ${CHANGED}`);
  }
}

export async function undoLastCommit(workspace: Workspace): Promise<Undone> {
  const commit = workspace.lastCommit;
  let notices: string[] = [];
  if (!commit) return { changed: false, notices };
  await workspace.checkNotSwept();
  await workspace.commitPlanned((inUse) => {
    const plan = new UndoPlan(workspace, commit, inUse);
    notices = plan.notices;
    return plan.steps();
  });
  return { changed: workspace.lastCommit !== commit, notices };
}
