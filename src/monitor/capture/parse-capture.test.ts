import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { appendCrc } from "../../adlc/crc.ts";
import { BROADCAST } from "../../econet/address.ts";
import { IDLE_REASONS } from "../../econet/socket.ts";
import { crcVerdict, summaryOf } from "../decode/describe.ts";
import { hexBytes, hexDump } from "../../base/hex.ts";
import { History } from "../history.ts";
import {
  bytes,
  cutShort,
  damaged,
  handshake,
  historyOf,
  record,
  reply,
  request,
  summaries,
} from "../testing/traffic.ts";
import type { Transaction } from "../transaction.ts";
import { CaptureError } from "./capture-error.ts";
import { reverseBits } from "./find-frames.ts";
import { MAX_CAPTURE_CHARACTERS, parseCapture, textOfCaptureFile } from "./parse-capture.ts";
import { exportText } from "./text-capture.ts";

// Three frames that an A3000 sent.
const BRIDGE = "FF FF 01 00 82 9C 42 72 69 64 67 65 9C 00 BE DF";
const PEEK = "FE 00 01 00 88 00 00 00 00 00 AC CA";
const DISCS = "FF FF 01 00 80 99 01 0E 00 00 00 00 04 00 D6 B1";
const BRIDGE_REVERSED = "FF FF 80 00 41 39 42 4E 96 26 E6 A6 39 00 7D FB";
const DAMAGED_PEEK = PEEK.replace("88", "89");

const eventsOf = (history: History) => history.transactions().flatMap(({ events }) => events);
const framesIn = (text: string) => eventsOf(parseCapture(text)).map(({ bytes }) => hexBytes(bytes));

