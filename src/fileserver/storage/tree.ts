// Directories and file contents as records. Each directory is one record and each 16 KB of a file another, so nothing
// is read until it is wanted, and the cost of an operation does not grow with the disc.

import { dateAt } from "../../formats/date.ts";
import {
  Access,
  ASIDE,
  DISC_CAPACITY_BYTES,
  type Entry,
  foldName,
  isDirectory,
  MAX_DIRECTORY_ENTRIES,
} from "../disc.ts";
import { ServerError } from "../errors.ts";
import { countMark, type Guest, type GuestMark, markAfter, OBJECT_SURCHARGE_BYTES } from "./guest-marks.ts";
import type { Draft } from "./transactions.ts";
import type { User } from "./users.ts";

export const ROOT_ID = 1;
const ASIDE_ID = 0;
export const SECTOR_BYTES = 256;
export const HEADER_KEY = "header";
/** Well under 64 KB, past which Chromium keeps a value in a file of its own and is slower. */
const PAGE_BYTES = 0x4000;

export interface StoredEntry extends Entry {
  /** Stays with the object when it is renamed. Clients see it as the SIN. */
  id: number;
  guest?: GuestMark;
  /** The user whose allowance it was taken from. Without this, its space goes to whichever user frees it. */
  paidBy?: string;
}

export interface Directory {
  id: number;
  /** Null for the root. */
  parent: number | null;
  name: string;
  /** Counts changes, modulo 256. */
  cycle: number;
  /** In catalogue order. */
  entries: readonly StoredEntry[];
}

export interface Header {
  discName: string;
  lastId: number;
  usedBytes: number;
  /** How far a system user has set the server's clock from the computer's. */
  clockOffsetMs: number;
}

export const BLANK_HEADER: Header = { discName: "Econet", lastId: ROOT_ID, usedBytes: 0, clockOffsetMs: 0 };
const BLANK_ROOT: Directory = { id: ROOT_ID, parent: null, name: "$", cycle: 0, entries: [] };
const BLANK_ASIDE: Directory = { ...BLANK_ROOT, id: ASIDE_ID, name: ASIDE };
const ASIDE_ENTRY = { id: ASIDE_ID, name: ASIDE, load: 0, exec: 0, access: Access.directory, date: 0, length: 0 };

const directoryKey = (id: number): string => `directory/${id}`;
const pageKey = (id: number, page: number): string => `page/${id}/${page}`;
const pagesIn = (length: number): number => Math.ceil(length / PAGE_BYTES);

export function roundUp(bytes: number, unit: number): number {
  return Math.ceil(bytes / unit) * unit;
}

/** An object takes whole sectors, and one more for its map. */
function spaceFor(entry: Entry | undefined): number {
  return entry ? roundUp(entry.length, SECTOR_BYTES) + SECTOR_BYTES : 0;
}

export function entryNamed(directory: Directory, name: string): StoredEntry | undefined {
  if (directory.id === ROOT_ID && name === ASIDE) return ASIDE_ENTRY;
  const wanted = foldName(name);
  return directory.entries.find((entry) => foldName(entry.name) === wanted);
}

/** The disc within one transaction. It keeps the structure sound; who may do what is decided above it. */
export class Tree {
  /** The directories whose listings have changed. */
  readonly touched = new Set<number>();
  /** Only the disc's owner does. To a station's old handle, a directory that has been set aside is gone. */
  seesAside = false;
  /** Whose share the changes use, if they come from a station that is not trusted. */
  guest: Guest | null = null;
  /** Who is making the changes; null for the disc's owner. */
  user: User | null = null;
  /** The bytes that the changes take from each user's allowance, by folded name. */
  readonly charges = new Map<string, number>();
  /** Whether each directory met so far is in the `ASIDE` tree. */
  private readonly sides = new Map<number, boolean>();

  constructor(
    readonly draft: Draft,
    public header: Header,
    readonly computerTimeMs: number,
  ) {}

  get nowMs(): number {
    return this.computerTimeMs + this.header.clockOffsetMs;
  }

  get today(): number {
    return dateAt(this.nowMs);
  }

  changeHeader(changes: Partial<Header>): void {
    this.header = { ...this.header, ...changes };
    this.draft.set(HEADER_KEY, this.header);
  }

