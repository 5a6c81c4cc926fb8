import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { decodeAddress } from "./registers.ts";
import { Zx8302 } from "./zx8302.ts";

const SECOND = 7_500_000;
const seeded = { seed: 8302, numRuns: 100 };
const secondsOf = (chip) => [0, 1, 2, 3].reduce((sum, byte) => sum * 256 + chip.read(0x18000 + byte), 0);

function selectDrive(chip, drive) {
  for (let step = 0; step < drive; step++) {
    chip.write(0x18020, step === 0 ? 3 : 2);
    chip.write(0x18020, step === 0 ? 1 : 0);
  }
}

describe("address decode", () => {
  it.each([false, true])("ignores bits 13-7 and 4-2 at every address (early machine: %s)", (early) => {
    const expected = new Map();
    for (const register of [0, 1, 2, 3, 0x20, 0x21, 0x22, 0x23])
      for (let high = 0; high < 128; high++)
        for (let low = 0; low < 8; low++)
          for (const a6 of early ? [0, 64] : [0])
            expected.set(0x18000 + high * 128 + a6 + low * 4 + register, 0x18000 + register);
    const wrong = [];
    for (let address = 0; address < 0x100000; address++)
      if (decodeAddress(address, early) !== (expected.get(address) ?? null)) wrong.push(address);
    expect(wrong).toEqual([]);
  });

  it("lets a stray write to a mirror reset the clock, with A6 set only on an early machine", () => {
    const [early, late] = [true, false].map((earlyMachine) => new Zx8302({ seconds: 99, earlyMachine }));
    for (const chip of [early, late]) chip.write(0x1bfdc, 0x55);
    expect([secondsOf(early), secondsOf(late)]).toEqual([0, 99]);
    expect(late.read(0x18063)).toBeNull();
  });
});

describe("clock", () => {
  it("counts seconds and wraps at 32 bits", () => {
    const chip = new Zx8302({ seconds: 0xfffffffe });
    chip.runTo(SECOND * 2 - 1);
    expect(secondsOf(chip)).toBe(0xffffffff);
    chip.runTo(SECOND * 2);
    expect(secondsOf(chip)).toBe(0);
  });

  it("is set to any time byte by byte, whatever the spare bits hold", () => {
    fc.assert(
      fc.property(fc.integer({ min: 0, max: 0xffffffff }), fc.nat(255), (time, spare) => {
        const chip = new Zx8302({ seconds: 12345 });
        chip.runTo(3 * SECOND);
        chip.write(0x18000, spare);
        [0xef, 0xf7, 0xfb, 0xfd].forEach((step, byte) => {
          for (let n = (time >>> (24 - 8 * byte)) & 0xff; n > 0; n--) chip.write(0x18001, step ^ (spare & 0xe1));
        });
        expect(secondsOf(chip)).toBe(time);
      }),
      seeded,
    );
  });

  it("steps a byte only by carry once the sign bit below it is set", () => {
    const chip = new Zx8302({ seconds: 0x00ff });
    chip.write(0x18001, 0xfb);
    expect(secondsOf(chip)).toBe(0x00ff);
    chip.write(0x18001, 0xfd);
    chip.write(0x18001, 0xe1);
    expect(secondsOf(chip)).toBe(0x01010201);
  });
});

describe("serial transmit", () => {
  const RATES = [19200, 9600, 4800, 2400, 1200, 600, 300, 75];

  it("sends bytes back to back with two stop bits, on the chosen port at the chosen rate", () => {
    const bytes = fc.uint8Array({ minLength: 1, maxLength: 6 });
    fc.assert(
      fc.property(fc.nat(7), fc.constantFrom(1, 2), bytes, (rate, port, data) => {
        const edges = [];
        const chip = new Zx8302({ serialOut: (on, mark, cycle) => edges.push({ on, mark, cycle }) });
        const bit = SECOND / RATES[rate];
        chip.write(0x18002, rate | ((port - 1) << 3));
        let cycle = 0;
        for (const byte of data) {
          chip.write(0x18022, byte);
          while (chip.read(0x18020) & 2) chip.runTo((cycle += Math.floor(bit / 4)));
        }
        chip.runTo(cycle + 20 * bit);
        const expected = [...data].flatMap((byte) => [
          0,
          ...[0, 1, 2, 3, 4, 5, 6, 7].map((n) => (byte >> n) & 1),
          1,
          1,
        ]);
        const levelAt = (at) => Number(edges.findLast((edge) => edge.cycle <= at).mark);
        expect(expected.map((_, n) => levelAt(edges[0].cycle + (n + 0.5) * bit))).toEqual(expected);
        expect(edges.every(({ on }) => on === port)).toBe(true);
      }),
      seeded,
    );
  });

  it("empties the buffer and interrupts at the baud clock's second falling edge", () => {
    const chip = new Zx8302();
    chip.write(0x18002, 7);
    chip.write(0x18021, 0x80);
    chip.write(0x18022, 0x41);
    const seen = [0, 50_000, 100_000, 149_999, 150_000].map((cycle) => {
      chip.runTo(cycle);
      return [chip.read(0x18021) >> 7, chip.read(0x18020) & 2, chip.read(0x18021) & 4].join();
    });
    expect(seen).toEqual(["1,2,0", "0,2,0", "1,2,0", "1,2,0", "0,0,4"]);
  });

  it("reports each handshake line", () => {
    const chip = new Zx8302();
    chip.dtr1HeldUp = true;
    expect(chip.read(0x18020) & 0x30).toBe(0x10);
    Object.assign(chip, { dtr1HeldUp: false, cts2HeldUp: true });
    expect(chip.read(0x18020) & 0x30).toBe(0x20);
  });
});

