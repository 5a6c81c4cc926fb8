// May this link run here? Anybody can write the page's address, so following one must not read, change or share what
// the visitor has stored. This file is the whole rule. It looks nothing up: `opened-url.ts` tells it what is known.

import { isMeeting, kindOfRoom, privateRoom } from "../rooms.ts";
import { isGiven, isNoGateway, roomAskedFor, type SettingName, type Settings, SETTINGS } from "../settings.ts";
import type { RouteSettings } from "../webrtc/route.ts";
import { guestRoom, parseTicket } from "../webrtc/ticket.ts";

/** A setting that could do harm, with its text. */
export type Risk = readonly [name: SettingName, text: string];

/**
 * - trusted: nothing that a stranger chose will act.
 * - lent: it will, but the visitor has nothing within its reach, so it runs in the room that it names.
 * - apart: the visitor has, so it runs in a scratch room.
 * - apart-for-users: it runs in a scratch room because it makes users, which a stranger may not leave behind.
 */
export type Placement = "trusted" | "lent" | "apart" | "apart-for-users";

/** The stored rooms that a link could touch. A gateway joins them all together. */
export type Reach = "none" | "its room" | "every room";

export interface Known {
  /** The address's settings for the network. */
  settings: Settings;
  /** Its risks, less those that the visitor has allowed and the site's own files. */
  doubted: Risk[];
  /** Whether the site has a gateway of its own. */
  siteHasGateway: boolean;
  /** Where this tab ran the link until it was reloaded. What was saved meanwhile does not shut the link out. */
  beforeReload?: Placement;
  /** Whether the visitor has just opened it from a tab to which the room is lent. */
  hasPass: boolean;
  /** Whether the visitor has anything within its reach. */
  hasBelongings: boolean;
}

export function judge({ settings, doubted, siteHasGateway, beforeReload, hasPass, hasBelongings }: Known): Placement {
  const acting = doubted.filter(acts);
  const reach = reachOf(settings, siteHasGateway);
  if (acting.length === 0) return "trusted";
  if (acting.some(([name]) => SETTINGS[name].risk === "intrudes")) return "apart";
  if (beforeReload) return beforeReload;
  if (hasPass || reach === "none") return "lent";
  if (hasBelongings) return "apart";
  // On the visitor's own disc it would be refused. This spares it that, and protects nothing.
  const typesSyst = acting.some(([name, text]) => name === "autotype" && /\bSYST\b/i.test(text));
  return typesSyst && reach === "its room" && !isGiven("join", settings.join) ? "apart-for-users" : "lent";
}

export function reachOf(settings: Settings, siteHasGateway: boolean): Reach {
  if (isGiven("join", settings.join)) return "its room";
  const isScratch = kindOfRoom(roomOf(settings)) === "scratch";
  const gateway = settings.gateway?.trim();
  if (gateway ? !isNoGateway(gateway) : siteHasGateway && !isScratch) return "every room";
  return isScratch ? "none" : "its room";
}

/** Each once, however many stations have it. */
export function risksIn(stations: Settings[]): Risk[] {
  const risks = stations.flatMap((settings) => Object.entries(settings) as unknown as Risk[]).filter(isRisky);
  return [...new Map(risks.map((risk) => [JSON.stringify(risk), risk])).values()];
}

/** The others are routes, which can harm only an invitation that stands. */
export function acts([name]: Risk): boolean {
  return SETTINGS[name].risk !== "route";
}

/** The doubted routes that would rewrite one of the visitor's invitations. A guest makes none, nor a meeting. */
export function rerouting(doubted: Risk[], room: string, invitations: RouteSettings[]): Risk[] {
  const differs = ([name, text]: Risk): boolean =>
    invitations.some((invitation) => invitation[name as keyof RouteSettings] !== text.trim());
  return kindOfRoom(room) === "guest" || isMeeting(room) ? [] : doubted.filter((risk) => !acts(risk) && differs(risk));
}

/** The room that settings lead to, if they are not kept apart. */
export function roomOf({ room, scratch, snapshot, meet, join }: Settings): string {
  try {
    return isGiven("join", join) ? guestRoom(parseTicket(join)) : roomAskedFor(room, scratch, snapshot, meet);
  } catch {
    // The station will refuse the damaged invitation, and say why.
    return privateRoom("guest", "");
  }
}

function isRisky([name, text]: Risk): boolean {
  const { risk, harmlessIf } = SETTINGS[name];
  return risk !== "none" && isGiven(name, text) && !harmlessIf?.(text.trim());
}
