// Random access: opening, closing, the pointer, and reading and writing by the byte and by the block.

import { isDirectory, MAX_FILE_BYTES, NEW_FILE_ACCESS } from "../disc.ts";
import { ServerError } from "../errors.ts";
import { roundUp, SECTOR_BYTES, type StoredEntry } from "../storage/tree.ts";
import { checkMayAsk, mayOnlyRead } from "./guest-rules.ts";
import { type FileHandle, revoked } from "./handles.ts";
import type { Job } from "./job.ts";
import { createObject } from "./objects.ts";
import { findObject, type Found, rightsTo, unlessMissing } from "./paths.ts";
import { DATA_PORT, type Download, littleEndian, reply, type Upload } from "./reply.ts";
import { sessionKey, withHandles } from "./sessions.ts";

/** Where functions 8 and 9, which have no directory handles, keep their arguments. */
const [BYTE_HANDLE_AT, BYTE_VALUE_AT] = [2, 3];
const Flag = { none: 0, last: 0x80, pastTheEnd: 0xc0 } as const;
const BYTE_PAST_THE_END = 0xfe;
const POINTER_ARGUMENT = 0;
const NO_ADDRESS = 0xffffffff;
/** Level 3 gives a new file this much space, and this much more whenever it fills. */
const ALLOCATION_STEP = 0x400;
/** Level 3 looks for more space before each of its own blocks. */
const LEVEL_3_BLOCK_BYTES = 0x500;

interface OpenFile {
  handle: FileHandle;
  entry: StoredEntry;
}

/** A handle whose pointer was lost in a change of host serves only a request that does not need it. */
async function openFile(job: Job, number: number, needsPointer: boolean = true): Promise<OpenFile> {
  const handle = job.handle(number);
  if (handle.kind !== "file") throw new ServerError("notAFile");
  // It can have gone, or been taken, only while this station was away from the network.
  const entry = (await unlessMissing(job.tree.directory(handle.parent)))?.entries.find(({ id }) => id === handle.id);
  if (!entry || (handle.pointerState === "lost" && needsPointer)) throw new ServerError("channel");
  if (!entry.guest) await checkMayAsk(job);
  if (handle.public && job.guard.isOn) {
    const rights = rightsTo({ parent: handle.parent, entry, owner: false });
    handle.readable &&= rights.readable;
    handle.writable &&= rights.writable;
    job.keepSession();
  }
  return { handle, entry };
}

/** Gives the pointer a position, which it may have lacked. */
function place(handle: FileHandle, pointer: number): void {
  handle.pointer = pointer;
  if (handle.pointerState !== "lost") return;
  handle.previousPointer = pointer;
  handle.pointerState = "moving";
}

/** A request with the last one's sequence bit is that one again, so it starts from the same place. */
function followSequence(job: Job, handle: FileHandle): void {
  if (job.request.sequenceBit === handle.sequenceBit) {
    handle.sequenceBit ^= 1;
    handle.previousPointer = handle.pointer;
  } else {
    handle.pointer = handle.previousPointer;
  }
  job.keepSession();
}

function checkWritable({ writable }: FileHandle): void {
  if (!writable) throw new ServerError("readOnly");
}

function checkReadable({ readable }: FileHandle): void {
  if (!readable) throw new ServerError("writeOnly");
}

async function resize(job: Job, { handle, entry }: OpenFile, length: number): Promise<void> {
  if (length > MAX_FILE_BYTES) throw new ServerError("discFull");
  const needsMark = job.tree.guest !== null && !entry.guest;
  if (length !== entry.length || needsMark) await job.tree.update(handle.parent, entry, { length });
}

async function write(job: Job, file: OpenFile, bytes: Uint8Array): Promise<void> {
  const { handle, entry } = file;
  await resize(job, file, Math.max(entry.length, handle.pointer + bytes.length));
  await job.tree.write(entry.id, handle.pointer, bytes);
  handle.pointer += bytes.length;
  handle.allocated = Math.min(Math.max(handle.allocated, handle.pointer), MAX_FILE_BYTES);
}

function giveHandle(
  job: Job,
  { parent, entry, owner }: Found,
  rights: ReturnType<typeof rightsTo>,
  space: number,
): number {
  const position = { pointer: 0, previousPointer: 0, sequenceBit: 0, allocated: space };
  return job.open({ kind: "file", id: entry.id, parent: parent!, ...rights, public: !owner, ...position });
}

/** Stations that are away lose their handles on the file, which would otherwise undo what is done to it meanwhile. */
function takeFromAbsentees(job: Job, id: number, toRead: boolean): void {
  job.sessions.checkClosed(id, toRead);
  for (const absent of job.sessions.rivalsFor(id, toRead)) {
    job.others.set(
      sessionKey(absent),
      withHandles(absent, (handle) => (handle.id === id ? revoked(handle) : handle)),
    );
  }
}

export async function open(job: Job): Promise<Uint8Array> {
  const { request, tree } = job;
  const [mustExist, readOnly, path] = [request.number(), request.number(), request.text()];
  if (!mustExist && !readOnly) {
    const made = await createObject(job, path, {
      load: NO_ADDRESS,
      exec: NO_ADDRESS,
      length: 0,
      access: NEW_FILE_ACCESS,
    });
    return reply(giveHandle(job, made, { readable: true, writable: true }, ALLOCATION_STEP));
  }
  const found = await findObject(job, path);
  const { parent, entry, owner } = found;
  const { readable, writable: isWritable } = rightsTo(found);
  const writable = isWritable && !mayOnlyRead(job);
  const isDated = !readOnly && parent !== null && entry.date !== tree.today && (writable || !job.isGuest);
  if (isDated) await tree.update(parent, entry, { date: tree.today });
  if (isDirectory(entry)) return reply(job.open({ kind: "directory", id: entry.id, owner }));
  if (!readable && !writable) throw new ServerError("insufficientAccess");
  job.freeHandleNumber();
  if (readOnly && !readable) throw new ServerError("insufficientAccess");
  const rights = { readable, writable: writable && !readOnly };
  takeFromAbsentees(job, entry.id, !rights.writable);
  return reply(giveHandle(job, found, rights, entry.length));
}

