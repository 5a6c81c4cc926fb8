// The one place that decides what a page's address may do. Every setting in it reaches a station through `confine`.

import type { Cancel } from "../../base/clock.ts";
import { Listeners } from "../../base/listeners.ts";
import { kindOfRoom, temporaryRoom } from "../rooms.ts";
import { isOn, roomAskedFor, type Settings, settingsWhere } from "../settings.ts";
import { siteInfo } from "../site.ts";
import { invitedRooms, readInvitation } from "../webrtc/stored-invitation.ts";
import { guestRoom, parseTicket } from "../webrtc/ticket.ts";
import { hasBelongings } from "./belongings.ts";
import { allowedDigests, digestOf, passDigests, rememberAllowed } from "./consent.ts";
import { lend } from "./loan.ts";
import { isRisky, isRoute, namesOwnFiles, type Setting } from "./risks.ts";
import { apartId, recallVerdict, rememberVerdict, type Verdict } from "./tab-memory.ts";

/** Through these a station that runs apart could still reach the visitor's other tabs. */
const WAYS_OUT = settingsWhere(({ connects, risk }) => connects && risk !== "route");

export class LinkGuard {
  /** What `confine` gives, or what is `withheld`, has changed. */
  readonly changed = new Listeners();
  verdict: Verdict = "trusted";
  /** The room that the settings ask for. */
  private place = "";
  /** The risky settings that are neither the site's nor the visitor's. */
  private doubted: Setting[] = [];
  /** Whether a gateway joins that room to the visitor's others. */
  private bridged = false;
  private endLoan: Cancel | null = null;

  /** Judges the settings that the page opened with, which are given for each of its stations. */
  async admit(stations: Settings[]): Promise<void> {
    this.place = placeOf(stations[0]);
    const allowed = allowedDigests();
    const unknown = riskyIn(stations).filter((setting) => !allowed.includes(this.digestOf(setting)));
    const areOwn = await Promise.all(unknown.map(namesOwnFiles));
    this.doubted = unknown.filter((_, index) => !areOwn[index]);
    this.enforce(await this.judge(stations[0]));
  }

  /** The settings that a station is really given. */
  confine(settings: Settings): Settings {
    const apart = this.isApart;
    const dropped: string[] = [...(apart ? WAYS_OUT : []), ...this.rerouting.map(([name]) => name)];
    const confined = Object.fromEntries(Object.entries(settings).filter(([name]) => !dropped.includes(name)));
    if (apart) confined.room = temporaryRoom(roomAskedFor(settings.room), apartId());
    else if (isOn(settings.scratch)) confined.room = roomAskedFor(settings.room, settings.scratch);
    return confined;
  }

  get isApart(): boolean {
    return this.verdict === "apart" || this.verdict === "apart-for-users";
  }

  /** What a stranger chose, whether or not it is being kept from anything. */
  get strangers(): Setting[] {
    return this.doubted;
  }

  /** What the visitor could `allow`. */
  get withheld(): Setting[] {
    return this.isApart ? this.doubted : this.rerouting;
  }

  allow(): void {
    rememberAllowed(this.doubted.map((setting) => this.digestOf(setting)));
    this.doubted = [];
    this.change("trusted");
  }

  /** The visitor has made `changes` with the page's controls, and these are now its stations' settings. */
  follow(stations: Settings[], changes: Record<string, string | null>): void {
    const risky = riskyIn(stations);
    const isDoubted = ([name, value]: Setting): boolean =>
      changes[name] !== value && this.doubted.some((setting) => setting[0] === name && setting[1] === value);
    const moved = this.place !== (this.place = placeOf(stations[0]));
    rememberAllowed(risky.filter((setting) => !isDoubted(setting)).map((setting) => this.digestOf(setting)));
    this.doubted = risky.filter(isDoubted);
    // The link's settings come along to the new room, about which nothing is known.
    if (moved) this.change(this.active.length > 0 ? "apart" : "trusted");
  }

  /** The doubted settings that act as soon as a station starts. */
  private get active(): Setting[] {
    return this.doubted.filter((setting) => !isRoute(setting));
  }

  /** The doubted settings that would rewrite an invitation. */
  private get rerouting(): Setting[] {
    const invitations = invitedRooms().flatMap((room) => readInvitation(room) ?? []);
    const differs = ([name, value]: Setting): boolean =>
      invitations.some((invitation) => invitation[name as "broker" | "ice"] !== value.trim());
    return this.place.startsWith("guest:") ? [] : this.doubted.filter(isRoute).filter(differs);
  }

  private async judge({ gateway, join }: Settings): Promise<Verdict> {
    const { active, place } = this;
    if (active.length === 0) return "trusted";
    if (active.some(([name]) => name === "room")) return "apart";
    const offered = kindOfRoom(place) === "scratch" ? undefined : (await siteInfo()).gateway;
    const bridged = (this.bridged = !join?.trim() && (gateway?.trim() || offered || "off").toLowerCase() !== "off");
    const digests = active.map((setting) => this.digestOf(setting));
    const recalled = recallVerdict(digests);
    if (recalled) return recalled;
    if (digests.every((digest) => passDigests().includes(digest))) return "lent";
    if (kindOfRoom(place) === "scratch" && !bridged) return "lent";
    if (await hasBelongings(bridged ? null : place)) return "apart";
    // On the visitor's own disc it would be refused. This spares it that, and protects nothing.
    const wantsSystemUser = !join && active.some(([name, value]) => name === "autotype" && /\bSYST\b/i.test(value));
    return wantsSystemUser && !bridged ? "apart-for-users" : "lent";
  }

  private change(verdict: Verdict): void {
    this.enforce(verdict);
    this.changed.emit();
  }

  private enforce(verdict: Verdict): void {
    this.verdict = verdict;
    const digests = this.active.map((setting) => this.digestOf(setting));
    rememberVerdict(verdict, digests);
    this.endLoan?.();
    const { place: room, bridged, active: settings } = this;
    const isLoan = verdict === "lent" && (bridged || kindOfRoom(room) !== "scratch");
    this.endLoan = isLoan ? lend({ room, bridged, settings, digests, recall: (to) => this.change(to) }) : null;
  }

  private digestOf(setting: Setting): string {
    // A temporary room has a new name at each visit.
    return digestOf(kindOfRoom(this.place) === "scratch" ? "" : this.place, setting);
  }
}

function riskyIn(stations: Settings[]): Setting[] {
  const risky = stations.flatMap((settings) => Object.entries(settings) as Setting[]).filter(isRisky);
  return [...new Map(risky.map((setting) => [JSON.stringify(setting), setting])).values()];
}

function placeOf({ room, scratch, join }: Settings): string {
  try {
    return join?.trim() ? guestRoom(parseTicket(join)) : roomAskedFor(room, scratch);
  } catch {
    // The station will refuse the damaged invitation, and say why.
    return "guest:";
  }
}

export const linkGuard: LinkGuard = new LinkGuard();
