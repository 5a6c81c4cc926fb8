// A room's floppies in the browser's storage. No record is ever changed: a newer copy is a new record.

import { type IDBPDatabase, openDB } from "idb";
import { fromBase64, toBase64 } from "../../base/bytes.ts";
import type { DiscImage } from "../../machine/floppy.ts";
import { noteOwnWork } from "../own-work.ts";
import { kindOfRoom } from "../rooms.ts";

/** Covers the layout of a record. IndexedDB itself refuses to open a newer one. */
const FORMAT_VERSION = 1;
const IMAGES = "images";
/** One entry for the tab, so that each visit to a scratch network does not leave its own behind. */
const TAB_KEY = "jsbeeb-econet/1/temporary-floppies";
/** Of the images that no copy was made from, the newest are kept, so that a reload finds them in their drives. */
const SPARE_ORIGINALS = 12;

export interface StoredImage extends DiscImage {
  id: string;
  /** The `id` of the image as it came. For that image, its own. */
  origin: string;
  savedMs: number;
}

export interface FloppyStore {
  /** Why it will not outlast the tab; null if it is stored. */
  readonly trouble: string | null;
  all(): Promise<StoredImage[]>;
  /** Does both or neither, and is under way before it returns, since the page may be closing. */
  change(added: StoredImage[], removedIds: string[]): Promise<void>;
}

const stores = new Map<string, Promise<FloppyStore>>();

/** Never rejects. */
export function floppyStore(room: string): Promise<FloppyStore> {
  if (!stores.has(room)) stores.set(room, open(room));
  return stores.get(room)!;
}

/** Those that have been written to, newest first. */
export function copiesAmong(images: StoredImage[]): StoredImage[] {
  return images.filter(({ id, origin }) => id !== origin).sort(newestFirst);
}

export function surplusOriginals(images: StoredImage[]): StoredImage[] {
  const needed = new Set(copiesAmong(images).map(({ origin }) => origin));
  return images
    .filter(({ origin }) => !needed.has(origin))
    .sort(newestFirst)
    .slice(SPARE_ORIGINALS);
}

function newestFirst(first: StoredImage, second: StoredImage): number {
  return second.savedMs - first.savedMs;
}

async function open(room: string): Promise<FloppyStore> {
  if (kindOfRoom(room) === "scratch") return tabFloppies(room);
  try {
    const store = new IndexedDbFloppies(room);
    await store.connect();
    return store;
  } catch (error) {
    const newer = (error as Error).name === "VersionError";
    return memoryFloppies(
      newer ? "This browser's floppies were stored by a newer version" : "This browser allows no storage here",
    );
  }
}

class IndexedDbFloppies implements FloppyStore {
  readonly trouble = null;
  /** Null once the browser has dropped the connection. */
  private database: IDBPDatabase | null = null;

  constructor(private readonly room: string) {}

  async connect(): Promise<IDBPDatabase> {
    const lose = (): void => {
      this.database?.close();
      this.database = null;
    };
    return (this.database = await openDB(`jsbeeb-econet/floppies/${this.room}`, FORMAT_VERSION, {
      upgrade: (created) => void created.createObjectStore(IMAGES, { keyPath: "id" }),
      blocking: lose,
      terminated: lose,
    }));
  }

  async all(): Promise<StoredImage[]> {
    return (this.database ?? (await this.connect())).getAll(IMAGES);
  }

  async change(added: StoredImage[], removedIds: string[]): Promise<void> {
    const transaction = (this.database ?? (await this.connect())).transaction(IMAGES, "readwrite");
    const { store } = transaction;
    const requests = [...removedIds.map((id) => store.delete(id)), ...added.map((image) => store.put(image))];
    transaction.commit();
    if (added.length > 0) noteOwnWork(this.room);
    await Promise.all([...requests, transaction.done]);
  }
}

/** Floppies that do not outlast the page. */
function memoryFloppies(trouble: string, earlier: StoredImage[] = []): FloppyStore {
  const images = new Map(earlier.map((image) => [image.id, image]));
  return {
    trouble,
    all: async () => [...images.values()],
    async change(added, removedIds) {
      for (const id of removedIds) images.delete(id);
      for (const image of added) images.set(image.id, image);
    },
  };
}

/** For a temporary room. They outlive a reload if the room does, and the browser has space. */
function tabFloppies(room: string): FloppyStore {
  const memory = memoryFloppies("This network is a temporary one", recall(room));
  return {
    ...memory,
    async change(added, removedIds) {
      void memory.change(added, removedIds);
      const images = (await memory.all()).map(({ bytes, ...rest }) => ({
        ...rest,
        bytes: toBase64(bytes),
      }));
      sessionStorage.setItem(TAB_KEY, JSON.stringify({ room, images }));
    },
  };
}

function recall(room: string): StoredImage[] {
  try {
    const kept: { room: string; images: (Omit<StoredImage, "bytes"> & { bytes: string })[] } = JSON.parse(
      sessionStorage.getItem(TAB_KEY)!,
    );
    if (kept.room !== room) return [];
    return kept.images.map((image) => ({
      ...image,
      bytes: fromBase64(image.bytes),
    }));
  } catch {
    return [];
  }
}
