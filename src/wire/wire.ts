import { type Check, having } from "../base/check.ts";
import type { Cancel } from "../base/clock.ts";
import type { WireMessage } from "./message.ts";

/** One end of a bus. What one end sends reaches every other end, in order and never synchronously. */
export interface Wire {
  /** Long enough for a question to reach every other end and for the answers to come back. */
  readonly roundTripMs: number;
  /** `onlyFor` is the one node that needs it. The wire may then keep it from the ends that do not overhear. */
  send(message: WireMessage, onlyFor?: string): void;
  /** Listeners get only well-formed messages, which they must not change. */
  listen(listener: (message: WireMessage) => void): Cancel;
  close(): void;
}

export const checkWire: Check<Wire> = having("a Wire, such as a BroadcastWire", "send", "listen", "close");