describe("IPC link", () => {
  it("carries a bit each way for two pulses, with either end able to force a zero", () => {
    for (const [ours, theirs] of [0, 1, 2, 3].map((both) => [both >> 1, both & 1])) {
      const chip = new Zx8302();
      chip.write(0x18003, 0b1100 | (ours << 1));
      expect(chip.ipcData).toBe(false);
      chip.pulseIpcClock();
      expect([Number(chip.ipcData), chip.read(0x18020) & 0x40]).toEqual([ours, 0x40]);
      chip.pulseIpcClock(theirs === 1);
      expect([chip.ipcData, chip.read(0x18020) & 0xc0]).toEqual([true, (ours & theirs) << 7]);
    }
  });

  it("starts nothing for the 1 written at boot", () => {
    const chip = new Zx8302();
    chip.write(0x18003, 1);
    expect([chip.ipcData, chip.read(0x18020) & 0x40]).toEqual([true, 0]);
  });
});

describe("microdrives", () => {
  it.each([1, 2, 3, 4, 5, 6, 7, 8])("selects drive %i, and deselects it with eight more clocks", (drive) => {
    const chip = new Zx8302();
    selectDrive(chip, drive);
    expect([chip.microdrives.running, chip.read(0x18021) & 0x40]).toEqual([1 << (drive - 1), 0]);
    for (let step = 0; step < 16; step++) chip.write(0x18020, step % 2 ? 0 : 2);
    expect([chip.microdrives.running, chip.read(0x18021) & 0x40]).toEqual([0, 0x40]);
  });

  it("erases, and puts a byte on the tape only while writing", () => {
    const written = [];
    const chip = new Zx8302({ microdriveOut: (byte) => written.push(byte), serialOut: () => written.push("serial") });
    selectDrive(chip, 1);
    chip.write(0x18002, 0x10);
    const states = [0x0a, 0x0e, 0x02].map((control, index) => {
      chip.write(0x18020, control);
      chip.write(0x18022, control);
      expect(chip.read(0x18020) & 2).toBe(2);
      chip.runTo((index + 1) * 300);
      expect(chip.read(0x18020) & 2).toBe(0);
      return `${chip.microdrives.erasing} ${chip.microdrives.writing}`;
    });
    expect(states).toEqual(["true false", "true true", "false false"]);
    expect(written).toEqual([0x0e]);
  });

  it("shows the gap and both tracks of a running drive", () => {
    const chip = new Zx8302();
    chip.setMicrodriveGap(false);
    expect(chip.read(0x18020) & 0x0c).toBe(0x08);
    selectDrive(chip, 2);
    for (const track of [1, 2]) {
      chip.receiveFromMicrodrive(track, 0x50 + track);
      const seen = [chip.read(0x18020) & 0x0c, chip.read(0x18021 + track), chip.read(0x18020) & 0x0c];
      expect(seen).toEqual([0x04, 0x50 + track, 0]);
    }
  });
});

describe("interrupts", () => {
  function provokeAll(masks) {
    const chip = new Zx8302();
    selectDrive(chip, 1);
    chip.setMicrodriveGap(false);
    chip.write(0x18021, masks);
    expect(chip.interrupt).toBe(false);
    chip.setMicrodriveGap(true);
    chip.setMicrodriveGap(false);
    chip.write(0x18003, 0b1110);
    chip.pulseIpcClock();
    chip.pulseIpcClock();
    chip.write(0x18022, 0);
    chip.runTo(SECOND);
    chip.signalFrame();
    chip.signalExternal();
    return chip;
  }

  it("obeys every combination of masks and clears", () => {
    for (let value = 0; value < 256; value++) {
      const chip = provokeAll(value & 0xe0);
      const raised = 0x18 | (value >> 5);
      expect(chip.read(0x18021) & 0x1f).toBe(raised);
      chip.write(0x18021, value);
      expect([chip.read(0x18021) & 0x1f, chip.interrupt]).toEqual([raised & ~value, (raised & ~value) !== 0]);
    }
  });

  it("interrupts for a gap that is already there when it is unmasked", () => {
    const chip = new Zx8302();
    chip.write(0x18021, 0x3f);
    expect(chip.read(0x18021) & 0x1f).toBe(1);
  });

  it("shows the 32,768 Hz crystal", () => {
    const chip = new Zx8302();
    let changes = 0;
    for (let cycle = 0, last = 0; cycle <= SECOND / 16; cycle += 50) {
      chip.runTo(cycle);
      if ((chip.read(0x18021) & 0x20) !== last) [changes, last] = [changes + 1, last ^ 0x20];
    }
    expect(changes).toBe(65536 / 16);
  });
});

describe("network", () => {
  it("drives the line from bit 7 in network mode only", () => {
    for (let control = 0; control < 256; control++) {
      const changes = [];
      const chip = new Zx8302({ networkOut: (active) => changes.push(active) });
      chip.write(0x18002, control);
      const active = (control & 0x98) === 0x98;
      expect([changes, chip.read(0x18020) & 1]).toEqual(active ? [[true], 1] : [[], 0]);
    }
  });

  it("reads the line as it is at that cycle", () => {
    const chip = new Zx8302({ networkIn: (cycle) => cycle >= 100 });
    expect([99, 100].map((cycle) => (chip.runTo(cycle), chip.read(0x18020) & 1))).toEqual([0, 1]);
  });
});
