// The `files` setting offers the same files on every visit. A note on the disc of what has been offered tells a file
// that the user has changed or deleted from one that they have never had.

import { type Change, type Disc, DiscError, isDirectory, type UserChange } from "../disc.ts";
import { RESTORED_NOTE } from "../edits/restore.ts";
import { isSuppliedCommand } from "../first-run.ts";
import { type Contents, type Item, listOf, pathKey } from "../../formats/item.ts";
import { describe, planImport, type ImportStep } from "./plan.ts";
import { crc32 } from "../../formats/archives/crc32.ts";

const NOTE_KEY = "offered files, version 1";

/** What `RESTORED_NOTE` was when a followed source was last all on the disc. */
const FOLLOWED_SINCE_KEY = "offered files, followed since";
const MAX_EARLIER_VERSIONS = 256;

/**
 * The CRC-32 of the contents (0 if it is not a file), of the address that they came from, and of a file's details. A
 * followed file's earlier contents come after those, since a restore may bring any of them back.
 */
type Offer = [contents: number, source: number, details?: number, ...earlier: number[]];

type Offers = Map<string, Offer>;

export interface RepeatOptions {
  /** The source is being edited. A file that changes there comes back if it was deleted here, and one that goes, goes. */
  following?: boolean;
  /** With this, a file that a station has open is left for a later call, and does not refuse the rest. */
  held?(refusal: DiscError): void;
}

const crcOfText = (text: string): number => crc32(new TextEncoder().encode(text));

const versionsOf = ([contents, , , ...earlier]: Offer): number[] => [contents, ...earlier];

function keyOf(change: Item | UserChange): string {
  return `${change.type} ${pathKey(change.type === "user" ? [change.name] : change.path)}`;
}

function offerOf(change: Item | UserChange, source: number): Offer {
  if (change.type !== "file") return [0, source];
  return [crc32(change.bytes), source, crcOfText([change.load, change.exec, change.access].join())];
}

/** Takes from `offered` what the source no longer has. Gives the removals of those that nobody here has changed. */
async function withdraw(disc: Disc, offered: Offers, steps: ImportStep[], source: number): Promise<Change[]> {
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

async function isUnedited(disc: Disc, { change }: ImportStep, offer?: Offer): Promise<boolean> {
  if (change.type !== "file") return false;
  return offer ? versionsOf(offer).includes(crc32(await disc.read(change.path))) : isSuppliedCommand(disc, change.path);
}

/** Commits the changes with the note of what has been offered. Gives how many were left out as `held`. */
async function applyOffers(
  disc: Disc,
  changes: Change[],
  noted: Offers,
  offered: Offers,
  held: RepeatOptions["held"],
): Promise<number> {
  try {
    await disc.apply([...changes, { type: "note", key: NOTE_KEY, value: JSON.stringify([...offered]) }]);
    return 0;
  } catch (error) {
    if (!held || !(error instanceof DiscError) || error.code !== "alreadyOpen" || !error.about) throw error;
    held(error);
    const path = pathKey(error.about.path);
    const rest = changes.filter((change) => !("path" in change) || pathKey(change.path) !== path);
    for (const key of [`file ${path}`, `directory ${path}`]) if (noted.has(key)) offered.set(key, noted.get(key)!);
    return 1 + (rest.length > 0 ? await applyOffers(disc, rest, noted, offered, held) : 0);
  }
}

/** Adds what is new, and updates files that are as it left them. Gives what the user should be told. */
export async function importOnce(
  disc: Disc,
  contents: Contents,
  url: string,
  { following, held }: RepeatOptions = {},
): Promise<string[]> {
  const noted: Offers = new Map(JSON.parse((await disc.note(NOTE_KEY)) ?? "[]"));
  const offered = new Map(noted);
  const restored = following ? await disc.note(RESTORED_NOTE) : undefined;
  const isAfresh = restored !== undefined && restored !== (await disc.note(FOLLOWED_SINCE_KEY));
  const source = crcOfText(url);
  const { steps, notices } = await planImport(disc, contents);
  const changes = following ? await withdraw(disc, offered, steps, source) : [];
  const replaced: string[] = [];
  const kept: string[] = [];
  let anyNews = offered.size < noted.size;
  for (const step of steps) {
    const { change, state } = step;
    const offer = offerOf(change, source);
    const before = offered.get(keyOf(change));
    if (!isAfresh && before?.[0] === offer[0] && (before[2] ?? offer[2]) === offer[2]) continue;
    anyNews = true;
    const earlier = following && before ? versionsOf(before).filter((version) => version !== offer[0]) : [];
    offer.push(...earlier.slice(0, MAX_EARLIER_VERSIONS));
    offered.set(keyOf(change), offer);
    if (state === "new" && (following || before?.[1] !== source)) changes.push(change);
    if (state !== "clash" || change.type === "directory") continue;
    const mayReplace = await isUnedited(disc, step, before);
    if (mayReplace) changes.push({ ...change, replace: true });
    (mayReplace ? replaced : kept).push(describe(change));
  }
  if (!anyNews) return [];
  const refusals = await applyOffers(disc, changes, noted, offered, held);
  if (isAfresh && refusals === 0) await disc.apply([{ type: "note", key: FOLLOWED_SINCE_KEY, value: restored }]);
  return [
    ...(replaced.length > 0 && !following ? [`Replaced ${listOf(replaced)}, which nobody here had changed`] : []),
    ...(kept.length > 0 ? [`Kept this disc's own ${listOf(kept)}`] : []),
    ...notices,
  ];
}