describe("hex", () => {
  test.each([
    ["plain lines", `${BRIDGE}\r\n${PEEK}\r${DISCS}`, [BRIDGE, PEEK, DISCS]],
    ["a label and a remark", `Frame: ${PEEK}; CRC F0B8 (ok)`, [PEEK]],
    ["named flags", `- FLAG x 8\n- FLAG ${BRIDGE_REVERSED} FLAG`, [BRIDGE]],
    [
      "an analyser's flags",
      `analyzer:    ... 17E ${BRIDGE_REVERSED} 17E 17E 7F 00 80 00 11 00 00 00 00 00 35 53 17E`,
      [BRIDGE, PEEK],
    ],
    ["single digits", "* 7F 0 80 0 11 0 0 0 0 0 35 53 (appears bit-reversed)\n[...]", [PEEK]],
    ["plain flags", `7E 7E 7E ${BRIDGE_REVERSED} 7E`, [BRIDGE]],
    ["no spaces", BRIDGE_REVERSED.replace(/ /g, "").toLowerCase(), [BRIDGE]],
    [
      "a table of reversals",
      BRIDGE_REVERSED.split(" ")
        .map((byte, at) => `\t${byte} -> ${BRIDGE.split(" ")[at]}`)
        .join("\n"),
      [BRIDGE],
    ],
    ["prefixes and commas", PEEK.replace(/(\w\w) ?/g, "0x$1, "), [PEEK]],
    ["a terminal's colours", `\x1b[1;32m${PEEK}\x1b[0m\0`, [PEEK]],
    ["commas between digits", "7F,0,80,0,11,0,0,0,0,0,35,53\n".repeat(2), [PEEK, PEEK]],
    ["colons", PEEK.replace(/ /g, ":"), [PEEK]],
    ["a wrapped line", `${BRIDGE.slice(0, 24)}\n${BRIDGE.slice(24)}`, [BRIDGE]],
    ["the monitor's own dump", hexDump(bytes(BRIDGE), 8), [BRIDGE]],
    ["damage between good frames", `7E ${PEEK} 7E ${DAMAGED_PEEK} 7E ${DISCS} 7E`, [PEEK, DAMAGED_PEEK, DISCS]],
    [
      "damage among reversed frames",
      `${BRIDGE_REVERSED}\n${hexBytes(reverseBits(bytes(DAMAGED_PEEK)))}`,
      [BRIDGE, DAMAGED_PEEK],
    ],
  ])("%s", (_, text, frames) => expect(framesIn(text)).toEqual(frames));

  test.each([
    ["12:00:01.250 -> ", "12:00:01.250"],
    ["[2026-01-31 12:00:01.250] ", "12:00:01.250"],
    ["2026-01-31T12:00:01.250123456Z RX: ", "12:00:01.250123456Z"],
    ["12:00:01 ", "12:00:01"],
    ["[    1.250000] ", "1.250000"],
    ["Time [s],Frame\n0.00125,", "0.00125"],
    ["1250 ms: ", "1250 ms"],
    ["12500\t", "12500"],
  ])("a time in front: %s", (front, time) => {
    const [{ bytes, pasted }] = eventsOf(parseCapture(front + PEEK));
    expect([hexBytes(bytes), pasted.time]).toEqual([PEEK, time]);
  });

  test("real frames are put into words, each with its CRC's verdict", () => {
    const history = parseCapture([BRIDGE, PEEK, DISCS, "17E 7F 80 11 0 0 0 0 53"].join("\n"));
    expect(summaries(history).slice(0, 3)).toEqual([
      "Bridge query: which net is this?",
      "Machine type?",
      "Read discs from number 0",
    ]);
    expect(eventsOf(history).map(({ bytes }) => crcVerdict(bytes).good)).toEqual([true, true, true, false]);
    expect(crcVerdict(bytes(PEEK.replace("AC", "AD"))).text).toBe("CRC AD CA is bad: it should be AC CA");
  });

  test("frames are gathered into their handshakes", () => {
    const history = historyOf(request("90 00 00 00 00 'I AM GUEST⏎'"), reply("05 00 01 02 04 00"), {
      ...request("01 00 60 03"),
      port: 0,
      control: 0x88,
    });
    const text = eventsOf(history).map(({ bytes }) => hexBytes(bytes));
    expect(summaries(parseCapture(text.join("\n")))).toEqual(summaries(history));
  });

  test("the bit order can be forced", () => {
    expect(hexBytes(eventsOf(parseCapture(BRIDGE_REVERSED, "as-written"))[0].bytes)).toBe(BRIDGE_REVERSED);
  });

  test("any good frames are found again, in either bit order and between any flags", () => {
    const frame = fc
      .array(fc.oneof(fc.constant(0x7e), fc.nat(255)), { minLength: 4, maxLength: 20 })
      .map((body) => appendCrc(Uint8Array.from(body).with(3, 0)));
    fc.assert(
      fc.property(
        fc.array(frame, { minLength: 1 }),
        fc.boolean(),
        fc.constantFrom(" 17E ", " 7E ", " FLAG ", "\n"),
        (frames, reversed, flag) => {
          const text = ["", ...frames.map((each) => hexBytes(reversed ? reverseBits(each) : each)), ""].join(flag);
          expect(framesIn(text)).toEqual(frames.map(hexBytes));
        },
      ),
      { seed: 1, numRuns: 200 },
    );
  });
});

