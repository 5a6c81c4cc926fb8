import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import type { Lifetime } from "../../base/lifetime.ts";
import { DISC_SETTINGS, type Drives } from "../../machine/drives.ts";
import {
  type DiscImage,
  type FilingSystem,
  Floppy,
  type FloppyKind,
  isPacked,
  MAX_DISC_BYTES,
} from "../../machine/floppy.ts";
import { blankImage, currentImage } from "../../machine/floppy-image.ts";
import { useDownload } from "../download.ts";
import type { TabMemory } from "../tab-memory.ts";
import { type Keeper, KeptFloppy } from "./kept-floppy.ts";
import { copiesAmong, type FloppyStore, floppyStore, type StoredImage, surplusOriginals } from "./store.ts";

export interface DriveHost {
  room: string;
  drives: Drives;
  /** Ends when the machine is switched off. */
  lifetime: Lifetime;
  changed(drive: number): void;
  notify(text: string): void;
}

/** What a tab remembers of a drive, for after a reload. */
interface Remembered {
  /** The drive's setting at the time, and whether the floppy came from it. */
  address?: string;
  downloaded?: boolean;
  /** Stored images, by `id`. */
  origin?: string;
  copy?: string;
  own?: boolean;
}

export async function openDrive(host: DriveHost, number: number, memory: TabMemory): Promise<Drive> {
  return new Drive(host, number, memory, await floppyStore(host.room));
}

/** One of a station's drives, whose floppy outlives a reload. */
export class Drive {
  private kept: KeptFloppy | null = null;
  private source: Pick<Remembered, "address" | "downloaded"> = {};
  private readonly keeper: Keeper;
  /** Counts insertions, so that a slow one gives way to a later one. */
  private turn = 0;

  constructor(
    private readonly host: DriveHost,
    readonly number: number,
    private readonly memory: TabMemory,
    private readonly store: FloppyStore,
  ) {
    const { room, lifetime, notify } = host;
    const removals = lifetime.own(new BroadcastChannel(`jsbeeb-econet/1/floppies/${room}`));
    removals.onmessage = ({ data }) => void this.kept?.defend(data);
    const announceRemoval = (id: string): void => void (lifetime.ended || removals.postMessage(id));
    this.keeper = { store, notify, announceRemoval, changed: () => this.remember() };
    const save = (): void => void this.kept?.saveNow();
    addEventListener("pagehide", save, { signal: lifetime.signal });
    lifetime.add(save);
  }

  /** Null while the drive is empty. `changed` means that it has been written to since it came. */
  get contents(): ({ name: string; changed: boolean } & FloppyKind) | null {
    const { kept } = this;
    return kept && { name: kept.floppy.image.name, changed: kept.copy !== null, ...kept.floppy.kind };
  }

  /** The stored copy that it holds, among `keptFloppies`. */
  get keptId(): string | undefined {
    return this.kept?.copy?.id;
  }

  /** The floppy that its setting names has been taken out. */
  get replacedDownload(): boolean {
    return this.source.address !== undefined && this.source.downloaded === false;
  }

  /** A Model B reads an ADFS disc only after the next BREAK. */
  get needsBreak(): boolean {
    return this.host.drives.needsUpgrade;
  }

  /** With all that has been written to it. */
  image(): DiscImage | null {
    return this.kept && currentImage(this.kept.floppy);
  }

  /** Takes a plain, zipped or gzipped image, and brings back whatever was saved on that image before. */
  async insert(image: DiscImage): Promise<void> {
    const turn = ++this.turn;
    await this.take(await this.floppyFrom(image), turn, false);
  }

  /** As `insert`, for a floppy that the machine has already. */
  adopt(floppy: Floppy): Promise<void> {
    return this.take(floppy, ++this.turn, false);
  }

  insertBlank(filingSystem: FilingSystem = "DFS"): Promise<void> {
    this.turn++;
    const floppy = new Floppy(blankImage(filingSystem));
    return this.load(floppy, asOriginal(floppy.image), null);
  }

  eject(): void {
    this.turn++;
    void this.host.drives.insert(this.number, null);
    this.kept = null;
    this.source.downloaded = false;
    this.remember();
  }

  /** Puts the floppy back as it came. */
  async revert(): Promise<void> {
    if (!this.kept) return;
    const { original } = this.kept;
    this.turn++;
    await Promise.all([this.kept.discard(), this.load(new Floppy(original), original, null, this.source.downloaded)]);
  }

