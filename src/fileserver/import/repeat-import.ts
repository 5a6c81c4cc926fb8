// The `files` setting offers the same files on every visit. A note on the disc of what has been offered tells a file
// that the user has changed or deleted from one that they have never had.

import { type Change, type Disc, isDirectory, type UserChange } from "../disc.ts";
import { type Contents, type Item, listOf, pathKey } from "../../formats/item.ts";
import { describe, planImport, type Step } from "./plan.ts";
import { crc32 } from "../../formats/archives/crc32.ts";

const NOTE_KEY = "offered files, version 1";

/** The CRC-32 of the contents (0 if it is not a file), of the address that they came from, and of a file's details. */
type Offer = [contents: number, source: number, details?: number];

export interface RepeatOptions {
  /** The source is being edited. A file that changes there comes back if it was deleted here, and one that goes, goes. */
  following?: boolean;
}

const crcOfText = (text: string): number => crc32(new TextEncoder().encode(text));

function keyOf(change: Item | UserChange): string {
  return `${change.type} ${pathKey(change.type === "user" ? [change.name] : change.path)}`;
}

function offerOf(change: Item | UserChange, source: number): Offer {
  if (change.type !== "file") return [0, source];
  return [crc32(change.bytes), source, crcOfText([change.load, change.exec, change.access].join())];
}

/** Takes from `offered` what the source no longer has. Gives the removals of those that nobody here has changed. */
async function withdraw(disc: Disc, offered: Map<string, Offer>, steps: Step[], source: number): Promise<Change[]> {
  const present = new Set(steps.map(({ change }) => keyOf(change)));
  const gone = [...offered].filter(
    ([key, offer]) => offer[1] === source && !present.has(key) && !key.startsWith("user "),
  );
  const removed = new Set<string>();
  const removals: Change[] = [];
  // A directory's contents come before it.
  for (const [key, [contents]] of gone.sort(([a], [b]) => b.split(".").length - a.split(".").length)) {
    offered.delete(key);
    const [type, name] = key.split(" ");
    const path = name.split(".");
    const entry = await disc.find(path);
    if (!entry || isDirectory(entry) !== (type === "directory")) continue;
    const isAsLeft = isDirectory(entry)
      ? (await disc.list(path)).every((inner) => removed.has(pathKey([...path, inner.name])))
      : crc32(await disc.read(path)) === contents;
    if (!isAsLeft) continue;
    removed.add(name);
    removals.push({ type: "remove", path });
  }
  return removals;
}

async function isUnedited(disc: Disc, { change }: Step, [contents]: Offer): Promise<boolean> {
  return change.type === "file" && crc32(await disc.read(change.path)) === contents;
}

/** Adds what is new, and updates files that are as it left them. Gives what the user should be told. */
export async function importOnce(
  disc: Disc,
  contents: Contents,
  url: string,
  { following }: RepeatOptions = {},
): Promise<string[]> {
  const offered = new Map<string, Offer>(JSON.parse((await disc.note(NOTE_KEY)) ?? "[]"));
  const source = crcOfText(url);
  const { steps, notices } = await planImport(disc, contents);
  const offeredBefore = offered.size;
  const changes = following ? await withdraw(disc, offered, steps, source) : [];
  const replaced: string[] = [];
  const kept: string[] = [];
  let anyNews = offered.size < offeredBefore;
  for (const step of steps) {
    const { change, state } = step;
    const offer = offerOf(change, source);
    const before = offered.get(keyOf(change));
    if (before?.[0] === offer[0] && (before[2] ?? offer[2]) === offer[2]) continue;
    anyNews = true;
    offered.set(keyOf(change), offer);
    if (state === "new" && (following || before?.[1] !== source)) changes.push(change);
    if (state !== "clash" || change.type === "directory") continue;
    const mayReplace = before !== undefined && (await isUnedited(disc, step, before));
    if (mayReplace) changes.push({ ...change, replace: true });
    (mayReplace ? replaced : kept).push(describe(change));
  }
  if (!anyNews) return [];
  await disc.apply([...changes, { type: "note", key: NOTE_KEY, value: JSON.stringify([...offered]) }]);
  return [
    ...(replaced.length > 0 && !following ? [`Replaced ${listOf(replaced)}, which nobody here had changed`] : []),
    ...(kept.length > 0 ? [`Kept this disc's own ${listOf(kept)}`] : []),
    ...notices,
  ];
}