describe("the text export", () => {
  test("has a fixed form, which later releases must read", () => {
    const text = `# jsbeeb-econet capture, version 1
# time, transaction.step, from>to, 'frame' or why the line went idle, bytes with CRC

# Not listening: Machine type?
2026-01-31T12:00:00.000Z 1.0 1>254 frame ${PEEK}
2026-01-31T12:00:00.001Z 1.1 254>1 released
`;
    const asked = handshake({ from: 1, to: 254, port: 0, control: 0x88, extra: "00 00 00 00", data: "" });
    const history = record(new History(), cutShort(asked, 1, "released"));
    expect(exportText(history.transactions())).toBe(text);
    expect(eventsOf(parseCapture(text))).toEqual(eventsOf(history));
    expect(parseCapture(text + text).size).toBe(2);
  });

  test("reads back with every frame, idle and time", () => {
    const said = fc.record({
      from: fc.nat(0xfffe),
      to: fc.constantFrom(254, 0x1fe, BROADCAST),
      port: fc.constantFrom(0, 0x99, 0x55),
      data: fc.uint8Array(),
    });
    const spoilt = fc.tuple(said, fc.nat(7), fc.constantFrom(null, ...IDLE_REASONS)).map(([packet, step, idle]) => {
      const events = handshake(packet);
      if (step >= events.length) return events;
      return idle ? cutShort(events, step, idle, step % 2 === 0) : events.with(step, damaged(events[step]));
    });
    fc.assert(
      fc.property(fc.array(spoilt, { minLength: 1 }), (handshakes) => {
        const history = record(new History(), ...handshakes);
        const text = exportText(history.transactions());
        expect(eventsOf(parseCapture(text))).toEqual(eventsOf(history));
        expect(exportText(parseCapture(text).transactions())).toBe(text);
      }),
      { seed: 1 },
    );
  });

  test("says the same of any rows that are saved without the others, and adds no password", () => {
    const all = historyOf(
      request("90 00 00 00 00 'I AM SYST SECRET⏎'"),
      reply("05 00 01 02 04 00"),
      request("90 02 92 02 04 'GAME⏎'"),
      reply("00 00 00 19 FF FF 23 80 FF FF 04 00 00 0D 55 DC"),
      reply("01 02", 0x92),
      reply("03 04", 0x92),
      reply("00 00"),
      { from: 101, to: 235, port: 0xd1, data: "'Hello'" },
      { from: 235, to: 101, port: 0xd1, data: "00" },
    ).transactions();
    const reopened = (saved: Transaction[]) => parseCapture(exportText(saved)).transactions();
    fc.assert(
      fc.property(fc.subarray(all, { minLength: 1 }), (saved) => {
        expect(reopened(reopened(saved)).map(summaryOf)).toEqual(saved.map(summaryOf));
        expect(exportText(saved).includes(hexBytes(bytes("'SECRET'")))).toBe(saved.includes(all[0]));
      }),
      { seed: 1 },
    );
  });

  test("reads the same after Windows has saved it as UTF-16", async () => {
    const text = exportText(historyOf(request("90 10 01")).transactions());
    const saved = Buffer.from(`\uFEFF${text.replace(/\n/g, "\r\n")}`, "utf16le");
    expect(exportText(parseCapture(await textOfCaptureFile(saved)).transactions())).toBe(text);
  });
});

describe("what cannot be read", () => {
  test.each([
    [`${PEEK}\n  FE 00 0G 00`, /^Line 2, column 9: “0G” is not hex/],
    ["FE 00 123", /^Line 1, column 7: “123” has an odd number of hex digits/],
    ["Hello there", /^Line 1, column 1: “Hello” is not hex/],
    ["# nothing\n\n17E 17E", /no frames here/],
    ["# jsbeeb-econet capture, version 2\n", /^Line 1, column 1: this capture is version 2/],
    ["2026-01-31T12:00:00.000Z 1.0 1>300 frame 00", /^Line 1, column 30: expected stations/],
    ["2026-01-31T12:00:00.000Z 1.0 1>2 lost 00", /^Line 1, column 34: expected one of frame, released/],
  ])("%j", (text, message) => {
    expect(() => parseCapture(text)).toThrow(CaptureError);
    expect(() => parseCapture(text)).toThrow(message);
  });

  test.each([
    ["characters", " ".repeat(MAX_CAPTURE_CHARACTERS + 1), /80,000,000 characters/],
    ["lines", "\n".repeat(1_000_001), /1,000,000 lines/],
    ["frames", "00\n".repeat(100_001), /100,000 frames/],
    ["bytes in a frame", "00".repeat(70_000), /the limit is 65542/],
  ])("too many %s", (_, text, message) => expect(() => parseCapture(text)).toThrow(message));

  test("a pcap file is named as one", () => {
    return expect(textOfCaptureFile(bytes("D4 C3 B2 A1 02 00"))).rejects.toThrow(/This is a pcap file/);
  });
});
