// The .inf file that carries a file's Acorn name, addresses and access on other computers.

import { hexDigits } from "../base/hex.ts";
import { decodeTextFile } from "../base/text-file.ts";
import { FIRST_YEAR, packDate } from "./date.ts";
import { Access, type Entry, foldName, fullAddress } from "./catalogue.ts";
import { sharedAccess, TransferError } from "./item.ts";

export interface Inf extends Partial<Entry> {
  /** Set if the access letters say so. */
  isDirectory?: boolean;
}

interface DataFile {
  name: string;
  length: number;
}

const MAX_INF_BYTES = 64 * 1024;
const HEX = /^(?:&|0x)?([0-9a-f]{1,8})$/i;
const LOCKED_WORD = /^(locked|l)$/i;
/** `LWRr`, or `LWR/R` as a file server shows it. */
const ACCESS_LETTERS = /^[DELRW]*\/?[DELRW]*$/i;
/** Owner, load, exec, access and perhaps a home directory's owner. */
const PI_BRIDGE_LINE = /^0*[0-9a-f]{1,4}( [0-9a-f]{1,8}){2} 0*[0-9a-f]{1,2}( 0*[0-9a-f]{1,4})?$/i;
/** The bridge itself writes lower case with no leading zeros. Its tools pad, and use either case. */
const PADDED_OR_CAPITALS = /\b0\w|[A-F]/;
const BARE_ADDRESS = /^(?=.*\d)([0-9a-f]{6}|[0-9a-f]{8})$/i;
const FIELD = /"[^"]*"(?=\s|$)|\w+="[^"]*"|\S+/g;
/** DFS's `*INFO` shows &FFFF1900 as FF1900, and its catalogue has 31900. All eight digits mean what they say. */
const DFS_ADDRESS = /^(?:&|0x)?(?:ff|0?3)[0-9a-f]{4}$/i;
const DFS_ADDRESS_BITS = 0x3ffff;

/** Where each access bit lies in an .inf file's byte, and in PiEconetBridge's. */
const ACCESS_BITS = [
  { access: Access.ownerRead, letter: "R", inf: 0x01, piBridge: 0x01 },
  { access: Access.ownerWrite, letter: "W", inf: 0x02, piBridge: 0x02 },
  { access: Access.locked, letter: "L", inf: 0x08, piBridge: 0x04 },
  { access: Access.publicRead, letter: "r", inf: 0x10, piBridge: 0x10 },
  { access: Access.publicWrite, letter: "w", inf: 0x20, piBridge: 0x20 },
] as const;

function accessWhere(isSet: (bit: (typeof ACCESS_BITS)[number]) => unknown): number {
  return ACCESS_BITS.reduce((access, bit) => (isSet(bit) ? access | bit.access : access), 0);
}

/** From the attribute byte of OSFILE, which .inf files and RISC OS's zips also use. */
export function accessOf(attributes: number): number {
  return accessWhere(({ inf }) => attributes & inf);
}

export function attributesOf(access: number): number {
  return ACCESS_BITS.reduce((byte, bit) => (access & bit.access ? byte | bit.inf : byte), 0);
}

export function accessOfPiBridge(permissions: number): number {
  return accessWhere(({ piBridge }) => permissions & piBridge);
}

/** DFS has no R or W, so its tools write none. Taken at their word, nobody could read the file. */
export function readableAccess(access: number): number {
  return (access & ~Access.locked) === 0 ? sharedAccess(access !== 0) : access;
}

function hexField(field: string, what: string): number {
  const digits = HEX.exec(field)?.[1];
  if (digits === undefined) throw new TransferError(`The ${what} should be in hex, but is "${field.slice(0, 20)}"`);
  return parseInt(digits, 16);
}

function address(field: string, what: string): number {
  const value = hexField(field, what);
  return DFS_ADDRESS.test(field) ? fullAddress(value & DFS_ADDRESS_BITS) : value;
}

/** A lone `D` or `E` is a letter; anything else that could be hex is hex. */
function isLetters(field: string): boolean {
  return LOCKED_WORD.test(field) || /^[DE]$/i.test(field) || (ACCESS_LETTERS.test(field) && !HEX.test(field));
}

function readLetters(field: string): Inf {
  if (LOCKED_WORD.test(field)) return { access: Access.locked };
  const [owner, others] = field.split("/");
  const letters = others === undefined ? field : owner.toUpperCase() + others.toLowerCase();
  return { access: accessWhere(({ letter }) => letters.includes(letter)), isDirectory: /d/i.test(field) };
}

function readNumbers(fields: string[]): Inf {
  const [load, exec, length, access, date] = fields;
  if (fields.length === 1 && isLetters(load)) return readLetters(load);
  const inf: Inf = {};
  if (load) inf.load = address(load, "load address");
  // With no execution address, a file runs from where it loads.
  if (load) inf.exec = address(exec ?? load, "execution address");
  if (length && !HEX.test(length) && isLetters(length)) return { ...inf, ...readLetters(length) };
  if (length) inf.length = hexField(length, "length");
  if (access && isLetters(access)) Object.assign(inf, readLetters(access));
  else if (access) inf.access = accessOf(hexField(access, "access"));
  if (date) inf.date = hexField(date, "date") & 0xffff;
  return inf;
}

function readName(field: string): string {
  if (!field.startsWith('"')) return field;
  if (field.length < 2 || !field.endsWith('"')) throw new TransferError("The name has no closing quotation mark");
  return field.slice(1, -1).replace(/%([0-9a-f]{2})/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

function readDateTime(extras: string[]): number | undefined {
  const match = extras.map((extra) => /^DATETIME="?(\d{4})(\d\d)(\d\d)/i.exec(extra)).find(Boolean);
  const [year, month, day] = match?.slice(1).map(Number) ?? [];
  const isReal = year >= FIRST_YEAR && month >= 1 && month <= 12 && day >= 1 && day <= 31;
  return isReal ? packDate({ year, month, day }) : undefined;
}

function isNamed(field: string, dataFile?: DataFile): boolean {
  return dataFile !== undefined && foldName(dataFile.name.replace(/^.\./, "")) === foldName(field);
}

/** A name such as `ACE` could be PiEconetBridge's owner number, so the data file has the last word. */
function isPiBridge(fields: string[], dataFile?: DataFile): boolean {
  const line = fields.join(" ");
  if (!PI_BRIDGE_LINE.test(line)) return false;
  const [owner, , , permissions] = fields;
  const named = isNamed(owner, dataFile);
  const sized = dataFile?.length === parseInt(permissions, 16);
  if (named && sized) return false;
  if (!PADDED_OR_CAPITALS.test(line)) return true;
  const [isNumber, isByte] = [/^\d/.test(owner), permissions.length <= 2];
  if (named || sized) return isNumber && isByte;
  return dataFile ? isNumber || isByte : isNumber && isByte;
}

/** Takes the name off the front of the fields. Undefined if they leave the data file its own. */
function takeName(fields: string[], dataFile?: DataFile): string | undefined {
  if (fields[0] === "TAPE" && !(isNamed("TAPE", dataFile) && HEX.test(fields[1]))) {
    const [, name] = fields.splice(0, 2);
    // aun-filestore writes this word in place of every name.
    return name === "file" ? undefined : name;
  }
  // Some tools write the two addresses alone.
  const isBare = fields.length === 2 && fields.every((field) => BARE_ADDRESS.test(field));
  return isBare && !isNamed(fields[0], dataFile) ? undefined : fields.shift();
}

/** An empty .inf file gives nothing: it only says that the data file is to be taken as it is. */
export async function parseInf(bytes: Uint8Array, dataFile?: DataFile): Promise<Inf> {
  if (bytes.length > MAX_INF_BYTES) throw new TransferError("It is too long to be an .inf file");
  const { text } = await decodeTextFile(bytes);
  const [line] = text.split("\0", 1)[0].trimStart().split("\n", 1);
  const fields: string[] = line.match(FIELD) ?? [];
  if (isPiBridge(fields, dataFile)) {
    const [, load, exec, permissions] = fields.map((field) => parseInt(field, 16));
    return { load, exec, access: accessOfPiBridge(permissions) };
  }
  const name = takeName(fields, dataFile);
  const next = fields.findIndex((field) => /^NEXT$/i.test(field));
  if (next >= 0) fields.length = next;
  const firstExtra = fields.findIndex((field) => /^\w+=/.test(field));
  const extras = firstExtra >= 0 ? fields.splice(firstExtra) : [];
  const inf: Inf = { ...(name !== undefined && { name: readName(name) }), ...readNumbers(fields) };
  // A line with a date is from a file server, and means what it says.
  if (inf.access !== undefined && inf.date === undefined) inf.access = readableAccess(inf.access);
  const date = inf.date ?? readDateTime(extras);
  return date === undefined ? inf : { ...inf, date };
}

export function formatInf({ name, load, exec, length, access, date }: Entry): string {
  const field = name === "TAPE" ? `"${name}"` : name;
  const numbers = [...[load, exec, length].map((value) => hexDigits(value, 8)), hexDigits(attributesOf(access), 2)];
  return `${field} ${numbers.join(" ")} ${hexDigits(date, 4)}\n`;
}
