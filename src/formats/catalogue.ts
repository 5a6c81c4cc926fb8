// Acorn's names, access bits and limits, and the files, directories and users that any disc or archive may hold.

/** The names on the way down from `$`, which is the empty path. They match without regard to case. */
export type Path = readonly string[];

/** Access bits as the file server sends them. OSFILE and `.inf` files use another order. */
export const Access = {
  publicRead: 0x01,
  publicWrite: 0x02,
  ownerRead: 0x04,
  ownerWrite: 0x08,
  locked: 0x10,
  directory: 0x20,
} as const;
export const NEW_FILE_ACCESS = Access.ownerWrite | Access.ownerRead;
export const NEW_DIRECTORY_ACCESS = Access.directory | Access.locked;

export const MAX_NAME_LENGTH = 10;
export const MAX_FILE_BYTES = 0xffffff;
export const MAX_DIRECTORY_ENTRIES = 255;
export const MAX_PATH_DEPTH = 64;
/** The largest disc that a Level 3 server could address. */
export const DISC_CAPACITY_BYTES = 512 * 1024 * 1024;

export interface Entry {
  name: string;
  load: number;
  exec: number;
  /** `Access` bits. */
  access: number;
  /** Acorn's two date bytes, the first in the low half: see date.ts. */
  date: number;
  /** In bytes; 0 for a directory. */
  length: number;
}

/** Makes a file, and any directories missing on the way to it. It is `WR/` and dated today unless told otherwise. */
export interface FileChange extends Partial<Pick<Entry, "load" | "exec" | "access" | "date">> {
  type: "file";
  path: Path;
  bytes: Uint8Array;
  /** It is marked as a guest's file is, and so counts towards the space that guests may fill. */
  fromStranger?: boolean;
  /** Without this, a file that is already there refuses the batch. */
  replace?: boolean;
}

/** Makes a directory and any above it. */
export interface DirectoryChange extends Partial<Pick<Entry, "load" | "exec" | "access" | "date">> {
  type: "directory";
  path: Path;
  /** One that is already there takes these details and keeps its contents. Without this it is left as it is. */
  replace?: boolean;
}

/** Adds a user, by default an ordinary one with no password and no limit on space. */
export interface UserChange {
  type: "user";
  name: string;
  password?: string;
  system?: boolean;
  /** May change neither password nor boot option. */
  limited?: boolean;
  /** 0 to 3, as in `*OPT 4`. */
  bootOption?: number;
  /** What is left of the space allowed. */
  freeBytes?: number;
  /** Without this, one who is already there is left as they are. */
  replace?: boolean;
}

export function isDirectory({ access }: Pick<Entry, "access">): boolean {
  return (access & Access.directory) !== 0;
}

/** Printable ASCII without `"`, `#`, `$`, `*`, `.` or `:`, and not one of the signs that stand for a directory. */
export function isValidName(name: string): boolean {
  return name.length <= MAX_NAME_LENGTH && /^[!-~]+$/.test(name) && !/["#$*.:]|^[&@%^]$/.test(name);
}

/** Two names are the same name if this makes them equal. */
export function foldName(name: string): string {
  return name.toUpperCase();
}

export function formatPath(path: Path): string {
  return ["$", ...path].join(".");
}

/** As `*CAT` shows it, such as `LWR/R` or `DL/`. */
export function formatAccess(access: number): string {
  const letter = (bit: number, text: string): string => (access & bit ? text : "");
  return (
    letter(Access.directory, "D") +
    letter(Access.locked, "L") +
    letter(Access.ownerWrite, "W") +
    letter(Access.ownerRead, "R") +
    "/" +
    letter(Access.publicWrite, "W") +
    letter(Access.publicRead, "R")
  );
}

/** DFS keeps 18 bits of an address. Both top bits set mean the I/O processor, which other filing systems write as &FFFF. */
export function fullAddress(address: number): number {
  return address >> 16 === 3 ? (0xffff0000 | address) >>> 0 : address;
}
