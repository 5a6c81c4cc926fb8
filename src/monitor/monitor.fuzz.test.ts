import { expect, test } from "vitest";
import { fuzz } from "../base/testing/fuzz.ts";
import { CaptureError } from "./capture/capture-error.ts";
import { parseCapture, textOfCaptureFile } from "./capture/parse-capture.ts";
import { exportPcap } from "./capture/pcap.ts";
import { exportText } from "./capture/text-capture.ts";
import { fieldsOf, summaryOf } from "./decode/describe.ts";
import { FilterError, parseFilter } from "./filter.ts";
import { hexDump } from "../base/hex.ts";
import type { History } from "./history.ts";
import { bitsOf, LAYOUTS, sampled } from "./testing/analysers.ts";
import { bytes, historyOf, reply, request } from "./testing/traffic.ts";

const encode = (text: string) => new TextEncoder().encode(text);
const logon = historyOf(request("90 00 00 00 00 'I AM SYST X⏎'"));

function showAll(history: History) {
  for (const transaction of history.transactions()) {
    if (!/^[ -~…]+$/.test(summaryOf(transaction))) throw new Error(`Not one printable line: ${summaryOf(transaction)}`);
    fieldsOf(transaction, transaction.events[transaction.events.length >> 1]);
  }
}

test("a mutated capture is shown and saved, or refused with a reason", async () => {
  const samples = [
    exportText(logon.transactions()),
    "- FLAG x 8\nSaleae: ... 17E 7F 00 80 00 11 00 00 00 00 00 35 53 17E\n* 7F 0 0 53 7E (lost)\n\tff -> ff\n",
    "7E 7E FE 00 01 00 88 00 00 00 00 00 AC CA 7E FFFF010082 9C,0x42 &72 69 64 67 65 9C 00 BE DF 7E; ok",
    LAYOUTS["sigrok, time, names and dedup"](sampled(bitsOf(logon.transactions()[0].events[1].bytes))),
    hexDump(logon.transactions()[0].dataFrame!.bytes, 8),
  ];
  const counts = await fuzz(
    samples.map(encode),
    async (input) => {
      const history = parseCapture(await textOfCaptureFile(input));
      showAll(history);
      exportPcap(history.transactions());
    },
    CaptureError,
  );
  expect(Math.min(counts.accepted, counts.refused)).toBeGreaterThan(100);
});

test("a mutated call and its answer are always put into words", async () => {
  // A port and a control byte, 16 bytes of request, and the answer.
  const answer = "00 00 02 01 'NAME      ' 00 19 FF FF 23 80 0D 55 DC 00 01 00 80";
  const calls = Array.from({ length: 35 }, (_, code) => `90 80 90 ${code.toString(16).padStart(2, "0")} 92 02 04 01`);
  const others = ["00 81", "00 85", "00 88", "9C 81", "9E 80", "9F 80", "B1 80", "D1 86"].map(
    (head) => `${head} 90 02 92 02 04 01`,
  );
  const samples = [...calls, ...others].map((head) => bytes(`${head} 'I AM A B⏎' 00 ${answer}`));
  const counts = await fuzz(samples, (input) => {
    const [port = 0, control = 0] = input;
    const answered = { ...reply(input.subarray(18), port), control };
    showAll(historyOf({ ...request(""), data: input.subarray(2, 18) }, answered, answered));
  });
  expect(counts.accepted).toBeGreaterThan(0);
});

test("a mutated filter is applied, or refused with a reason", async () => {
  const counts = await fuzz(
    [encode("101, !1.254\n&99 !0x90\nI AM (x)*")],
    (input) => {
      const [station, port = "", words = ""] = new TextDecoder().decode(input).split("\n");
      parseFilter({ station, port, words })?.(logon.transactions()[0]);
    },
    FilterError,
  );
  expect(Math.min(counts.accepted, counts.refused)).toBeGreaterThan(100);
});
