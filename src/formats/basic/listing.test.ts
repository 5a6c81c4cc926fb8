import { expect, it } from "vitest";
import { tokeniserInNode } from "../../node/installed-roms.ts";
import { contentsOf } from "../../fileserver/import/testing/importing.ts";
import { listProgram } from "./list.ts";
import { isTokenised } from "./program.ts";
import { judgeText, tokeniseListing } from "./listing.ts";

async function tokenised(listing: string | Uint8Array) {
  const { bytes } = await tokeniseListing(Buffer.from(listing), await tokeniserInNode());
  expect(isTokenised(bytes)).toBe(true);
  return Buffer.from(bytes).toString("latin1");
}

const PROGRAM = '\r\0\x0a\x0a\xf1 "`5"\r\0\x14\x0a\xe5 \x8d\x54\x4a\x40\r\xff';

it.each([
  ["with numbers", '10PRINT "`5"\n20GOTO 10\n'],
  ["without", 'PRINT "£5"\nGOTO 10\n\n'],
  ["abbreviated and out of order", '20G. 10\n10P. "£5"'],
  ["spooled", '>LIST\n\r   10PRINT "`5"\n\r   20GOTO 10\n\r>*SPOOL\n\r'],
  ["from Windows", Buffer.from('\uFEFF10PRINT "£5" \r\n20GOTO\t10\r\n', "utf16le")],
  ["in Windows-1252", Buffer.from('10PRINT "£5"\r\n20GOTO 10\r\n\x1a', "latin1")],
  ["from a word processor", "10PRINT\u00a0“£5”\n20GOTO 10"],
])("tokenises a listing %s", async (_, listing) => {
  expect(await tokenised(listing)).toBe(PROGRAM);
});

it("keeps the teletext codes of a listing made on a BBC Micro", async () => {
  expect(await tokenised(Buffer.from('10PRINT"\x81A\x91\xff"\r', "latin1"))).toBe(
    '\r\0\x0a\x0b\xf1"\x81A\x91\xff"\r\xff',
  );
});

it.each([
  ["100 A=1\n200 B=2\nC=3", "Line 3 has no line number"],
  ['10 PRINT "a long\nline"\n100 END', "Line 2 has no line number"],
  ["MODE 7\n10 A=1\n20 B=2", "Line 1 has no line number"],
  ["A=1\n50 B=2\nC=3\nD=4\n40 E=5", "Line 5 needs a number above 52"],
  ["10 A=1\n10 B=2", "Line 2 uses the number 10 a second time"],
  [" \n", "It is empty"],
  ["40000 A=1", "Line 1 has a number above 32767"],
  [`10 REM ${"x".repeat(250)}`, "Line 1 is too long"],
  [`10 ${"x".repeat(40_000)}`, "Line 1 is too long"],
  ['\n10 PRINT "→"', 'Line 2 has "→"'],
  [`REM ${"x".repeat(240)}\n`.repeat(300), "too long to be a BASIC program"],
])("refuses bad listing %#", async (listing, cause) => {
  await expect(tokenised(listing)).rejects.toThrow(cause);
});

const latin1 = (text: string) => Buffer.from(text, "latin1");
const listed = async (listing: string | Uint8Array) =>
  listProgram(latin1(await tokenised(listing))).replace(/^ +/gm, "");

it.each([
  ["GOTO 40\n\nPRINT 1\nPRINT 2", [10, 30, 40]],
  ["A=0\nA=A+1\n25PRINT A\nIF A<3 GOTO 20", [10, 20, 25, 40]],
  ["5A=0\n6A=A+1\nPRINT A", [5, 6, 30]],
  ["\n \r\nPRINT 1\r\nGOTO 30", [30, 40]],
  ["å40\n30ñ1\n40ñ2", [10, 30, 40]],
  ["NEW\nAUTO\nA=1\n\nB=2", [10, 30]],
  ["A=0\nB=0\nC=0\n20PRINT A\nGOTO 20", [1, 2, 3, 20, 21]],
  ["\nPRINT 1\nGOTO 10", [10, 20]],
])("numbers %j", async (listing, numbers) => {
  expect((await listed(listing)).split("\n").map((line) => parseInt(line))).toEqual(numbers);
});

it.each([
  [JSON.stringify({ v: 1, program: 'ñ"HI"' }), 'PRINT"HI"'],
  ["ãI=1¸3:ñI:í", "FORI=1TO3:PRINTI:NEXT"],
  ["A=1:õ:ý£", "A=1:REPEAT:UNTILFALSE"],
  ['ñ"ÿ";\u00a0"1"', 'PRINT"ǿ";EVAL"1"'],
  ['été=1:PRINT ": à":REM Note: à bientôt', 'ete=1:PRINT ": a":REM Note: a bientot'],
  [latin1("PRINT \x93It\x92s me\x94"), `PRINT "It's me"`],
  [latin1('PRINT "It\x92s me \x96 Zo\xeb"'), `PRINT "It's me - Zoe"`],
  [latin1('PRINT "\x93\xff\x94\xffA\x92b"'), 'PRINT "ƓǿƔǿAƒb"'],
  ['PRINT “A”;"say “B”"', `PRINT "A";"say 'B'"`],
])("reads the characters of %s", async (listing, line) => {
  expect(await listed(listing)).toBe(`10${line}`);
});

it.each([
  ["10 MODE 7\n20 X=1\n", { isListing: true }],
  ["1 egg\n2 cups of flour\n", { isListing: false }],
  ["1 reminder\n2 forms\n", { isListing: false }],
  ["Type this:\n10 MODE 7\n", { isListing: false, whyNot: "Line 1 has no line number" }],
  ["MODE 7\nPRINT 1\n", { isListing: false, whyNot: "Line 1 has no line number" }],
  ['10 Print"A"\n20 goto 10\n', { isListing: false, whyNot: expect.stringContaining("lower case") }],
])("judges whether %j is a listing", async (text, judgement) => {
  expect(await judgeText(Buffer.from(text))).toEqual(judgement);
});

it.each(["10 CLS", "100 CLS\n110 END"])("says what became of a title above %j", async (lines) => {
  const listing = `My game\n=======\n${lines}`;
  const { items, notices } = await contentsOf({ "a.bas": listing, "b.txt": listing });
  expect(items.map(({ bytes }) => (isTokenised(bytes) ? listProgram(bytes).replace(/^ +/gm, "") : "text"))).toEqual([
    lines,
    "text",
  ]);
  expect(notices.join()).toContain('Its title, "My game =======", was left out');
  expect(notices.join()).toContain("b.txt looks like BASIC, but is kept as text. Line 1 has no line number");
});
