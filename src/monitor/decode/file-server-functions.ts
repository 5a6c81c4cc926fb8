// The layout of each file server function: its arguments, and the results in its reply.

import { counted } from "../../base/text.ts";
import { unpackDate } from "../../formats/date.ts";
import { formatAccess } from "../../fileserver/disc.ts";
import type { FieldReader, Names } from "./field-reader.ts";
import { maskPasswords } from "./passwords.ts";

export interface FileServerFunction {
  name: string;
  /** Gives the call in words. Without this, the name says it all. */
  request?(read: FieldReader): string;
  /** `argument` is the request's first, which in some functions chooses the reply's layout. */
  reply?(read: FieldReader, argument: number): string;
  /** It has a data phase, in this direction, and then a second reply. */
  transfer?: "to-server" | "to-client";
  finalReply?(read: FieldReader): string;
  /** It has its handle where the others have their three directories. */
  bare?: boolean;
}

export const COMMAND_LINE = 0;
export const BOOT_OPTIONS: Names = { 0: "off", 1: "load", 2: "run", 3: "exec" };
const FILE_ARGUMENTS: Names = { 0: "PTR", 1: "EXT", 2: "allocation" };
const OBJECT_TYPES: Names = { 0: "not found", 1: "file", 2: "directory" };
const BYTE_FLAGS: Names = { 0: "more follow", 0x80: "end of file", 0xc0: "past the end of the file" };
const INFO_KINDS: Names = { 1: "date", 2: "addresses", 3: "length", 4: "access", 5: "details", 6: "directory details" };
const SETTINGS: Names = { 1: "addresses and access", 2: "load address", 3: "exec address", 4: "access", 5: "date" };
const ENTRY_FORMS: Names = { 0: "all, in binary", 1: "all, as text", 2: "names", 3: "names and access" };
const NAME_BYTES = 10;
const DISC_NAME_BYTES = 16;
const SECTOR_BYTES = 256;
const END_OF_ENTRIES = 0x80;
const MAX_LISTED = 8;

const twoDigits = (value: number): string => String(value).padStart(2, "0");
const name = (read: FieldReader): string => read.line("Name");
const directory = (read: FieldReader): string => read.line("Directory") || "the current directory";
const user = (read: FieldReader): string => read.line("User") || "this user";
const handle = (read: FieldReader): string => `handle ${read.hex("Handle")}`;
const access = (read: FieldReader): string => read.number("Access", 1, formatAccess);
const length = (read: FieldReader): string => read.size("Length", 3);
const load = (read: FieldReader): string => `load ${read.hex("Load address", 4)}`;
const exec = (read: FieldReader): string => `exec ${read.hex("Exec address", 4)}`;
const rights = (read: FieldReader): string => read.number("Rights", 1, (value) => (value ? "public" : "owner"));
const privilege = (read: FieldReader): string => read.number("Privilege", 1, (value) => (value ? "system" : "normal"));

function date(read: FieldReader): string {
  return read.number("Date", 2, (packed) => {
    const { year, month, day } = unpackDate(packed);
    return `${year}-${twoDigits(month)}-${twoDigits(day)}`;
  });
}

function dateAndTime(read: FieldReader): string {
  return `${date(read)} ${read.take("Time", 3, (parts) => Array.from(parts, twoDigits).join(":"))}`;
}

type Part = (read: FieldReader) => string;

/** Reads the parts in turn, for as far as the bytes go: servers differ in how many they send. */
function parts(...wanted: Part[]): Part {
  return (read) => wanted.flatMap((part) => (read.left > 0 ? part(read) : [])).join(", ");
}

const details = parts(load, exec, length, access, date);

/** A count, and that many entries. */
function list(noun: string, entry: Part, header?: Part): Part {
  return (read) => {
    const count = Math.max(0, read.peek());
    read.number("Entries");
    header?.(read);
    const entries = [];
    while (entries.length < count && read.more) entries.push(entry(read));
    if (count === 0) return `no more ${noun}s`;
    return `${counted(count, noun)}: ${entries.slice(0, MAX_LISTED).join(", ")}${count > MAX_LISTED ? ", …" : ""}`;
  };
}

