// How a host and a guest prove to each other that they know the invitation's secret, without sending it:
//
//   guest: nonce      host: nonce      guest: proof, badge      host: proof
//
// The hashes come from a library because a page on plain http: has no `crypto.subtle`.

import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, randomBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import { LinkError } from "./codec.ts";
import type { Link } from "./link.ts";

/** Either end gives up on the other after this. */
export const ADMIT_WITHIN_MS = 10_000;
const TOKEN_BYTES = 16;
const NAME_LENGTH = 16;

export interface Terms {
  secret: string;
  /** The same at both ends of one connection and different for any other, so that a go-between cannot pass proofs on. */
  binding: string;
}

/** 128 random bits, in hexadecimal. */
export function randomToken(): string {
  return bytesToHex(randomBytes(TOKEN_BYTES));
}

/** HMAC-SHA-256, in hexadecimal. */
export function sign(key: string, ...words: string[]): string {
  return bytesToHex(hmac(sha256, utf8ToBytes(key), utf8ToBytes(JSON.stringify(words))));
}

/**
 * Plays the host's part. `vet` may throw a `LinkError` to turn the guest away. The guest's `name` stands for its badge,
 * which other guests cannot work out from it.
 */
export function admitGuest(
  link: Link,
  { secret, binding }: Terms,
  vet: (name: string) => void,
  admitted: (name: string) => void,
): void {
  const hostNonce = randomToken();
  onNextGreeting(link, ([guestNonce]) => {
    link.greet(hostNonce);
    onNextGreeting(link, ([proof, badge = ""]) => {
      if (proof !== sign(secret, "guest", binding, guestNonce, hostNonce)) {
        throw new LinkError("refused", "The link's secret is wrong");
      }
      const name = sign(badge, "name").slice(0, NAME_LENGTH);
      vet(name);
      link.greet(sign(secret, "host", binding, guestNonce, hostNonce));
      admitted(name);
    });
  });
}

/** Plays the guest's part. A guest that shows the same `badge` again is known for the same one. */
export function askAdmission(link: Link, { secret, binding }: Terms, badge: string, admitted: () => void): void {
  const guestNonce = randomToken();
  link.greet(guestNonce);
  onNextGreeting(link, ([hostNonce]) => {
    link.greet(sign(secret, "guest", binding, guestNonce, hostNonce), badge);
    onNextGreeting(link, ([proof]) => {
      if (proof !== sign(secret, "host", binding, guestNonce, hostNonce)) {
        throw new LinkError("refused", "The computer that answered does not know the link's secret");
      }
      admitted();
    });
  });
}

/** Admission comes before any other topic, and its greetings have no name. */
function onNextGreeting(link: Link, heard: (words: string[]) => void): void {
  const greetings = link.topic(null, (words) => words);
  greetings.add((words) => {
    greetings.clear();
    heard(words);
  });
}
