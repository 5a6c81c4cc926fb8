// Writes a zip a member at a time (PKWARE's APPNOTE, section 4). fflate does the compression, but its own writer has no
// Zip64, so stops at 65,535 members, and keeps an object for each until the end.

import { Deflate, deflateSync, inflateSync } from "fflate";
import { joinBytes } from "../../base/bytes.ts";
import { type Field, flatten, littleEndian } from "../protocol/reply.ts";
import { crc32 } from "../../formats/archives/crc32.ts";

const Mark = { local: "PK\x03\x04", central: "PK\x01\x02", trailer: "PK\x05\x06" } as const;
const Zip64 = { trailer: "PK\x06\x06", locator: "PK\x06\x07", trailerBytes: 44, extraId: 1, version: 45 } as const;
const Method = { stored: 0, deflated: 8 } as const;
const DEFLATE_VERSION = 20;
const MSDOS_DIRECTORY = 0x10;
const FIRST_ZIP_YEAR = 1980;
/** In the high half of a member's time. */
const NOON = 12 << 11;
const MAX_16 = 0xffff;
const MAX_32 = 0xffffffff;
const WORTH_PACKING_BYTES = 128;
/** How much is compressed without a pause, and how much of the zip's directory is held uncompressed. */
const STEP_BYTES = 128 * 1024;

export interface NewMember {
  /** In ASCII. A folder's ends with `/`. */
  path: string;
  bytes: Uint8Array;
  date: { year: number; month: number; day: number };
  extra?: Uint8Array;
}

const two = (value: number): Field => littleEndian(value, 2);
const four = (value: number): Field => littleEndian(value, 4);
const eight = (value: number): Field => [four(value % 2 ** 32), four(Math.floor(value / 2 ** 32))];
const record = (...fields: Field[]): Uint8Array => Uint8Array.from(flatten(fields));

export function extraField(id: number, ...fields: Field[]): Uint8Array {
  const body = flatten(fields);
  return record(two(id), two(body.length), body);
}

/** Null if Deflate does not help, which its first step is enough to tell. */
async function pack(bytes: Uint8Array, pause: () => unknown): Promise<Uint8Array | null> {
  if (bytes.length < WORTH_PACKING_BYTES) return null;
  const start = deflateSync(bytes.subarray(0, STEP_BYTES));
  if (start.length >= Math.min(bytes.length, STEP_BYTES)) return null;
  if (bytes.length <= STEP_BYTES) return start;
  const parts: Uint8Array[] = [];
  const stream = new Deflate((part) => parts.push(part));
  for (let at = 0; at < bytes.length; at += STEP_BYTES) {
    stream.push(bytes.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= bytes.length);
    await pause();
  }
  return joinBytes(parts);
}

/** The zip's directory, which comes last. It is kept compressed, as it may list millions of members. */
class PendingDirectory {
  entries = 0;
  bytes = 0;
  private readonly packed: Uint8Array[] = [];
  private loose: Uint8Array[] = [];
  private packedUpTo = 0;

  add(entry: Uint8Array): void {
    this.entries++;
    this.bytes += entry.length;
    this.loose.push(entry);
    if (this.bytes - this.packedUpTo < STEP_BYTES) return;
    this.packed.push(deflateSync(joinBytes(this.loose), { level: 1 }).slice());
    [this.loose, this.packedUpTo] = [[], this.bytes];
  }

  *parts(): Generator<Uint8Array> {
    for (const part of this.packed) yield inflateSync(part);
    yield joinBytes(this.loose);
  }
}

function trailer({ entries, bytes }: PendingDirectory, offset: number): Uint8Array {
  const count = two(Math.min(entries, MAX_16));
  const plain = [
    Mark.trailer,
    four(0),
    count,
    count,
    four(Math.min(bytes, MAX_32)),
    four(Math.min(offset, MAX_32)),
    two(0),
  ];
  if (entries < MAX_16 && offset + bytes < MAX_32) return record(plain);
  const versions = [two(Zip64.version), two(Zip64.version)];
  return record(
    [Zip64.trailer, eight(Zip64.trailerBytes), versions, eight(0), [entries, entries, bytes, offset].map(eight)],
    [Zip64.locator, four(0), eight(offset + bytes), four(1)],
    plain,
  );
}

async function* pieces(members: AsyncIterable<NewMember>, pause: () => unknown): AsyncGenerator<Uint8Array> {
  const directory = new PendingDirectory();
  let offset = 0;
  for await (const { path, bytes, date, extra = new Uint8Array(0) } of members) {
    const packed = await pack(bytes, pause);
    const data = packed ?? bytes;
    const day = ((date.year - FIRST_ZIP_YEAR) << 9) | (date.month << 5) | date.day;
    const method = packed ? Method.deflated : Method.stored;
    const details = [
      [0, method, NOON, day].map(two),
      [crc32(bytes), data.length, bytes.length].map(four),
      two(path.length),
    ];
    const name = new TextEncoder().encode(path);
    const local = joinBytes([record(Mark.local, two(DEFLATE_VERSION), details, two(extra.length)), name, extra]);
    const isFar = offset >= MAX_32;
    const extras = isFar ? joinBytes([extraField(Zip64.extraId, eight(offset)), extra]) : extra;
    const version = two(isFar ? Zip64.version : DEFLATE_VERSION);
    const place = [four(path.endsWith("/") ? MSDOS_DIRECTORY : 0), four(Math.min(offset, MAX_32))];
    const central = record(Mark.central, version, version, details, [extras.length, 0, 0, 0].map(two), place);
    directory.add(joinBytes([central, name, extras]));
    yield* [local, data];
    offset += local.length + data.length;
  }
  yield* directory.parts();
  yield trailer(directory, offset);
}

/** The zip, in parts of a size worth writing. It waits for `pause` now and then within a long member. */
export async function* writeZip(members: AsyncIterable<NewMember>, pause: () => unknown): AsyncGenerator<Uint8Array> {
  let held: Uint8Array[] = [];
  let heldBytes = 0;
  for await (const piece of pieces(members, pause)) {
    held.push(piece);
    heldBytes += piece.length;
    if (heldBytes < STEP_BYTES) continue;
    yield joinBytes(held);
    [held, heldBytes] = [[], 0];
  }
  yield joinBytes(held);
}