function range(what: string): Part {
  return (read) => {
    const first = read.number("First");
    read.number("How many");
    return `Read ${what} from number ${first}`;
  };
}

function entry(read: FieldReader, form: number): string {
  if (form === 1 || form === 3) return read.line("Entry", undefined, 0).split(" ", 1)[0];
  if (form === 2) read.number("Length of name");
  const title = read.text("Name", NAME_BYTES);
  if (form === 0) parts(load, exec, access, date, (read) => read.hex("System name", 3), length)(read);
  return title;
}

function examined(read: FieldReader, form: number): string {
  const entries = list(
    "object",
    (read) => entry(read, form),
    (read) => read.number("Cycle number"),
  )(read);
  if (read.peek() === END_OF_ENTRIES) read.hex("End mark");
  return entries;
}

function creating(verb: string): Part {
  return (read) => {
    const given = parts(load, exec, length)(read);
    return `${verb} ${name(read)}: ${given}`;
  };
}

function readyForData(read: FieldReader): string {
  return `send to port ${read.hex("Data port")} in blocks of ${read.size("Block size", 2)}`;
}

function moving(verb: string, preposition: string): Part {
  return (read) => {
    const file = handle(read);
    const sequential = read.peek() !== 0;
    read.number("Position", 1, (usePointer) => (usePointer ? "at PTR" : "at the offset"));
    const count = read.size("Count", 3);
    const offset = read.hex("Offset", 3);
    return `${verb} ${count} ${preposition} ${file} at ${sequential ? "PTR" : offset}`;
  };
}

function opening(read: FieldReader): string {
  const existing = read.peek() !== 0;
  read.number("If missing", 1, (mustExist) => (mustExist ? "fail" : "create"));
  const readOnly = read.peek() !== 0;
  read.number("Mode", 1, (only) => (only ? "read" : "update"));
  return `${readOnly ? "OPENIN" : existing ? "OPENUP" : "OPENOUT"} ${name(read)}`;
}

function objectInfo(read: FieldReader, kind: number): string {
  if (kind === 6) {
    read.take("Header", 3, () => "unused");
    const title = read.text("Directory", NAME_BYTES);
    return `${title}, ${rights(read)}, cycle ${read.number("Cycle number")}`;
  }
  const found = read.peek() > 0;
  const type = read.choice("Type", OBJECT_TYPES);
  const layout = [date, parts(load, exec), length, access, details][kind - 1];
  return found && layout ? `${type}, ${parts(layout, rights)(read)}` : type;
}

function settingInfo(read: FieldReader): string {
  const layout = [parts(load, exec, access), load, exec, access, date][read.peek() - 1];
  const setting = read.choice("Setting", SETTINGS);
  if (!layout) return `Set object information ${setting}`;
  const values = layout(read);
  return `Set ${setting} of ${name(read)}: ${values}`;
}

function environment(read: FieldReader): string {
  read.number("Length of disc name");
  const disc = read.text("Disc", DISC_NAME_BYTES);
  return `disc ${disc}, directory ${read.text("Directory", NAME_BYTES)}, library ${read.text("Library", NAME_BYTES)}`;
}

function loggedOn(withTask: boolean): Part {
  return list("user", (read) => {
    const station = read.station("Station");
    if (withTask) read.number("Task");
    const who = read.line("User");
    privilege(read);
    return `${who} at ${station}`;
  });
}

const sectors = (read: FieldReader, field: string): string =>
  read.number(field, 3, (count) => counted(count * SECTOR_BYTES, "byte"));

const userInfo: FileServerFunction = {
  name: "Read user information",
  request: (read) => `Where is ${user(read)}?`,
  reply: (read) => `${privilege(read)} user at station ${read.station("Station")}`,
};

