import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { W5300 } from "./w5300.ts";

const seeded = { seed: 5300, numRuns: 60 };
const PEER = { ip: "1.0.0.254", port: 32768 };
const bytesOf = (value, length) => Array.from({ length }, (_, n) => Math.floor(value / 256 ** (length - 1 - n)) % 256);

/** A chip at 1.0.0.5/16 and a driver for it, in direct or indirect mode. */
function rig(indirect = false) {
  const sent = [];
  const hosts = new Set([PEER.ip]);
  const chip = new W5300({ resolve: (ip) => (hosts.has(ip) ? 0x0200000000fe : null), send: (each) => sent.push(each) });
  if (indirect) chip.write(1, 1);
  const pins = (address) => {
    if (!indirect) return address;
    chip.write(2, address >> 8);
    chip.write(3, address & 0xff);
    return 4 + (address & 1);
  };
  const set = (address, length, value) => bytesOf(value, length).forEach((b, n) => chip.write(pins(address + n), b));
  const get = (address, length = 1) =>
    Array.from({ length }, (_, n) => chip.read(pins(address + n))).reduce((sum, byte) => sum * 256 + byte);
  const socket = (index, mode = 2, port = 1000 + index) => {
    const base = 0x200 + 0x40 * index;
    const self = {
      set: (offset, length, value) => set(base + offset, length, value),
      get: (offset, length = 1) => get(base + offset, length),
      command: (code) => self.set(3, 1, code),
      aim: (ip) => (self.set(0x14, 4, ip), self.set(0x12, 2, PEER.port)),
      read: (length) => Array.from({ length: length / 2 }, () => bytesOf(self.get(0x30, 2), 2)).flat(),
      send(data, code = 0x20) {
        for (let n = 0; n < data.length; n += 2) self.set(0x2e, 2, data[n] * 256 + (data[n + 1] ?? 0));
        self.set(0x20, 4, data.length);
        self.command(code);
      },
      deliver: (data, ip = "1.0.0.5") =>
        chip.receive({ from: PEER, to: { ip, port }, broadcast: false, data: Uint8Array.from(data) }),
    };
    self.set(0, 2, mode);
    self.set(0x0a, 2, port);
    self.aim(0x010000fe);
    self.command(1);
    return self;
  };
  set(0x14, 4, 0xffff0000);
  set(0x18, 4, 0x01000005);
  return { chip, sent, hosts, set, get, socket };
}

const dump = (chip) => Array.from({ length: 0x400 }, (_, address) => chip.read(address));

describe("registers", () => {
  function resetValues() {
    const values = Array(0x400).fill(0);
    const put = (address, ...bytes) => values.splice(address, bytes.length, ...bytes);
    put(0x00, 0x38);
    put(0x1c, 0x07, 0xd0, 0, 8, ...Array(16).fill(8), 0x00, 0xff);
    put(0x37, 0x28);
    put(0xfe, 0x53);
    for (let base = 0x200; base < 0x400; base += 0x40) {
      put(base + 0x05, 0xff);
      put(base + 0x0c, ...Array(6).fill(0xff));
      put(base + 0x1f, 0x80);
      put(base + 0x26, 0x20);
      put(base + 0x2d, 0x40);
    }
    return values;
  }

  it("have the data sheet's values at power-up, and after a soft reset whatever went before", () => {
    expect(dump(new W5300())).toEqual(resetValues());
    const access = fc.tuple(fc.nat(0x3ff), fc.oneof(fc.nat(255), fc.constantFrom(1, 2, 4, 0x20)), fc.nat(500));
    fc.assert(
      fc.property(fc.array(access, { minLength: 300, maxLength: 400 }), (accesses) => {
        const { chip, socket } = rig();
        socket(0).deliver([1, 2, 3]);
        let nowMs = 0;
        for (const [address, byte, waitMs] of accesses) {
          chip.runTo((nowMs += waitMs));
          chip.write(address, byte);
          if (chip.read(address) >>> 8 !== 0) throw new Error("Not a byte");
        }
        chip.write(1, 0x80);
        expect(dump(chip)).toEqual(resetValues());
      }),
      { ...seeded, numRuns: 20 },
    );
  });

  it.each([
    ["MR, but for its read-only bits", 0x000, 1, 0x3d],
    ["IR", 0x002, 2, 0],
    ["IMR", 0x004, 2, 0xf0ff],
    ["SHAR", 0x008, 6, 0xffffffffffff],
    ["UIPR", 0x048, 4, 0],
    ["IDR", 0x0fe, 2, 0x5300],
    ["a reserved word", 0x100, 2, 0],
    ["Sn_SSR", 0x3c8, 2, 0],
    ["Sn_DPORTR", 0x3d2, 2, 0],
    ["Sn_TX_WRSR", 0x3e0, 4, 0x1ffff],
    ["Sn_TX_FSR", 0x3e4, 4, 0x2000],
  ])("take all ones as they should: %s", (_name, address, length, expected) => {
    const { set, get } = rig();
    set(address, length, 256 ** length - 1);
    expect(get(address, length)).toBe(expected);
  });

  it("show only MR, IDM_AR and IDM_DR in indirect mode", () => {
    const { chip, set, get } = rig(true);
    set(0x004, 2, 0x40f0);
    chip.write(0x018, 99);
    expect([get(0x004, 2), get(0x018), get(0x0fe, 2)]).toEqual([0x40f0, 1, 0x5300]);
    expect(dump(chip)).toEqual([0x38, 1, 0, 0xff, 0x53, 0, ...Array(0x3fa).fill(0)]);
    chip.write(1, 0);
    expect(chip.read(0x005)).toBe(0xf0);
  });

  it("open each protocol with its own status and segment size", () => {
    const opened = (index) =>
      [0, 1, 2, 3, 4, 5, 6].map((mode) => rig().socket(index, mode)).map((s) => [s.get(9), s.get(0x18, 2)].join());
    expect(opened(0)).toEqual(["0,0", "19,1460", "34,1472", "50,1480", "66,1514", "95,1514", "0,0"]);
    expect(opened(1).slice(4)).toEqual(["0,0", "0,0", "0,0"]);
  });
});

