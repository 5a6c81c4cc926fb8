import { Lifetime } from "../../base/lifetime.ts";
import { Listeners } from "../../base/listeners.ts";
import { type ModelName, MODELS } from "../../board/address-decode.ts";
import { type Settings } from "../../browser/settings.ts";
import type { EconetStation } from "../station/econet-station.ts";
import { type Keeper, keeperOf } from "../station/keeper.ts";
import type { Advice } from "../station/notices.ts";
import { type Power, powers } from "../station/power.ts";

export const MODEL_NAMES: Record<ModelName, string> = { B: "Model B", Master: "Master 128" };

/** One station on the page: its element, its own settings and how its last start went. */
export class PageStation {
  /** Ends when it is removed from the page. */
  readonly lifetime = new Lifetime();
  readonly changed = new Listeners();
  readonly advised = new Listeners<Advice>();
  readonly power: Power;
  readonly keeper: Keeper;
  /** Its settings as the element last had them, which they still are as a change stops its machine. */
  applied: Settings = {};
  state: "starting" | "running" | "failed" = "starting";
  /** Why it failed. */
  error: Error | null = null;
  /** Counts its starts, each of which forgets who was logged on. */
  starts = 0;
  private followed: Promise<void> | null = null;

  constructor(
    readonly element: EconetStation,
    readonly settings: Settings,
  ) {
    this.power = powers.get(element)!;
    this.keeper = keeperOf(this.power);
    for (const type of ["econet-ready", "econet-error", "econet-renumbered", "econet-moved"]) {
      element.addEventListener(type, () => this.follow(), { signal: this.lifetime.signal });
    }
  }

  get name(): string {
    return this.state === "running" ? `Station ${this.element.station}` : "Station";
  }

  /** Undefined if its setting names no model. */
  get model(): ModelName | undefined {
    return MODELS.find((model) => model.toLowerCase() === (this.settings.model?.trim() || "B").toLowerCase());
  }

  get keysByPosition(): boolean {
    return this.settings.keys?.trim().toLowerCase() === "physical";
  }

  /** Null unless it is running, and has a BASIC program. */
  async readProgram(): Promise<Uint8Array | null> {
    return this.state === "running" ? this.element.readProgram() : null;
  }

  /** Call after anything that may have restarted the element. */
  follow(): void {
    const { ready } = this.element;
    if (ready === this.followed) return this.changed.emit();
    this.followed = ready;
    this.starts++;
    const enter = (state: PageStation["state"], error: Error | null = null): void => {
      if (ready !== this.followed) return;
      this.state = state;
      this.error = error;
      this.changed.emit();
    };
    enter("starting");
    ready.then(
      () => enter("running"),
      (error: Error) => enter("failed", error),
    );
  }
}
