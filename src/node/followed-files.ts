// `--files`. The folder is looked at again and again, because the system's notices of change miss shared and mounted
// folders, and lose track of one that is replaced.

import { resolve } from "node:path";
import { wallClock } from "../base/clock.ts";
import { Lifetime } from "../base/lifetime.ts";
import type { Disc } from "../fileserver/disc.ts";
import type { Contents } from "../formats/item.ts";
import { RESTORED_NOTE } from "../fileserver/edits/restore.ts";
import { importOnce } from "../fileserver/import/repeat-import.ts";
import { unpack } from "../fileserver/import/unpack.ts";
import { explainFileError } from "./file-errors.ts";
import { folderReader, listFolder } from "./host-folder.ts";
import { decoders } from "./unpack-files.ts";

const LOOK_EVERY_MS = 250;
/** A big folder is looked at less often, so that looking takes at most this share of the time. */
const LOOKING_SHARE = 1 / 4;

export class FollowedFiles {
  private readonly read = folderReader();
  private stamps = "";
  private contents: Contents | null = null;
  /** The disc has yet to take some of them. */
  private isBehind = false;
  private lastRestore: string | undefined;
  private lastSaid: string[] = [];
  private lookMs = 0;
  private readonly lifetime = new Lifetime();

  /** Rejects, with a message that is fit to print, if there is nothing to be had there. */
  static async open(path: string, leaveOut: string[], log: (line: string) => void): Promise<FollowedFiles> {
    const files = new FollowedFiles(path, leaveOut, log);
    await files.look().catch((cause: unknown) => {
      throw new Error(`Cannot read --files ${path}: ${explainFileError(cause)}.`, { cause });
    });
    return files;
  }

  private constructor(
    private readonly path: string,
    private readonly leaveOut: string[],
    private readonly log: (line: string) => void,
  ) {}

  /** Resolves after the first try at putting the files on the disc. A later try follows any that fails. */
  async follow(disc: Disc): Promise<void> {
    try {
      await this.look();
      const lastRestore = await disc.note(RESTORED_NOTE);
      if (this.contents && (this.isBehind || lastRestore !== this.lastRestore)) await this.put(this.contents, disc);
      this.lastRestore = lastRestore;
    } catch (error) {
      if (!this.lifetime.ended) this.say([`The disc is not up to date: ${explainFileError(error)}`]);
    }
    const gapMs = this.isBehind ? 4 * LOOK_EVERY_MS : Math.max(LOOK_EVERY_MS, this.lookMs / LOOKING_SHARE);
    this.lifetime.after(wallClock, gapMs, () => void this.follow(disc));
  }

  stop(): void {
    this.lifetime.end();
  }

  private async put(contents: Contents, disc: Disc): Promise<void> {
    const waiting: string[] = [];
    const held = ({ message }: Error): void => void waiting.push(`The disc is not up to date: ${message}`);
    const notices = await importOnce(disc, contents, resolve(this.path), { following: true, held });
    this.isBehind = waiting.length > 0;
    this.say([...notices, ...waiting]);
  }

  private async look(): Promise<void> {
    const startMs = performance.now();
    const listed = await listFolder(this.path, this.leaveOut).finally(
      () => (this.lookMs = performance.now() - startMs),
    );
    const stamps = listed.map(({ path, stamp }) => `${stamp} ${path}`).join("\n");
    if (stamps === this.stamps) return;
    const files = await this.read(listed);
    // What cannot be unpacked is not tried again until it changes.
    this.stamps = stamps;
    this.contents = files.length > 0 ? await unpack(files, decoders) : { items: [], users: [], notices: [] };
    this.isBehind = true;
  }

  /** Leaves out what it said last time. */
  private say(notices: string[]): void {
    for (const notice of notices) if (!this.lastSaid.includes(notice)) this.log(`${this.path}: ${notice}.`);
    this.lastSaid = notices;
  }
}
