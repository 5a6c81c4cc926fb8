import { describe, expect, it } from "vitest";
import { ZxNetUsbCard } from "./card.ts";

const MAPS = ["original", "later"];
const EVERY_ADDRESS = Array.from({ length: 0x10000 }, (_, address) => address);
const EVERY_BYTE = EVERY_ADDRESS.slice(0, 0x100);

/** The specification's table: the first offset of each 512-byte area, and the even register that it repeats. */
// prettier-ignore
const FIFO_AREAS = new Map([
  [0x2000, 0x22e], [0x2200, 0x26e], [0x2400, 0x2ae], [0x2600, 0x2ee],
  [0x2800, 0x32e], [0x2a00, 0x36e], [0x2c00, 0x3ae], [0x2e00, 0x3ee],
  [0x3000, 0x230], [0x3200, 0x270], [0x3400, 0x2b0], [0x3600, 0x2f0],
  [0x3800, 0x330], [0x3a00, 0x370], [0x3c00, 0x3b0], [0x3e00, 0x3f0],
]);
const fromTable = (offset) =>
  offset < 0x2000 ? offset % 0x400 : FIFO_AREAS.get(offset - (offset % 0x200)) + (offset % 2);

/** A running card whose chips only note what reaches them. `reached(access)` gives that, or null. */
function probed(map) {
  const card = new ZxNetUsbCard({ map });
  card.writePort(0x83ab, 0x30);
  let seen;
  card.w5300.read = card.w5300.write = (address) => void (seen = address);
  card.sl811.readData = card.sl811.writeData = () => void (seen = "SL811 data");
  const note = () => void (seen = "SL811 address");
  Object.defineProperty(card.sl811, "address", { get: note, set: note });
  return { card, reached: (access) => ((seen = null), access(), seen) };
}

function running(map) {
  const card = new ZxNetUsbCard({ map });
  card.writePort(0x83ab, 0x30);
  return card;
}

