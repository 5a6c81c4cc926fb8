// What is remembered about links: by the browser, what the visitor has allowed; and by a tab, how it ran its own.
// Each risk is known by a digest of it and its room, since its text may be a whole disc. Releases have stored all this.

import { listOf, number, oneOf, passed, shape, text } from "../../base/check.ts";
import { sign } from "../../wire/link/admission.ts";
import { randomNodeId } from "../../wire/names.ts";
import { kindOfRoom } from "../rooms.ts";
import { readStored, writeStored } from "../shared-storage.ts";
import type { Placement, Risk } from "./judge.ts";

const ALLOWED = "links/1/allowed";
const PASS = "links/1/pass";
const APART_KEY = "jsbeeb-econet/1/apart";
const MAX_ALLOWED = 500;
/** Long enough to choose "Open in a new tab" from a menu. */
const PASS_MS = 30_000;

interface DigestList {
  /** Newest last. */
  digests: string[];
  timeMs: number;
}

const checkList = shape<DigestList>({ digests: listOf(text()), timeMs: number });
const checkPlaced = shape<{ verdict: Placement; digests: string[] }>({
  verdict: oneOf("lent", "apart-for-users"),
  digests: listOf(text()),
});

export function isAllowed(room: string, risk: Risk): boolean {
  return covers(read(ALLOWED).digests, room, [risk]);
}

export function allow(room: string, risks: Risk[]): void {
  if (risks.length === 0) return;
  const digests = digestsOf(room, risks);
  const others = read(ALLOWED).digests.filter((digest) => !digests.includes(digest));
  write(ALLOWED, [...others, ...digests].slice(-MAX_ALLOWED));
}

/** Lets the tab that the visitor is about to open run these as this tab does, without allowing them for good. */
export function givePass(room: string, risks: Risk[]): void {
  write(PASS, digestsOf(room, risks));
}

export function hasPass(room: string, risks: Risk[]): boolean {
  const { digests, timeMs } = read(PASS);
  return Date.now() - timeMs < PASS_MS && covers(digests, room, risks);
}

export function keepPlacement(room: string, risks: Risk[], placement: Placement): void {
  history.replaceState({ ...history.state, link: { verdict: placement, digests: digestsOf(room, risks) } }, "");
}

/** A link that was trusted or apart is judged afresh. */
export function placementBeforeReload(room: string, risks: Risk[]): Placement | undefined {
  const [navigation] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  const placed = navigation?.type === "reload" ? passed(checkPlaced, history.state?.link) : undefined;
  return placed && covers(placed.digests, room, risks) ? placed.verdict : undefined;
}

let id: string | undefined;

/** The same for all the frames of one tab, so that an article's machines still hear each other when they run apart. */
export function apartId(): string {
  try {
    id ??= sessionStorage.getItem(APART_KEY) ?? randomNodeId();
    sessionStorage.setItem(APART_KEY, id);
    return id;
  } catch {
    return (id ??= randomNodeId());
  }
}

function digestsOf(room: string, risks: Risk[]): string[] {
  // A scratch room has a new name at each visit.
  const key = kindOfRoom(room) === "scratch" ? "" : room;
  return risks.map((risk) => sign(key, JSON.stringify(risk)).slice(0, 32));
}

function covers(digests: string[], room: string, risks: Risk[]): boolean {
  return digestsOf(room, risks).every((digest) => digests.includes(digest));
}

function read(name: string): DigestList {
  const none = { digests: [], timeMs: 0 };
  try {
    return passed(checkList, JSON.parse(readStored(name) ?? "null")) ?? none;
  } catch {
    return none;
  }
}

function write(name: string, digests: string[]): void {
  writeStored(name, JSON.stringify({ digests, timeMs: Date.now() }));
}
