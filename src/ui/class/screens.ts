import { Lifetime } from "../../base/lifetime.ts";
import { counted } from "../../base/text.ts";
import { ClassChannel } from "../../browser/class/channel.ts";
import { sharePageRoom } from "../../browser/page-room.ts";
import { type Address, formatAddress, isStationNumber } from "../../econet/address.ts";
import { listOf } from "../../formats/item.ts";
import type { Logon } from "../../fileserver/supervisor.ts";
import { SERVER_KINDS } from "../../servers/server-kinds.ts";
import { type ClassNote, MAX_SAID_LENGTH } from "../../wire/link/class-notes.ts";
import type { Roster } from "../../wire/roster.ts";
import { button, setText } from "../controls.ts";
import { h } from "../dom.ts";
import { Tile } from "./tile.ts";

const BEAT_MS = 1000;
/** So that a whole class fits a wide display. */
const COLUMNS_PER_ROW = 1.8;
const FEWEST_COLUMNS = 3;
const KINDS_WITH_SCREENS = ["B", "Master"];

/** A room's stations as tiles, and the message to them all. It asks for pictures until it is closed. */
export class Screens {
  readonly element: HTMLElement;
  /** By tenancy, so that a number's next holder does not inherit a picture. */
  private tiles = new Map<string, Tile>();
  private logons: readonly Logon[] = [];
  /** Whether each station has shown the last message. */
  private told = new Map<Address, boolean>();
  private readonly grid = h("ul", { class: "tiles", "aria-label": "Stations" });
  private readonly tally = h("p", { class: "muted" });
  private readonly receipt = h("p", { class: "notice outcome", role: "status" });
  private readonly box = h("input", {
    "aria-label": "Message to all",
    placeholder: "Message to all",
    maxlength: MAX_SAID_LENGTH,
    autocomplete: "off",
  });
  private readonly sight = new IntersectionObserver((entries) => this.noteSight(entries));
  private readonly channel: ClassChannel;
  private readonly lifetime = new Lifetime();

  constructor(room: string) {
    const form = h(
      "form",
      { class: "row", onsubmit: (event) => this.say(event) },
      this.box,
      h("button", { class: "primary" }, "Send"),
    );
    const fullScreen = document.fullscreenEnabled && button("Full screen", () => this.toggleFullScreen());
    form.append(...(fullScreen ? [fullScreen] : []));
    this.element = h("div", { class: "contents screens" }, form, this.receipt, this.tally, this.grid);
    this.channel = this.lifetime.own(new ClassChannel(room, (note) => this.hear(note)));
    const {
      room: { roster },
      release,
    } = sharePageRoom(room);
    const timer = setInterval(() => this.look(), BEAT_MS);
    this.lifetime.add(release);
    this.lifetime.add(() => clearInterval(timer));
    this.lifetime.add(() => this.sight.disconnect());
    this.lifetime.add(roster.changed.add(() => this.showStations(roster)));
    this.showStations(roster);
  }

  showLogons(logons: readonly Logon[] = this.logons): void {
    this.logons = logons;
    const users = new Map(logons.map(({ address, user }) => [address, user]));
    const tiles = [...this.tiles.values()];
    for (const tile of tiles) tile.showUser(users.get(tile.address));
    const loggedOn = tiles.filter(({ address }) => users.has(address)).length;
    setText(this.tally, `${counted(tiles.length, "station")}, ${loggedOn} logged on`);
  }

  close(): void {
    this.lifetime.end();
    this.element.remove();
  }

  private showStations(roster: Roster): void {
    const before = this.tiles;
    const stations = roster.stations().filter(({ kind }) => !Object.values(SERVER_KINDS).includes(kind));
    this.tiles = new Map(
      stations.map(({ tenancy, address, kind }) => [
        tenancy,
        before.get(tenancy) ?? new Tile(address, isStationNumber(address) && KINDS_WITH_SCREENS.includes(kind)),
      ]),
    );
    for (const [tenancy, { element }] of before) {
      if (this.tiles.has(tenancy)) continue;
      this.sight.unobserve(element);
      element.remove();
    }
    // Those that stay are not moved, which would lose the focus.
    [...this.tiles.values()].forEach(({ element }, index) => {
      if (this.grid.children[index] === element) return;
      this.grid.insertBefore(element, this.grid.children[index] ?? null);
      this.sight.observe(element);
    });
    const columns = Math.max(FEWEST_COLUMNS, Math.ceil(Math.sqrt(COLUMNS_PER_ROW * stations.length)));
    this.grid.style.setProperty("--columns", `${columns}`);
    this.showLogons();
  }

  private toggleFullScreen(): Promise<void> {
    return this.element.matches(":fullscreen") ? document.exitFullscreen() : this.element.requestFullscreen();
  }

  private noteSight(entries: IntersectionObserverEntry[]): void {
    const sights = new Map(entries.map(({ target, isIntersecting }) => [target, isIntersecting]));
    for (const tile of this.tiles.values()) tile.inSight = sights.get(tile.element) ?? tile.inSight;
  }

  private look(): void {
    if (document.hidden) return;
    for (const tile of this.tiles.values()) if (tile.beat()) this.channel.post({ type: "look", station: tile.address });
  }

  private say(event: Event): void {
    event.preventDefault();
    const text = this.box.value.trim();
    if (!text) return;
    this.box.value = "";
    this.told = new Map(Array.from(this.tiles.values(), ({ address }) => [address, false]));
    for (const station of this.told.keys())
      if (isStationNumber(station)) this.channel.post({ type: "say", station, text });
    this.showReceipt();
  }

  private showReceipt(): void {
    const untold = [...this.told].filter(([, isTold]) => !isTold).map(([address]) => formatAddress(address));
    const shown = `The message is on ${this.told.size - untold.length} of ${counted(this.told.size, "station")}.`;
    setText(this.receipt, untold.length > 0 ? `${shown} It has not reached ${listOf(untold)}.` : shown);
  }

  private hear(note: ClassNote): void {
    if (note.type === "heard" && this.told.has(note.station)) {
      this.told.set(note.station, true);
      this.showReceipt();
    } else if (note.type === "picture" || note.type === "withheld") {
      const tile = [...this.tiles.values()].find(({ address }) => address === note.station);
      void tile?.showPicture(note.type === "picture" ? note.bytes : null);
    }
  }
}