describe.each(MAPS)("the %s map", (map) => {
  const original = map === "original";
  const controls = (card) => [0x81ab, 0x82ab, 0x83ab].map((port) => card.readPort(port));

  it("has its reset values, which only the machine's reset brings back", () => {
    const card = new ZxNetUsbCard({ map });
    const atReset = original ? [1, 0, 0] : [0, 0x40, 0];
    expect(controls(card)).toEqual(atReset);
    for (const [port, value] of [0x81ab, 0x82ab, 0x83ab, 0x83ab].map((port, n) => [port, [0x0e, 0xab, 0x7c, 0][n]]))
      card.writePort(port, value);
    expect(controls(card)).toEqual(original ? [0x02, 0xab, 0] : [0x0e, 0x8b, 0]);
    card.writePort(0x83ab, 0x7c);
    card.reset();
    expect(controls(card)).toEqual(atReset);
  });

  it("reads back every value through every mirror of the control ports", () => {
    const access = (value) => ((value & 0x14) === 0x14 ? value & ~0x14 : value);
    const expected = {
      1: (value) => (original ? (value & 1 ? 1 : 2) : value & 0x0f),
      2: (value) => (original ? access(value) : (access(value) & 0x5f) | (value & 0x40 ? 0 : 0x80)),
      3: (value) => value & 0x7c,
    };
    const card = new ZxNetUsbCard({ map });
    for (const high of EVERY_BYTE.filter((high) => high > 0x80 && high % 4 !== 0)) {
      const read = (value) => (card.writePort(high * 256 + 0xab, value), card.readPort(0x80ab + (high % 4) * 256));
      expect(EVERY_BYTE.map(read)).toEqual(EVERY_BYTE.map(expected[high % 4]));
    }
  });

  it("answers only ports that end in #AB, and gives the SL811 its two", () => {
    const { card, reached } = probed(map);
    const wrong = EVERY_ADDRESS.filter((port) => {
      const ours = port % 256 === 0xab;
      if (ours && port > 0x8000 && (port >> 8) % 4 !== 0) return false;
      const expected = ours ? (port < 0x8000 ? "SL811 data" : "SL811 address") : null;
      const both = [reached(() => card.readPort(port)), reached(() => card.writePort(port, 0xff))];
      return both.some((part) => part !== expected) || (card.readPort(port) === null) === ours;
    });
    expect(wrong).toEqual([]);
  });

  it("reaches all of the W5300 through the data ports, and shuts the SL811 out meanwhile", () => {
    const { card, reached } = probed(map);
    const span = original ? 128 : 64;
    for (const invert of [0, 1]) {
      for (let page = 0; page < 0x400 / span; page++) {
        card.writePort(0x82ab, 0x10 | (invert << 3) | (original ? page << 5 : 0xe0));
        card.writePort(0x81ab, original ? 0xff : page);
        const highs = EVERY_BYTE.slice(0, 0x81);
        const expected = highs.map((high) => (high < 0x80 ? (page * span + (high % span)) ^ invert : null));
        expect(highs.map((high) => reached(() => card.readPort(high * 256 + 0xab)))).toEqual(expected);
        expect(highs.map((high) => reached(() => card.writePort(high * 256 + 0xab, 0)))).toEqual(expected);
      }
    }
  });

  it("decodes every address as the specification's table does, for every window setting", () => {
    const { card, reached } = probed(map);
    for (let setting = 0; setting < 0x20; setting++) {
      card.writePort(0x82ab, setting);
      const open = (setting & 0x14) === 0x04;
      const wrong = EVERY_ADDRESS.filter((address) => {
        const offset = address - (setting % 4) * 0x4000;
        const expected = open && offset >= 0 && offset < 0x4000 ? fromTable(offset) ^ ((setting >> 3) & 1) : null;
        return (
          reached(() => card.readMemory(address, true)) !== expected ||
          reached(() => card.writeMemory(address, 0)) !== expected ||
          reached(() => card.readMemory(address, false)) !== null
        );
      });
      expect(wrong).toEqual([]);
    }
  });

  it("routes every combination of requests and enables", () => {
    for (const requests of [0, 1, 2, 3]) {
      const card = new ZxNetUsbCard({ map });
      Object.defineProperty(card.w5300, "interrupt", { value: (requests & 1) !== 0 });
      Object.defineProperty(card.sl811, "interrupt", { value: (requests & 2) !== 0 });
      for (const value of EVERY_BYTE) {
        card.writePort(0x83ab, value);
        const internal = (requests & (value >> 2)) !== 0;
        const expected = [(internal ? 0x80 : 0) | (value & 0x7c) | requests, internal && (value & 0x40) !== 0];
        expect([card.readPort(0x83ab), card.interrupt]).toEqual(expected);
      }
    }
  });

  it("resets each chip by its own line, and keeps it off the bus while held", () => {
    const card = running(map);
    const sl811 = () => (card.writePort(0x80ab, 6), card.readPort(0x7fab));
    const fill = () => (card.writeMemory(0x18, 9), card.writePort(0x80ab, 6), card.writePort(0x00ab, 0x40));
    const after = (control) => (card.writePort(0x83ab, control), [card.readMemory(0x18, true), sl811()]);
    card.writePort(0x82ab, 0x04);
    fill();
    expect([after(0x38), card.readPort(0x83ab)]).toEqual([[9, 0x40], 0xba]);
    expect([after(0x20), after(0x30)].flat()).toEqual([0xff, 0x40, 0, 0x40]);
    fill();
    expect([after(0x18), card.readPort(0x83ab)]).toEqual([[9, 0xff], 0x18]);
    after(0x00);
    fill();
    expect(after(0x30)).toEqual([0, 0]);
  });

  it("gives the SL811 the role that was chosen while it was held", () => {
    const afterTransfer = (host) => {
      const card = new ZxNetUsbCard({ map });
      if (host) card.writePort(original ? 0x81ab : 0x82ab, 0);
      card.writePort(0x83ab, 0x20);
      card.writePort(0x00ab, 0x03);
      card.writePort(0x80ab, 0x0d);
      return card.readPort(0x00ab);
    };
    expect([true, false].map(afterTransfer)).toEqual([0x41, 0x40]);
  });
});

it("refuses a map that it does not know", () => {
  expect(() => new ZxNetUsbCard({ map: "B" })).toThrow("map must be one of original, later");
});
