// What the class view and the stations say to each other. On a link each note is a greeting, which a peer that does not
// know it passes over:
//
//   words: "class", type, station, text      body: the picture

import { bytes, type Check, tagged, text, whole } from "../../base/check.ts";
import { LAST_STATION } from "../../econet/address.ts";
import type { Link } from "./link.ts";

const TOPIC = "class";
export const MAX_SAID_LENGTH = 200;
/** Sixteen stations' pictures, as often as they may be sent, come to two thirds of what a guest may send. */
export const MAX_PICTURE_BYTES = 16 * 1024;

/** From whoever leads the class, to one station. */
export type Order = { type: "look"; station: number } | { type: "say"; station: number; text: string };

/** A station answers "look" with "picture" or "withheld", and "say" with "heard". */
export type Answer =
  | { type: "picture"; station: number; bytes: Uint8Array }
  | { type: "withheld"; station: number }
  | { type: "heard"; station: number };

export type ClassNote = Order | Answer;

const station = whole(LAST_STATION);
const NOTES = {
  look: { station },
  say: { station, text: text(MAX_SAID_LENGTH, 1) },
  picture: { station, bytes: bytes(MAX_PICTURE_BYTES) },
  withheld: { station },
  heard: { station },
};

export const checkNote: Check<ClassNote> = tagged<ClassNote>(NOTES);

export function isOrder(note: ClassNote): note is Order {
  return note.type === "look" || note.type === "say";
}

export function sendNote(link: Link, note: ClassNote): void {
  const words = [TOPIC, note.type, `${note.station}`];
  if (note.type === "picture") link.offer(words, note.bytes);
  else link.greet(...words, ...(note.type === "say" ? [note.text] : []));
}

/** A wrong field ends the link. An unknown type is passed over, so that a later release may add some. */
export function receiveNotes(link: Link, received: (note: ClassNote) => void): void {
  const check = ([type, station, text]: string[], bytes?: Uint8Array): ClassNote | undefined =>
    Object.hasOwn(NOTES, type) ? checkNote({ type, station: Number(station), text, bytes }) : undefined;
  link.topic(TOPIC, check).add(received);
}
