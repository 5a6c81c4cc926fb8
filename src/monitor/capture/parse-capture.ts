import { counted } from "../../base/text.ts";
import { BROADCAST } from "../../econet/address.ts";
import { DEFAULT_CONTROL, destinationOf, IMMEDIATE_PORT, isTwoWay, sourceOf, Step } from "../../econet/frame.ts";
import { decodeTextFile } from "../../base/text-file.ts";
import { CaptureError, tooMuchToHold } from "./capture-error.ts";
import { type BitOrder, findFrames, type PastedFrame } from "./find-frames.ts";
import { hexBytes } from "../../base/hex.ts";
import { readHexLines } from "./hex-lines.ts";
import { History } from "../history.ts";
import { type CaptureRecord, isTextCapture, readTextCapture } from "./text-capture.ts";
import { type LineEvent, payloadOf, scoutFieldsOf } from "../transaction.ts";

/** Enough for the export of a full history. */
export const MAX_CAPTURE_CHARACTERS = 80_000_000;
const MAX_CAPTURE_LINES = 1_000_000;
/** POKE's start and end addresses. */
const LONGEST_IMMEDIATE_ARGUMENTS = 8;
/** pcap in either byte order, and pcapng. */
const PCAP_MAGIC = /D4 C3 B2 A1|A1 B2 C3 D4|0A 0D 0D 0A/;
/** Colour codes and padding in a serial terminal's log. */
// eslint-disable-next-line no-control-regex -- Control codes are what it is for.
const TERMINAL_NOISE = /\x1b\[[\d;]{0,32}m|\0+/g;
const LAST_IMMEDIATE_CONTROL = 0x8f;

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
  let exchanges = 0;
  let last: LineEvent | null = null;
  let twoWay = false;
  for (const { line, reversed, bytes } of frames) {
    let step: number;
    if (last && continues(last, twoWay, bytes)) {
      step = last.step + 1;
    } else {
      exchanges++;
      step = guessStep(bytes);
      const scout = step === Step.scout ? scoutFieldsOf(bytes) : null;
      twoWay = scout !== null && isTwoWay(scout);
    }
    const [from, to] = [sourceOf(bytes), destinationOf(bytes)];
    last = { atMs: null, step, from, to, idle: null, bytes, pasted: { line, reversed } };
    yield { exchange: String(exchanges), event: last };
  }
}

export function checkCaptureLength(length: number, unit: "character" | "byte"): void {
  if (length <= MAX_CAPTURE_CHARACTERS) return;
  throw new CaptureError(`The capture is too long: the limit is ${counted(MAX_CAPTURE_CHARACTERS, unit)}.`);
}

export async function textOfCaptureFile(bytes: Uint8Array): Promise<string> {
  if (PCAP_MAGIC.test(hexBytes(bytes.subarray(0, 4)))) {
    throw new CaptureError(
      "This is a pcap file, which holds no Econet frames. Open it in Wireshark, or give a text capture.",
    );
  }
  return (await decodeTextFile(bytes)).text;
}

/** Reads a text export, or frames in hex. Throws a `CaptureError` rather than leave anything out. */
export function parseCapture(text: string, order: BitOrder = "auto"): History {
  checkCaptureLength(text.length, "character");
  const lines = text
    .replace(TERMINAL_NOISE, (noise) => " ".repeat(noise.length))
    .split(/\r\n|[\r\n]/, MAX_CAPTURE_LINES + 1);
  if (lines.length > MAX_CAPTURE_LINES) {
    throw new CaptureError(`The capture is too long: the limit is ${counted(MAX_CAPTURE_LINES, "line")}.`);
  }
  const exported = isTextCapture(lines);
  const history = new History();
  for (const { exchange, event } of exported
    ? readTextCapture(lines)
    : groupIntoExchanges(findFrames(readHexLines(lines), order))) {
    history.record(exchange, event);
    if (history.framesDiscarded > 0) throw tooMuchToHold();
  }
  if (history.frames === 0) {
    throw new CaptureError("There are no frames here. Give each on a line of hex, such as FE 00 65 00 80 99 B9 7C.");
  }
  return history;
}
