import fc from "fast-check";
import { expect, it } from "vitest";
import { formatAccess, isValidName } from "./catalogue.ts";
import { formatInf, parseInf } from "./inf.ts";
import { bytesOf } from "./testing/images.ts";

const MENU = { name: "MENU", load: 0xffff1900, exec: 0xffff8023 };

async function read(line: string | Uint8Array, dataFile?: { name: string; length: number }) {
  const { access, ...inf } = await parseInf(typeof line === "string" ? bytesOf(line) : line, dataFile);
  return access === undefined ? inf : { ...inf, access: formatAccess(access) };
}

it.each([
  ["MENU FFFF1900 FFFF8023 00000BB8 13", { ...MENU, length: 3000, access: "WR/R" }],
  ["MENU", { name: "MENU" }],
  ["MENU\tffff1900  ffff8023\r\nignored", MENU],
  ["MENU FFFF1900 FFFF8023 BB8 19 DC55 0A0B0C DC55 0 1 2\r", { ...MENU, length: 3000, access: "LR/R", date: 0xdc55 }],
  ["$.MENU FF1900 FF8023 Locked", { ...MENU, name: "$.MENU", access: "LWR/R" }],
  ["MENU 31900 038023", MENU],
  ["MENU &FF1900 0x38023", MENU],
  ["MENU 00031900 21900", { name: "MENU", load: 0x31900, exec: 0x21900 }],
  ["MENU FF1900 FF8023 L", { ...MENU, access: "LWR/R" }],
  ["MENU FF1900 FF8023 000BB8 00", { ...MENU, length: 3000, access: "WR/R" }],
  ["MENU 1900 8023 BB8 LWRr", { name: "MENU", load: 0x1900, exec: 0x8023, length: 3000, access: "LWR/R" }],
  ["MENU FF1900 FF8023 BB8 WR/WR", { ...MENU, length: 3000, access: "WR/WR" }],
  ["MENU FF1900 FF8023 BB8 E", { ...MENU, length: 3000, access: "WR/R" }],
  ["GAMES DL", { name: "GAMES", isDirectory: true }],
  ["MENU FF1900 FF8023 CRC=1A2B NEXT PART2", MENU],
  ['MENU FF1900 FF8023 CRC= 1A2B TITLE="A B"', MENU],
  ["MENU FF1900 FF8023 DATETIME=20261221101500", { ...MENU, date: 0xdc55 }],
  ["TAPE MENU FF1900 FF8023", MENU],
  ['"A%22B C" FF1900 FF8023', { ...MENU, name: 'A"B C' }],
  ["A%22B FF1900 FF8023", { ...MENU, name: "A%22B" }],
  ["0 ffff1900 ffff8023 13 0", { load: MENU.load, exec: MENU.exec, access: "WR/R" }],
  ["1f ffff1900 ffff8023 7", { load: MENU.load, exec: MENU.exec, access: "LWR/" }],
  ["ace ffff1900 ffff8023 00000013", { ...MENU, name: "ace", length: 0x13 }],
])("reads %j", async (line, inf) => {
  expect(await read(line)).toMatchObject(inf);
  expect("name" in (await read(line))).toBe("name" in inf);
});

it("tells a name that looks like hex from PiEconetBridge's owner by the data file", async () => {
  expect(await read("ace 1900 8023 13", { name: "ACE", length: 0x13 })).toMatchObject({ name: "ace", length: 0x13 });
  expect(await read("ace 1900 8023 13", { name: "MENU", length: 0x13 })).toMatchObject({ access: "WR/R" });
});

it("reads a file saved with a byte-order mark or in UTF-16", async () => {
  for (const encoding of ["utf8", "utf16le"] as const) {
    expect(await read(Buffer.from("\uFEFFMENU FF1900 FF8023\r\n", encoding))).toEqual(MENU);
  }
});

it("names the field at fault", async () => {
  await expect(read("MENU 19OO 8023")).rejects.toThrow('The load address should be in hex, but is "19OO"');
  await expect(read('"MENU 1900 8023')).rejects.toThrow("no closing quotation mark");
});

it("reads back whatever it writes", async () => {
  const word = fc.integer({ min: 0, max: 0xffffffff });
  const name = fc.oneof(fc.string({ minLength: 1, maxLength: 10 }), fc.constantFrom("TAPE", "NEXT", "0", "A=B", "%41"));
  const entries = fc.record({
    name: name.filter(isValidName),
    load: word,
    exec: word,
    length: fc.nat(0xffffff),
    access: fc.nat(0x1f),
    date: fc.nat(0xffff),
  });
  await fc.assert(
    fc.asyncProperty(entries, async (entry) => void expect(await parseInf(bytesOf(formatInf(entry)))).toEqual(entry)),
    { seed: 1, numRuns: 500 },
  );
});
