import fc from "fast-check";
import { expect, test } from "vitest";
import { appendCrc } from "../adlc/crc.ts";
import { decodeHdlc } from "../adlc/hdlc.ts";
import { bytes } from "./testing/traffic.ts";
import { waveformOf } from "./waveform.ts";

test("a frame is cut into flags, bytes and CRC, with each inserted zero in the byte that caused it", () => {
  const { cells, insertedZeros } = waveformOf(bytes("FE 00 01 00 88 00 00 00 00 00 AC CA"));
  const drawn = cells.map(
    ({ role, bits }) => `${role} ${bits.map(({ role, bit }) => (role === "inserted-zero" ? "_" : bit)).join("")}`,
  );
  expect(drawn.slice(0, 3)).toEqual(["flag 01111110", "data 011111_11", "data 00000000"]);
  expect(drawn.slice(-3)).toEqual(["crc 00110101", "crc 01010011", "flag 01111110"]);
  expect(insertedZeros).toBe(1);
});

test("a receiver given the drawn bits gets the frame back", () => {
  fc.assert(
    fc.property(fc.array(fc.constantFrom(0xff, 0x7e, 0xf8, 0x1f, 0), { minLength: 4 }), (body) => {
      const frame = appendCrc(Uint8Array.from(body));
      const { cells } = waveformOf(frame);
      expect(cells).toHaveLength(frame.length + 2);
      const line = cells.flatMap(({ bits }) => bits.map(({ bit }) => bit));
      expect(decodeHdlc(line)).toEqual([{ type: "frame", bytes: frame, valid: true }]);
    }),
    { seed: 1 },
  );
});
