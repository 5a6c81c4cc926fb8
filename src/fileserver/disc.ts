// The file server's disc, as the panels, importers and scripts see it.

import {
  type DirectoryChange,
  type Entry,
  type FileChange,
  formatPath,
  type Path,
  type UserChange,
} from "../formats/catalogue.ts";
import type { ErrorKind } from "./errors.ts";

export * from "../formats/catalogue.ts";

/**
 * A path that starts with this name leads to a second tree, where work is made ready and what is deleted waits for an
 * undo. No station or listing of `$` sees it, and it takes none of the disc's space. It has no limit of depth, and
 * allows the signs that a station can give as a name, so that whatever a disc has held can pass through it.
 */
export const ASIDE = ":aside";

/** Changes only what it names. The user must exist. */
export interface UserEdit extends Pick<UserChange, "name" | "password" | "system" | "limited" | "bootOption"> {
  type: "editUser";
  /** What is left of the space allowed; null for no limit. */
  freeBytes?: number | null;
}

export type Change =
  | FileChange
  | DirectoryChange
  | UserChange
  | UserEdit
  /** Removes a user, who is then logged off, but not their files. */
  | { type: "removeUser"; name: string }
  /** Removes a file, or a directory with all that it holds. With `evenIfOpen`, a station that has one open gets `Channel`. */
  | { type: "remove"; path: Path; evenIfOpen?: boolean }
  /** Renames or moves. Refused if `to` exists, or if the checksums of the files that would move do not add up to `checksum`. */
  | { type: "rename"; path: Path; to: Path; checksum?: number; evenIfOpen?: boolean }
  /** Keeps a remark on the disc but out of users' sight, such as "this has been imported". */
  | { type: "note"; key: string; value: string };

/** This is the view of whoever runs the server: access bits and locks do not bind it, but open files do. */
export interface Disc {
  /** In catalogue order. Rejects with a `DiscError` if there is no such directory. */
  list(path: Path): Promise<Entry[]>;
  /** Null if there is no such object. */
  find(path: Path): Promise<Entry | null>;
  read(path: Path): Promise<Uint8Array>;
  note(key: string): Promise<string | undefined>;
  /** Every user, as the change that would make them. */
  users(): Promise<UserChange[]>;
  /** Makes all the changes, in order, or rejects with a `DiscError` and makes none. Resolves after the commit. */
  apply(changes: readonly Change[]): Promise<void>;
}

/** One of the refusals that a station can get too, or one that only the disc's owner can. */
export type DiscErrorCode =
  ErrorKind | "alreadyExists" | "changed" | "tooBig" | "tooDeep" | "badArgument" | "olderVersion";

/** Its message names the object and the cause, and is fit to show to a user. */
export class DiscError extends Error {
  override readonly name = "DiscError";
  /** For a program to tell causes apart. A server of an older version gives none. */
  code?: DiscErrorCode;
  /** The two parts of a message that is about one object. */
  about?: { path: Path; reason: string };

  static coded(code: DiscErrorCode, message: string, options?: ErrorOptions): DiscError {
    return Object.assign(new DiscError(message, options), { code });
  }

  static at(path: Path, code: DiscErrorCode, reason: string): DiscError {
    return Object.assign(DiscError.coded(code, `${formatPath(path)}: ${reason}`), { about: { path, reason } });
  }
}
