import { counted } from "../base/text.ts";
import {
  Access,
  type DirectoryChange,
  type FileChange,
  NEW_FILE_ACCESS,
  type Path,
  type UserChange,
} from "./catalogue.ts";

const NAMES_LISTED = 5;
const LONGEST_SHOWN = 120;

/** A file or directory on its way to or from the disc. Its path starts at wherever it is to be put. */
export type Item = FileChange | DirectoryChange;

export type Details = Pick<Item, "load" | "exec" | "access" | "date">;

/** What was found in the user's files. */
export interface Contents {
  items: Item[];
  users: UserChange[];
  /** Things that the user should be told, such as a name that had to change. */
  notices: string[];
}

/** A file as the user's computer has it. `path` is separated by `/`, and ends with one if it is a folder. */
export interface LocalFile {
  path: string;
  bytes: Uint8Array;
  /** What the archive that held it knew of it. */
  details?: Details;
  /** Why the archive could not give its bytes. */
  fault?: string;
}

/** Called as work goes on, with a fraction from 0 to 1. The work waits for it, so a page can use it to repaint. */
export type Progress = (fraction: number) => void | Promise<void>;

/** Its message gives the cause, and is fit to show to a user. */
export class TransferError extends Error {
  override readonly name = "TransferError";
}

/** Stops a whole import, where any other `TransferError` stops only the member that caused it. */
export class FatalTransferError extends TransferError {}

/** Whether the rest of an import can go on without the member that threw this. */
export function isMemberError(error: unknown): error is TransferError {
  return error instanceof TransferError && !(error instanceof FatalTransferError);
}

/** Runs a reader, and puts the file's name before whatever it objects to. */
export async function naming<Result>(name: string, read: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof TransferError) error.message = `${printable(name)}: ${error.message}`;
    throw error;
  }
}

export function pathKey(path: Path): string {
  return path.join(".").toUpperCase();
}

/** The first few, and how many more there are. */
export function listOf(names: readonly string[], separator = ", "): string {
  const rest = names.length - NAMES_LISTED;
  return names.slice(0, NAMES_LISTED).join(separator) + (rest > 0 ? ` and ${counted(rest, "more", "more")}` : "");
}

/** A name from somebody's file, made fit for a message. */
export function printable(name: string): string {
  const shown = name.replace(/\p{C}/gu, "?");
  return shown.length > LONGEST_SHOWN ? `${shown.slice(0, LONGEST_SHOWN)}…` : shown;
}

/** The access of a file that comes from a world without users: everybody may read it. */
export function sharedAccess(locked = false): number {
  return NEW_FILE_ACCESS | Access.publicRead | (locked ? Access.locked : 0);
}