/** Handle 0 closes every file, but no directory. */
export function close(job: Job): Uint8Array {
  const { handles } = job.session;
  const wanted = job.request.number();
  const files = Object.keys(handles)
    .map(Number)
    .filter((number) => handles[number].kind === "file");
  for (const number of wanted === 0 ? files : [wanted]) job.close(number);
  return reply();
}

export async function getByte(job: Job): Promise<Uint8Array> {
  const { handle, entry } = await openFile(job, job.request.byteAt(BYTE_HANDLE_AT));
  checkReadable(handle);
  handle.pointerState = "moving";
  followSequence(job, handle);
  const left = entry.length - handle.pointer;
  if (left < 0) throw new ServerError("endOfFile");
  const [byte] = left > 0 ? await job.tree.read(entry.id, handle.pointer, 1) : [BYTE_PAST_THE_END];
  handle.pointer++;
  return reply(byte, left === 0 ? Flag.pastTheEnd : left === 1 ? Flag.last : Flag.none);
}

export async function putByte(job: Job): Promise<Uint8Array> {
  const number = job.request.byteAt(BYTE_HANDLE_AT);
  if (job.handle(number).kind === "directory") throw new ServerError("readOnly");
  const file = await openFile(job, number);
  const { handle } = file;
  checkWritable(handle);
  followSequence(job, handle);
  if (handle.pointer >= handle.allocated) handle.allocated += ALLOCATION_STEP - (handle.allocated % SECTOR_BYTES);
  await write(job, file, Uint8Array.of(job.request.byteAt(BYTE_VALUE_AT)));
  return reply();
}

/** Reads a block transfer's arguments, and moves the pointer to its start. */
async function beginBlock(job: Job, toRead: boolean): Promise<OpenFile & { number: number; count: number }> {
  const { request } = job;
  const [number, atPointer, count, offset] = [request.number(), request.number(), request.number(3), request.number(3)];
  const { handle, entry } = await openFile(job, number, atPointer !== 0);
  if (toRead) handle.pointerState ??= "moving";
  followSequence(job, handle);
  if (!atPointer) place(handle, offset);
  if (handle.pointer > handle.allocated) throw new ServerError("endOfFile");
  job.caller.reserve(count);
  return { handle, entry, number, count };
}

export async function getBytes(job: Job): Promise<Download> {
  const { handle, entry, count } = await beginBlock(job, true);
  checkReadable(handle);
  const left = Math.max(0, entry.length - handle.pointer);
  const data = await job.tree.read(entry.id, handle.pointer, count);
  const valid = Math.min(left, count);
  handle.pointer += valid;
  return {
    first: reply(),
    data,
    last: reply(count > 0 && left <= count ? Flag.last : Flag.none, littleEndian(valid, 4)),
  };
}

export async function putBytes(job: Job): Promise<Upload> {
  const { number, count } = await beginBlock(job, false);
  return {
    first: reply(DATA_PORT, littleEndian(job.caller.blockBytes, 2)),
    size: count,
    async finish(later, data) {
      if (count > 0) await writeBlock(later, await openFile(later, number), data);
      return reply(0, littleEndian(count, 4));
    },
  };
}

async function writeBlock(job: Job, file: OpenFile, data: Uint8Array): Promise<void> {
  const { handle } = file;
  checkWritable(handle);
  for (let done = 0; done < data.length; done += LEVEL_3_BLOCK_BYTES) {
    const end = handle.pointer + Math.min(done + LEVEL_3_BLOCK_BYTES, data.length);
    if (end >= handle.allocated) handle.allocated = roundUp(end, SECTOR_BYTES) + ALLOCATION_STEP;
  }
  await write(job, file, data);
}

export async function readArgument(job: Job): Promise<Uint8Array> {
  const [number, argument] = [job.request.number(), job.request.number()];
  const { handle, entry } = await openFile(job, number, argument === POINTER_ARGUMENT);
  const value = [Math.min(handle.pointer, handle.allocated), entry.length, handle.allocated][argument];
  if (value === undefined) throw new ServerError("badFileArgument");
  return reply(littleEndian(value, 3));
}

export async function setArgument(job: Job): Promise<Uint8Array> {
  const { request } = job;
  const file = await openFile(job, request.number(), false);
  const [setter, value] = [[setPointer, setExtent][request.number()], request.number(3)];
  if (!setter) throw new ServerError("badSetArgument");
  await setter(job, file, value);
  return reply();
}

async function setPointer(job: Job, file: OpenFile, pointer: number): Promise<void> {
  const { handle } = file;
  if (handle.writable && pointer >= handle.allocated) await resize(job, file, (handle.allocated = pointer));
  if (pointer > handle.allocated) throw new ServerError("outsideFile");
  place(handle, pointer);
  handle.previousPointer = pointer;
  if (!handle.writable) handle.pointerState = "moving";
}

async function setExtent(job: Job, file: OpenFile, length: number): Promise<void> {
  checkWritable(file.handle);
  if (length !== file.entry.length) await resize(job, file, (file.handle.allocated = length));
}

export async function endOfFile(job: Job): Promise<Uint8Array> {
  const { handle, entry } = await openFile(job, job.request.number());
  return reply(handle.pointer >= entry.length ? 0xff : 0);
}
