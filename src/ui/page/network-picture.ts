// The room drawn as one wire with everything hanging from it.

import { counted } from "../../base/text.ts";
import { DEFAULT_CLOCK_KHZ } from "../../board/line-clock.ts";
import { BROADCAST, formatAddress } from "../../econet/address.ts";
import type { Tally } from "../../wire/tallies.ts";
import { isOn } from "../../browser/settings.ts";
import { onlyIfChanged, setText } from "../controls.ts";
import { h } from "../dom.ts";
import { isMicro } from "./room-watch.ts";
import type { PageStations } from "./stations.ts";
import { type PictureName, pixelArt } from "./pixel-art.ts";
import { clockIsOff } from "./troubles.ts";

/** The emulator shares this thread, so traffic is gathered and drawn at this pace however much there is. */
const FLASH_MS = 250;
const MAX_ROUTES_PER_FLASH = 32;
/** An upright wire scrolls, and then a keyboard must be able to reach it. */
const MOST_WITHOUT_SCROLLING = 5;

const NO_BREAK_SPACE = "\xa0";

const KINDS = new Map<string, [PictureName, string]>([
  ["B", ["micro", "Model B"]],
  ["Master", ["micro", "Master 128"]],
  ["ZX", ["box", "ZX-Bus card"]],
  ["file server", ["disc", "File server"]],
  ["print server", ["printer", "Printer"]],
]);

interface Drop {
  seat: string;
  picture: PictureName;
  title: string;
  label: string;
  place: string;
  off: boolean;
}

export class NetworkPicture {
  readonly wire = h("ul", { class: "wire", "aria-label": "On the wire" });
  readonly caption = h("p", { class: "caption" }, "The wire lights up when stations talk.");
  private items: HTMLElement[] = [];
  private seats: string[] = [];
  private readonly routes = new Map<number, Tally>();
  private latest: Tally | null = null;
  private frames = 0;
  private flashing = false;

  constructor(private readonly page: PageStations) {
    const draw = onlyIfChanged((drops: Drop[]) => this.draw(drops));
    page.changed.add(() => draw(dropsOf(page)));
    page.watch.talk.add((tally) => this.hear(tally));
  }

  private draw(drops: Drop[]): void {
    this.seats = drops.map(({ seat }) => seat);
    this.items = drops.map(({ picture, title, label, place, off }) =>
      h(
        "li",
        { "data-off": off, "data-here": place === "this page" },
        pixelArt(picture),
        h("div", {}, h("b", {}, title), " ", h("span", {}, label), " ", h("small", {}, place)),
      ),
    );
    this.wire.replaceChildren(...this.items);
    if (drops.length > MOST_WITHOUT_SCROLLING) this.wire.tabIndex = 0;
    else this.wire.removeAttribute("tabindex");
  }

  private hear(tally: Tally): void {
    this.frames += tally.frames;
    if (tally.scoutMs >= (this.latest?.scoutMs ?? 1)) this.latest = tally;
    if (this.routes.size < MAX_ROUTES_PER_FLASH) this.routes.set(tally.from * (BROADCAST + 1) + tally.to, tally);
    if (this.flashing) return;
    this.flashing = true;
    setTimeout(() => this.flash());
  }

  /** Lights what has passed since the last flash, and stops once a flash has nothing to show. */
  private flash(): void {
    const { watch } = this.page;
    const indexOf = (address: number): number => this.seats.indexOf(watch.seatOf(address) ?? "");
    const spans = Array.from(this.routes.values(), ({ from, to }) => {
      const ends = [indexOf(from), indexOf(to)].filter((index) => index >= 0);
      const reachesAll = to === BROADCAST;
      return { ends, first: reachesAll ? 0 : Math.min(...ends), last: reachesAll ? Infinity : Math.max(...ends) };
    });
    this.items.forEach((item, index) => {
      const light = (name: string, test: (span: (typeof spans)[number]) => boolean): boolean =>
        item.classList.toggle(name, spans.some(test));
      light("talking", ({ ends }) => ends.includes(index));
      light("lit-left", ({ first, last }) => index > first && index <= last);
      light("lit-right", ({ first, last }) => index >= first && index < last);
    });
    if (this.latest) setText(this.caption, captionOf(this.latest, this.frames));
    this.flashing = this.routes.size > 0;
    this.routes.clear();
    if (this.flashing) setTimeout(() => this.flash(), FLASH_MS);
  }
}

function captionOf({ from, to }: Tally, frames: number): string {
  const route = `${formatAddress(from)} → ${to === BROADCAST ? "everyone" : formatAddress(to)}`;
  return `${counted(frames, "frame")} so far. ${`Latest: ${route}`.replaceAll(" ", NO_BREAK_SPACE)}`;
}

function dropsOf(page: PageStations): Drop[] {
  const { watch, machines, shared } = page;
  const stopped = clockIsOff(page) || watch.conditions.clockStopped;
  const speed = shared.clock?.trim().toLowerCase() || `${DEFAULT_CLOCK_KHZ}`;
  const clock: Drop = {
    seat: "clock",
    picture: "clock",
    title: "Clock",
    label: stopped ? "stopped" : /^[\d.]+$/.test(speed) ? `${speed} kHz` : speed,
    place: "",
    off: stopped,
  };
  const others = [...watch.stations(), ...watch.nets()].map((occupant): Drop => {
    const { seat, kind, remote } = occupant;
    const [picture, label] = KINDS.get(kind) ?? ["box", kind];
    const own = machines.find(({ state, element }) => state === "running" && `${element.station}` === seat);
    const off = isOn(own?.settings.unplugged);
    const starting = machines.some(({ state }) => state === "starting");
    const elsewhere = remote ? "far away" : isMicro(occupant) && !starting ? "another tab" : "";
    return { seat, picture, title: seat, label, place: off ? "unplugged" : own ? "this page" : elsewhere, off };
  });
  return [clock, ...others];
}
