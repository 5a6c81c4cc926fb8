// What a transfer holds. A message is its UTF-8 bytes and nothing more, as a QL's PRINT to NETO would send it.
// A file begins FF (which UTF-8 never has), a version, the length of its name and the name.

import { argument, type Check, copiedBytes, printable, shape } from "../../base/check.ts";

export const MAX_QL_FILE_BYTES = 0x100000;
const FILE_MARK = 0xff;
const FILE_VERSION = 1;
const BYTES_BEFORE_NAME = 3;
const MAX_NAME_BYTES = 0xff;

export type Parcel = { text: string } | { name: string; bytes: Uint8Array };

export class BadParcelError extends Error {}

const message = shape({ text: printable });
const file = shape<Extract<Parcel, { name: string }>>({ name: printable, bytes: copiedBytes() });
const checkParcel: Check<Parcel> = (value, name) => ("text" in Object(value) ? message : file)(value, name);

export function encodeParcel(given: Parcel): Uint8Array {
  const parcel = argument("parcel", given, checkParcel);
  const isText = "text" in parcel;
  const body = isText ? new TextEncoder().encode(parcel.text) : parcel.bytes;
  if (body.length > MAX_QL_FILE_BYTES) throw new RangeError(`At most 1 MB can be sent, not ${body.length} bytes`);
  if (isText && body.length === 0) throw new RangeError("The message is empty");
  if (isText) return body;
  const name = new Uint8Array(MAX_NAME_BYTES);
  const { written } = new TextEncoder().encodeInto(parcel.name, name);
  const bytes = new Uint8Array(BYTES_BEFORE_NAME + written + body.length);
  bytes.set([FILE_MARK, FILE_VERSION, written, ...name.subarray(0, written)]);
  bytes.set(body, BYTES_BEFORE_NAME + written);
  return bytes;
}

export function decodeParcel(bytes: Uint8Array): Parcel {
  const [mark, version, nameLength] = bytes;
  if (mark !== FILE_MARK) return { text: new TextDecoder().decode(bytes) };
  if (version > FILE_VERSION) throw new BadParcelError("it is in a newer format: reload this page");
  const nameEnd = BYTES_BEFORE_NAME + nameLength;
  if (version !== FILE_VERSION || !(nameEnd <= bytes.length)) throw new BadParcelError("its heading is damaged");
  const name = new TextDecoder().decode(bytes.subarray(BYTES_BEFORE_NAME, nameEnd));
  return { name: name.replace(/[/\\\p{Cc}\p{Bidi_Control}]/gu, "_") || "file", bytes: bytes.subarray(nameEnd) };
}
