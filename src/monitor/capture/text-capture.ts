// The text export: one line for each frame or idle, which reads back without loss.

import { type Address, addressOf, formatAddress } from "../../econet/address.ts";
import { MAX_FRAME_BYTES } from "../../econet/frame.ts";
import { CaptureError } from "./capture-error.ts";
import { summaryOf } from "../decode/describe.ts";
import { COMMAND_LINE } from "../decode/file-server-functions.ts";
import { maskPasswords } from "../decode/passwords.ts";
import { textAt } from "../../base/bytes.ts";
import { hexBytes } from "../../base/hex.ts";
import { readHexWord, WORD } from "./hex-lines.ts";
import {
  type CallPart,
  type Context,
  IDLE_CAUSES,
  type IdleCause,
  type LineEvent,
  type Transaction,
} from "../transaction.ts";

const TEXT_CAPTURE_VERSION = 1;

const HEADER = /^\s*#\s*jsbeeb-econet\s+capture,?\s+version\s+(\d+)/i;
const NO_TIME = "-";
const TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d{1,9})?Z$/i;
const POSITION = /^(\d{1,15})\.([0-3])$/;
const ROUTE = /^(?:(\d{1,3})\.)?(\d{1,3})>(?:(\d{1,3})\.)?(\d{1,3})$/;
const START_OF_RECORD = /^\s*(?:-|\d{4}-\d\d-\d\dT\S+)\s+\d+\.\d\s+[\d.]+>/i;
/** A remark, so that earlier releases pass over it. */
const CONTEXT =
  /^# context: (?:from-printer|(reply|final-reply|data|acknowledgement) (\d{1,9})((?: [\dA-F]{2}){0,512}))\s*$/;
const REQUEST_HEADER_BYTES = 5;
const FIELDS = ["a time such as 2026-01-31T12:00:00.000Z", "a number and step such as 7.0", "stations such as 101>254"];

export interface CaptureRecord {
  exchange: string;
  event: LineEvent;
  /** That of the transaction which the event opens, if the capture lacks what would tell it. */
  context?: Context;
}

/** A logon that was left out of an export does not bring its password in with its reply. */
function withoutPassword(request: Uint8Array): number[] {
  if (request[1] !== COMMAND_LINE) return [...request];
  const [command] = textAt(request, REQUEST_HEADER_BYTES, request.length).split("\r", 1);
  const masked = Array.from(`${maskPasswords(command)}\r`, (letter) => letter.charCodeAt(0));
  return [...request.subarray(0, REQUEST_HEADER_BYTES), ...masked];
}

function contextLine(context: Context): string {
  if (context === "from-printer") return `# context: ${context}`;
  return `# context: ${context.role} ${context.offset} ${hexBytes(withoutPassword(context.call.request))}`;
}

function contextIn(line: string): Context | undefined {
  const [found, role, offset, digits] = CONTEXT.exec(line) ?? [];
  if (!role) return found ? "from-printer" : undefined;
  const request = Uint8Array.from(digits.split(" ").slice(1), (byte) => parseInt(byte, 16));
  const call = { serial: 0, atMs: null, request, serverPort: null, answeredBy: null, bytesMoved: 0 };
  return { call, role: role as CallPart["role"], offset: Number(offset) };
}

export function exportText(transactions: readonly Transaction[]): string {
  const lines = [
    `# jsbeeb-econet capture, version ${TEXT_CAPTURE_VERSION}`,
    "# time, transaction.step, from>to, 'frame' or why the line went idle, bytes with CRC",
  ];
  /** No transaction has been left out since this one. */
  let unbrokenFrom = 0;
  for (const [index, transaction] of transactions.entries()) {
    const { serial, verdict, context } = transaction;
    if (serial - 1 !== transactions[index - 1]?.serial) unbrokenFrom = serial;
    lines.push("", `# ${verdict.text}: ${summaryOf(transaction)}`);
    if (context && (context === "from-printer" || context.call.serial < unbrokenFrom)) lines.push(contextLine(context));
    for (const { atMs, step, from, to, idle, bytes } of transaction.events) {
      const time = atMs === null ? NO_TIME : new Date(atMs).toISOString();
      const route = `${formatAddress(from)}>${formatAddress(to)}`;
      lines.push(`${time} ${serial}.${step} ${route} ${idle ?? "frame"} ${hexBytes(bytes)}`.trimEnd());
    }
  }
  return `${lines.join("\n")}\n`;
}

/** True for some lines cut from an export too. */
export function isTextCapture(lines: readonly string[]): boolean {
  return lines.some((line) => HEADER.test(line) || START_OF_RECORD.test(line));
}

function addressFrom(net: string | undefined, station: string): Address | null {
  return Number(net ?? 0) > 0xff || Number(station) > 0xff ? null : addressOf(Number(net ?? 0), Number(station));
}

function readRecord(text: string, line: number): CaptureRecord {
  const words = text.matchAll(WORD);
  const field = <Value>(expected: string, read: (word: string) => Value | undefined): Value => {
    const word: RegExpExecArray | undefined = words.next().value;
    const value = word && read(word[0]);
    if (value !== undefined) return value;
    const place = { line, column: (word?.index ?? text.length) + 1, length: word?.[0].length ?? 0 };
    throw new CaptureError(`expected ${expected}.`, place);
  };
  const atMs = field(FIELDS[0], (word) => {
    if (word === NO_TIME) return null;
    const parsed = TIME.test(word) ? Date.parse(word.toUpperCase()) : NaN;
    return parsed >= 0 ? parsed : undefined;
  });
  const [, exchange, step] = field(FIELDS[1], (word) => POSITION.exec(word) ?? undefined);
  const { from, to } = field(FIELDS[2], (word) => {
    const route = ROUTE.exec(word);
    const [from, to] = route ? [addressFrom(route[1], route[2]), addressFrom(route[3], route[4])] : [null, null];
    return from === null || to === null ? undefined : { from, to };
  });
  const idle = field(`one of frame, ${IDLE_CAUSES.join(", ")}`, (word): IdleCause | null | undefined =>
    word.toLowerCase() === "frame" ? null : IDLE_CAUSES.find((reason) => reason === word.toLowerCase()),
  );
  const bytes: number[] = [];
  for (const word of words) readHexWord(word[0], line, word.index + 1, bytes);
  if (bytes.length > MAX_FRAME_BYTES) {
    throw new CaptureError(`a frame has at most ${MAX_FRAME_BYTES} bytes.`, { line, column: 1, length: text.length });
  }
  return { exchange, event: { atMs, step: Number(step), from, to, idle, bytes: Uint8Array.from(bytes) } };
}

export function* readTextCapture(lines: readonly string[]): Generator<CaptureRecord> {
  /** Two exports pasted together may use the same numbers. */
  let headers = 0;
  let context: Context | undefined;
  for (const [index, written] of lines.entries()) {
    const version = HEADER.exec(written)?.[1];
    if (version !== undefined) headers++;
    if (Number(version) > TEXT_CAPTURE_VERSION) {
      throw new CaptureError(
        `this capture is version ${version}, and this monitor reads only version ${TEXT_CAPTURE_VERSION}. ` +
          "Use a newer jsbeeb-econet.",
        { line: index + 1, column: 1, length: written.length },
      );
    }
    context = contextIn(written) ?? context;
    const text = written.split("#", 1)[0];
    if (text.trim() === "") continue;
    const { exchange, event } = readRecord(text, index + 1);
    yield { exchange: `${headers}/${exchange}`, event, context };
    context = undefined;
  }
}
