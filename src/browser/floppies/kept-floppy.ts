import type { Floppy } from "../../machine/floppy.ts";
import { currentImage } from "../../machine/floppy-image.ts";
import { randomNodeId } from "../../wire/names.ts";
import type { FloppyStore, StoredImage } from "./store.ts";

export interface Keeper {
  store: FloppyStore;
  /** Tells every other drive in the room that this one has removed a stored copy. */
  announceRemoval(id: string): void;
  changed(): void;
  notify(text: string): void;
}

/**
 * Stores a floppy whenever it is written to. Each copy replaces the one that it grew from. If another machine made
 * that one and still has it, the other machine stores it again, so each ends up with a copy of its own.
 */
export class KeptFloppy {
  private unsaved: boolean;
  private saving = false;
  private warned = false;

  constructor(
    private readonly keeper: Keeper,
    readonly floppy: Floppy,
    readonly original: StoredImage,
    /** Null while the floppy is as it came. */
    public copy: StoredImage | null,
    /** Whether it was this machine that wrote `copy`. */
    public own: boolean,
  ) {
    this.unsaved = floppy.writtenTracks.size > 0;
    floppy.onWrite = () => {
      this.unsaved = true;
      queueMicrotask(() => void this.saveInTurn());
    };
    void this.saveInTurn();
  }

  /** Without waiting for an earlier save to finish. */
  async saveNow(): Promise<void> {
    this.floppy.surface.flushWrites();
    if (!this.unsaved) return;
    const { keeper, original, copy: previous } = this;
    const copy = { ...currentImage(this.floppy), id: randomNodeId(), origin: original.id, savedMs: Date.now() };
    const added = this.own ? [copy] : [copy, original];
    Object.assign(this, { copy, own: true, unsaved: false });
    keeper.changed();
    if (keeper.store.trouble) this.warn(keeper.store.trouble);
    try {
      await keeper.store.change(added, previous ? [previous.id] : []);
      if (previous) keeper.announceRemoval(previous.id);
    } catch (error) {
      this.own = false;
      // A browser's errors of storage may have a name and no words.
      const { name, message } = error as Error;
      this.warn(
        name === "QuotaExceededError"
          ? "The browser's storage is full"
          : `The browser's storage failed (${message || name})`,
      );
    }
  }

  /** Another drive has removed a stored copy. */
  async defend(id: string): Promise<void> {
    if (!this.own || this.copy?.id !== id) return;
    // Under a new name, so that two tabs that both count it as theirs do not go on removing each other's.
    this.copy = { ...this.copy, id: randomNodeId() };
    this.keeper.changed();
    await this.keeper.store.change([this.copy, this.original], []);
    this.keeper.notify(`Another machine has changed its copy of ${this.copy.name}. This one keeps a separate copy.`);
  }

  /** Forgets all that has been written. */
  async discard(): Promise<void> {
    this.floppy.onWrite = null;
    this.unsaved = this.own = false;
    if (!this.copy) return;
    await this.keeper.store.change([], [this.copy.id]);
    this.keeper.announceRemoval(this.copy.id);
  }

  private async saveInTurn(): Promise<void> {
    if (this.saving) return;
    this.saving = true;
    while (this.unsaved) await this.saveNow();
    this.saving = false;
  }

  private warn(trouble: string): void {
    if (!this.warned) this.keeper.notify(`${trouble}, so what is saved on ${this.original.name} will not be kept.`);
    this.warned = true;
  }
}
