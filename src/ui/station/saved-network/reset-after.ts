// The `reset-after` setting. Going back to the start is starting again, from downloads that have been kept.

import { steadyClock } from "../../../browser/page-room.ts";
import { kindOfRoom } from "../../../browser/rooms.ts";
import { starterChanges } from "../../../browser/servers/starter-files.ts";
import { type Member, type MemberSession, membersOf, type StationElement } from "./members.ts";
import { renewRoom } from "./renew.ts";
import { leaveSnapshot } from "./snapshot.ts";

const LOOK_EVERY_MS = 100;
const INPUTS = ["keydown", "pointerdown", "input", "wheel", "drop"];
const NOT_SCRATCH =
  "reset-after does nothing here: it needs a scratch network of its own, so that nobody's files are lost.";

const watched = new WeakSet<MemberSession>();

export function resetWhenLeftAlone(session: MemberSession, notify: (text: string) => void): void {
  const {
    lifetime,
    settings: { room },
  } = session;
  if (watched.has(session)) return;
  watched.add(session);
  if (kindOfRoom(room) !== "scratch" || session.settings.join || session.settings.meet) return notify(NOT_SCRATCH);
  // They will be kept, in case the site is out of reach by the time that somebody logs on.
  starterChanges().catch(() => {});

  let usedMs = performance.now();
  const hear = (event: Event): void => void (isAbout(room, event) && (usedMs = performance.now()));
  for (const type of INPUTS) addEventListener(type, hear, { capture: true, passive: true, signal: lifetime.signal });
  const look = (): void => {
    const members = membersOf(room);
    const { resetAfter } = session.settings;
    usedMs =
      !resetAfter || members.some(isInUse)
        ? performance.now()
        : Math.max(usedMs, ...members.map(({ wokenMs }) => wokenMs));
    if (resetAfter && performance.now() - usedMs >= resetAfter * 1000) reset(room, members);
    else lifetime.after(steadyClock, LOOK_EVERY_MS, look);
  };
  look();
}

/** Whether it happened in one of the room's stations, or in a panel or a dialog. */
function isAbout(room: string, event: Event): boolean {
  const ours = event
    .composedPath()
    .find((it) => it instanceof Element && /\beconet-/.test(`${it.localName} ${it.className}`));
  return !!ours && ((ours as StationElement).roomName ?? room) === room;
}

/** It is starting, or has a key held down, or is being saved or paused. */
function isInUse({ state, session }: Member): boolean {
  return state === "starting" || !!session?.machine?.keyboard.pressed.length || !!session?.econet?.pacer.brake;
}

function reset(room: string, members: Member[]): void {
  const hasSnapshot = members.some(({ session }) => session?.settings.snapshot);
  for (const member of members) {
    member.restart("The station went back to its start, because it was left alone");
    member.host.element.removeRoms?.();
    // As at first, it makes no sound until somebody comes.
    member.host.speaker.awake = false;
    leaveSnapshot(member);
  }
  if (!hasSnapshot) void renewRoom(room);
}
