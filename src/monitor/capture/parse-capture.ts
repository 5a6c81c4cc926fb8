import { counted } from "../../base/text.ts";
import { BROADCAST } from "../../econet/address.ts";
import {
  DEFAULT_CONTROL,
  destinationOf,
  IMMEDIATE_PORT,
  isTwoWay,
  NO_BYTES,
  sourceOf,
  Step,
} from "../../econet/frame.ts";
import { decodeTextFile } from "../../base/text-file.ts";
import { CaptureError, tooMuchToHold } from "./capture-error.ts";
import { lineAmong } from "./choose-channels.ts";
import { type BitOrder, findFrames, type PastedFrame } from "./find-frames.ts";
import { hexBytes } from "../../base/hex.ts";
import { readHexLines } from "./hex-lines.ts";
import { History } from "../history.ts";
import { framesOnLine, writtenBits } from "./line-bits.ts";
import { readSamples } from "./samples.ts";
import { type CaptureRecord, isTextCapture, readTextCapture } from "./text-capture.ts";
import { type Context, type LineEvent, payloadOf, scoutFieldsOf } from "../transaction.ts";

/** Enough for the export of a full history. */
export const MAX_CAPTURE_CHARACTERS = 80_000_000;
const MAX_CAPTURE_LINES = 1_000_000;
/** POKE's start and end addresses. */
const LONGEST_IMMEDIATE_ARGUMENTS = 8;
/** By their first four bytes. sigrok's .sr and Saleae's .sal are zips. */
const NOT_TEXT: [RegExp, string][] = [
  [
    /D4 C3 B2 A1|A1 B2 C3 D4|0A 0D 0D 0A/,
    "a pcap file, which holds no Econet frames. Open it in Wireshark, or give a text capture",
  ],
  [/50 4B 03 04|3C 53 41 4C/, "a zip, or an analyser's own file. Export the samples as CSV"],
];
/** Colour codes and padding in a serial terminal's log. */
// eslint-disable-next-line no-control-regex -- Control codes are what it is for.
const TERMINAL_NOISE = /\x1b\[[\d;]{0,32}m|\0+/g;
const LAST_IMMEDIATE_CONTROL = 0x8f;

export class Capture extends History {
  /** Which channel was taken for which, if it was read from samples. */
  note?: string;
}

/** Where a frame that continues no handshake most likely belongs in one. */
function guessStep(frame: Uint8Array): number {
  if (destinationOf(frame) === BROADCAST) return Step.scout;
  const scout = scoutFieldsOf(frame);
  if (!scout) return payloadOf(frame).length === 0 ? Step.scoutAck : Step.data;
  const { control, port, extra } = scout;
  const immediate =
    port === IMMEDIATE_PORT && control <= LAST_IMMEDIATE_CONTROL && extra.length <= LONGEST_IMMEDIATE_ARGUMENTS;
  return control >= DEFAULT_CONTROL && (extra.length === 0 || immediate) ? Step.scout : Step.data;
}

function continues(last: LineEvent, twoWay: boolean, frame: Uint8Array): boolean {
  if (last.from !== destinationOf(frame) || last.to !== sourceOf(frame)) return false;
  if (twoWay) return last.step === Step.scout;
  return last.step === Step.scoutAck || (last.step !== Step.finalAck && payloadOf(frame).length === 0);
}

/** A real line carries one handshake at a time, so each frame either continues the last or opens the next. */
function* groupIntoExchanges(frames: PastedFrame[]): Generator<CaptureRecord> {
  let [exchanges, step, twoWay, isContinued] = [0, 0, false, false];
  for (const [index, { bytes, pasted, idleAfter }] of frames.entries()) {
    if (isContinued) {
      step++;
    } else {
      exchanges++;
      step = guessStep(bytes);
      const scout = step === Step.scout ? scoutFieldsOf(bytes) : null;
      twoWay = scout !== null && isTwoWay(scout);
    }
    const [exchange, from, to] = [String(exchanges), sourceOf(bytes), destinationOf(bytes)];
    const event: LineEvent = { atMs: null, step, from, to, idle: null, bytes, pasted };
    yield { exchange, event };
    isContinued = index + 1 < frames.length && continues(event, twoWay, frames[index + 1].bytes);
    const isOver = to === BROADCAST || step === (twoWay ? Step.scoutAck : Step.finalAck);
    if (!idleAfter || isContinued || isOver) continue;
    yield { exchange, event: { atMs: null, step: step + 1, from: to, to: from, idle: "released", bytes: NO_BYTES } };
  }
}

export function checkCaptureLength(length: number, unit: "character" | "byte"): void {
  if (length <= MAX_CAPTURE_CHARACTERS) return;
  throw new CaptureError(`The capture is too long: the limit is ${counted(MAX_CAPTURE_CHARACTERS, unit)}.`);
}

export async function textOfCaptureFile(bytes: Uint8Array): Promise<string> {
  const [, kind] = NOT_TEXT.find(([magic]) => magic.test(hexBytes(bytes.subarray(0, 4)))) ?? [];
  if (kind) throw new CaptureError(`This is ${kind}.`);
  return (await decodeTextFile(bytes)).text;
}

function recordsIn(text: string, order: BitOrder): { records: Iterable<CaptureRecord>; note?: string } {
  const samples = readSamples(text);
  const sampled = samples && lineAmong(samples);
  const line = sampled ?? writtenBits(text);
  if (line) return { records: groupIntoExchanges(framesOnLine(line)), note: sampled?.note };
  const lines = text.split("\n", MAX_CAPTURE_LINES + 1);
  if (lines.length > MAX_CAPTURE_LINES) {
    throw new CaptureError(`The capture is too long: the limit is ${counted(MAX_CAPTURE_LINES, "line")}.`);
  }
  if (isTextCapture(lines)) return { records: readTextCapture(lines) };
  return { records: groupIntoExchanges(findFrames(readHexLines(lines), order)) };
}

/** Reads a text export, an analyser's samples, bits, or frames in hex. Throws a `CaptureError` rather than leave any frame out. */
export function parseCapture(text: string, order: BitOrder = "auto"): Capture {
  checkCaptureLength(text.length, "character");
  const plain = text.replace(TERMINAL_NOISE, (noise) => " ".repeat(noise.length)).replace(/\r\n?/g, "\n");
  const { records, note } = recordsIn(plain, order);
  const capture = Object.assign(new Capture(), { note });
  const contexts = new Map<number, Context>();
  for (const { exchange, event, context } of records) {
    capture.record(exchange, event);
    if (context) contexts.set(capture.size, context);
    if (capture.framesDiscarded > 0) throw tooMuchToHold();
  }
  for (const transaction of capture.transactions()) {
    transaction.context = contexts.get(transaction.serial) ?? transaction.context;
  }
  if (capture.frames > 0) return capture;
  throw new CaptureError(
    `There are no frames here. ${note ?? "Give each on a line of hex, such as FE 00 65 00 80 99 B9 7C."}`,
  );
}