describe("memory", () => {
  it("is shared out by TMSR, RMSR and MTYPER", () => {
    const { set, socket } = rig();
    [64, 4, 4, 0, 8, 0, 0, 0].forEach((kb, n) => set(0x20 + n, 1, kb));
    set(0x28, 1, 1);
    set(0x30, 2, 0x01ff);
    const sockets = [0, 1, 2, 3, 4].map((index) => socket(index));
    expect(sockets.map((each) => each.get(0x24, 4) / 1024)).toEqual([64, 4, 4, 0, 0]);
    expect([1017, 1016, 0].map((length) => sockets[0].deliver(Array(length)))).toEqual([
      "no room",
      "stored",
      "no room",
    ]);
  });

  it.each([0x2e, 0x30])("can be filled and read back through FIFO %i in a memory test, and not otherwise", (fifo) => {
    const { set, socket } = rig();
    const words = Array.from({ length: 4096 }, (_, n) => (n * 40503 + 1) & 0xffff);
    const roundTrip = (each) => (words.forEach((word) => each.set(fifo, 2, word)), words.map(() => each.get(fifo, 2)));
    expect(new Set(roundTrip(socket(3, 1)))).toEqual(new Set([0]));
    set(1, 1, 0x20);
    expect(roundTrip(socket(3, 1))).toEqual(words);
  });
});

describe("UDP", () => {
  it("carries any datagrams through any socket, round and round a 1 KB ring, in either mode", () => {
    const datagrams = fc.array(fc.uint8Array({ minLength: 1, maxLength: 700, size: "max" }), { maxLength: 6 });
    fc.assert(
      fc.property(fc.nat(7), fc.boolean(), datagrams, (index, indirect, all) => {
        const { sent, set, socket } = rig(indirect);
        set(0x20 + index, 1, 1);
        set(0x28 + index, 1, 1);
        const each = socket(index);
        for (const data of all) {
          each.send(data);
          expect(sent.pop()).toEqual({ from: { ip: "1.0.0.5", port: 1000 + index }, to: PEER, broadcast: false, data });
          expect([each.get(3), each.get(0x24, 4), each.deliver(data)]).toEqual([0, 1024, "stored"]);
          const padded = data.length + (data.length % 2);
          expect(each.get(0x28, 4)).toBe(8 + padded);
          expect(each.read(8)).toEqual([1, 0, 0, 254, 0x80, 0, ...bytesOf(data.length, 2)]);
          expect(each.get(0x28, 4)).toBe(padded);
          expect(each.read(padded).slice(0, data.length)).toEqual([...data]);
          each.command(0x40);
        }
      }),
      seeded,
    );
  });

  it("keeps eight sockets apart, each with its own interrupt", () => {
    const { chip, set, get, socket } = rig();
    const sockets = [0, 1, 2, 3, 4, 5, 6, 7].map((index) => socket(index));
    sockets.forEach((each, index) => {
      each.deliver([index, index]);
      expect([get(2, 2), each.get(7), chip.interrupt]).toEqual([1 << index, 0x04, false]);
      set(4, 2, 1 << index);
      set(2, 2, 0xffff);
      expect(chip.interrupt).toBe(true);
      each.set(7, 1, 0x04);
      expect([get(2, 2), chip.interrupt]).toEqual([0, false]);
    });
    expect(sockets.map((each) => each.read(10)[9])).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
  });

  it("does not record a masked event", () => {
    const each = rig().socket(0);
    each.set(5, 1, 0x10);
    each.deliver([1]);
    each.send([1]);
    expect(each.get(7)).toBe(0x10);
  });

  it("frees receive memory at RECV, and not at the read", () => {
    const { set, socket } = rig();
    set(0x28, 1, 1);
    const each = socket(0);
    each.deliver(Array(600));
    each.read(608);
    expect(each.deliver(Array(600))).toBe("no room");
    each.command(0x40);
    expect(each.deliver(Array(600))).toBe("stored");
  });

  it("drops what is fragmented, for another host, or for a closed port", () => {
    const each = rig().socket(0);
    expect([each.deliver(Array(1473)), each.deliver([1], "1.0.0.6")]).toEqual(["too long", "another address"]);
    each.command(0x10);
    expect([each.deliver([1]), each.get(9), each.get(0x28, 4)]).toEqual(["port closed", 0, 0]);
  });

  it("cuts a long send at the segment size", () => {
    const { sent, socket } = rig();
    socket(0).send(Array(3001).fill(7));
    expect(sent.map(({ data }) => data.length)).toEqual([1472, 1472, 57]);
  });

  it("swaps a FIFO word's bytes when MR asks", () => {
    const { sent, set, socket } = rig();
    set(0, 1, 0x39);
    const each = socket(0);
    each.send([1, 2]);
    each.deliver([3, 4]);
    expect([[...sent[0].data], each.read(10).slice(6)]).toEqual([
      [2, 1],
      [2, 0, 4, 3],
    ]);
  });

  it("spoils a receive word that is read straight after the transmit FIFO", () => {
    const each = rig().socket(0);
    each.deliver([]);
    each.set(0x2e, 2, 0xaabb);
    expect(each.read(4)).toEqual([0xaa, 0xbb, 0, 254]);
    each.set(0x2e, 2, 0xaabb);
    each.get(0, 2);
    expect(each.read(2)).toEqual([0x80, 0]);
  });

  it("records an unreachable port", () => {
    const { chip, set, get } = rig();
    set(4, 2, 0x4000);
    chip.receivePortUnreachable({ ip: "1.0.0.9", port: 4000 });
    expect([chip.interrupt, get(0x48, 4), get(0x4c, 2)]).toEqual([true, 0x01000009, 4000]);
    set(2, 2, 0x4000);
    expect([chip.interrupt, get(2, 2)]).toEqual([false, 0]);
  });
});

