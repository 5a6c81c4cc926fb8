// Describing directories and the objects in them.

import { hexDigits } from "../../base/hex.ts";
import { unpackDate } from "../../formats/date.ts";
import { formatAccess, isDirectory, MAX_NAME_LENGTH, NEW_DIRECTORY_ACCESS } from "../disc.ts";
import { ServerError } from "../errors.ts";
import { type Directory, type StoredEntry } from "../storage/tree.ts";
import type { Job } from "./job.ts";
import { directoryHandle, findDirectory, findObject, LIBRARY_AT, unlessMissing } from "./paths.ts";
import {
  accessAndDateOf,
  addressesOf,
  CommandCode,
  detailsOf,
  END_OF_TEXT,
  type Field,
  fitting,
  littleEndian,
  reply,
  replyWith,
  sizeOf,
} from "./reply.ts";

const DISC_NAME_LENGTH = 16;
const ACCESS_TEXT_LENGTH = 7;
const ObjectType = { none: 0, file: 1, directory: 2 } as const;
const DIRECTORY_INFO_ARGUMENT = 6;
/** As given at logon. */
const FIRST_LIBRARY_HANDLE = 4;
/** The two codes, the count, the cycle number and the end mark. */
const EXAMINE_OTHER_BYTES = 5;

const nameField = ({ name }: { name: string }): string => name.padEnd(MAX_NAME_LENGTH);
const accessField = ({ access }: StoredEntry): string => formatAccess(access).padEnd(ACCESS_TEXT_LENGTH);
const ownerField = (owner: boolean): number => (owner ? 0 : 0xff);
const hexField = (value: number, digits: number): string => hexDigits(value, digits).slice(-digits);

export function discNameField({ tree }: Job): string {
  return tree.header.discName.padEnd(DISC_NAME_LENGTH);
}

function longText(entry: StoredEntry): string {
  const { day, month, year } = unpackDate(entry.date);
  const date = [day, month, year % 100].map((part) => `${part}`.padStart(2, "0")).join("/");
  const numbers = `${hexField(entry.load, 8)} ${hexField(entry.exec, 8)}   ${hexField(sizeOf(entry), 6)}`;
  return `${nameField(entry)} ${numbers}   ${accessField(entry)}    ${date} ${hexField(entry.id, 6)}`;
}

/** By argument. `most` is how many fit Level 3's buffer, and so the most that any client expects. */
const EXAMINE_FORMATS: { most: number; format(entry: StoredEntry): Field }[] = [
  {
    most: 56,
    format: (entry) => [
      nameField(entry),
      addressesOf(entry),
      accessAndDateOf(entry),
      littleEndian(entry.id, 3),
      littleEndian(sizeOf(entry), 3),
    ],
  },
  { most: 22, format: (entry) => [longText(entry), 0] },
  { most: 139, format: (entry) => [MAX_NAME_LENGTH, nameField(entry)] },
  { most: 85, format: (entry) => [nameField(entry), " ", accessField(entry), 0] },
];

/** By argument. */
const INFO_FORMATS: Record<number, (entry: StoredEntry) => Field> = {
  1: ({ date }) => littleEndian(date, 2),
  2: addressesOf,
  3: (entry) => littleEndian(sizeOf(entry), 3),
  4: ({ access }) => access,
  5: detailsOf,
};

/** Until it is closed, a file that is being written shows the space set aside for it as its length. */
function asShown({ sessions }: Job, entries: readonly StoredEntry[]): StoredEntry[] {
  return entries.map((entry) =>
    isDirectory(entry) ? entry : { ...entry, length: sessions.allocationOf(entry.id) ?? entry.length },
  );
}

async function readDirectory(job: Job, path: string): Promise<Directory & { owner: boolean }> {
  const { id, owner } = await findDirectory(job, path);
  return { ...(await job.tree.directory(id)), owner };
}

export async function examine(job: Job): Promise<Uint8Array> {
  const { request } = job;
  const [style, first, count] = [EXAMINE_FORMATS[request.number()], request.number(), request.number()];
  if (!style) throw new ServerError("badExamineArgument");
  if (count >= style.most) throw new ServerError("tooManyEntries");
  const { entries, cycle } = await readDirectory(job, request.text());
  const wanted = asShown(job, entries.slice(first, first + (count || style.most))).map(style.format);
  const fields = fitting(wanted, EXAMINE_OTHER_BYTES, job.caller.blockBytes);
  return reply(fields.length, cycle, fields, END_OF_TEXT);
}

export async function catalogueHeader(job: Job): Promise<Uint8Array> {
  const directory = await readDirectory(job, job.request.text());
  return reply(`${nameField(directory)} ${directory.owner ? "O" : "P"}   ${discNameField(job)}\r`, END_OF_TEXT);
}

export async function readObjectInfo(job: Job): Promise<Uint8Array> {
  const [argument, path] = [job.request.number(), job.request.text()];
  if (argument === DIRECTORY_INFO_ARGUMENT) {
    const directory = await readDirectory(job, path);
    return reply(0, 0, MAX_NAME_LENGTH, nameField(directory), ownerField(directory.owner), directory.cycle);
  }
  const format = INFO_FORMATS[argument];
  if (!format) throw new ServerError("badInfoArgument");
  const found = await unlessMissing(findObject(job, path));
  if (!found) return reply(ObjectType.none);
  const [entry] = asShown(job, [found.entry]);
  return reply(isDirectory(entry) ? ObjectType.directory : ObjectType.file, format(entry), ownerField(found.owner));
}

/** An Electron's request ends before the library's handle. */
export async function readEnvironment(job: Job): Promise<Uint8Array> {
  const { request, session, tree } = job;
  const current = await readDirectory(job, "@");
  const libraryHandle = request.bytes[LIBRARY_AT] ?? session.libraryHandle ?? FIRST_LIBRARY_HANDLE;
  const library = await tree.directory(directoryHandle(job, libraryHandle).id);
  return reply(DISC_NAME_LENGTH, discNameField(job), nameField(current), nameField(library));
}

export async function info(job: Job, path: string): Promise<Uint8Array> {
  const { parent, entry } = await findObject(job, path);
  if (parent === null && !path.endsWith("$")) throw new ServerError("notFound");
  const shown = parent === null ? { ...entry, access: NEW_DIRECTORY_ACCESS } : asShown(job, [entry])[0];
  return replyWith(CommandCode.print, longText(shown), "\r", END_OF_TEXT);
}
