// fflate does the decompression. The directory is read here, because its own reader checks neither CRCs nor sizes,
// and hides the extra field in which RISC OS keeps addresses.

import { numberAt } from "../../base/bytes.ts";
import { FIRST_YEAR, packDate } from "../date.ts";
import { crc32 } from "./crc32.ts";
import { accessOf, readableAccess } from "../inf.ts";
import { inflate } from "./inflate.ts";
import { type Details, type LocalFile, isMemberError, printable, type Progress, TransferError } from "../item.ts";
import { checkFileCount } from "../limits.ts";
import { decodeName, isAundLink } from "../names.ts";
import type { Reader } from "../reader.ts";
import { hasMark } from "../signatures.ts";

const Local = { mark: "PK\x03\x04", nameBytes: 26, extraBytes: 28, end: 30 } as const;
const Central = {
  mark: "PK\x01\x02",
  flags: 8,
  method: 10,
  date: 14,
  crc: 16,
  packedBytes: 20,
  size: 24,
  nameBytes: 28,
  extraBytes: 30,
  commentBytes: 32,
  unixMode: 40,
  offset: 42,
  end: 46,
} as const;
const Trailer = { mark: "PK\x05\x06", entries: 10, size: 12, offset: 16, end: 22, maxCommentBytes: 0xffff } as const;
const Zip64 = { mark: "PK\x06\x07", locatorBytes: 20, trailer: 8, entries: 32, offset: 48, end: 56, id: 1 } as const;
const Acorn = { id: 0x4341, mark: "ARC0", load: 4, exec: 8, attributes: 12 } as const;
const SEE_ZIP64 = 0xffffffff;
const ENCRYPTED = 0x01;
const UnixType = { mask: 0xf000, link: 0xa000 } as const;
const Method = { stored: 0, deflated: 8 } as const;
const DOS_EPOCH = 1980;
/** Each slice of a Blob is slow to fetch, however small. */
const WINDOW_BYTES = 1024 * 1024;

export interface ZipMember {
  path: string;
  size: number;
  packedBytes: number;
  /** Checks the size and the CRC. */
  read(progress?: Progress): Promise<Uint8Array>;
  /** From Acorn's extra field, if it has one. */
  details(): Promise<Details | undefined>;
}

type ReadBytes = (at: number, length: number) => Promise<Uint8Array>;

function windowOn(zip: Uint8Array | Blob): ReadBytes {
  if (ArrayBuffer.isView(zip)) return async (at, length) => zip.subarray(at, at + length);
  let held = { from: 0, bytes: new Uint8Array(0) };
  return async (at, length) => {
    if (at >= zip.size) return new Uint8Array(0);
    if (at < held.from || at + length > held.from + held.bytes.length) {
      const slice = zip.slice(at, Math.min(zip.size, at + Math.max(length, WINDOW_BYTES)));
      held = { from: at, bytes: new Uint8Array(await slice.arrayBuffer()) };
    }
    return held.bytes.subarray(at - held.from, at - held.from + length);
  };
}

/** `shift` is the length of anything put before the zip, such as a self-extractor. */
async function findDirectory(read: ReadBytes, size: number): Promise<{ entries: number; at: number; shift: number }> {
  const from = Math.max(0, size - Trailer.end - Trailer.maxCommentBytes - Zip64.locatorBytes);
  const tail = await read(from, size - from);
  for (let at = tail.length - Trailer.end; at >= 0; at--) {
    if (tail[at] !== Trailer.mark.charCodeAt(0) || !hasMark(tail, at, Trailer.mark)) continue;
    const locator = at - Zip64.locatorBytes;
    if (locator >= 0 && hasMark(tail, locator, Zip64.mark)) {
      const trailer = await read(numberAt(tail, locator + Zip64.trailer, 8), Zip64.end);
      return { entries: numberAt(trailer, Zip64.entries, 8), at: numberAt(trailer, Zip64.offset, 8), shift: 0 };
    }
    const offset = numberAt(tail, at + Trailer.offset, 4);
    const isInPlace = hasMark(await read(offset, Central.end), 0, Central.mark);
    const shift = isInPlace ? 0 : Math.max(0, from + at - numberAt(tail, at + Trailer.size, 4) - offset);
    return { entries: numberAt(tail, at + Trailer.entries, 2), at: offset + shift, shift };
  }
  throw new TransferError("It is not a zip, or is cut short");
}

function extraField(extra: Uint8Array, id: number): Uint8Array | undefined {
  for (let at = 0; at < extra.length; at += 4 + numberAt(extra, at + 2, 2)) {
    if (numberAt(extra, at, 2) === id) return extra.subarray(at + 4, at + 4 + numberAt(extra, at + 2, 2));
  }
}