describe("ARP and time-outs", () => {
  const statesAt = (chip, each, ...times) => times.map((ms) => (chip.runTo(ms), [each.get(9), each.get(7)]));

  it("gives up on an absent host after 1.8 s, and leaves a UDP socket open and empty", () => {
    const { chip, sent, socket } = rig();
    const each = socket(0);
    each.aim(0x01000009);
    each.send([1, 2, 3]);
    expect(each.get(0x24, 4)).toBe(0x2000 - 4);
    expect(statesAt(chip, each, 1799, 1800).flat()).toEqual([0x01, 0, 0x22, 0x08]);
    expect([sent, each.get(0x24, 4)]).toEqual([[], 0x2000]);
  });

  it("finds a host that comes during the retries, and notes its hardware address", () => {
    const { chip, hosts, sent, socket } = rig();
    const each = socket(0);
    each.aim(0x01000009);
    each.send([1]);
    chip.runTo(500);
    hosts.add("1.0.0.9");
    expect(statesAt(chip, each, 599, 600).flat()).toEqual([0x01, 0, 0x22, 0x10]);
    expect([sent.length, each.get(0x0c, 6)]).toEqual([1, 0x0200000000fe]);
  });

  it("needs no answer for a broadcast or SEND_MAC, and asks the gateway for another subnet", () => {
    const { sent, set, socket } = rig();
    set(0x10, 4, 0x010000fe);
    const each = socket(0);
    for (const [ip, code] of [[0xffffffff], [0x0100ffff], [0x01000009, 0x21], [0x0a000001]]) {
      each.aim(ip);
      each.send([1], code);
    }
    expect(sent.map(({ to, broadcast }) => `${to.ip} ${broadcast}`)).toEqual([
      "255.255.255.255 true",
      "1.0.255.255 true",
      "1.0.0.9 false",
      "10.0.0.1 false",
    ]);
  });

  it.each([
    ["a host that is there", 0x010000fe, 0x15, 31_800],
    ["one that is not", 0x01000009, 0x01, 1800],
  ])("times a TCP connect out: %s", (_name, ip, waiting, ms) => {
    const { chip, socket } = rig();
    const each = socket(0, 1);
    each.aim(ip);
    each.command(0x04);
    expect(statesAt(chip, each, ms - 1, ms).flat()).toEqual([waiting, 0, 0, 0x08]);
  });

  it("follows RTR and RCR, listens for ever, and forgets a closed socket's time-out", () => {
    const { chip, set, socket } = rig();
    set(0x1c, 2, 100);
    set(0x1f, 1, 2);
    const [quick, listener, closed] = [0, 1, 2].map((index) => socket(index, 1));
    [quick, listener, closed].forEach((each) => each.command(each === listener ? 0x02 : 0x04));
    closed.command(0x10);
    expect(statesAt(chip, quick, 69, 70).flat()).toEqual([0x15, 0, 0, 0x08]);
    expect([listener, closed].flatMap((each) => statesAt(chip, each, 1e6)).flat()).toEqual([0x14, 0, 0, 0]);
    listener.command(0x08);
    expect(listener.get(9)).toBe(0);
  });
});
