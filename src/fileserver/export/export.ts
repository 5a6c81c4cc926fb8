// From the disc to a zip: our own kind with .inf files, or the kind that RISC OS reads.

import { FIRST_YEAR, unpackDate } from "../../formats/date.ts";
import { type Disc, type Entry, formatPath, isDirectory, type Path, type UserChange } from "../disc.ts";
import { littleEndian } from "../protocol/reply.ts";
import { entriesNamed, type ReadableDisc, type Visit, walk } from "../walk.ts";
import { attributesOf, formatInf } from "../../formats/inf.ts";
import type { Progress } from "../../formats/item.ts";
import { formatManifest, MANIFEST_NAME, NETWORK_FOLDER } from "./manifest.ts";
import { hostName, UniqueNames } from "../../formats/names.ts";
import { extraField, writeZip, type NewMember } from "./zip-writer.ts";

/** With a number after it, a top folder that holds the contents of the directory just before it in the zip. */
export const DEEPER_FOLDER = "econet-deeper-";
/** Longer than any Acorn name, so that it marks a member which is only for reading, and has no .inf file. */
export const LISTING_ENDING = ".listing.txt";
/** A zip, and the computer that unpacks it, limit the length of a path. */
const MAX_FOLDER_DEPTH = 256;
/** The last year that a zip can hold. */
const LAST_ZIP_YEAR = 2098;
/** Stamped on the manifest, so that the same disc always gives the same zip. */
const NO_DATE = { year: FIRST_YEAR, month: 12, day: 1 };
const AcornField = { id: 0x4341, mark: "ARC0" } as const;

/** Some of the entries of one directory. */
export interface Selection {
  parent: Path;
  names: readonly string[];
}

export interface ExportOptions {
  progress?: Progress;
  /** Is told of anything that is not in the zip as it is on the disc. */
  notify?(notice: string): void;
  /** For a selection: any text that is to go beside a file. */
  listingOf?(bytes: Uint8Array): string | null;
}

interface Placed extends Visit {
  hostPath: string;
}

function dateOf({ date }: Entry): NewMember["date"] {
  const { year, month, day } = unpackDate(date);
  return { year: Math.min(year, LAST_ZIP_YEAR), month: Math.min(Math.max(month, 1), 12), day: Math.max(day, 1) };
}

function memberFor({ hostPath, entry, bytes }: Placed): NewMember {
  return { path: isDirectory(entry) ? `${hostPath}/` : hostPath, bytes, date: dateOf(entry) };
}

async function* placed(visits: AsyncIterable<Visit> | Iterable<Visit>): AsyncGenerator<Placed> {
  const folders = [{ prefix: "", names: new UniqueNames(Infinity) }];
  let deeperFolders = 0;
  for await (const visit of visits) {
    const depth = visit.path.length;
    const { prefix, names } = folders[depth - 1];
    const hostPath = prefix + names.claim(hostName(visit.entry.name));
    yield { ...visit, hostPath };
    if (!isDirectory(visit.entry)) continue;
    const folder = depth % MAX_FOLDER_DEPTH === 0 ? `${DEEPER_FOLDER}${++deeperFolders}` : hostPath;
    folders[depth] = { prefix: `${folder}/`, names: new UniqueNames(Infinity) };
  }
}

/** `membersOf` gives what stands for one file or directory. */
async function* zipOf(
  disc: ReadableDisc,
  { parent, entries, first }: { parent: Path; entries: Entry[]; first: NewMember[] },
  membersOf: (object: Placed) => NewMember[],
  { progress, notify }: ExportOptions,
): AsyncGenerator<Uint8Array> {
  let fraction = 0;
  const gone = (path: Path): void => notify?.(`${formatPath(path)} is left out: it was deleted or renamed meanwhile`);
  async function* members(): AsyncGenerator<NewMember> {
    yield* first;
    for await (const object of placed(walk(disc, parent, entries, gone))) {
      await progress?.((fraction = object.fraction));
      yield* membersOf(object);
    }
  }
  yield* writeZip(members(), () => progress?.(fraction));
}

function withInf(object: Placed): NewMember[] {
  const inf = new TextEncoder().encode(formatInf(object.entry));
  return [memberFor(object), { path: `${object.hostPath}.inf`, bytes: inf, date: dateOf(object.entry) }];
}

const manifestMember = (bytes: Uint8Array): NewMember[] => [{ path: MANIFEST_NAME, bytes, date: NO_DATE }];

/** A backup: the whole disc with its users, as the parts of a zip. */
export async function* exportDisc(
  disc: ReadableDisc & Pick<Disc, "users">,
  options: ExportOptions = {},
): AsyncGenerator<Uint8Array> {
  const first = manifestMember(formatManifest(await disc.users()));
  yield* zipOf(disc, { parent: [], entries: await disc.list([]), first }, withInf, options);
}

/** A zip of the same form as a backup, which says where on the disc its contents came from. */
export async function* exportSelection(
  disc: ReadableDisc,
  { parent, names }: Selection,
  options: ExportOptions = {},
): AsyncGenerator<Uint8Array> {
  const first = manifestMember(formatManifest([], parent));
  const membersOf = (object: Placed): NewMember[] => {
    const listing = options.listingOf?.(object.bytes);
    if (!listing) return withInf(object);
    const beside = { path: object.hostPath + LISTING_ENDING, bytes: new TextEncoder().encode(listing) };
    return [...withInf(object), { ...beside, date: dateOf(object.entry) }];
  };
  yield* zipOf(disc, { parent, entries: await entriesNamed(disc, parent, names), first }, membersOf, options);
}

/** It is not a backup, since it may lack some of the disc. `parts` go in the `NETWORK_FOLDER`, by name. */
export function exportWithNetwork(
  users: readonly UserChange[],
  visits: Iterable<Visit>,
  parts: ReadonlyMap<string, Uint8Array>,
): AsyncGenerator<Uint8Array> {
  async function* members(): AsyncGenerator<NewMember> {
    yield* manifestMember(formatManifest(users, []));
    for await (const object of placed(visits)) yield* withInf(object);
    for (const [name, bytes] of parts) yield { path: `${NETWORK_FOLDER}/${name}`, bytes, date: NO_DATE };
  }
  return writeZip(members(), () => {});
}

/** A zip with the addresses and access in Acorn's extra field, as SparkFS and Info-ZIP write them. */
export async function* exportForRiscOs(
  disc: ReadableDisc,
  { parent, names }: Selection,
  options: ExportOptions = {},
): AsyncGenerator<Uint8Array> {
  const withAcornField = (object: Placed): NewMember[] => {
    const { name, load, exec, access } = object.entry;
    const arrivesAs = object.hostPath.split("/").at(-1)!.replaceAll(".", "/");
    if (arrivesAs !== name) options.notify?.(`${object.path.join(".")} is called ${arrivesAs} in the zip`);
    const words = [load, exec, attributesOf(access), 0].map((word) => littleEndian(word, 4));
    return [{ ...memberFor(object), extra: extraField(AcornField.id, AcornField.mark, words) }];
  };
  yield* zipOf(disc, { parent, entries: await entriesNamed(disc, parent, names), first: [] }, withAcornField, options);
}
