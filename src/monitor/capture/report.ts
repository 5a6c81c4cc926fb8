// What is said about a capture once it has been read.

import { counted } from "../../base/text.ts";
import { isDamaged, holdsFrame, type Pasted } from "../transaction.ts";
import type { Capture } from "./parse-capture.ts";

/** `lines 7 to 210, at 0.000104 s` */
export function placeOf({ line, lastLine = line, time }: Pasted): string {
  return `${lastLine > line ? `lines ${line} to ${lastLine}` : `line ${line}`}${time ? `, at ${time}` : ""}`;
}

/** Sentences: how it was read, how many frames are good, and where the first `mostNamed` damaged ones are. */
export function reportOn(capture: Capture, mostNamed: number = Infinity): string[] {
  const frames = capture
    .transactions()
    .flatMap((transaction) => transaction.events.filter(holdsFrame).map((event) => ({ transaction, event })));
  const bad = frames.filter(({ event }) => isDamaged(event));
  const [good, damaged] = [frames.length - bad.length, bad.length].map((count) => count.toLocaleString("en-GB"));
  const reversed = frames.filter(({ event }) => event.pasted?.reversed).length;
  return [
    capture.note,
    `Read ${counted(frames.length, "frame")}: ${good} with a good CRC, ${damaged} damaged.`,
    reversed > 0 && `${counted(reversed, "frame")} had reversed bits.`,
    ...bad.slice(0, mostNamed).map(({ transaction, event: { step, pasted } }) => {
      const frame = `${transaction.stepName(step).toLowerCase()} of transaction ${transaction.serial}`;
      return `${pasted?.flaw ?? "CRC error"}: the ${frame}${pasted ? `, on ${placeOf(pasted)}` : ""}.`;
    }),
  ].filter((sentence) => typeof sentence === "string");
}
