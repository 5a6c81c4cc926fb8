import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { hexBytes } from "../../base/hex.ts";
import { textRows } from "../rows.ts";
import { bitsOf, IDLE, LAYOUTS, sampled } from "../testing/analysers.ts";
import { bytes, historyOf, reply, request, summaries } from "../testing/traffic.ts";
import { holdsFrame } from "../transaction.ts";
import { parseCapture } from "./parse-capture.ts";
import { reportOn } from "./report.ts";

/** Three frames that an A3000 sent. */
const FRAMES = [
  "FF FF 01 00 82 9C 42 72 69 64 67 65 9C 00 BE DF",
  "FE 00 01 00 88 00 00 00 00 00 AC CA",
  "FF FF 01 00 80 99 01 0E 00 00 00 00 04 00 D6 B1",
];
const [BRIDGE, PEEK, DISCS] = FRAMES.map((frame) => bitsOf(bytes(frame)));
const LINE = ["", BRIDGE, PEEK, DISCS, ""].join(IDLE);

const eventsOf = (history) => history.transactions().flatMap(({ events }) => events.filter(holdsFrame));
const framesOf = (history) => eventsOf(history).map(({ bytes }) => hexBytes(bytes));
const logic2 = (bits: string) => LAYOUTS["Logic 2"](sampled(bits));

