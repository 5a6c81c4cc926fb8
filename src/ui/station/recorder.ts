// Stores one running machine at the moments when it might be lost.
//
// A page that is going cannot wait for its Workers, and one that is discarded is not told. So the machine is stored as
// it stands when the page goes, and every so often while the page is hidden. While it is on show nothing is stored.

import { toBase64 } from "../../base/bytes.ts";
import { Lifetime } from "../../base/lifetime.ts";
import { forgetMachine, type KeptMachine, storeMachine } from "../../browser/kept-machines.ts";
import { steadyClock } from "../../browser/page-room.ts";
import type { Machine } from "../../machine/machine.ts";
import { encodeMachine, saveMachine } from "../../machine/saved-machine.ts";
import { Dealings, type Frame } from "./dealings.ts";
import type { StationSession } from "./session.ts";

const HIDDEN_SAVE_MS = 5000;
/** The part of page 0 that is the language's, and which any command changes. */
const LANGUAGE_BYTES = 0x90;

export type Label = Pick<KeptMachine, "address" | "element" | "hardware" | "ownRoms" | "page">;

export interface RecorderHost {
  element: Element;
  /** Undefined if the machine is not to be kept after all. */
  label(): Label | undefined;
  /** What the machine was when it resumed, if it did. */
  before?: Pick<KeptMachine, "used" | "dealings">;
}

export class Recorder {
  private readonly machine: Machine;
  private readonly dealings: Dealings;
  private readonly atStart: string | undefined;
  private stored: KeptMachine | undefined;
  private departure: "navigated" | "closed" | undefined;
  private hiding: Lifetime | undefined;

  constructor(
    private readonly session: StationSession,
    private readonly host: RecorderHost,
  ) {
    const { element, before } = host;
    this.machine = session.machine!;
    this.dealings = new Dealings(!!before && before.dealings !== "none");
    this.atStart = before?.used ? undefined : this.signsOfUse();
    const on = <Heard extends Event>(target: EventTarget, type: string, listener: (event: Heard) => unknown): void =>
      target.addEventListener(type, listener as EventListener, { signal: session.lifetime.signal });
    // Only this event, or being put in the back/forward cache, tells going to another page from closing the tab.
    on(window, "pageswap", () => (this.departure = "navigated"));
    on(window, "pagehide", ({ persisted }: PageTransitionEvent) =>
      this.keep((this.departure ??= persisted ? "navigated" : "closed")),
    );
    on(window, "pageshow", () => ((this.departure = undefined), this.followVisibility()));
    on(document, "visibilitychange", () => this.departure || this.followVisibility());
    on(document, "freeze", () => this.refresh());
    // A filing system must not come back knowing less than its floppy holds.
    on(element, "econet-disc", () => session.lifetime.ended || this.refresh());
    on(element, "econet-frame", ({ detail }: CustomEvent<Frame>) => this.hear(detail));
    this.followVisibility();
  }

  keep(occasion: KeptMachine["occasion"]): void {
    const { machine, session } = this;
    const label = this.host.label();
    const used = this.signsOfUse() !== this.atStart;
    if (!label || (occasion === "aside" && !(used && label.page))) return this.forget();
    const bytes = encodeMachine(saveMachine(machine, session.econet!), 1);
    this.store({
      ...label,
      node: session.node,
      savedMs: Date.now(),
      occasion,
      used,
      dealings: this.dealings.at(machine.emulatedMs),
      machine: toBase64(bytes),
    });
  }

  private followVisibility(): void {
    this.hiding?.end();
    if (!document.hidden) return this.forget();
    const hiding = (this.hiding = new Lifetime(this.session.lifetime));
    const keepOften = (): void => {
      this.keep(this.departure ?? "hid");
      hiding.after(steadyClock, HIDDEN_SAVE_MS, keepOften);
    };
    keepOften();
  }

  private refresh(): void {
    if (this.stored) this.keep(this.stored.occasion);
  }

  /** A scout is heard here before the 6502 can send the packet that it announces. */
  private hear(frame: Frame): void {
    const { stored, session, machine } = this;
    const isDealing = this.dealings.hear(frame, session.econet!.station, machine.emulatedMs);
    if (isDealing && stored && stored.dealings !== "unsure") this.store({ ...stored, dealings: "unsure" });
  }

  private store(kept: KeptMachine): void {
    this.stored = kept;
    storeMachine(kept);
  }

  private forget(): void {
    if (this.stored) forgetMachine(this.stored);
    this.stored = undefined;
  }

  private signsOfUse(): string {
    const { machine } = this;
    return [machine.screenText(), machine.peek(0, LANGUAGE_BYTES), machine.extraRoms.length].join();
  }
}
