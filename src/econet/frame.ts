// The layout of Econet frames. A "frame" is always the bytes between the flags, CRC included.

import { appendCrc, CRC_BYTES, hasValidCrc } from "../adlc/crc.ts";
import { type Address, addressOf, netOf, stationOf } from "./address.ts";

export const ADDRESS_BYTES = 4;
/** All of a 6502's memory. */
export const MAX_PAYLOAD_BYTES = 0x10000;
export const MAX_FRAME_BYTES = ADDRESS_BYTES + MAX_PAYLOAD_BYTES + CRC_BYTES;
export const BROADCAST_DATA_BYTES = 8;
/** Every control byte has bit 7 set. */
export const DEFAULT_CONTROL = 0x80;
export const IMMEDIATE_PORT = 0;

/** The frames of a four-way handshake, in order. */
export const Step = { scout: 0, scoutAck: 1, data: 2, finalAck: 3 } as const;
export const FRAMES_IN_HANDSHAKE = 4;

/** The control bytes of the immediate operations. */
export const Immediate = {
  peek: 0x81,
  poke: 0x82,
  jsr: 0x83,
  userProcedure: 0x84,
  osProcedure: 0x85,
  halt: 0x86,
  continue: 0x87,
  machineType: 0x88,
} as const;

export interface Frame {
  to: Address;
  from: Address;
  payload: Uint8Array;
}

/** A scout or a broadcast. */
export interface Scout {
  to: Address;
  from: Address;
  control: number;
  port: number;
  /** What follows the port: an immediate operation's arguments, or a broadcast's data. */
  extra: Uint8Array;
}

export const NO_BYTES = new Uint8Array(0);

export function encodeFrame({ to, from, payload }: Frame): Uint8Array {
  const body = new Uint8Array(ADDRESS_BYTES + payload.length);
  body.set([stationOf(to), netOf(to), stationOf(from), netOf(from)]);
  body.set(payload, ADDRESS_BYTES);
  return appendCrc(body);
}

export function encodeScout({ to, from, control, port, extra }: Scout): Uint8Array {
  return encodeFrame({ to, from, payload: Uint8Array.of(control, port, ...extra) });
}

export function destinationOf(frame: Uint8Array): Address {
  return addressOf(frame[1], frame[0]);
}

export function sourceOf(frame: Uint8Array): Address {
  return addressOf(frame[3], frame[2]);
}

export function portOf(scout: Uint8Array): number {
  return scout[ADDRESS_BYTES + 1];
}

/** Null for a frame that is damaged or too short to hold its addresses. */
export function decodeFrame(frame: Uint8Array): Frame | null {
  if (frame.length < ADDRESS_BYTES + CRC_BYTES || !hasValidCrc(frame)) return null;
  return { to: destinationOf(frame), from: sourceOf(frame), payload: frame.slice(ADDRESS_BYTES, -CRC_BYTES) };
}

export function decodeScout(frame: Uint8Array): Scout | null {
  const decoded = decodeFrame(frame);
  if (!decoded || decoded.payload.length < 2) return null;
  const { to, from, payload } = decoded;
  return { to, from, control: payload[0], port: payload[1], extra: payload.slice(2) };
}

/** Whether one reply ends the exchange that this scout opens, where a packet needs ack, data and ack. */
export function isTwoWay({ control, port }: Pick<Scout, "control" | "port">): boolean {
  return port === IMMEDIATE_PORT && (control < Immediate.poke || control > Immediate.osProcedure);
}
