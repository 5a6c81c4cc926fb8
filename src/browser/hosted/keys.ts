// What this browser keeps for a hosted network. Each is stored under the network's address.

import type { Cancel } from "../../base/clock.ts";
import { randomToken, sign } from "../../wire/link/admission.ts";
import { privateRoom } from "../rooms.ts";
import { readStored, watchStored, writeStored } from "../shared-storage.ts";

/** The owner's secret, and the pass that was given for the password. The stronger is first. */
export const KEY_KINDS = ["owner", "pass"] as const;
export type KeyKind = (typeof KEY_KINDS)[number];

export class Keys {
  constructor(readonly network: string) {}

  /** Made when it is first asked for. The server knows the browser by it. */
  get badge(): string {
    const badge = readStored(this.nameOf("badge")) ?? randomToken();
    writeStored(this.nameOf("badge"), badge);
    return badge;
  }

  get(kind: KeyKind): string | null {
    return readStored(this.nameOf(kind));
  }

  set(kind: KeyKind, key: string | null): void {
    writeStored(this.nameOf(kind), key);
  }

  /** Forgets a key that the server has refused, unless another tab has just replaced it. */
  discard(kind: KeyKind, key: string): void {
    if (this.get(kind) === key) this.set(kind, null);
  }

  watch(changed: () => void): Cancel {
    const stops = KEY_KINDS.map((kind) => watchStored(this.nameOf(kind), changed));
    return () => stops.forEach((stop) => stop());
  }

  /** The WebSocket or HTTP address of one of the network's routes. */
  addressOf(route: string, scheme: "ws" | "http"): URL {
    return new URL(route, this.network.replace(/^http/, scheme));
  }

  private nameOf(what: string): string {
    return `hosted/1/${what}/${this.network}`;
  }
}

export function roomFor(badge: string): string {
  return privateRoom("hosted", sign(badge, "room"));
}

export function holdsKey(network: string): boolean {
  return KEY_KINDS.some((kind) => new Keys(network).get(kind) !== null);
}
