import type { Cancel } from "../../base/clock.ts";
import type { Lifetime } from "../../base/lifetime.ts";
import type { Display } from "../../machine/display.ts";
import type { ClassNote } from "../../wire/link/class-notes.ts";
import { kindOfRoom } from "../rooms.ts";
import { steadyClock } from "../page-room.ts";
import { isProtected, watchProtection } from "../webrtc/protection.ts";
import { ClassChannel } from "./channel.ts";
import { watchLeading } from "./leading.ts";

/** A class view asks every second. This long after the last time, it has stopped. */
const LOOK_LASTS_MS = 4000;
/** However many ask, and however often. */
const PICTURE_GAP_MS = 750;
/** An interlaced picture takes up to three fields to draw. */
const DRAWING_MS = 120;

export interface WatchedScreen {
  /** Undefined until the machine is switched on. */
  display(): Pick<Display, "drawNext" | "picture"> | undefined;
  /** A standing sign, or with no text, none. `now` is whether somebody is looking at this moment. */
  showWatchers(text: string, now: boolean): void;
}

export interface ClassMember {
  /** Without one, it only takes messages. */
  screen?: WatchedScreen;
  station(): number;
  notify(text: string): void;
}

/** One station's part in a class: it answers the class view, and shows that it can be watched. */
export class ScreenSharing {
  private readonly channel: ClassChannel;
  private readonly leader: string;
  private isLeader = false;
  private nextPictureMs = 0;
  private cancelPicture: Cancel | null = null;
  /** Set while another computer is looking. */
  private cancelWatched: Cancel | null = null;

  constructor(
    private readonly room: string,
    private readonly isGuest: boolean,
    private readonly member: ClassMember,
    private readonly lifetime: Lifetime,
  ) {
    this.leader = kindOfRoom(room) === "hosted" ? "network's owner" : "host";
    this.channel = lifetime.own(new ClassChannel(room, (note, remote) => this.hear(note, remote)));
    lifetime.add(watchProtection(room, () => this.showSign()));
    lifetime.add(
      watchLeading(room, (leads) => {
        this.isLeader = leads;
        this.showSign();
      }),
    );
    lifetime.add(() => member.screen?.showWatchers("", false));
  }

  private hear(note: ClassNote, remote: boolean): void {
    const { station } = note;
    if (station !== this.member.station()) return;
    if (note.type === "look") this.beLookedAt(remote);
    if (note.type !== "say") return;
    this.member.notify(`The ${this.leader} says: ${note.text}`);
    this.channel.post({ type: "heard", station });
  }

  private beLookedAt(remote: boolean): void {
    const display = this.member.screen?.display();
    if (!display) return;
    const waitMs = Math.max(0, Math.min(this.nextPictureMs - steadyClock.nowMs(), PICTURE_GAP_MS));
    this.cancelPicture ??= this.lifetime.after(steadyClock, waitMs, () => {
      this.nextPictureMs = steadyClock.nowMs() + PICTURE_GAP_MS;
      display.drawNext();
      this.cancelPicture = this.lifetime.after(steadyClock, DRAWING_MS, () => void this.sendPicture(display.picture));
    });
    if (!remote) return;
    this.cancelWatched?.();
    this.cancelWatched = this.lifetime.after(steadyClock, LOOK_LASTS_MS, () => {
      this.cancelWatched = null;
      this.showSign();
    });
    this.showSign();
  }

  private async sendPicture(screen: Uint8ClampedArray): Promise<void> {
    // A page that cannot fetch this has lost its site. It sends nothing, and the class view says so.
    const pictures = await import("./picture.ts").catch(() => null);
    this.cancelPicture = null;
    if (pictures)
      this.channel.post({ type: "picture", station: this.member.station(), bytes: pictures.packPicture(screen) });
  }

  private showSign(): void {
    const now = this.cancelWatched !== null;
    const can = this.isGuest && !this.isLeader && !isProtected(this.room);
    const text = now
      ? `The ${this.leader} is watching this screen`
      : can
        ? `The ${this.leader} can watch this screen`
        : "";
    this.member.screen?.showWatchers(text, now);
  }
}
