// What the two devices' pages share: the masthead, the settings, and the way on to the wire.

import { SERVER_KINDS } from "../../servers/server-kinds.ts";
import type { Room } from "../../wire/room.ts";
import type { Seat } from "../../wire/seat.ts";
import { type Child, h } from "../dom.ts";
import { openedUrl } from "../../browser/shared-url/opened-url.ts";
import { linkQuestion } from "../link-question.ts";
import { sharePageRoom } from "../../browser/page-room.ts";
import {
  readSettings,
  type SettingName,
  type Settings,
  settingsWhere,
  type StationSettings,
} from "../../browser/settings.ts";
import { askPassword } from "../hosted/ask-password.ts";
import { Services } from "../../browser/services.ts";

const DEVICES = { zx: "ZX-Bus card", ql: "QL network" } as const;
const DEVICE_SETTINGS = settingsWhere(({ sinclair }) => sinclair);

export interface Place {
  room: Room;
  seat: Seat;
}

export class Shell {
  private readonly query = new URLSearchParams(location.search);
  private admitted: Settings = {};
  private readonly heading = h("h1", {}, "Sinclair network devices");
  private readonly summary = h("p", { class: "muted" });
  private readonly badge = h("p", { class: "badge", role: "status" });
  private readonly failure = h("p", { class: "error", role: "alert" });
  private readonly notice = h("p", { class: "notice", role: "status" });
  /** Disabled while the device is off the wire. */
  private readonly controls = h("fieldset", { class: "columns", disabled: true });
  private readonly links = Object.entries(DEVICES).map(([machine, name]) =>
    h("a", { href: this.addressOf("sinclair.html", { machine }) }, name),
  );

  constructor() {
    const nav = h("nav", { class: "row" }, h("a", { href: this.addressOf("index.html") }, "BBC Micros"), ...this.links);
    document.body.append(
      h("header", {}, nav, h("div", { class: "row" }, this.heading, this.badge), this.summary),
      h("main", {}, this.failure, this.notice, this.controls),
    );
  }

  /** Passes the address through the rule for links. Until then there are no settings. */
  async admit(): Promise<void> {
    const wanted = Object.fromEntries(DEVICE_SETTINGS.map((name) => [name, this.parameter(name) ?? ""]));
    await openedUrl.admit([wanted], this.notice);
    this.admitted = openedUrl.confine(wanted);
    this.failure.before(linkQuestion());
    openedUrl.changed.add(() => location.reload());
  }

  /** Undefined if the address has none, or an empty one. */
  parameter(name: string): string | undefined {
    const parameters = name === "join" ? new URLSearchParams(location.hash.slice(1)) : this.query;
    return parameters.get(name)?.trim() || undefined;
  }

  /** The first of `choices` unless the address names another, in any case. */
  choice<Choice extends string>(name: string, choices: readonly Choice[]): Choice {
    const given = this.parameter(name) ?? choices[0];
    const chosen = choices.find((choice) => choice === given.toLowerCase());
    if (chosen) return chosen;
    throw new Error(`${name}="${given.slice(0, 80)}" cannot be used: it is ${choices.join(" or ")}.`);
  }

  /** The BBC Micro's settings that are in `names`, as they are in the address. */
  settings(names: SettingName[] = DEVICE_SETTINGS): StationSettings {
    return readSettings((name) => (names.includes(name) && this.admitted[name]) || null);
  }

  /** A link to another tab in this room. */
  newTab(text: string, page: string, parameters: Record<string, string> = {}): HTMLElement {
    const { room, broker, ice, join } = this.admitted;
    const kept = Object.entries({ room, broker, ice }).filter(([, value]) => value);
    const href =
      `${page}?${new URLSearchParams([...Object.entries(parameters), ...kept])}`.replace(/\?$/, "") +
      (join ? location.hash : "");
    return h("a", { href, target: "_blank", rel: "noopener" }, text);
  }

  show(machine: keyof typeof DEVICES, summary: string, ...columns: Child[][]): void {
    const name = DEVICES[machine];
    document.title = this.heading.textContent = name;
    this.summary.textContent = summary;
    this.links.find((link) => link.text === name)!.ariaCurrent = "page";
    this.controls.append(...columns.map((cards) => h("div", {}, ...cards)));
  }

  /** Enters the room as a BBC Micro would, with its servers and its links to other computers, and takes a number. */
  async plugIn(settings: StationSettings, claim: (room: Room) => Promise<Seat>): Promise<Place> {
    let station = settings.station ?? 0;
    const notify = (text: string): void => void (this.notice.textContent = text);
    const services = new Services({ settings: () => settings, station: () => station, notify, askPassword });
    this.badge.textContent = "Joining…";
    await services.enterRoom();
    const { room } = sharePageRoom(services.room);
    const claimed = claim(room);
    // A station that wants a server's number gets the first chance at it.
    if (SERVER_KINDS[station]) await claimed;
    const [seat] = await Promise.all([claimed, services.hostServers()]);
    station = seat.address;
    const taken = `Station ${station} has been taken by another. Reload this page to join again.`;
    if (!seat.held) throw new Error(taken);
    seat.lost.add(() => this.fail(taken));
    this.badge.textContent = `Station ${station}`;
    document.title = `${station} · ${this.heading.textContent}`;
    this.controls.disabled = false;
    return { room, seat };
  }

  fail(message: string): void {
    this.failure.textContent = message;
    this.badge.textContent = "Not connected";
    this.controls.disabled = true;
  }

  private addressOf(page: string, parameters: Record<string, string> = {}): string {
    const query = new URLSearchParams([
      ...Object.entries(parameters),
      ...[...this.query].filter(([name]) => name === "room"),
    ]);
    return `${page}?${query}`.replace(/\?$/, "");
  }
}
