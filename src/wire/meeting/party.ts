// The one message of a meeting. A browser sends it to a door that it knocks at and to the browser that serves it, and
// gets one back from each.

import { listOf, oneOf, satisfying, shape, whole } from "../../base/check.ts";
import type { Listeners } from "../../base/listeners.ts";
import type { Link } from "../link/link.ts";
import { MAX_SEATS } from "./seats.ts";

/** It is also part of every door's name, so browsers of two versions never meet. */
export const MEETING_VERSION = 1;
/** If all of these go at once, the rest find each other at the doors. */
export const LONGEST_LINE = 3;
const TOPIC = `party/${MEETING_VERSION}`;

/** Browsers that are together. */
export interface Party {
  size: number;
  /** Where to call, in order, to be with them. For one who already is, that is once the link has ended. */
  line: string[];
  /** Their file server has started, if they are to have one. */
  ready: boolean;
}

const address = satisfying<string>("an address", (text) => /^[0-9a-f]{32}$/.test(text as string));
const checkWords = shape({ size: whole(MAX_SEATS, 1), line: listOf(address, LONGEST_LINE), ready: oneOf("0", "1") });

export function sendParty(link: Link, { size, line, ready }: Party): void {
  link.greet(TOPIC, `${size}`, line.slice(0, LONGEST_LINE).join(), ready ? "1" : "0");
}

/** A wrong one ends the link. */
export function partiesOn(link: Link): Listeners<Party> {
  return link.topic(TOPIC, ([size, line, ready]) => {
    const words = checkWords({ size: Number(size), line: line?.split(",").filter(Boolean), ready });
    return { ...words, ready: words.ready === "1" };
  });
}
