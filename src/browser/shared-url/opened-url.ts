// The address that the page was opened with. It gathers what `judge` must know, and holds the page to the answer:
// every setting in the address reaches a station through `confine`.

import { Lifetime } from "../../base/lifetime.ts";
import { Listeners } from "../../base/listeners.ts";
import { LINK_SEAT } from "../../fileserver/strangers.ts";
import { watchSlowDownloads } from "../download.ts";
import { lent, watchUse, watchUseElsewhere } from "../own-work.ts";
import { sharePageRoom } from "../page-room.ts";
import { kindOfRoom, temporaryRoom } from "../rooms.ts";
import { isOn, roomAskedFor, type Settings, WAYS_OUT } from "../settings.ts";
import { siteInfo } from "../site.ts";
import { invitedRooms, readInvitation } from "../webrtc/stored-invitation.ts";
import { acts, judge, type Placement, type Reach, reachOf, rerouting, type Risk, risksIn, roomOf } from "./judge.ts";
import * as memory from "./memory.ts";
import { hasBelongings, namesOwnFiles } from "./ownership.ts";

const FOLLOWING_A_LINK = ["click", "auxclick", "contextmenu"];

class OpenedUrl {
  /** What `confine` gives, or what is `withheld`, has changed. */
  readonly changed = new Listeners();
  placement: Placement = "trusted";
  /** What a stranger chose, whether or not it is being kept from anything. */
  doubted: Risk[] = [];
  /** The room that the settings ask for. */
  private room = "";
  private loan: Lifetime | undefined;

  /** Judges the settings of each of the page's stations. `status` names any file that keeps it waiting. */
  async admit(stations: Settings[], status: Element): Promise<void> {
    const [settings] = stations;
    const room = roomOf(settings);
    const unknown = risksIn(stations).filter((risk) => !memory.isAllowed(room, risk));
    const stopWatching = watchSlowDownloads((line) => (status.textContent = line));
    const areOwn = await Promise.all(unknown.map(namesOwnFiles)).finally(stopWatching);
    this.room = room;
    this.doubted = unknown.filter((_, index) => !areOwn[index]);

    const { acting, doubted } = this;
    const siteHasGateway = acting.length > 0 && kindOfRoom(room) !== "scratch" && !!(await siteInfo()).gateway;
    const reach = reachOf(settings, siteHasGateway);
    const beforeReload = memory.placementBeforeReload(room, acting);
    const known = { settings, doubted, siteHasGateway, beforeReload, hasPass: memory.hasPass(room, acting) };
    // Looking for belongings can be slow, so it is done only if they would change the answer.
    const [ifAny, ifNone] = [true, false].map((hasBelongings) => judge({ ...known, hasBelongings }));
    this.place(ifAny === ifNone || (await hasBelongings(reach === "every room" ? null : room)) ? ifAny : ifNone);
    if (this.placement === "lent" && reach !== "none") this.lend(reach);
  }

  /** The settings that a station is really given. */
  confine(settings: Settings): Settings {
    const dropped: string[] = [...(this.isApart ? WAYS_OUT : []), ...this.rerouting.map(([name]) => name)];
    const confined = Object.fromEntries(Object.entries(settings).filter(([name]) => !dropped.includes(name)));
    if (this.isApart) confined.room = temporaryRoom(roomAskedFor(settings.room), memory.apartId());
    else if (isOn(settings.scratch)) confined.room = roomAskedFor(settings.room, settings.scratch);
    return confined;
  }

  get isApart(): boolean {
    return this.placement === "apart" || this.placement === "apart-for-users";
  }

  /** What the visitor could `allow`. */
  get withheld(): Risk[] {
    return this.isApart ? this.doubted : this.rerouting;
  }

  allow(): void {
    memory.allow(this.room, this.doubted);
    this.doubted = [];
    this.move("trusted");
  }

  /** The visitor has made `changes` with the page's controls, and these are now its stations' settings. */
  follow(stations: Settings[], changes: Record<string, string | null>): void {
    const { room: roomBefore, doubted: doubtedBefore } = this;
    const isDoubted = ([name, text]: Risk): boolean =>
      changes[name] !== text && doubtedBefore.some((risk) => risk[0] === name && risk[1] === text);
    const risks = risksIn(stations);
    const chosen = risks.filter((risk) => !isDoubted(risk));
    this.room = roomOf(stations[0]);
    this.doubted = risks.filter(isDoubted);
    memory.allow(this.room, chosen);
    // The link's settings come along to the new room, about which nothing is known.
    if (this.room !== roomBefore) this.move(this.acting.length > 0 ? "apart" : "trusted");
  }

  private get acting(): Risk[] {
    return this.doubted.filter(acts);
  }

  private get rerouting(): Risk[] {
    const invitations = invitedRooms().flatMap((room) => readInvitation(room) ?? []);
    return rerouting(this.doubted, this.room, invitations);
  }

  private place(placement: Placement): void {
    this.placement = placement;
    memory.keepPlacement(this.room, this.acting, placement);
  }

  private move(placement: Exclude<Placement, "lent">): void {
    this.loan?.end();
    this.place(placement);
    this.changed.emit();
  }

  /** Lets the link use a stored room, until it is moved. It may leave files there, but no way in. */
  private lend(reach: Reach): void {
    const { room, acting } = this;
    const loan = new Lifetime();
    this.loan = loan;

    const files = acting.find(([name]) => name === "files")?.[1].trim();
    lent.link = { files, refuseUsers: () => loan.ended || this.move("apart-for-users") };
    loan.add(() => (lent.link = null));

    // While this seat is held, the file server keeps its rules for strangers.
    const shared = sharePageRoom(room);
    loan.add(shared.release);
    loan.add(shared.room.standBy(LINK_SEAT, {}, (seat) => loan.add(() => seat.release())));

    const passOn = (event: Event): void => {
      const link = event.composedPath().find((target) => target instanceof HTMLAnchorElement);
      if (link?.origin === origin) memory.givePass(room, acting);
    };
    for (const type of FOLLOWING_A_LINK) addEventListener(type, passOn, { capture: true, signal: loan.signal });

    // A tab that the visitor has left alone must not be there when they start work in another. Frames share an article.
    if (self !== top) return;
    const leftAlone = new Lifetime(loan);
    watchUse(leftAlone, () => leftAlone.end());
    watchUseElsewhere(leftAlone, (used) => (reach === "every room" || used === room) && this.move("apart"));
  }
}

export const openedUrl: OpenedUrl = new OpenedUrl();