  /** The room's floppies that have been written to, newest first. */
  async keptFloppies(): Promise<StoredImage[]> {
    return copiesAmong(await this.store.all());
  }

  async insertKept(id: string): Promise<void> {
    const turn = ++this.turn;
    const images = await this.store.all();
    const copy = images.find((image) => image.id === id);
    if (!copy) throw new Error("That floppy has since been changed or deleted");
    const original = images.find((image) => image.id === copy.origin) ?? asOriginal(copy);
    if (turn === this.turn) await this.load(new Floppy(copy), original, copy);
  }

  async deleteKept(id: string): Promise<void> {
    await this.store.change([], [id]);
    this.keeper.announceRemoval(id);
  }

  /** At switching on: what the drive had before the reload, unless its setting has changed since. */
  async restore(address?: string): Promise<void> {
    const remembered = this.recall();
    if (address && (remembered.address !== address || remembered.downloaded !== false)) return this.follow(address);
    this.source.address = address;
    if (!remembered.origin || (remembered.downloaded && remembered.address !== address)) return;
    const turn = ++this.turn;
    const original = (await this.store.all()).find(({ id }) => id === remembered.origin);
    if (original) await this.take(new Floppy(original), turn, false);
  }

  /** Follows the drive's setting. Taking the setting away leaves the floppy in. Only a failed download rejects. */
  async follow(address?: string): Promise<void> {
    this.source = { address };
    if (!address) return this.remember();
    const turn = ++this.turn;
    const image = await useDownload(DISC_SETTINGS[this.number], address, MAX_DISC_BYTES, (bytes, name) => ({
      bytes,
      name: unescaped(name),
    }));
    try {
      await this.take(await this.floppyFrom(image), turn, true);
      if (this.contents?.catalogued === false) this.host.notify(lacksCatalogue(this.contents.name));
    } catch (error) {
      this.host.notify(`${(error as Error).message}.`);
    }
  }

  private async floppyFrom(image: DiscImage): Promise<Floppy> {
    if (!isPacked(image.bytes)) return new Floppy(image);
    const { unpackFloppy } = await import("../../machine/packed.ts");
    return unpackFloppy(image, this.host.notify);
  }

  private async take(floppy: Floppy, turn: number, downloaded: boolean): Promise<void> {
    const original = asOriginal(floppy.image);
    const copies = (await this.keptFloppies().catch(() => [])).filter(({ origin }) => origin === original.id);
    if (turn !== this.turn) return;
    const remembered = this.recall();
    const known = remembered.origin === original.id;
    const same = copies.find(({ id }) => known && id === remembered.copy);
    const asItCame = (known && !remembered.copy) || floppy.writtenTracks.size > 0;
    const copy = asItCame ? null : (same ?? copies[0] ?? null);
    await this.load(copy ? new Floppy(copy) : floppy, original, copy, downloaded, !!same && remembered.own);
  }

  private async load(
    floppy: Floppy,
    original: StoredImage,
    copy: StoredImage | null,
    downloaded = false,
    own = false,
  ): Promise<void> {
    if (this.host.lifetime.ended) return;
    const readable = this.host.drives.insert(this.number, floppy);
    this.kept = new KeptFloppy(this.keeper, floppy, original, copy, own);
    this.source.downloaded = downloaded;
    this.remember();
    // If this fails the floppy still works, and a write to it brings a warning.
    await Promise.all([readable, downloaded || this.storeOriginal(original).catch(() => {})]);
  }

  private async storeOriginal(original: StoredImage): Promise<void> {
    await this.store.change([original], []);
    await this.store.change(
      [],
      surplusOriginals(await this.store.all()).map(({ id }) => id),
    );
  }

  private recall(): Remembered {
    return JSON.parse(this.memory.recall() ?? "{}");
  }

  private remember(): void {
    const { kept, source } = this;
    const remembered: Remembered = { ...source, origin: kept?.original.id, copy: kept?.copy?.id, own: kept?.own };
    this.memory.keep(JSON.stringify(remembered));
    this.host.changed(this.number);
  }
}

export function lacksCatalogue(name: string): string {
  return `${name} has no DFS or ADFS catalogue, so it may be damaged, or for another computer.`;
}

function asOriginal({ name, bytes }: DiscImage): StoredImage {
  const id = `${bytesToHex(sha256(bytes))}/${name}`;
  return { id, origin: id, name, bytes, savedMs: Date.now() };
}

function unescaped(name: string): string {
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}
