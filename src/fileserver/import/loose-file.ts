// A file that is not an image or an archive: its Acorn name and addresses, and its bytes if it is BASIC in another form.

import { counted } from "../../base/text.ts";
import { type FileChange, MAX_FILE_BYTES, type Path } from "../disc.ts";
import { BASIC_ADDRESSES, judgeText, tokeniseListing } from "../../formats/basic/listing.ts";
import { isTokenised } from "../../formats/basic/program.ts";
import { fromRussell, russellLines } from "../../formats/basic/russell.ts";
import { type Member, withoutExtension } from "./folder.ts";
import { type Inf, parseInf } from "../../formats/inf.ts";
import { type Details, type Item, pathKey, printable, sharedAccess, TransferError } from "../../formats/item.ts";
import type { Tools } from "../../formats/reader.ts";

/** What a file server gives a file made by `OPENOUT`. */
export const NO_ADDRESSES = { load: 0xffffffff, exec: 0xffffffff } as const;
/** RISC OS and its emulators put a file's type, or its addresses, after a comma. ecoclient uses a second comma. */
const ADDRESS_SUFFIX = /(?<=.),(?:([0-9a-f]{3})|([0-9a-f]{1,8})-([0-9a-f]{1,8})|([0-9a-f]{4,8}),([0-9a-f]{4,8}))$/i;
const TYPED_LOAD = 0xfff00000;
const BASIC_EXTENSION = /(?<=.)\.(bas|basic|bbc)$/i;
const TEXT_EXTENSION = /(?<=.)\.txt$/i;
const LINE_FEED = 0x0a;

interface Named extends Details {
  name: string;
  bytes: Uint8Array;
  notice?: string;
}

export interface LooseFile {
  item: FileChange;
  notices: string[];
}

/** Where the name in an .inf file puts its object. Directories that the host's folders already give are not doubled. */
export function placeOf(acornPath: string, folder: Path): Path {
  const names = acornPath.replace(/^:[^.]*\./, "").split(".");
  if (names[0] === "$") names.shift();
  if (names.includes("")) return [...folder, names.join(".")];
  let shared = Math.min(folder.length, Math.max(names.length - 1, 0));
  while (shared > 0 && pathKey(folder.slice(-shared)) !== pathKey(names.slice(0, shared))) shared--;
  return [...folder, ...names.slice(shared)];
}

export function detailsOf({ load, exec, access, date }: Inf = {}): Details {
  return Object.fromEntries(Object.entries({ load, exec, access, date }).filter(([, value]) => value !== undefined));
}

export function withoutSuffix(name: string): string {
  return name.replace(ADDRESS_SUFFIX, "");
}

function addressesInName(name: string): Details | undefined {
  const [type, ...addresses] = ADDRESS_SUFFIX.exec(name)?.slice(1) ?? [];
  if (type) return { load: (TYPED_LOAD | (parseInt(type, 16) << 8)) >>> 0, exec: 0 };
  const [load, exec] = addresses.filter(Boolean).map((digits) => parseInt(digits, 16));
  return load === undefined ? undefined : { load, exec };
}

function noticeOfInf({ name, bytes }: Member, inf: Inf): string | undefined {
  if (Object.keys(inf).length === 0) return `${printable(name)} has no addresses, as its .inf file is empty`;
  if (inf.length === undefined || inf.length === bytes.length) return undefined;
  const mismatch = `${counted(bytes.length, "byte")}, but its .inf file says ${inf.length.toLocaleString("en-GB")}`;
  const missing = inf.length - bytes.length;
  if (missing < 0) return `${printable(name)} has ${mismatch}`;
  if (missing <= bytes.filter((byte) => byte === LINE_FEED).length && !bytes.includes(0)) {
    return `${printable(name)} has ${mismatch}. Its line ends seem to have been changed from CR LF to LF`;
  }
  throw new TransferError(`It is cut short: it has ${mismatch}. If you shortened it, correct the length there`);
}

/** For a file with nothing beside it or in its name. What is not BASIC stays as it is. */
async function asProgram(plain: Named, tools: Tools): Promise<Named> {
  const { name, bytes } = plain;
  const program = { name: name.replace(BASIC_EXTENSION, "").replace(TEXT_EXTENSION, ""), ...BASIC_ADDRESSES };
  if (isTokenised(bytes)) return { ...program, bytes };
  const lines = russellLines(bytes);
  if (lines) {
    const notice = `${printable(name)} was BASIC for a Z80 or a PC, and is now in the BBC Micro's form`;
    return { ...program, bytes: fromRussell(lines), notice };
  }
  if (!BASIC_EXTENSION.test(name)) {
    // A !BOOT file that types in a few numbered lines is meant for *EXEC.
    if (name.startsWith("!") || (name.includes(".") && !TEXT_EXTENSION.test(name))) return plain;
    const { isListing, whyNot } = await judgeText(bytes);
    const notice = `${printable(name)} looks like BASIC, but is kept as text. ${whyNot}. A .bas file becomes a program`;
    if (!isListing) return whyNot ? { ...plain, notice } : plain;
  }
  const listed = await tokeniseListing(bytes, await tools.loadTokeniser(), tools.progress);
  const changed =
    listed.replaced.length > 0 ? `, with the nearest BBC characters for ${listed.replaced.join(" ")}` : "";
  const notice = [`${printable(name)} was BASIC as text, and is now a program${changed}`, ...listed.doubts].join(". ");
  return { ...program, bytes: listed.bytes, notice };
}

/** With `asItIs`, the bytes are kept whatever they seem to be. */
export async function readLooseFile(
  member: Member,
  folder: Path,
  { inf, asItIs }: { inf?: Inf; asItIs: boolean },
  tools: Tools,
): Promise<LooseFile> {
  if (member.bytes.length > MAX_FILE_BYTES) throw new TransferError("A file on a file server must be under 16 MB");
  const bare = member.name.replace(/^\$\.(?=.)/, "");
  const known = inf?.load === undefined ? (member.details ?? addressesInName(bare)) : undefined;
  const plain: Named = { name: known ? withoutSuffix(bare) : bare, bytes: member.bytes, ...NO_ADDRESSES, ...known };
  const { name, notice, ...file } = inf || known || asItIs ? plain : await asProgram(plain, tools);
  const named = inf?.name === undefined ? folder : placeOf(inf.name, folder);
  const path = named.length > folder.length ? named : [...folder, name];
  return {
    item: { type: "file", path, access: sharedAccess(), ...file, ...detailsOf(inf) },
    notices: [notice, inf && !asItIs ? noticeOfInf(member, inf) : undefined].filter((text) => text !== undefined),
  };
}

/** Empty files and folders are often lost on the way, and their .inf files are enough to make them again. */
export async function describedBy(orphan: Member, folder: Path): Promise<Item | undefined> {
  const inf = await parseInf(orphan.bytes);
  const missing = withoutExtension(orphan.name);
  const path = placeOf(inf.name ?? missing, folder);
  if (path.length === folder.length) return undefined;
  if (inf.isDirectory) return { type: "directory", path, ...detailsOf(inf) };
  if (inf.length === 0) return { type: "file", path, bytes: new Uint8Array(0), ...detailsOf(inf) };
  throw new TransferError(`The file that it describes, ${printable(missing)}, must come with it`);
}
