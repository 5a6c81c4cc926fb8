import { expect, it } from "vitest";
import { Sl811 } from "./sl811.ts";

function rig(host = true) {
  const chip = new Sl811();
  chip.reset(host);
  const set = (address, ...bytes) => ((chip.address = address), bytes.forEach((byte) => chip.writeData(byte)));
  const get = (address) => ((chip.address = address), chip.readData());
  return { chip, set, get };
}

it("is revision 1.5 with no device, however its status is cleared", () => {
  const { set, get } = rig();
  set(0x0d, 0xff, 0xe0, 0xae);
  set(0x05, 0x08, 0x63);
  expect([0x05, 0x06, 0x0d, 0x0e].map(get)).toEqual([0x08, 0x63, 0x40, 0x20]);
  set(0x05, 0x40);
  expect(get(0x0d)).toBe(0);
});

it("has 240 bytes of memory behind an address that steps, which a reset leaves alone", () => {
  const { chip, set } = rig();
  const bytes = Array.from({ length: 240 }, (_, n) => n ^ 0x5a);
  set(0x10, ...bytes);
  expect(chip.address).toBe(0);
  chip.reset(true);
  chip.address = 0x10;
  expect(bytes.map(() => chip.readData())).toEqual(bytes);
});

it.each([
  [0x00, 0x01],
  [0x08, 0x02],
])("times out a transfer from the set at %i, and interrupts", (base, done) => {
  const { chip, set, get } = rig();
  set(0x06, done);
  set(base + 1, 0x10, 8, 0x90, 0);
  expect(chip.interrupt).toBe(false);
  set(base, 0x03);
  expect([base, base + 3, base + 4, 0x0d].map(get)).toEqual([0x02, 0x04, 8, 0x40 | done]);
  expect(chip.interrupt).toBe(true);
  set(0x0d, done);
  expect(chip.interrupt).toBe(false);
});

it("starts no transfer as a device", () => {
  const { set, get } = rig(false);
  set(0x00, 0x03);
  expect([0x00, 0x0d].map(get)).toEqual([0x03, 0x40]);
});

it("counts frames of 1 ms once they are enabled", () => {
  const { chip, set, get } = rig();
  const at = (ms) => (chip.runTo(ms), [get(0x0d), get(0x0f)]);
  set(0x0e, 0xe0, 0xae);
  expect(at(1.5)).toEqual([0x40, 93]);
  set(0x05, 0x01);
  expect([at(1.99), at(2)].flat()).toEqual([0x40, 1, 0x50, 187]);
});
