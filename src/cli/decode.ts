// `decode`: the monitor's rows for a capture. They go to standard output, and what is said about them to standard error.

import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import {
  checkCaptureLength,
  MAX_CAPTURE_CHARACTERS,
  parseCapture,
  textOfCaptureFile,
} from "../monitor/capture/parse-capture.ts";
import { reportOn } from "../monitor/capture/report.ts";
import { textRows } from "../monitor/rows.ts";
import { explainFileError } from "../node/file-errors.ts";
import type { DecodeCommand } from "./command-line.ts";
import type { Log } from "./log.ts";

export async function decode({ file }: DecodeCommand, log: Log, remark: Log): Promise<void> {
  try {
    checkCaptureLength((await stat(file)).size, "byte");
    // A pipe has no size to go by.
    const bytes = await buffer(createReadStream(file, { end: MAX_CAPTURE_CHARACTERS }));
    checkCaptureLength(bytes.length, "byte");
    const capture = parseCapture(await textOfCaptureFile(bytes));
    log(textRows(capture.transactions()).join("\n"));
    remark(reportOn(capture).join("\n"));
  } catch (cause) {
    throw new Error(`Cannot decode ${file}: ${explainFileError(cause)}`, { cause });
  }
}