  async directory(id: number): Promise<Directory> {
    if (!this.seesAside && (await this.isAside(id))) throw new ServerError("notFound");
    return this.record(id);
  }

  /** The object and all that it holds. */
  async *everythingIn(entry: StoredEntry): AsyncGenerator<StoredEntry> {
    for (const waiting = [entry]; waiting.length > 0;) {
      const next = waiting.pop()!;
      yield next;
      if (isDirectory(next)) waiting.push(...(await this.record(next.id)).entries);
    }
  }

  /** How many levels of objects lie below a directory. */
  async heightOf(entry: StoredEntry): Promise<number> {
    let height = 0;
    for (let level = [entry]; ; height++) {
      const below: StoredEntry[][] = [];
      for (const { id } of level.filter(isDirectory)) below.push([...(await this.record(id)).entries]);
      level = below.flat();
      if (level.length === 0) return height;
    }
  }

  /** The directory and those above it, ending with the root. */
  async ancestry(id: number): Promise<Directory[]> {
    const line = [await this.directory(id)];
    for (let { parent } = line[0]; parent !== null; { parent } = line.at(-1)!) line.push(await this.directory(parent));
    return line;
  }

  /** Makes an empty directory, or a file of zeros. */
  async create(parent: number, details: Entry): Promise<StoredEntry> {
    this.changeHeader({ lastId: this.header.lastId + 1 });
    const mark = markAfter(undefined, this.guest, spaceFor(details) + OBJECT_SURCHARGE_BYTES);
    const entry = this.paidFor({ ...details, ...mark, id: this.header.lastId });
    await this.replace(parent, undefined, entry);
    if (isDirectory(entry)) this.putDirectory({ id: entry.id, parent, name: entry.name, cycle: 0, entries: [] });
    return entry;
  }

  /** A file that is made shorter loses its tail, and one made longer gains zeros. */
  async update(parent: number, entry: StoredEntry, changes: Partial<Omit<Entry, "name">>): Promise<StoredEntry> {
    const changed = { ...entry, ...changes };
    const growth = spaceFor(changed) - spaceFor(entry);
    const updated = {
      ...(growth > 0 ? this.paidFor(changed) : changed),
      ...markAfter(entry.guest, this.guest, growth),
    };
    await this.replace(parent, entry, updated);
    if (updated.length < entry.length) await this.cut(entry, updated.length);
    return updated;
  }

  /** A directory must have been emptied first. */
  async remove(parent: number, entry: StoredEntry): Promise<void> {
    await this.replace(parent, entry, undefined);
    if (isDirectory(entry)) this.draft.set(directoryKey(entry.id), undefined);
    else await this.cut(entry, 0);
  }

  async move(from: number, entry: StoredEntry, to: number, name: string): Promise<void> {
    if ((await this.ancestry(to)).some(({ id }) => id === entry.id)) throw new ServerError("badRename");
    await this.replace(from, entry, undefined);
    await this.replace(to, undefined, { ...entry, ...markAfter(entry.guest, this.guest, 0), name });
    if (isDirectory(entry)) this.putDirectory({ ...(await this.directory(entry.id)), parent: to, name });
    const leavesDisc = await this.isAside(to);
    if (leavesDisc === (await this.isAside(from))) return;
    for await (const inner of this.everythingIn(entry)) {
      if (inner !== entry) await (leavesDisc ? this.account(inner, undefined) : this.account(undefined, inner));
    }
    this.sides.clear();
  }

  /** Whatever has never been written reads as zeros. */
  async read(id: number, offset: number, count: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(count);
    for (let page = Math.floor(offset / PAGE_BYTES); page < pagesIn(offset + count); page++) {
      const start = page * PAGE_BYTES;
      const stored = await this.draft.get<Uint8Array>(pageKey(id, page));
      const part = stored?.subarray(Math.max(0, offset - start), offset + count - start);
      if (part) bytes.set(part, Math.max(0, start - offset));
    }
    return bytes;
  }

