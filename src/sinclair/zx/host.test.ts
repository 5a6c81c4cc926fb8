import { expect, it, vi } from "vitest";
import { ZxNetUsbCard } from "./card.ts";
import { Z80Host } from "./host.ts";
import { assembled } from "./testing/assembled.ts";

const SECOND = 3_500_000;

function ran(source, tStates = 1000, keys = "") {
  const host = new Z80Host(new ZxNetUsbCard(), 65, typeof source === "string" ? assembled(source) : source);
  host.type(keys);
  host.runTo(tStates);
  return host;
}

it("prints, reads keys and the station number, and stops at the last RET", () => {
  const host = ran("in a,(3) / rst $10 / next: / in a,(1) / out (1),a / or a / jr nz,next / ret", 1000, "b\x07\r\nc");
  expect([host.takePrinted(), host.stopped, host.drawn]).toEqual(["Ab\nc", true, false]);
});

it("interrupts 50 times a second, and leaves a key where a Spectrum would", () => {
  const host = ran("ld hl,$4000 / ei / frame: / halt / inc (hl) / jr frame", SECOND - 1, "k");
  expect([host.display[0], host.drawn, host.memory[23560], host.waiting]).toEqual([50, true, 0x6b, true]);
});

it("takes the card's interrupt, but not until one instruction after EI", () => {
  const host = ran(`
    ld hl,taken / ld ($90FF),hl / ld a,$90 / ld i,a / im 2
    ld bc,$83AB / ld a,$68 / out (c),a / ld b,$80 / ld a,6 / out (c),a / ld b,0 / ld a,$40 / out (c),a
    ld a,'0' / ei / inc a / inc a / halt
    taken: / rst $10 / halt`);
  expect(host.takePrinted()).toBe("1");
});

it("lets the window replace the ROM, but only share writes with RAM", () => {
  const host = ran(`
    ld bc,$83AB / ld a,$10 / out (c),a / dec b
    ld a,$07 / out (c),a / ld a,'x' / ld ($C018),a / ld a,($C0FE) / add a,'0' / out (1),a
    ld a,$04 / out (c),a / ld a,($0018) / out (1),a / ld a,($04FE) / out (1),a / ld a,($C018) / out (1),a / halt`);
  expect(host.takePrinted()).toBe("0xSx");
});

it("runs a program at #0000 as its ROM, which cannot be written", () => {
  const host = ran({ address: 0, bytes: assembled(`ld hl,0 / inc (hl) / ld a,(hl) / out (1),a / halt`).bytes });
  expect(host.takePrinted()).toBe("!");
});

it("runs opcodes that do not exist without flooding the console", () => {
  const log = vi.spyOn(console, "log");
  expect(ran("db $ED,$00,$ED,$FF / ret").stopped).toBe(true);
  expect(log).not.toHaveBeenCalled();
  expect(console.log).toBe(log);
  log.mockRestore();
});

it("refuses keys that it lacks, and too many, without typing any", () => {
  const host = ran("wait: / in a,(1) / or a / jr z,wait / rst $10 / ret");
  expect(() => host.type("a£")).toThrow('no "£"');
  expect(() => host.type("a".repeat(4097))).toThrow("At most 4096 keys");
  host.type("z");
  host.runTo(2000);
  expect(host.takePrinted()).toBe("z");
});

it("will not assemble a bad line, an unknown name or a relative jump that cannot reach", () => {
  expect(() => assembled("nop / frob a")).toThrow("test.asm:3: unknown mnemonic");
  expect(() => assembled("jp nowhere")).toThrow("nowhere");
  expect(() => assembled("jr far / ds 128 / far: / ret")).toThrow("out of range");
  expect(assembled("jr far / ds 127 / far: / ret").bytes[1]).toBe(127);
});