describe("samples", () => {
  test.each([
    ["sigrok", "“D2”", "“D1”"],
    ["sigrok, time", "“D2”", "“D1”"],
    ["sigrok, time, names and dedup", "“D2”", "“D1”"],
    ["sigrok, numbers for names", "“2”", "“1”"],
    ["sigrok, from a raw file", "“D2”", "“D1”"],
    ["sigrok, bare", "column 3", "column 2"],
    ["Logic 1", "“Channel 2”", "“Channel 1”"],
    ["Logic 2", "“Channel 2”", "“Channel 1”"],
    ["Logic 2, ISO 8601", "“Clock”", "“Data, D+”"],
  ])("of real frames, as %s", (layout, clock, data) => {
    const capture = parseCapture(LAYOUTS[layout](sampled(LINE)));
    expect(framesOf(capture)).toEqual(FRAMES);
    expect(capture.note).toBe(`Took ${clock} for the clock, at its rising edge, and ${data} for the data.`);
    expect(eventsOf(capture)[0].pasted.time).toBe(layout === "sigrok, bare" ? undefined : "0.000139 s");
  });

  test("give the monitor's rows, in which an idle line is a scout's answer", () => {
    expect(textRows(parseCapture(logic2(LINE)).transactions())).toEqual([
      "1  0.000139 s  1 → all  &9C  Sent           Bridge query: which net is this?",
      "2  0.000984 s  1 → 254  &00  Not listening  Machine type?",
      "3  0.001649 s  1 → all  &99  Sent           Read discs from number 0",
    ]);
  });

  test("give the same handshakes in any order of columns, either way up, and beside busy channels", () => {
    const history = historyOf(request("90 00 00 00 00 'I AM GUEST⏎'"), reply("05 00 01 02 04 00"));
    const samples = sampled(
      IDLE +
        eventsOf(history)
          .map(({ bytes }) => bitsOf(bytes))
          .join("01111110") +
        IDLE,
    );
    const columns = fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 });
    fc.assert(
      fc.property(
        columns,
        fc.nat(1),
        fc.nat(1),
        fc.integer({ min: 2, max: 40 }),
        (order, clockFlip, dataFlip, period) => {
          const rows = samples.map(([, data, clock], at) => {
            const levels = [clock ^ clockFlip, data ^ dataFlip, at & 1, Number(at % period === 0)];
            return order.map((channel) => levels[channel]);
          });
          const capture = parseCapture(rows.join("\n"));
          expect([framesOf(capture), summaries(capture)]).toEqual([framesOf(history), summaries(history)]);
          expect(capture.note).toContain(`column ${order.indexOf(1) + 1} for the data${dataFlip ? ", inverted" : ""}.`);
        },
      ),
      { seed: 1, numRuns: 20 },
    );
  });

  test("say where each damaged frame is, and how", () => {
    const flipped = PEEK.slice(0, 60) + "1" + PEEK.slice(61);
    const slipped = PEEK.slice(0, -8) + "0" + PEEK.slice(-8);
    const line = ["", BRIDGE, flipped, slipped, PEEK.slice(0, 80), DISCS.slice(0, 100)].join(IDLE);
    expect(reportOn(parseCapture(LAYOUTS.sigrok(sampled(line)))).slice(1)).toEqual([
      "Read 5 frames: 1 with a good CRC, 4 damaged.",
      "CRC error: the scout of transaction 2, on lines 990 to 1515, at 0.000984 s.",
      "Stray bits: the scout of transaction 3, on lines 1655 to 2185, at 0.001649 s.",
      "Aborted: the scout of transaction 4, on lines 2325 to 2720, at 0.002319 s.",
      "Cut off: the broadcast of transaction 5, on lines 2825 to 3285, at 0.002819 s.",
    ]);
  });

  test("of one damaged frame are shown, with a doubt", () => {
    const capture = parseCapture(logic2(IDLE + bitsOf(bytes(FRAMES[1].replace("88", "89"))) + IDLE));
    expect(framesOf(capture)).toEqual([FRAMES[1].replace("88", "89")]);
    expect(capture.note).toMatch(/^Took “Channel 2” for the clock.* No good CRC confirms that/);
  });

  test.each([
    ["an idle line", logic2(IDLE), /^Only “Channel 2” keeps changing/],
    ["one channel", "Time [s],Channel 0\n0.0,1\n0.1,0\n", /^These samples have 1 column of 0 and 1/],
    [
      "voltages",
      "Time [s],Ch0,Ch1\n0.000,0.120000,3.290000\n0.001,3.310000,3.280000\n",
      /0 columns .* digital channels/,
    ],
    ["another bus", `A,B,C\n${"0,0,0\n1,0,0\n0,1,0\n1,1,1\n".repeat(20)}`, /^No two of “A”, “B”, “C” give a frame/],
    ["no flag", logic2("0011".repeat(20)), /^There are no frames here\. Took “Channel 2” for the clock/],
    [
      "a bad cell",
      logic2(LINE).replace(/(?<=0\.001004000,0,).*/, "?,1"),
      /^Line \d+, column 15: expected 0 or 1 for “Channel 1”/,
    ],
  ])("of %s are refused with the cause", (_, text, message) => expect(() => parseCapture(text)).toThrow(message));

  test("may have been through a spreadsheet", () => {
    const rows = sampled(LINE).map(
      ([, data, clock], at) => `"${clock}";${data}.0;${`${at / 1e6}`.replace(".", ",")};n/a`,
    );
    const capture = parseCapture(["Bring-up;;;", "", "sample_clk;RxD;Time (s);Notes", ...rows, ";;;"].join("\r\n"));
    expect(framesOf(capture)).toEqual(FRAMES);
    expect([capture.note, eventsOf(capture)[0].pasted.time]).toEqual([
      expect.stringContaining("“sample_clk”"),
      "0.000139 s",
    ]);
  });

  test("may stop in the middle of a row", () => {
    expect(framesOf(parseCapture(`${logic2(LINE)}9.1,0`))).toEqual(FRAMES);
  });
});

test.each([
  ["in one line", LINE, 1],
  ["in bytes, under a remark", `# RxD\n${LINE.replace(/.{8}/g, "$& ").replace(/.{72}/g, "$&\r\n")}`, 5],
  ["one to a line", [...LINE].join("\n"), 197],
])("a string of bits %s is decoded", (_, text, line) => {
  const capture = parseCapture(text);
  expect(framesOf(capture)).toEqual(FRAMES);
  expect(eventsOf(capture)[1].pasted).toMatchObject({ line, time: "bit 197" });
});