function acornDetails(extra: Uint8Array, dosDate: number): Details | undefined {
  const field = extraField(extra, Acorn.id);
  if (!field || field.length < Acorn.attributes || !hasMark(field, 0, Acorn.mark)) return undefined;
  const date = { year: DOS_EPOCH + (dosDate >> 9), month: (dosDate >> 5) & 0x0f, day: dosDate & 0x1f };
  return {
    load: numberAt(field, Acorn.load, 4),
    exec: numberAt(field, Acorn.exec, 4),
    // The word's other three bytes differ from one filing system to the next.
    access: readableAccess(accessOf(numberAt(field, Acorn.attributes, 1))),
    ...(date.year >= FIRST_YEAR && date.month >= 1 && date.month <= 12 && date.day >= 1 && { date: packDate(date) }),
  };
}

function memberOf(header: Uint8Array, shift: number, read: ReadBytes): ZipMember {
  const field = (at: number, size: number): number => numberAt(header, at, size);
  const nameEnd = Central.end + field(Central.nameBytes, 2);
  const extra = header.subarray(nameEnd);
  // Windows PowerShell separates folders with backslashes.
  const path = decodeName(header.subarray(Central.end, nameEnd)).replace(/\\/g, "/");
  // Streaming tools write Zip64 sizes even for small files.
  const wide = extraField(extra, Zip64.id);
  let wideFields = 0;
  const [size, packedBytes, offset] = [Central.size, Central.packedBytes, Central.offset].map((at) =>
    wide && field(at, 4) === SEE_ZIP64 ? numberAt(wide, 8 * wideFields++, 8) : field(at, 4),
  );
  const refusal = (cause: string): TransferError => new TransferError(`${printable(path)} ${cause}`);
  const localExtra = async (): Promise<[at: number, length: number]> => {
    const local = await read(shift + offset, Local.end);
    if (!hasMark(local, 0, Local.mark)) throw refusal("is damaged");
    return [shift + offset + Local.end + numberAt(local, Local.nameBytes, 2), numberAt(local, Local.extraBytes, 2)];
  };
  return {
    path,
    size,
    packedBytes,
    async read(progress) {
      const method = field(Central.method, 2);
      if (field(Central.flags, 2) & ENCRYPTED) throw refusal("needs a password. Unzip it first");
      if (method !== Method.stored && method !== Method.deflated) {
        throw refusal(`is packed by method ${method}, and only Deflate is known. Unzip it first`);
      }
      const isLink = (field(Central.unixMode, 2) & UnixType.mask) === UnixType.link;
      if (isLink && !isAundLink(path)) throw refusal("is a link, not a file");
      const [extraAt, extraBytes] = await localExtra();
      const packed = await read(extraAt + extraBytes, packedBytes);
      const bytes = method === Method.stored ? new Uint8Array(packed) : await inflate(packed, size, progress);
      if (bytes?.length !== size || crc32(bytes) !== field(Central.crc, 4)) throw refusal("is damaged");
      return bytes;
    },
    async details() {
      const date = field(Central.date, 2);
      return acornDetails(extra, date) ?? acornDetails(await read(...(await localExtra())), date);
    },
  };
}

/** Holds little of a Blob at a time, and sets no limit on sizes or on the number of members. */
export async function* zipMembers(zip: Uint8Array | Blob): AsyncGenerator<ZipMember> {
  const [readDirectory, readMember] = [windowOn(zip), windowOn(zip)];
  const directory = await findDirectory(readDirectory, ArrayBuffer.isView(zip) ? zip.length : zip.size);
  for (let { at } = directory, count = 0; ; count++) {
    const fixed = await readDirectory(at, Central.end);
    const isHeader = hasMark(fixed, 0, Central.mark);
    if (isHeader !== count < directory.entries) throw new TransferError("Its directory is damaged");
    if (!isHeader) return;
    const length = Central.end + numberAt(fixed, Central.nameBytes, 2) + numberAt(fixed, Central.extraBytes, 2);
    yield memberOf(await readDirectory(at, length), directory.shift, readMember);
    at += length + numberAt(fixed, Central.commentBytes, 2);
  }
}

export async function listZip(zip: Uint8Array | Blob): Promise<ZipMember[]> {
  const members: ZipMember[] = [];
  for await (const member of zipMembers(zip)) checkFileCount(members.push(member));
  return members;
}

/** A member that cannot be read has a `fault` in place of its bytes. */
export const read: Reader = async ({ bytes }, { allowance, progress }) => {
  const members = await listZip(bytes);
  // Entries may overlap, so what they take to read counts as well as what they give.
  for (const { path, size, packedBytes } of members) allowance.takeMember(path, Math.max(size, packedBytes));
  const files: LocalFile[] = [];
  for (const member of members) {
    const { path } = member;
    try {
      const data = await member.read((done) => progress((files.length + done) / members.length));
      files.push({ path, bytes: data, details: await member.details() });
    } catch (error) {
      if (!isMemberError(error)) throw error;
      files.push({ path, bytes: new Uint8Array(0), fault: error.message });
    }
    await progress(files.length / members.length);
  }
  return { files };
};
