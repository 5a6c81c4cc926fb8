// Reads hex as people and logic analysers write it, without yet deciding where frames begin or which way bits go.

import { MAX_FRAME_BYTES } from "../../econet/frame.ts";
import { HISTORY_LIMITS } from "../history.ts";
import { CaptureError, tooMuchToHold } from "./capture-error.ts";

/** Bytes that were written together: a line, or the part of one between flags. */
export interface Run {
  line: number;
  /** As the line's log gave it. */
  time?: string;
  bytes: number[];
}

/** The runs between two flags or blank lines. They may be a frame each, or one frame that was wrapped. */
export interface Block {
  runs: Run[];
  /** Next to an analyser's flag, which suggests the line's own bit order. */
  flagged: boolean;
}

const COMMENT = /[;#|]|\/\//;
const BULLET = /^\s*(?:[-*•>]|\d+[.)])(?=\s)/;
const CLOCK_TIME = /(?:[\d/-]{8,10}[T ])?\d\d?:\d\d:\d\d(?:[.,]\d+|:\d{3})?(?:Z|\+\d\d:?\d\d)?/;
/** A bare count, such as a microcontroller's of milliseconds, is one only if enough single bytes follow it. */
const ELAPSED_TIME = /\+?\d+(?:\.\d+)? ?[mnuµ]?s|[-+]?\d+\.\d+|\d+(?=\])|\d{3,}(?=(?:[\s,]+[\da-f]{2}\b){6})/;
/** A time in front, as serial terminals and loggers write it: `[12:00:01.250]`, `12:00:01.250 ->`, `0.00125,` */
const TIME = new RegExp(
  `^\\s*(?:\\[ *)?(${CLOCK_TIME.source}|${ELAPSED_TIME.source})(?:\\]:?|:(?=\\s)| ->|(?=[\\s,]))`,
  "i",
);
/** Above a column of times. */
const HEADING = /^time[^:]*$/i;
/** `Frame:`, `On boot:` or `0010:`, but not a line of hex that happens to hold a colon. */
const LABEL = /^(?!\s*[\da-f]{1,2}\s+[\da-f]{1,2}\s)([^:]{1,200}):(?=\s|$)/i;
const OFFSET = /^(?:0x|&)?([\da-f]{4,8})$/i;
/** A line of a table that gives each byte and its reversal. */
const REVERSAL = /^\s*[\da-f]{1,2}\s*(?:->|→)\s*([\da-f]{1,2})\s*$/i;
/** A word; or plain bytes such as `FE 00 65`, which are taken many at a time for speed. */
export const WORD = /(?:[\da-f]{2} ){1,255}[\da-f]{2}(?![^\s,])|[^\s,]+/gi;
/** A remark in brackets, or an ellipsis. */
const ASIDE = /\([^()]*\)|\[\.{3}\]|\.{3}|\[?…\]?/;
const FLAG_AND_COUNT = /(?:flag|(?:0x|[&$])?17e)(?:\s*[x×]\s*\d+)?(?![^\s,])/;
const TOKEN = new RegExp(`${ASIDE.source}|(${FLAG_AND_COUNT.source})|(${WORD.source})`, "gi");
const HEX_WORD = /^(?:0x|[&$])?([\da-f]+)$/i;
/** Long enough not to be a time or a date. */
const PUNCTUATED_HEX = /^[\da-f]{2}(?:[:-][\da-f]{2}){5,}$/i;
const MAX_QUOTED_CHARACTERS = 24;
/** Room for a frame of the greatest length and a run of flags. */
const MAX_RUN_BYTES = 2 * MAX_FRAME_BYTES;

/** Letters of either case have bit 6 set, and count from 1 in their low bits. */
function digitAt(text: string, at: number): number {
  const code = text.charCodeAt(at);
  return (code & 0x0f) + (code & 0x40 ? 9 : 0);
}

/** Appends the bytes that one `WORD` stands for. */
export function readHexWord(word: string, line: number, column: number, bytes: number[]): void {
  const refuse = (problem: string): never => {
    const quoted = word.length > MAX_QUOTED_CHARACTERS ? `${word.slice(0, MAX_QUOTED_CHARACTERS)}…` : word;
    throw new CaptureError(`“${quoted}” ${problem}`, { line, column, length: word.length });
  };
  if (bytes.length + word.length / 3 > MAX_RUN_BYTES) refuse("makes the line longer than any Econet frame.");
  if (word[2] === " ") {
    for (let at = 0; at < word.length; at += 3) bytes.push(digitAt(word, at) * 16 + digitAt(word, at + 1));
    return;
  }
  const digits = PUNCTUATED_HEX.test(word) ? word.replace(/[:-]/g, "") : HEX_WORD.exec(word)?.[1];
  if (!digits) return refuse("is not hex. Give bytes such as FE 00 65 00, and start a remark with # or ;");
  if (digits.length > 1 && digits.length % 2 === 1)
    refuse("has an odd number of hex digits, so it is not whole bytes.");
  for (let at = 0; at < digits.length; at += 2) bytes.push(parseInt(digits.slice(at, at + 2), 16));
}

/** Spaces in place of the start of a line, so that columns stay true. */
function blankOut(text: string, start: RegExpExecArray | null): string {
  return start ? " ".repeat(start[0].length) + text.slice(start[0].length) : text;
}

export function readHexLines(lines: readonly string[]): Block[] {
  const blocks: Block[] = [];
  let block: Block = { runs: [], flagged: false };
  let inTable = false;
  let [runsRead, bytesRead] = [0, 0];
  const endBlock = (atFlag: boolean): void => {
    if (block.runs.length > 0) blocks.push({ runs: block.runs, flagged: block.flagged || atFlag });
    block = { runs: [], flagged: atFlag };
  };

  lines.forEach((written, index) => {
    const line = index + 1;
    if (written.trim() === "" || (line === 1 && HEADING.test(written))) return endBlock(false);
    let text = written.split(COMMENT, 1)[0];
    text = blankOut(text, BULLET.exec(text));
    const time = TIME.exec(text);
    text = blankOut(text, time);
    const reversal = REVERSAL.exec(text);
    const label = LABEL.exec(text);
    const offset = OFFSET.exec(label?.[1].trim() ?? "");
    const last = block.runs.at(-1);
    const continues = reversal ? inTable : offset !== null && parseInt(offset[1], 16) === last?.bytes.length;
    let run = continues ? last : undefined;
    inTable = reversal !== null;

    for (const token of (reversal?.[1] ?? blankOut(text, label)).matchAll(TOKEN)) {
      const [, flag, word] = token;
      if (flag) {
        endBlock(true);
        run = undefined;
      } else if (word) {
        if (!run) {
          block.runs.push(
            (run = { line, time: time?.[1].slice(-MAX_QUOTED_CHARACTERS).replace(/^.*[T ](?=\d)/, ""), bytes: [] }),
          );
          runsRead++;
        }
        const before = run.bytes.length;
        readHexWord(word, line, token.index + 1, run.bytes);
        bytesRead += run.bytes.length - before;
        if (runsRead > HISTORY_LIMITS.frames || bytesRead > HISTORY_LIMITS.bytes) throw tooMuchToHold();
      }
    }
  });
  endBlock(false);
  return blocks;
}
