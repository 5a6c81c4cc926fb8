import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { appendCrc, hasValidCrc } from "./crc.ts";
import { type Bit, decodeHdlc, encodeHdlc } from "./hdlc.ts";

/** Taken from the line of a real A3000, CRC included. */
const CAPTURED = [
  "FF FF 01 00 82 9C 42 72 69 64 67 65 9C 00 BE DF",
  "FE 00 01 00 88 00 00 00 00 00 AC CA",
  "FF FF 01 00 80 99 01 0E 00 00 00 00 04 00 D6 B1",
].map((text) => Uint8Array.from(text.split(" "), (byte) => parseInt(byte, 16)));

const FLAG = "01111110";
const bitsOf = (frame: Uint8Array) => encodeHdlc(frame).map(({ bit }) => bit);
const parse = (text: string) => Array.from(text, Number) as Bit[];
const frames = fc.uint8Array({ minLength: 2, maxLength: 80 }).map(appendCrc);

describe("the HDLC codec", () => {
  it.each(CAPTURED.map((frame) => [frame]))("reproduces a captured frame from its body", (frame) => {
    expect(appendCrc(frame.slice(0, -2))).toEqual(frame);
    expect(decodeHdlc(bitsOf(frame))).toEqual([{ type: "frame", bytes: frame, valid: true }]);
  });

  it("sends the low bit first, with a zero after five ones", () => {
    const start = FLAG + "011111" + "0" + "11" + "00000000" + "10000000";
    expect(bitsOf(CAPTURED[1]).join("").slice(0, start.length)).toBe(start);
  });

  it("tells an abort from an idle line", () => {
    const begun = bitsOf(CAPTURED[1]).slice(0, 30).join("");
    expect(decodeHdlc(parse(`${begun}0${"1".repeat(7)}0`))).toEqual([{ type: "abort" }]);
    expect(decodeHdlc(parse(FLAG + "1".repeat(14) + "0"))).toEqual([]);
    expect(decodeHdlc(parse(FLAG + "1".repeat(15)))).toEqual([{ type: "idle" }]);
  });

  it("ignores under 25 bits between flags, and finds up to 31 bad (4-556)", () => {
    const between = (bits: string) => decodeHdlc(parse(FLAG + bits + FLAG));
    expect(["111", "11111", "0".repeat(24)].flatMap(between)).toEqual([]);
    expect(between("0".repeat(25))).toEqual([{ type: "frame", bytes: new Uint8Array(4), valid: false }]);
  });

  it("tells of a frame that is cut off, but not of a flag that is", () => {
    expect(decodeHdlc(bitsOf(CAPTURED[1]).slice(0, 36))).toEqual([
      { type: "unfinished", bytes: CAPTURED[1].slice(0, 3) },
    ]);
    expect(decodeHdlc(parse(`${FLAG}0111`))).toEqual([]);
  });

  it("reads back any run of frames, and shows a flag nowhere but at their ends", () => {
    const property = fc.property(fc.array(frames, { maxLength: 4 }), (sent) => {
      expect(decodeHdlc(sent.flatMap(bitsOf))).toEqual(sent.map((bytes) => ({ type: "frame", bytes, valid: true })));
      for (const frame of sent) expect(bitsOf(frame).slice(8, -8).join("")).not.toContain("111111");
    });
    fc.assert(property, { seed: 1 });
  });

  it("notices any one wrong bit", () => {
    const property = fc.property(frames, fc.nat(), (frame, place) => {
      frame[(place >> 3) % frame.length] ^= 1 << (place & 7);
      return !hasValidCrc(frame);
    });
    fc.assert(property, { seed: 1 });
  });
});
