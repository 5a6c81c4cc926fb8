// All that the file server knows at one instant, as plain data. `saved-network/disc.ts` makes a disc of it again.

import { MEGABYTE } from "../formats/limits.ts";
import { DiscError, type Entry, isDirectory, type UserChange } from "./disc.ts";
import type { Session } from "./protocol/sessions.ts";
import { describeUsers } from "./storage/batch.ts";
import { ROOT_ID, type Tree } from "./storage/tree.ts";

/** It is all held in memory, several times over. */
export const MAX_SAVED_DISC_BYTES = 64 * MEGABYTE;

export interface SavedObject extends Entry {
  /** Handles know it by this, and stations can read it. */
  id: number;
  /** 1 for an object in `$`. */
  depth: number;
  /** A directory has this. */
  cycle?: number;
  /** A file has these. */
  bytes?: Uint8Array;
}

export interface SavedFileServer {
  discName: string;
  lastId: number;
  clockOffsetMs: number;
  rootCycle: number;
  users: UserChange[];
  /** Each directory comes just before what it holds. */
  objects: SavedObject[];
  sessions: Session[];
}

export async function takeFileServer(tree: Tree, sessions: Session[]): Promise<SavedFileServer> {
  const { usedBytes, ...header } = tree.header;
  if (usedBytes > MAX_SAVED_DISC_BYTES) {
    const limit = `${MAX_SAVED_DISC_BYTES / MEGABYTE} MB`;
    throw DiscError.coded("tooBig", `The file server holds more than the ${limit} that a saved network can`);
  }
  const objects: SavedObject[] = [];
  const takeDirectory = async (id: number, depth: number): Promise<number> => {
    const { entries, cycle } = await tree.directory(id);
    for (const entry of entries) {
      const object: SavedObject = { ...entry, depth };
      objects.push(object);
      if (isDirectory(entry)) object.cycle = await takeDirectory(entry.id, depth + 1);
      else object.bytes = await tree.read(entry.id, 0, entry.length);
    }
    return cycle;
  };
  return { ...header, rootCycle: await takeDirectory(ROOT_ID, 1), users: await describeUsers(tree), objects, sessions };
}
