// What a station plugs into. The wire supplies it; boards and stations written in TypeScript use it.

import type { Address } from "./address.ts";
import { type Check, having } from "../base/check.ts";
import type { Cancel, Clock } from "../base/clock.ts";
import type { Lifetime } from "../base/lifetime.ts";

/** Why the line went idle where a frame might have come. */
export const IDLE_REASONS = [
  /** The other station let the line go: it is not listening, or has nothing more to say. */
  "released",
  /** Nobody holds that address, or its holder left. */
  "absent",
  "timeout",
  "collision",
  "dropped",
  "jammed",
  "no-clock",
] as const;
export type IdleReason = (typeof IDLE_REASONS)[number];

/** After each frame sent, exactly one of `frame` and `idle` follows within a bounded time, and never synchronously. */
export interface ExchangeListener {
  frame(bytes: Uint8Array): void;
  /** The exchange is over. This can also come when it is our turn, if the other side gives up. */
  idle(reason: IdleReason): void;
  /** An early look at a long frame that is still being sent. The whole frame follows regardless. */
  part?(offset: number, bytes: Uint8Array): void;
}

/** Two stations taking turns on the line: scout, ack, data, ack. */
export interface Exchange {
  readonly local: Address;
  readonly peer: Address;
  /** How many frames have passed so far. */
  readonly frames: number;
  /** True after the fourth frame, or once the line has gone idle. */
  readonly over: boolean;
  listener: ExchangeListener | null;
  send(frame: Uint8Array): void;
  /** With no bytes this is flag fill: it only asks the other side to keep waiting. */
  sendPart(offset: number, bytes: Uint8Array): void;
  /** Lets the line go idle. Does nothing if the exchange is already over. */
  release(reason?: IdleReason): void;
}

export interface SocketListener {
  /** Somebody has opened an exchange with us. Answer with `send` or `release`. */
  scout(exchange: Exchange, frame: Uint8Array): void;
  broadcast(frame: Uint8Array): void;
}

/** Whoever holds an address. */
export interface Holder {
  /** Such as "B", "Master", "file server" or "AUN". It comes from a peer: show it as text. */
  kind: string;
  /** Differs each time that the address is taken afresh. */
  tenancy: string;
  /** Reached through a link to another computer. */
  remote: boolean;
  /** That computer is the browser of a hosted network's owner. */
  owner?: boolean;
  /** The longest payload that the way to this station can carry. */
  maxPayloadBytes: number;
}

/** The owner's browser is no guest, wherever it is. */
export function isGuest({ remote, owner }: Pick<Holder, "remote" | "owner">): boolean {
  return remote && !owner;
}

export interface Socket {
  readonly address: Address;
  readonly clock: Clock;
  /** Ends when the address is given up or lost, and so ends whatever is plugged in. */
  readonly lifetime?: Lifetime;
  /** While this is null the station is unplugged: scouts get idle, and broadcasts are lost. */
  listener: SocketListener | null;
  /** Sends a scout. Only a socket that stands for a whole net needs `from`. */
  begin(to: Address, scout: Uint8Array, from?: Address): Exchange;
  broadcast(frame: Uint8Array, from?: Address): void;
  holderOf(address: Address): Holder | undefined;
  /** Called when any address is taken or given up. */
  onHoldersChanged(listener: () => void): Cancel;
  /** Gives the address up. */
  release(): void;
}

export const checkSocket: Check<Socket> = having("a seat that has been claimed and awaited", "begin", "release");
