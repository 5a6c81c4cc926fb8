// What a message on the wire may hold.

import { bytes, type Check, flag, listOf, oneOf, optional, shape, tagged, text, whole } from "../base/check.ts";
import { MAX_FRAME_BYTES, MAX_PAYLOAD_BYTES, Step } from "../econet/frame.ts";
import { IDLE_REASONS } from "../econet/socket.ts";
import { type Claim, FRAME_FAULTS, type LineConditions, type WireMessage } from "./message.ts";

export const MAX_CLAIMS = 1024;
export const MAX_ADDED_DELAY_MS = 1000;
export const MAX_TEXT_LENGTH = 96;

export const name = text(MAX_TEXT_LENGTH, 1);
export const step = whole(Step.finalAck);
const address = whole(0xffff);
const traffic = { node: name, exchange: name, step, from: address, to: address, bytes: bytes(MAX_FRAME_BYTES) };

const claim = shape<Claim>({
  seat: name,
  serial: whole(),
  kind: name,
  sinceMs: whole(),
  settled: flag,
  remote: flag,
  owner: optional(flag),
  maxPayloadBytes: whole(MAX_PAYLOAD_BYTES),
});
export const conditions = shape<LineConditions>({
  jammed: flag,
  clockStopped: flag,
  delayMs: whole(MAX_ADDED_DELAY_MS),
});

const checkFields = tagged<WireMessage>({
  presence: { node: name, asking: flag, claims: listOf(claim, MAX_CLAIMS), conditions },
  goodbye: { node: name },
  fault: { node: name, fault: oneOf(...FRAME_FAULTS, null), step: optional(step) },
  frame: traffic,
  part: { ...traffic, offset: whole(MAX_FRAME_BYTES) },
  idle: { ...traffic, reason: oneOf(...IDLE_REASONS), protected: optional(flag) },
});

export const checkMessage: Check<WireMessage> = (value) => {
  const message = checkFields(value);
  if (message.type === "part") whole(MAX_FRAME_BYTES - message.bytes.length)(message.offset, "offset");
  return message;
};
