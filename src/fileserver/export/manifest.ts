// The file at the top of an exported zip. It gives the format's version, and what .inf files cannot: the users,
// and the directory that its contents came from.

import { counted } from "../../base/text.ts";
import { MAX_USERS, USERS_LIMIT } from "../storage/users.ts";
import { decodeTextFile } from "../../base/text-file.ts";
import { MAX_FILE_BYTES, type Path, type UserChange } from "../disc.ts";
import { TransferError } from "../../formats/item.ts";

/** Longer than any name on a file server, so it cannot be one of the disc's own files. */
export const MANIFEST_NAME = "econet-disc.json";
/** A top folder, last in the zip, that holds the rest of a saved network. It has nothing for the disc. */
export const NETWORK_FOLDER = "econet-network";
const FORMAT = "jsbeeb-econet disc";
/** Fixes the order of a user's fields, so that the same disc gives the same zip by any route. */
const FIELD_ORDER = Object.fromEntries(["name", "password", "bootOption"].map((field) => [field, undefined]));
const VERSION = 1;

export interface Manifest {
  /** Only a backup of a whole disc has any. */
  users: UserChange[];
  /** The directory that held what the zip holds. The first release did not say. */
  from?: Path;
}

const isText = (value: unknown): value is string => typeof value === "string";
const isFlag = (value: unknown): boolean => typeof value === "boolean";
const isUpTo = (most: number) => (value: unknown) =>
  Number.isInteger(value) && Number(value) >= 0 && Number(value) <= most;
/** A script can give any number, and JSON writes an endless one as null. */
const isAllowance = (value: unknown): boolean => typeof value === "number";
const USER_FIELDS = {
  // A script can set one that `*PASS` would refuse.
  password: isText,
  system: isFlag,
  limited: isFlag,
  bootOption: isUpTo(0x0f),
  freeBytes: isAllowance,
};

export function formatManifest(users: readonly UserChange[], from?: Path): Uint8Array {
  const manifest = {
    format: FORMAT,
    version: VERSION,
    users: users.map((user) => ({ ...FIELD_ORDER, ...user, type: undefined })),
    from,
  };
  return new TextEncoder().encode(`${JSON.stringify(manifest, null, 2)}\n`);
}

function fieldsOf(value: unknown): Record<string, unknown> {
  return typeof value === "object" && value !== null ? (value as Record<string, unknown>) : {};
}

function readUser(value: unknown, index: number): UserChange {
  const given = fieldsOf(value);
  if (typeof given.name !== "string") throw new TransferError(`User ${index + 1} has no name`);
  const user: UserChange = { type: "user", name: given.name };
  for (const [field, isSound] of Object.entries(USER_FIELDS)) {
    if (given[field] === undefined || given[field] === null) continue;
    if (!isSound(given[field])) throw new TransferError(`User ${index + 1} has a bad "${field}"`);
    Object.assign(user, { [field]: given[field] });
  }
  return user;
}

export async function readManifest(bytes: Uint8Array): Promise<Manifest> {
  if (bytes.length > MAX_FILE_BYTES)
    throw new TransferError(`It is too long to describe an exported disc. ${USERS_LIMIT}`);
  const { text } = await decodeTextFile(bytes);
  let manifest;
  try {
    manifest = fieldsOf(JSON.parse(text));
  } catch {
    throw new TransferError("It is not well-formed JSON");
  }
  const { format, version, users = [], from } = manifest;
  if (format !== FORMAT || typeof version !== "number" || !Array.isArray(users)) {
    throw new TransferError("It does not describe an exported disc");
  }
  if (version > VERSION) {
    throw new TransferError(`It is in version ${version} of the format, which needs a later release of jsbeeb-econet`);
  }
  if (users.length > MAX_USERS) throw new TransferError(`It has ${counted(users.length, "user")}. ${USERS_LIMIT}`);
  return { users: users.map(readUser), from: Array.isArray(from) && from.every(isText) ? from : undefined };
}
