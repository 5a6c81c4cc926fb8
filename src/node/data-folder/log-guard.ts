// Keeps other SQLite programs from the store's write-ahead log. They cannot see our lock, so each believes that it is
// alone, and on closing copies as much of the log as it has seen into the file and deletes the rest.
//
// SQLite does neither unless it can write the log's index, the `-shm` file, which our own connection has no use for.
// With a directory in that place it opens the store read-only, and on Windows not at all.

import { mkdirSync, rmSync, statSync } from "node:fs";

export class LogGuard {
  /** Another program may have opened the store before us, and can delete the log at any moment. */
  readonly cameLate: boolean;
  private readonly indexPath: string;
  private logId: bigint | undefined;

  constructor(private readonly storePath: string) {
    this.indexPath = `${storePath}-shm`;
    this.cameLate = statSync(this.indexPath, { throwIfNoEntry: false })?.isFile() ?? false;
    this.close();
    mkdirSync(this.indexPath);
  }

  /** Our connection has just opened the log. */
  noteLog(): void {
    this.logId = this.currentLogId();
  }

  /** The log that our connection writes to no longer has the name, so a restart would not find it. */
  isLogLost(): boolean {
    return this.currentLogId() !== this.logId;
  }

  close(): void {
    rmSync(this.indexPath, { recursive: true, force: true });
  }

  private currentLogId(): bigint | undefined {
    return statSync(`${this.storePath}-wal`, { bigint: true, throwIfNoEntry: false })?.ino;
  }
}
