// A UEF tape, and the blocks of the cassette filing system on it.

import { joinBytes, numberAt, sameBytes, textAt } from "../../base/bytes.ts";
import { counted } from "../../base/text.ts";
import type { FileChange } from "../catalogue.ts";
import { printable, sharedAccess, TransferError } from "../item.ts";
import { MEGABYTE } from "../limits.ts";
import { Findings, type Reader } from "../reader.ts";
import { hasMark } from "../signatures.ts";

const MAX_UEF_BYTES = 2 * MEGABYTE;
const FIRST_CHUNK = 12;
const CHUNK_HEADER_BYTES = 6;
const Chunk = { bytes: 0x100, bits: 0x102, framedBytes: 0x104, firstState: 0x400 } as const;
/** Before a chunk's framed bytes: the bits in each, the parity and the stop bits. */
const FRAMING_BYTES = 3;
const SYNC = 0x2a;
const MAX_NAME_BYTES = 10;
/** Offsets from the end of a block's name. */
const Field = { load: 0, exec: 4, number: 8, length: 10, flags: 12, data: 19 } as const;
const LAST_BLOCK = 0x80;
const CRC_BYTES = 2;
/** Each file has a stray byte or so before it. */
const STRAY_BYTES = 256;

interface Block {
  name: string;
  load: number;
  exec: number;
  number: number;
  isLast: boolean;
  /** Null if it fails its CRC. */
  data: Uint8Array | null;
  end: number;
}

/** Each byte has a start bit of 0 and a stop bit, and the lowest bit comes first. */
function bytesInBits(chunk: Uint8Array): Uint8Array {
  const bit = (at: number): number => (chunk[1 + (at >> 3)] >> (at & 7)) & 1;
  const bytes: number[] = [];
  for (let at = 0; at + 9 <= 8 * (chunk.length - 1); at++) {
    if (bit(at)) continue;
    let byte = 0;
    for (let place = 0; place < 8; place++) byte |= bit(++at) << place;
    bytes.push(byte);
    at++;
  }
  return Uint8Array.from(bytes);
}

/** All that the serial chip would receive. */
function recording(uef: Uint8Array): { tape: Uint8Array; isCutShort: boolean } {
  const parts: Uint8Array[] = [];
  let isState = false;
  let at = FIRST_CHUNK;
  while (at + CHUNK_HEADER_BYTES <= uef.length) {
    const id = numberAt(uef, at, 2);
    const end = at + CHUNK_HEADER_BYTES + numberAt(uef, at + 2, 4);
    const chunk = uef.subarray(at + CHUNK_HEADER_BYTES, end);
    if (id === Chunk.bytes) parts.push(chunk);
    if (id === Chunk.bits) parts.push(bytesInBits(chunk));
    if (id === Chunk.framedBytes) parts.push(chunk.subarray(FRAMING_BYTES));
    isState ||= id >> 8 === Chunk.firstState >> 8;
    at = end;
  }
  if (isState && parts.length === 0) throw new TransferError("It is an emulator's saved state, not a tape");
  return { tape: joinBytes(parts), isCutShort: at > uef.length };
}

/** CRC-16/XMODEM, stored high byte first, so that it comes to 0 over the bytes and their CRC. */
function passesCrc(bytes: Uint8Array): boolean {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  return crc === 0;
}

/** `at` is just after a sync byte. */
function blockAt(tape: Uint8Array, at: number): Block | undefined {
  const nameBytes = tape.subarray(at, at + MAX_NAME_BYTES + 1).indexOf(0);
  const fields = at + nameBytes + 1;
  const start = fields + Field.data;
  const header = tape.subarray(at, start);
  // Zeros pass the CRC too.
  if (nameBytes < 0 || start > tape.length || !header.some(Boolean) || !passesCrc(header)) return undefined;
  const length = numberAt(tape, fields + Field.length, 2);
  const end = start + length + (length > 0 ? CRC_BYTES : 0);
  return {
    name: textAt(tape, at, nameBytes),
    load: numberAt(tape, fields + Field.load, 4),
    exec: numberAt(tape, fields + Field.exec, 4),
    number: numberAt(tape, fields + Field.number, 2),
    isLast: (tape[fields + Field.flags] & LAST_BLOCK) !== 0,
    data: end <= tape.length && passesCrc(tape.subarray(start, end)) ? tape.subarray(start, start + length) : null,
    end,
  };
}

/** The blocks, in runs that each belong to one file, and the number of bytes that are in no block. */
function blockRuns(tape: Uint8Array): { runs: Block[][]; strayBytes: number } {
  const runs: Block[][] = [];
  let strayBytes = 0;
  for (let at = 0; at < tape.length;) {
    const block = tape[at] === SYNC ? blockAt(tape, at + 1) : undefined;
    at = block?.end ?? at + 1;
    const previous = runs.at(-1)?.at(-1);
    if (!block) strayBytes++;
    else if (previous?.name === block.name && !previous.isLast && block.number > 0) runs.at(-1)!.push(block);
    else runs.push([block]);
  }
  return { runs, strayBytes };
}

function fileOf(run: Block[]): FileChange {
  const [{ name, load }, last] = [run[0], run.at(-1)!];
  const parts: Uint8Array[] = [];
  // A block may be recorded twice, and the first good copy serves.
  for (const { number, data } of run) if (data && number === parts.length) parts.push(data);
  if (!last.isLast || parts.length !== last.number + 1) {
    throw new TransferError(`It is copy-protected or damaged: ${printable(name)} lacks block ${parts.length}`);
  }
  return { type: "file", path: [name], bytes: joinBytes(parts), load, exec: last.exec, access: sharedAccess() };
}

export const read: Reader = ({ bytes }, { allowance }) => {
  if (!hasMark(bytes, 0, "UEF File!\0")) throw new TransferError("It is not a UEF tape");
  if (bytes.length > MAX_UEF_BYTES) throw new TransferError("It is too large to be a UEF tape");
  const { tape, isCutShort } = recording(bytes);
  const { runs, strayBytes } = blockRuns(tape);
  if (runs.length === 0 && tape.length > 0) {
    throw new TransferError("It is a tape with no files for a BBC Micro or an Electron (an Atom's, perhaps)");
  }
  const findings = new Findings();
  const latest = new Map<string, FileChange>();
  for (const run of runs) {
    allowance.take(run.reduce((total, { data }) => total + (data?.length ?? 0), 0));
    findings.attempt(() => {
      const file = fileOf(run);
      const twin = latest.get(run[0].name);
      // Tapes often carry a second copy, in case the first will not load.
      if (!twin || twin.load !== file.load || !sameBytes(twin.bytes, file.bytes)) findings.items.push(file);
      latest.set(run[0].name, file);
    });
  }
  if (isCutShort) findings.notices.push("It is cut short, so files may be missing");
  if (strayBytes > STRAY_BYTES + runs.length) {
    findings.notices.push(`${counted(strayBytes, "byte")} on it are in no file. It may be copy-protected`);
  }
  return findings;
};
