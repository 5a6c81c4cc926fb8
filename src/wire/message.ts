// Everything that crosses a wire. A "node" is one end of it: a Worker, a page or a process.

import type { Address } from "../econet/address.ts";
import type { IdleReason } from "../econet/socket.ts";

/** Changes whenever a node of the last version could misread a message. */
export const WIRE_VERSION = 1;

/** A node's hold on a seat: a station (`101`, `1.254`), a whole net (`1.*`), every net (`*.*`) or a job (`role:name`). */
export interface Claim {
  seat: string;
  /** Counts the node's claims, so that taking a seat again is a new tenancy. */
  serial: number;
  kind: string;
  /** The earlier of two rival claims wins. */
  sinceMs: number;
  /** False while rivals still have time to object. */
  settled: boolean;
  /** These two are set by the link that the claim came over, never by its maker. */
  remote: boolean;
  owner?: boolean;
  maxPayloadBytes: number;
}

/** Lasting faults. They hold for the whole room, for as long as the node that asks for them is there. */
export interface LineConditions {
  jammed: boolean;
  clockStopped: boolean;
  delayMs: number;
}

export const FRAME_FAULTS = ["corrupt", "drop", "collide"] as const;
export type FrameFault = (typeof FRAME_FAULTS)[number];

/** A node's heartbeat, which carries all that others need to know of it. */
export interface PresenceMessage {
  type: "presence";
  node: string;
  /** Asks everybody to answer at once. */
  asking: boolean;
  claims: Claim[];
  conditions: LineConditions;
}

export interface GoodbyeMessage {
  type: "goodbye";
  node: string;
}

/** Arms a fault for the room's next frame. The node that sends that frame disarms it with null. */
export interface FaultMessage {
  type: "fault";
  node: string;
  fault: FrameFault | null;
  /** Waits for a frame at this step of a handshake. Without it, any frame will do. */
  step?: number;
}

interface Envelope {
  node: string;
  /** Unique to one handshake, so that a late verdict cannot be taken for the next one's. */
  exchange: string;
  /** How many frames came before this message: 0 scout or broadcast, 1 ack or reply, 2 data, 3 final ack. */
  step: number;
  from: Address;
  to: Address;
}

export interface FrameMessage extends Envelope {
  type: "frame";
  /** Everything between the flags, CRC included. */
  bytes: Uint8Array;
}

/** Some of a long frame that is still being sent, or with no bytes, flag fill. */
export interface PartMessage extends Envelope {
  type: "part";
  offset: number;
  bytes: Uint8Array;
}

/** Ends an exchange before its fourth frame. */
export interface IdleMessage extends Envelope {
  type: "idle";
  reason: IdleReason;
  /** The frame that a fault kept from arriving, for monitors; otherwise empty. */
  bytes: Uint8Array;
  /** A relay's protection ended it. This is not a `reason`, since a released peer takes an unknown one for a fault. */
  protected?: boolean;
}

export type TrafficMessage = FrameMessage | PartMessage | IdleMessage;
export type WireMessage = PresenceMessage | GoodbyeMessage | FaultMessage | TrafficMessage;

export const CLEAN_LINE: LineConditions = { jammed: false, clockStopped: false, delayMs: 0 };

export function isTraffic(message: WireMessage): message is TrafficMessage {
  return "exchange" in message;
}
