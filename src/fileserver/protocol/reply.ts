import { type Entry, isDirectory } from "../disc.ts";
import { type ErrorKind, errorNumberOf, type ServerError } from "../errors.ts";
import type { Job } from "./job.ts";

/** A byte, some bytes, or text. */
export type Field = number | string | readonly Field[];

/** A reply, then `data` in blocks, then another reply. */
export interface Download {
  first: Uint8Array;
  data: Uint8Array;
  last: Uint8Array;
}

/** A reply, then `size` bytes from the client, then whatever `finish` gives. */
export interface Upload {
  first: Uint8Array;
  size: number;
  finish(job: Job, data: Uint8Array): Promise<Uint8Array>;
}

export type Answer = Uint8Array | Download | Upload;

/** The first byte of a reply, which tells the client what to do with the rest. */
export const CommandCode = {
  done: 0,
  print: 4,
  loggedOn: 5,
  discSelected: 6,
  directorySelected: 7,
  unrecognised: 8,
  librarySelected: 9,
  discs: 10,
  users: 11,
} as const;

export const DATA_PORT = 0x9a;
export const END_OF_TEXT = 0x80;
/** The size of a new Level 3 directory. */
const DIRECTORY_BYTES = 0x200;

export function flatten(field: Field): number[] {
  if (typeof field === "number") return [field];
  return typeof field === "string" ? Array.from(field, (letter) => letter.charCodeAt(0)) : field.flatMap(flatten);
}

export function replyWith(commandCode: number, ...results: Field[]): Uint8Array {
  return Uint8Array.from(flatten([commandCode, 0, results]));
}

export function reply(...results: Field[]): Uint8Array {
  return replyWith(CommandCode.done, ...results);
}

export function errorReply({ number, message }: ServerError): Uint8Array {
  return Uint8Array.from(flatten([CommandCode.done, number, message, "\r"]));
}

export function isRefusal(answer: Answer, kind: ErrorKind): boolean {
  return answer instanceof Uint8Array && answer[1] === errorNumberOf(kind);
}

/** As many of the entries as a reply with `otherBytes` besides has room for. */
export function fitting(entries: Field[], otherBytes: number, maxBytes: number): Field[] {
  let bytes = otherBytes;
  return entries.filter((entry) => (bytes += flatten(entry).length) <= maxBytes);
}

export function littleEndian(value: number, size: number): number[] {
  return Array.from({ length: size }, (_, index) => (value >>> (8 * index)) & 0xff);
}

export function sizeOf(entry: Entry): number {
  return isDirectory(entry) ? DIRECTORY_BYTES : entry.length;
}

export function addressesOf({ load, exec }: Entry): Field {
  return [littleEndian(load, 4), littleEndian(exec, 4)];
}

export function accessAndDateOf({ access, date }: Entry): Field {
  return [access, littleEndian(date, 2)];
}

export function detailsOf(entry: Entry): Field {
  return [addressesOf(entry), littleEndian(sizeOf(entry), 3), accessAndDateOf(entry)];
}
