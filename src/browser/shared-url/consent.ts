// The risky settings that the visitor has chosen or allowed, each for one place.

import { listOf, number, passed, shape, text } from "../../base/check.ts";
import { sign } from "../../wire/link/admission.ts";
import { readStored, writeStored } from "../shared-storage.ts";
import type { Setting } from "./risks.ts";

const ALLOWED = "links/1/allowed";
const PASS = "links/1/pass";
const MAX_ALLOWED = 500;
/** Long enough to choose "Open in a new tab" from a menu. */
const PASS_MS = 30_000;

interface Stored {
  /** Newest last. */
  digests: string[];
  timeMs: number;
}

const checkStored = shape<Stored>({ digests: listOf(text()), timeMs: number });

/** A value may be a whole disc, as a `data:` URL. */
export function digestOf(place: string, setting: Setting): string {
  return sign(place, JSON.stringify(setting)).slice(0, 32);
}

function read(name: string): Stored {
  const none = { digests: [], timeMs: 0 };
  try {
    return passed(checkStored, JSON.parse(readStored(name) ?? "null")) ?? none;
  } catch {
    return none;
  }
}

function write(name: string, digests: string[]): void {
  writeStored(name, JSON.stringify({ digests, timeMs: Date.now() }));
}

export function allowedDigests(): string[] {
  return read(ALLOWED).digests;
}

export function rememberAllowed(digests: string[]): void {
  if (digests.length === 0) return;
  write(ALLOWED, [...allowedDigests().filter((digest) => !digests.includes(digest)), ...digests].slice(-MAX_ALLOWED));
}

/** Lets the tab that the visitor is about to open run these as this tab does, without allowing them for good. */
export function givePass(digests: string[]): void {
  write(PASS, digests);
}

export function passDigests(): string[] {
  const { digests, timeMs } = read(PASS);
  return Date.now() - timeMs < PASS_MS ? digests : [];
}