/** By function code. */
export const FUNCTIONS: readonly FileServerFunction[] = [
  { name: "Command line", request: (read) => read.line("Command", maskPasswords) || "Empty command line" },
  {
    name: "Save",
    request: creating("SAVE"),
    reply: readyForData,
    transfer: "to-server",
    finalReply: parts(access, date),
  },
  { name: "Load", request: (read) => `LOAD ${name(read)}`, reply: details, transfer: "to-client" },
  {
    name: "Examine",
    request(read) {
      read.choice("Form", ENTRY_FORMS);
      const first = read.number("First");
      read.number("How many");
      return `Examine ${directory(read)} from entry ${first}`;
    },
    reply: examined,
  },
  {
    name: "Catalogue header",
    request: (read) => `Catalogue header of ${directory(read)}`,
    reply: (read) => read.line("Header"),
  },
  {
    name: "Load as command",
    // A mistyped logon comes back this way.
    request: (read) => `RUN ${read.line("Command", maskPasswords)}`,
    reply: details,
    transfer: "to-client",
  },
  { name: "Open", request: opening, reply: handle },
  { name: "Close", request: (read) => `CLOSE ${handle(read).replace("handle &00", "all files")}` },
  {
    name: "Get byte",
    bare: true,
    request: (read) => `BGET from ${handle(read)}`,
    reply: (read) => `${read.hex("Byte")}, ${read.choice("Flag", BYTE_FLAGS)}`,
  },
  {
    name: "Put byte",
    bare: true,
    request(read) {
      const file = handle(read);
      return `BPUT ${read.hex("Byte")} to ${file}`;
    },
  },
  {
    name: "Get bytes",
    request: moving("Get", "from"),
    transfer: "to-client",
    finalReply(read) {
      const flag = read.choice("Flag", BYTE_FLAGS);
      return `${read.size("Count", 3)}, ${flag}`;
    },
  },
  {
    name: "Put bytes",
    request: moving("Put", "to"),
    reply: readyForData,
    transfer: "to-server",
    finalReply(read) {
      read.hex("Unused");
      return read.size("Count", 3);
    },
  },
  {
    name: "Read file argument",
    request(read) {
      const file = handle(read);
      return `Read ${read.choice("Argument", FILE_ARGUMENTS)} of ${file}`;
    },
    reply: (read) => read.number("Value", 3),
  },
  {
    name: "Set file argument",
    request(read) {
      const file = handle(read);
      return `Set ${read.choice("Argument", FILE_ARGUMENTS)} of ${file} to ${read.number("Value", 3)}`;
    },
  },
  {
    name: "Read discs",
    request: range("discs"),
    reply: list("disc", (read) => `${read.number("Drive")} ${read.text("Disc", DISC_NAME_BYTES)}`),
  },
  { name: "Read users", request: range("users"), reply: loggedOn(false) },
  { name: "Read the time", reply: dateAndTime },
  {
    name: "End of file",
    request: (read) => `EOF of ${handle(read)}?`,
    reply: (read) => read.number("At the end", 1, (atEnd) => (atEnd ? "yes" : "no")),
  },
  {
    name: "Read object information",
    request: (read) => `Read ${read.choice("Wanted", INFO_KINDS)} of ${name(read) || "the current directory"}`,
    reply: objectInfo,
  },
  { name: "Set object information", request: settingInfo },
  { name: "Delete", request: (read) => `DELETE ${name(read)}`, reply: details },
  { name: "Read environment", reply: environment },
  { name: "Set boot option", request: (read) => `Set boot option to ${read.choice("Option", BOOT_OPTIONS)}` },
  { name: "Log off" },
  userInfo,
  { name: "Read version", reply: (read) => read.line("Version") },
  {
    name: "Read free space",
    request: (read) => `Read free space on ${read.line("Disc") || "this disc"}`,
    reply: (read) => `${sectors(read, "Free")} free of ${sectors(read, "Size")}`,
  },
  {
    name: "Create directory",
    request(read) {
      read.number("Sectors");
      return `CDIR ${name(read)}`;
    },
  },
  { name: "Set the time", request: (read) => `Set the time to ${dateAndTime(read)}` },
  { name: "Create file", request: creating("Create"), reply: parts(access, date) },
  {
    name: "Read user's free space",
    request: (read) => `Read free space of ${user(read)}`,
    reply: (read) => read.size("Free", 4),
  },
  {
    name: "Set user's free space",
    request(read) {
      const free = read.size("Free", 4);
      return `Set free space of ${user(read)} to ${free}`;
    },
  },
  { name: "Who am I?", reply: user },
  { name: "Read users and tasks", request: range("users and tasks"), reply: loggedOn(true) },
  userInfo,
];
