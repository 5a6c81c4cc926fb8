import { Lifetime } from "../base/lifetime.ts";
import { ROOM_SETTINGS, roomNamedBy } from "../browser/settings.ts";
import type { EconetStation } from "./station/econet-station.ts";
import { restyle } from "./theme.ts";

/** An `<econet-station>`, which may not be defined yet. */
type StationElement = HTMLElement & { roomName?: string };

function roomOf(station: StationElement): string {
  return station.roomName ?? roomNamedBy(station);
}

/**
 * A panel that shows something of a room, for as long as it is in a document. The room is the one that its `room`
 * attribute names; or else that of the station whose id is in `for`; or else that of the first station beside it.
 */
export abstract class RoomPanel extends HTMLElement {
  static readonly observedAttributes: readonly string[] = ["room", "for"];
  private connection: Lifetime | undefined;
  private entered: { key: string; visit: Lifetime } | undefined;

  /** `visit` ends when the panel leaves the room. */
  protected abstract enter(room: string, visit: Lifetime): void;

  /** The panel leaves and enters again whenever this changes. */
  protected keyFor(room: string): string {
    return room;
  }

  connectedCallback(): void {
    // A station may be added, replaced or changed at any time, and a guest learns its room when it starts.
    const attributeFilter = ["id", ...ROOM_SETTINGS, ...(this.constructor as typeof RoomPanel).observedAttributes];
    const observer = new MutationObserver(this.follow);
    observer.observe(this.getRootNode(), { subtree: true, childList: true, attributeFilter });
    this.connection = new Lifetime();
    this.connection.add(() => observer.disconnect());
    document.addEventListener("econet-ready", this.follow, { signal: this.connection.signal });
    this.follow();
  }

  disconnectedCallback(): void {
    this.connection?.end();
    this.follow();
  }

  adoptedCallback(): void {
    restyle(this);
  }

  attributeChangedCallback(): void {
    this.follow();
  }

  /** The station that `for` names, or else the first in the panel's room. */
  protected get station(): StationElement | undefined {
    const [id, room] = [this.getAttribute("for"), this.namedRoom];
    return this.stations.find((station) => (id ? station.id === id : !room || roomOf(station) === room));
  }

  /** The same, once its element has been defined. */
  protected get definedStation(): EconetStation | undefined {
    const { station } = this;
    return station?.matches(":defined") ? (station as EconetStation) : undefined;
  }

  private get namedRoom(): string | undefined {
    const room = this.getAttribute("room")?.trim() || undefined;
    // The name stands for a temporary room where the station that has it is a `scratch` one.
    const namesake = this.stations.find((station) => station.getAttribute("room")?.trim() === room);
    return room && namesake ? roomNamedBy(namesake) : room;
  }

  private get stations(): StationElement[] {
    return Array.from((this.getRootNode() as ParentNode).querySelectorAll<StationElement>("econet-station"));
  }

  private readonly follow = (): void => {
    const room = this.namedRoom ?? roomOf(this.station ?? this);
    const key = this.isConnected ? this.keyFor(room) : undefined;
    if (key === this.entered?.key) return;
    this.entered?.visit.end("The panel has left its room");
    this.entered = key === undefined ? undefined : { key, visit: new Lifetime() };
    if (this.entered) this.enter(room, this.entered.visit);
  };
}