  /** The file's entry must already be long enough. */
  async write(id: number, offset: number, bytes: Uint8Array): Promise<void> {
    for (let page = Math.floor(offset / PAGE_BYTES); page < pagesIn(offset + bytes.length); page++) {
      const start = page * PAGE_BYTES;
      const part = bytes.subarray(Math.max(0, start - offset), start + PAGE_BYTES - offset);
      const at = Math.max(0, offset - start);
      const old = await this.draft.get<Uint8Array>(pageKey(id, page));
      const fresh = new Uint8Array(Math.max(old?.length ?? 0, at + part.length));
      if (old) fresh.set(old);
      fresh.set(part, at);
      this.draft.set(pageKey(id, page), fresh);
    }
  }

  /** Gives a new or emptied file its contents, without the reads that `write` needs. */
  fill(id: number, bytes: Uint8Array): void {
    for (let page = 0; page < pagesIn(bytes.length); page++) {
      // Not `slice`, which in a Node Buffer shares the caller's memory.
      this.draft.set(pageKey(id, page), new Uint8Array(bytes.subarray(page * PAGE_BYTES, (page + 1) * PAGE_BYTES)));
    }
  }

  async setCycle(id: number, cycle: number): Promise<void> {
    this.putDirectory({ ...(await this.directory(id)), cycle });
  }

  private async cut({ id, length: oldLength }: StoredEntry, length: number): Promise<void> {
    for (let page = pagesIn(length); page < pagesIn(oldLength); page++) this.draft.set(pageKey(id, page), undefined);
    if (length % PAGE_BYTES === 0) return;
    const lastKey = pageKey(id, pagesIn(length) - 1);
    this.draft.set(lastKey, (await this.draft.get<Uint8Array>(lastKey))?.slice(0, length % PAGE_BYTES));
  }

  private async replace(parent: number, old: StoredEntry | undefined, fresh: StoredEntry | undefined): Promise<void> {
    const directory = await this.directory(parent);
    const entries = directory.entries.filter(({ id }) => id !== old?.id);
    if (fresh) {
      if (entries.length >= MAX_DIRECTORY_ENTRIES) throw new ServerError("directoryFull");
      const name = foldName(fresh.name);
      const place = entries.findIndex((entry) => foldName(entry.name) > name);
      entries.splice(place < 0 ? entries.length : place, 0, fresh);
    }
    if (!(await this.isAside(parent))) await this.account(old, fresh);
    this.putDirectory({ ...directory, entries, cycle: (directory.cycle + 1) & 0xff });
    this.touched.add(parent);
  }

  private async account(old: StoredEntry | undefined, fresh: StoredEntry | undefined): Promise<void> {
    const usedBytes = this.header.usedBytes + spaceFor(fresh) - spaceFor(old);
    if (usedBytes > DISC_CAPACITY_BYTES) throw new ServerError("discFull");
    this.changeHeader({ usedBytes });
    this.charge(old, -1);
    this.charge(fresh, 1);
    if (!old?.guest && !fresh?.guest) return;
    await countMark(this.draft, old?.guest, -1);
    await countMark(this.draft, fresh?.guest, 1);
  }

  private paidFor(entry: StoredEntry): StoredEntry {
    const { user } = this;
    return user && (user.freeBytes !== null || entry.paidBy) ? { ...entry, paidBy: user.name } : entry;
  }

  private charge(entry: StoredEntry | undefined, sign: 1 | -1): void {
    const payer = foldName(entry?.paidBy ?? this.user?.name ?? "");
    if (payer) this.charges.set(payer, (this.charges.get(payer) ?? 0) + sign * spaceFor(entry));
  }

  private async record(id: number): Promise<Directory> {
    const directory = await this.draft.get<Directory>(directoryKey(id));
    if (!directory && id !== ROOT_ID && id !== ASIDE_ID) throw new ServerError("notFound");
    return directory ?? (id === ROOT_ID ? BLANK_ROOT : BLANK_ASIDE);
  }

  private async isAside(id: number): Promise<boolean> {
    const unknown: number[] = [];
    let top = id;
    for (; top !== ROOT_ID && top !== ASIDE_ID && !this.sides.has(top); top = (await this.record(top)).parent!) {
      unknown.push(top);
    }
    const isAside = this.sides.get(top) ?? top === ASIDE_ID;
    for (const below of unknown) this.sides.set(below, isAside);
    return isAside;
  }

  private putDirectory(directory: Directory): void {
    this.draft.set(directoryKey(directory.id), directory);
  }
}
