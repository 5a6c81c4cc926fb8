// The codec as the package offers it, with its arguments checked. Our own code runs for every frame, and calls the
// functions behind these directly.

import * as crc from "../adlc/crc.ts";
import * as hdlc from "../adlc/hdlc.ts";
import { argument, copiedBytes, satisfying, shape, whole } from "../base/check.ts";
import * as addresses from "./address.ts";
import * as frames from "./frame.ts";

const bytes = copiedBytes();
const frameParts = shape<frames.Frame>({ to: addresses.checkAddress, from: addresses.checkAddress, payload: bytes });
const bit = satisfying("0 or 1", (value) => value === 0 || value === 1 || typeof value === "boolean");
const iterable = satisfying("a list of bits", (value) => Symbol.iterator in Object(value));

export function addressOf(net: number, station: number): addresses.Address {
  return addresses.addressOf(argument("net", net, whole(0xff)), argument("station", station, whole(0xff)));
}

/** As Acorn writes it: `101` on the local net, `1.254` elsewhere. */
export function formatAddress(address: addresses.Address): string {
  return addresses.formatAddress(argument("address", address, addresses.checkAddress));
}

export function encodeFrame(frame: frames.Frame): Uint8Array {
  return frames.encodeFrame(argument("frame", frame, frameParts));
}

/** Null for a frame that is damaged or too short to hold its addresses. */
export function decodeFrame(frame: Uint8Array): frames.Frame | null {
  argument("frame", frame, bytes);
  // Not the copy, so that a Buffer's payload is a Buffer.
  return frames.decodeFrame(frame);
}

export function appendCrc(body: Uint8Array): Uint8Array {
  return crc.appendCrc(argument("body", body, bytes));
}

export function hasValidCrc(frame: Uint8Array): boolean {
  return crc.hasValidCrc(argument("frame", frame, bytes));
}

/** The bits that a frame (CRC included) puts on the line, from its opening flag to its closing one. */
export function encodeHdlc(frame: Uint8Array): hdlc.LineBit[] {
  return hdlc.encodeHdlc(argument("frame", frame, bytes));
}

/** What a receiver makes of a run of line bits, bare or as `encodeHdlc` gives them. */
export function decodeHdlc(line: Iterable<hdlc.Bit | hdlc.LineBit>): hdlc.HdlcEvent[] {
  argument("line", line, iterable);
  const bits = Array.from(line, (item) => argument("each bit of line", (item as hdlc.LineBit)?.bit ?? item, bit));
  return hdlc.decodeHdlc(bits.map((isOne) => (isOne ? 1 : 0)));
}
