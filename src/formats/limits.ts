import { DISC_CAPACITY_BYTES, MAX_FILE_BYTES } from "./catalogue.ts";
import { FatalTransferError, TransferError } from "./item.ts";

export const MEGABYTE = 1024 * 1024;
/** A hard disc image is mostly empty, so it may be far larger than what it holds. */
const MAX_INPUT_BYTES = DISC_CAPACITY_BYTES;
const HARD_DISC_ENDING = /\.(dat|hdf|mmb)$/i;
export const MAX_UNPACKED_BYTES = 128 * MEGABYTE;
/** With an `.inf` file for each, these still fit the 65,535 entries of a plain zip. */
export const MAX_OBJECTS = 30_000;
export const MAX_LOCAL_FILES = 2 * MAX_OBJECTS + 1;
export const MAX_ARCHIVE_NESTING = 3;
const MAX_PROGRAM_BYTES = 64 * 1024;

export function checkInputSize(bytes: number): void {
  if (bytes > MAX_INPUT_BYTES)
    throw new FatalTransferError(`It is larger than the limit of ${MAX_INPUT_BYTES / MEGABYTE} MB`);
}

export function checkFileCount(files: number, most = MAX_LOCAL_FILES): void {
  if (files > most)
    throw new FatalTransferError(`It holds more than the limit of ${most.toLocaleString("en-GB")} files`);
}

export function checkProgramSize(bytes: number): void {
  if (bytes > MAX_PROGRAM_BYTES) throw new TransferError("It is too long to be a BASIC program");
}

/** Counts what one import unpacks, before the memory is taken. */
export class Allowance {
  private bytes = 0;
  private objects = 0;
  private hardDiscBytes = 0;

  constructor(private readonly maxObjects: number = MAX_OBJECTS) {}

  get bytesLeft(): number {
    return MAX_UNPACKED_BYTES - this.bytes;
  }

  /** For one file or directory. */
  take(bytes: number): void {
    this.takeBytes(bytes);
    checkFileCount(++this.objects, this.maxObjects);
  }

  /** For a member of an archive, which may be a hard disc image. */
  takeMember(name: string, bytes: number): void {
    const isHardDisc =
      HARD_DISC_ENDING.test(name) && this.hardDiscBytes + bytes <= MAX_INPUT_BYTES && bytes > MAX_FILE_BYTES;
    if (isHardDisc) this.hardDiscBytes += bytes;
    this.take(isHardDisc ? 0 : bytes);
  }

  takeBytes(bytes: number): void {
    this.bytes += bytes;
    if (this.bytes > MAX_UNPACKED_BYTES) {
      throw new FatalTransferError(`It unpacks to more than the limit of ${MAX_UNPACKED_BYTES / MEGABYTE} MB`);
    }
  }
}
