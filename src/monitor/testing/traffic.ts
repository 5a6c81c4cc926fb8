// Hand-made traffic for the monitor's tests.

import { BROADCAST } from "../../econet/address.ts";
import { encodeFrame, encodeScout, isTwoWay, NO_BYTES } from "../../econet/frame.ts";
import { summaryOf } from "../decode/describe.ts";
import { History } from "../history.ts";
import type { LineEvent } from "../transaction.ts";

export const START_MS = Date.UTC(2026, 0, 31, 12);

/** Hex bytes, and text in single quotes with ⏎ for RETURN: `90 00 'CAT⏎'`. */
export function bytes(written: string) {
  return Uint8Array.from(
    [...written.matchAll(/'([^']*)'|[\da-f]{2}/gi)].flatMap(([pair, text]) =>
      text === undefined ? parseInt(pair, 16) : [...text.replace(/⏎/g, "\r")].map((letter) => letter.charCodeAt(0)),
    ),
  );
}

export interface Said {
  from: number;
  to: number;
  port: number;
  control?: number;
  extra?: string;
  /** The reply, in a two-way operation. */
  data: string | Uint8Array;
}

/** The events of a handshake that succeeds. */
export function handshake({ from, to, port, control = 0x80, extra = "", data }: Said, atMs = START_MS): LineEvent[] {
  const payload = typeof data === "string" ? bytes(data) : data;
  const scout = encodeScout({ from, to, port, control, extra: to === BROADCAST ? payload : bytes(extra) });
  const later = to === BROADCAST ? [] : isTwoWay({ control, port }) ? [payload] : [NO_BYTES, payload, NO_BYTES];
  return [null, ...later].map((payload, step) => {
    const route = step % 2 === 0 ? { from, to } : { from: to, to: from };
    return {
      atMs: atMs + step,
      step,
      ...route,
      idle: null,
      bytes: payload ? encodeFrame({ ...route, payload }) : scout,
    };
  });
}

/** The line goes idle in place of the frame at `step`. */
export function cutShort(events: LineEvent[], step: number, idle: LineEvent["idle"], kept = false): LineEvent[] {
  return [...events.slice(0, step), { ...events[step], idle, bytes: kept ? events[step].bytes : NO_BYTES }];
}

export function damaged(event: LineEvent): LineEvent {
  return { ...event, bytes: event.bytes.map((byte, at) => (at === event.bytes.length - 1 ? byte ^ 1 : byte)) };
}

let exchanges = 0;

export function record(history: History, ...handshakes: LineEvent[][]) {
  for (const events of handshakes) {
    exchanges++;
    for (const event of events) history.record(`${exchanges}`, event);
  }
  return history;
}

export function historyOf(...said: Said[]) {
  return record(new History(), ...said.map((packet, index) => handshake(packet, START_MS + 10 * index)));
}

export const request = (data: string): Said => ({ from: 101, to: 254, port: 0x99, data });
export const reply = (data: string | Uint8Array, port = 0x90): Said => ({ from: 254, to: 101, port, data });

export function summaries(history: History) {
  return history.transactions().map(summaryOf);
}
