// A disc's records in SQLite. The package is SQLite compiled to WebAssembly, so it installs anywhere, but its file
// layer has three quirks, all seen in its source:
//
//   - Its lock is a directory, which a killed process leaves behind. The folder's own lock takes its place.
//   - It never finds a rollback journal hot, so only a write-ahead log is safe after a crash.
//   - Every failed write is "disk I/O error", whatever the cause.

import { closeSync, existsSync, openSync, renameSync, rmSync, statSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { crc32 } from "node:zlib";
import sqlite, { type Database } from "node-sqlite3-wasm";
import { Listeners } from "../../base/listeners.ts";
import { messageOf } from "../../base/text.ts";
import { ServerError } from "../../fileserver/errors.ts";
import type { Store, Writes } from "../../fileserver/storage/store.ts";
import { decodeValue, encodeValue } from "../../hosted/values.ts";
import { freeBytesAt, maxFileBytes, refusesToGrow, sizeOf, syncFolderOf } from "./free-space.ts";
import { LogGuard } from "./log-guard.ts";
import { Seal } from "./seal.ts";

/** Covers the tables and the layout of every record. It is the file's `user_version`. */
export const STORE_VERSION = 1;
/** "Econ" */
const APPLICATION_ID = 0x45636f6e;
const PAGE_BYTES = 4096;
/** Files may not use the last of the computer's disc, so that people can still log on and delete. */
const RESERVE_BYTES = 512 * 1024;
const MAX_IDLE_LOG_BYTES = 4 << 20;
const CORRUPT = /malformed|not a database|checksum/;

const EMPTY_LOG = "PRAGMA wal_checkpoint(TRUNCATE)";

const SCHEMA = `
  PRAGMA page_size = ${PAGE_BYTES};
  PRAGMA application_id = ${APPLICATION_ID};
  PRAGMA user_version = ${STORE_VERSION};
  CREATE TABLE records (key TEXT PRIMARY KEY, checksum INTEGER NOT NULL, value BLOB NOT NULL);
  CREATE TABLE commits (count INTEGER NOT NULL);
  INSERT INTO commits VALUES (0);
  PRAGMA journal_mode = WAL;`;

interface Row {
  key: string;
  checksum: number;
  value: Uint8Array;
}

interface Write {
  key: string;
  /** Null deletes. */
  value: Uint8Array | null;
}

/** Says why a store cannot be opened, which has then not been changed. */
export class StoreError extends Error {
  override readonly name = "StoreError";
}

function checksumOf(key: string, value: Uint8Array): number {
  return crc32(value, crc32(key));
}

function checked({ key, checksum, value }: Row): Uint8Array {
  if (checksumOf(key, value) !== checksum) throw new Error(`the record ${JSON.stringify(key)} fails its checksum`);
  return value;
}

function numberFrom(database: Database, query: string): number {
  return Number(Object.values(database.get(query) ?? {})[0]);
}

function unlock(path: string): void {
  rmSync(`${path}.lock`, { recursive: true, force: true });
}

function connect(path: string, readOnly: boolean): Database {
  unlock(path);
  const database = new sqlite.Database(path, { readOnly, fileMustExist: true });
  // Without shared memory, a write-ahead log needs this.
  database.exec("PRAGMA locking_mode = EXCLUSIVE");
  return database;
}

/** Under another name until it is whole, so that an empty or short file is always a damaged one. */
function create(path: string): void {
  const draft = `${path}.new`;
  for (const ending of ["-journal", "-wal"]) rmSync(draft + ending, { force: true });
  closeSync(openSync(draft, "w", 0o600));
  const database = connect(draft, false);
  database.exec(SCHEMA);
  database.close();
  renameSync(draft, path);
  syncFolderOf(path);
}

/** Reads every page and record. */
function examine(database: Database): void {
  const verdict = database.get("PRAGMA integrity_check(1)")?.integrity_check;
  if (verdict !== "ok") throw new Error(`${verdict}`.split("\n").at(-1));
  const records = database.prepare("SELECT * FROM records");
  try {
    for (const row of records.iterate()) checked(row as unknown as Row);
  } finally {
    records.finalize();
  }
}

/** Throws if it is not fit to use. The connection is read-only, so that not even a checkpoint changes the file. */
function vet(path: string, seal: Seal): void {
  if (!existsSync(path)) throw new Error("the file is missing");
  // SQLite would delete the log of an empty file.
  if (statSync(path).size < PAGE_BYTES) throw new Error("the file has been cut short");
  const hadLog = existsSync(`${path}-wal`);
  const database = connect(path, true);
  try {
    if (numberFrom(database, "PRAGMA application_id") !== APPLICATION_ID) throw new Error("it is not an Econet's disc");
    const version = numberFrom(database, "PRAGMA user_version");
    if (version > STORE_VERSION) {
      const formats = `Its format is ${version}, and this version knows up to ${STORE_VERSION}`;
      throw new StoreError(`${path} was written by a newer jsbeeb-econet. ${formats}. It has not been changed.`);
    }
    if (!seal.isIntact()) examine(database);
    // SQLite takes a damaged log for one that a crash cut short, and says nothing.
    if (numberFrom(database, "SELECT count FROM commits") < seal.commits) {
      throw new Error(`its latest changes are missing from ${path}-wal. To do without them, delete ${seal.path}`);
    }
    // Only now, because closing deletes a log in which SQLite can read nothing.
    database.close();
  } finally {
    unlock(path);
    if (!hadLog) rmSync(`${path}-wal`, { force: true });
  }
}

export class SqliteStore implements Store {
  /** A sentence for whoever runs the server. */
  readonly trouble = new Listeners<string>();
  private readonly maxFileBytes = maxFileBytes();
  private database: Database;
  private commits = 0;
  private damaged = false;

  /** Makes the file if there has never been one. The caller must hold the folder's lock. */
  static open(path: string): SqliteStore {
    const seal = new Seal(path);
    if (![path, `${path}-wal`, seal.path].some((file) => existsSync(file))) create(path);
    // Fails with the system's own reason if this user may not write it.
    if (existsSync(path)) closeSync(openSync(path, "r+"));
    try {
      vet(path, seal);
    } catch (cause) {
      if (cause instanceof StoreError) throw cause;
      const advice = "It has not been changed. Restore a backup into a new folder.";
      throw new StoreError(`${path} is damaged: ${messageOf(cause)}. ${advice}`, { cause });
    }
    return new SqliteStore(path, new LogGuard(path), seal);
  }

  private constructor(
    private readonly path: string,
    private readonly guard: LogGuard,
    private readonly seal: Seal,
  ) {
    this.database = this.connect();
    seal.renew(this.commits);
  }

  async get(key: string): Promise<unknown> {
    return this.select("key = ?", [key])[0];
  }

  async getAll(prefix: string): Promise<unknown[]> {
    return this.select("key >= ? AND key < ? ORDER BY key", [prefix, `${prefix}\u{10ffff}`]);
  }

  async commit(writes: Writes): Promise<void> {
    // SQLite blocks the thread. Requests that have already arrived are read first, and can share the next commit.
    await setImmediate();
    if (this.damaged || !this.database.isOpen) throw new ServerError("discFault");
    const rows = Array.from(writes, ([key, value]) => ({
      key,
      value: value === undefined ? null : encodeValue(value),
    }));
    const fileBytes = [...writes.values()].reduce<number>((sum, value) => sum + fileBytesIn(value), 0);
    try {
      if (this.guard.isLogLost()) this.beginNewLog();
      this.makeRoomFor(fileBytes);
      this.transactOrRetry(rows);
      if (this.guard.cameLate) this.emptyLog();
    } catch (error) {
      throw this.explain(error);
    } finally {
      if (!this.damaged) this.seal.renew(this.commits);
    }
  }

  close(): void {
    // Closing would copy the log into the damaged file.
    if (this.damaged || !this.database.isOpen) return;
    this.database.close();
    this.seal.renew(this.commits);
    this.seal.close();
    // With no room to empty the log, SQLite leaves it.
    if (!existsSync(`${this.path}-wal`)) this.guard.close();
  }

  private connect(): Database {
    const database = connect(this.path, false);
    database.exec(`PRAGMA synchronous = FULL; PRAGMA journal_size_limit = ${MAX_IDLE_LOG_BYTES}`);
    this.commits = numberFrom(database, "SELECT count FROM commits");
    // The log now exists, and its name must outlast a power cut as its contents will.
    syncFolderOf(this.path);
    this.guard.noteLog();
    return database;
  }

  /** This connection can still read the log that has been deleted. */
  private beginNewLog(): void {
    this.database.exec(EMPTY_LOG);
    this.database.close();
    this.database = this.connect();
  }

  /** Copies the log into the file. If there is no room for that, nothing is lost, and the log may still take more. */
  private emptyLog(): void {
    try {
      this.database.exec(EMPTY_LOG);
    } catch (error) {
      if (CORRUPT.test(messageOf(error))) throw error;
    }
  }

  private select(condition: string, values: string[]): unknown[] {
    if (!this.database.isOpen) throw new ServerError("discFault");
    try {
      const rows = this.database.all(`SELECT * FROM records WHERE ${condition}`, values) as unknown as Row[];
      return rows.map((row) => decodeValue(checked(row)));
    } catch (error) {
      throw this.explain(error);
    }
  }

  /** It may be only the log that can grow no more. */
  private transactOrRetry(rows: Write[]): void {
    try {
      this.transact(rows);
    } catch (error) {
      if (CORRUPT.test(messageOf(error))) throw error;
      this.emptyLog();
      this.transact(rows);
    }
  }

  private transact(rows: Write[]): void {
    const { database } = this;
    try {
      database.exec("BEGIN");
      for (const { key, value } of rows) {
        if (value) database.run("REPLACE INTO records VALUES (?, ?, ?)", [key, checksumOf(key, value), value]);
        else database.run("DELETE FROM records WHERE key = ?", [key]);
      }
      database.exec("UPDATE commits SET count = count + 1; COMMIT");
      this.commits++;
    } finally {
      if (database.inTransaction) database.exec("ROLLBACK");
    }
  }

  private makeRoomFor(fileBytes: number): void {
    if (this.hasRoomFor(fileBytes)) return;
    this.emptyLog();
    if (fileBytes > 0 && !this.hasRoomFor(fileBytes)) throw new ServerError("discFull");
  }

  /** Bytes go into the log, and then the whole log into the file, where they take the place of deleted ones first. */
  private hasRoomFor(fileBytes: number): boolean {
    const bytesIn = (count: string): number => numberFrom(this.database, `PRAGMA ${count}`) * PAGE_BYTES;
    const deletedBytes = bytesIn("freelist_count");
    if (bytesIn("page_count") - deletedBytes + fileBytes + RESERVE_BYTES / 2 > this.maxFileBytes) return false;
    const spareBytes = freeBytesAt(this.path) - sizeOf(`${this.path}-wal`) - fileBytes;
    return spareBytes >= fileBytes + RESERVE_BYTES || (spareBytes >= RESERVE_BYTES / 2 && deletedBytes >= fileBytes);
  }

  private explain(error: unknown): ServerError {
    const reason = messageOf(error);
    if (CORRUPT.test(reason)) {
      this.damaged = true;
      this.seal.break();
      this.trouble.emit(`${this.path} is damaged: ${reason}. Nothing more will be written to it.`);
    } else if (error instanceof ServerError || refusesToGrow(this.path, `${this.path}-wal`)) {
      this.trouble.emit(`There is no room left for ${this.path}. Stations are told "Disc full".`);
      return new ServerError("discFull");
    } else {
      this.trouble.emit(`Cannot use ${this.path}: ${reason}. Stations are told "Disc fault".`);
    }
    return new ServerError("discFault");
  }
}

/** A page of a file, or a printout. Other records are small, and must be let through for a full disc to be tidied. */
function fileBytesIn(value: unknown): number {
  const bytes = value instanceof Uint8Array ? value : (value as { bytes?: unknown } | undefined)?.bytes;
  return bytes instanceof Uint8Array ? bytes.length : 0;
}
