import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { acornIpOf, addressOfAcornIp, datagramOf, decodeDatagram, encodeDatagram, packetOf } from "./datagram.ts";

const hex = (text) => Uint8Array.from(Buffer.from(text.replaceAll(" ", ""), "hex"));
const none = new Uint8Array(0);

describe("AUN datagrams", () => {
  it("puts the port first, clears bit 7 of the control byte and numbers from the low byte", () => {
    const packet = { port: 0x99, control: 0x81, extra: none, data: hex("9000") };
    expect(encodeDatagram(datagramOf(packet, 0x4004))).toEqual(hex("02 99 01 00 04400000 9000"));
  });

  it.each([
    ["peek", 0x81, "00190000 001a0000", "", "05 00 01 00 04000000 00190000 001a0000"],
    ["poke", 0x82, "00190000 02190000", "aabb", "02 00 02 00 04000000 00190000 02190000 aabb"],
    ["JSR", 0x83, "00090000", "aa", "02 00 03 00 04000000 00090000 aa"],
    ["user procedure", 0x84, "01000000", "aa", "02 00 04 00 04000000 01000000 aa"],
    ["OS procedure", 0x85, "0000410f", "41", "02 00 05 00 04000000 0000410f 41"],
    ["halt", 0x86, "00000000", "", "05 00 06 00 04000000 00000000"],
    ["continue", 0x87, "00000000", "", "05 00 07 00 04000000 00000000"],
    ["machine type", 0x88, "00db0000", "", "05 00 08 00 04000000 00db0000"],
  ])("lays out a %s and reads it back", (_, control, extra, data, datagram) => {
    const packet = { from: 1, to: 2, port: 0, control, extra: hex(extra), data: hex(data) };
    expect(encodeDatagram(datagramOf(packet, 4))).toEqual(hex(datagram));
    expect(packetOf(decodeDatagram(hex(datagram)), 1, 2)).toEqual(packet);
  });

  it("refuses short datagrams, unknown types and a poke with no addresses", () => {
    for (let length = 0; length < 8; length++) expect(decodeDatagram(new Uint8Array(length).fill(2))).toBeNull();
    for (const type of [0, 8, 0xff]) expect(decodeDatagram(Uint8Array.of(type, 0, 0, 0, 0, 0, 0, 0))).toBeNull();
    expect(packetOf(decodeDatagram(hex("02 00 02 00 04000000 0019")), 1, 2)).toBeNull();
  });

  it("reads back whatever it writes", () => {
    const datagrams = fc.record({
      type: fc.integer({ min: 1, max: 7 }),
      port: fc.nat(255),
      control: fc.integer({ min: 0x80, max: 0xff }),
      sequence: fc.integer({ min: 0, max: 2 ** 32 - 1 }),
      payload: fc.uint8Array(),
    });
    fc.assert(
      fc.property(datagrams, (datagram) => void expect(decodeDatagram(encodeDatagram(datagram))).toEqual(datagram)),
      { seed: 1 },
    );
  });

  it("knows Acorn's addresses", () => {
    expect(acornIpOf(0x80fe)).toBe("1.0.128.254");
    expect(["1.0.128.254", "1.1.0.1", "1.0.300.1"].map(addressOfAcornIp)).toEqual([0x80fe, null, null]);
  });
});
