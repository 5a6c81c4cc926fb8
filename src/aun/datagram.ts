// An AUN datagram is one whole Econet transaction. It holds no station numbers: IP address and UDP port stand for them.

import { type Address, addressOf, netOf, stationOf } from "../econet/address.ts";
import {
  BROADCAST_DATA_BYTES,
  DEFAULT_CONTROL,
  Immediate,
  IMMEDIATE_PORT,
  isTwoWay,
  NO_BYTES,
  type Scout,
} from "../econet/frame.ts";
import type { Packet } from "../econet/handshake.ts";

export const AUN_PORT = 32768;
export const AUN_HEADER_BYTES = 8;
/** The most that Acorn's own machines put in one datagram. */
export const AUN_BLOCK_BYTES = 1280;
/** What one sender adds to its sequence number for each new packet. */
export const SEQUENCE_STEP = 4;

export const AunType = {
  broadcast: 1,
  data: 2,
  ack: 3,
  nak: 4,
  immediate: 5,
  immediateReply: 6,
  /** Only PiEconetBridge sends this. */
  immediateNak: 7,
} as const;
export type AunType = (typeof AunType)[keyof typeof AunType];

export interface Datagram {
  type: AunType;
  port: number;
  /** As on an Econet, with bit 7 set. It travels with that bit clear. */
  control: number;
  sequence: number;
  payload: Uint8Array;
}

const SEQUENCE_OFFSET = 4;
/** A peek or a poke names the start and end of its memory; the other operations carry one word. */
const RANGE_BYTES = 8;
const WORD_BYTES = 4;

export function encodeDatagram({ type, port, control, sequence, payload }: Datagram): Uint8Array {
  const bytes = new Uint8Array(AUN_HEADER_BYTES + payload.length);
  bytes.set([type, port, control & ~DEFAULT_CONTROL]);
  new DataView(bytes.buffer).setUint32(SEQUENCE_OFFSET, sequence, true);
  bytes.set(payload, AUN_HEADER_BYTES);
  return bytes;
}

/** Null for a datagram that is too short or of no known type. */
export function decodeDatagram(bytes: Uint8Array): Datagram | null {
  const [type, port, control] = bytes;
  if (bytes.length < AUN_HEADER_BYTES || type < AunType.broadcast || type > AunType.immediateNak) return null;
  return {
    type: type as AunType,
    port,
    control: control | DEFAULT_CONTROL,
    sequence: new DataView(bytes.buffer, bytes.byteOffset).getUint32(SEQUENCE_OFFSET, true),
    payload: bytes.subarray(AUN_HEADER_BYTES),
  };
}

/** An ack, a nak or an immediate reply to `question`. */
export function answerTo(question: Datagram, type: AunType, payload: Uint8Array = NO_BYTES): Datagram {
  return { ...question, type, payload };
}

export function padded(bytes: Uint8Array, length: number): Uint8Array {
  const result = new Uint8Array(length);
  result.set(bytes.subarray(0, length));
  return result;
}

/** How many bytes follow the port in this scout. */
export function extraBytesOf({ control, port }: Pick<Scout, "control" | "port">): number {
  if (port !== IMMEDIATE_PORT) return 0;
  return control === Immediate.peek || control === Immediate.poke ? RANGE_BYTES : WORD_BYTES;
}

/** The datagram for a packet or an immediate operation. A four-way operation travels as data, its arguments first. */
export function datagramOf(packet: Omit<Packet, "to" | "from">, sequence: number): Datagram {
  const { port, control, extra, data } = packet;
  if (isTwoWay(packet)) return { type: AunType.immediate, port, control, sequence, payload: extra };
  const extraBytes = extraBytesOf(packet);
  const payload = padded(extra, extraBytes + data.length);
  payload.set(data, extraBytes);
  return { type: AunType.data, port, control, sequence, payload };
}

export function encodeBroadcast(
  { port, control, data }: Pick<Packet, "port" | "control" | "data">,
  sequence: number,
): Uint8Array {
  return encodeDatagram({
    type: AunType.broadcast,
    port,
    control,
    sequence,
    payload: padded(data, BROADCAST_DATA_BYTES),
  });
}

/** The reverse of `datagramOf`. Null for a four-way operation that lacks its arguments. */
export function packetOf(datagram: Datagram, from: Address, to: Address): Packet | null {
  const { port, control, payload } = datagram;
  const extraBytes = extraBytesOf(datagram);
  const twoWay = isTwoWay(datagram);
  if (payload.length < extraBytes && (!twoWay || control === Immediate.peek)) return null;
  const data = twoWay ? NO_BYTES : payload.subarray(extraBytes);
  return { to, from, port, control, extra: padded(payload, extraBytes), data };
}

/** Acorn's own scheme: station `net.station` is at `1.0.net.station`. */
export function acornIpOf(address: Address): string {
  return `1.0.${netOf(address)}.${stationOf(address)}`;
}

/** Null for an IP address outside Acorn's scheme. */
export function addressOfAcornIp(ip: string): Address | null {
  const match = /^1\.0\.(\d{1,3})\.(\d{1,3})$/.exec(ip);
  const [net, station] = [Number(match?.[1]), Number(match?.[2])];
  return net <= 0xff && station <= 0xff ? addressOf(net, station) : null;
}
