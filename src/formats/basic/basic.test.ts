import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { tokeniserInNode } from "../../node/installed-roms.ts";
import { bytesOf } from "../testing/images.ts";
import { contentsOf, filesIn } from "../../fileserver/import/testing/importing.ts";
import { listProgram, programAsText } from "./list.ts";
import { joinProgram } from "./program.ts";
import { FIRST_TOKEN, KEYWORDS, LINE_REFERENCE } from "./tokens.ts";

const tokenise = await tokeniserInNode();
const line = (tokens: string, number = 10) => `\r\0${String.fromCharCode(number, tokens.length + 4)}${tokens}`;
const program = (tokens: string) => `${line(tokens)}\r\xff`;

describe("dialects", () => {
  it.each<[string, string | Uint8Array, string]>([
    ["Owlet's teletext codes", Buffer.from('10PRINT"ƁREDÿĄ"\n'), '\xf1"\x81RED\xff\x04"'],
    ["Owlet's tokens", Buffer.from("10ñAƀB"), "\xf1A\x80B"],
    ["Owlet's JSON", JSON.stringify({ v: 1, program: "10END\n" }), "\xe0"],
    ["spooled characters of the user's own", '10PRINT"\xe0\xe1"\r', '\xf1"\xe0\xe1"'],
    ["the same with other line ends", '10PRINT"\xe0\xe1"\r\n', '\xf1"\xe0\xe1"'],
    ["an accent in Windows-1252", '10PRINT"caf\xe9"\r\n', '\xf1"cafe"'],
    ["names that are keywords only on a Master", "10EDITS=1:COLORS=2", "EDITS=1:COLORS=2"],
    ["such names in expressions", '10PRINTEDIT,COLOR%"EDIT eDIT"', '\xf1EDIT,COLOR%"EDIT eDIT"'],
    ["COLOR as a statement", "10COLOR 1:IF A COLORB ELSE COLOR2", "\xfb 1:\xe7 A \xfbB \x8b \xfb2"],
    ["text for pasting", "NEW\nAUTO\nEND\n", "\xe0"],
    ["Russell's form", '\x09\x0a\0\xf1"HI"\r\0\xff\xff', '\xf1"HI"'],
    ["the same without numbers", '\x09\0\0\xf1"HI"\r\0\xff\xff\x1a\x1a', '\xf1"HI"'],
  ])("reads %s", async (_, listing, tokens) => {
    expect(await filesIn({ "Pg.bbc": listing })).toEqual({ Pg: program(tokens) });
  });

  it.each([line("\xf1"), '\x09\x0a\0\xf1"HI"\r'])("names a tokenised program that is cut short", async (bytes) => {
    await expect(contentsOf({ "a.bbc": bytes })).rejects.toThrow("It is not text, nor a whole tokenised program");
  });

  it("says what a BBC Micro cannot run", async () => {
    await expect(contentsOf({ "a.bbc": "\x06\0\0\xc7A\r\0\xff\xff" })).rejects.toThrow("line 1 uses WHILE");
    expect((await contentsOf({ "a.bas": "WHILE A\nENDWHILE" })).notices[0]).toContain("It uses ENDWHILE");
    expect((await contentsOf({ "a.bas": "10 print 1" })).notices[0]).toContain("lower case");
  });
});

it("knows each keyword by the token that the ROM gives it", () => {
  KEYWORDS.forEach((word, index) => {
    if (FIRST_TOKEN + index === LINE_REFERENCE) return;
    const isSet = KEYWORDS.indexOf(word) < index;
    expect([word, tokenise(isSet ? word : `=${word}`)!.at(-1)]).toEqual([word, FIRST_TOKEN + index]);
  });
});

describe("as text", () => {
  const imported = async (text: string) => bytesOf((await filesIn({ "Pg.bas": Buffer.from(text) })).Pg);

  it("lists as the machine does", () => {
    const bytes = bytesOf(`${line(' \xf1"\x81`"')}${line("\xe5\x8d\x54\x4a\x40", 20)}\r\xff`);
    expect(listProgram(bytes)).toBe('   10 PRINT"Ɓ£"\n   20GOTO10');
  });

  it.each([
    [program('\xf1"\x81`\xff" '), '   10PRINT"Ɓ`ǿ"\u00a0\n'],
    [program("\xe7A\x80B\xd1=0"), "   10⟦IF⟧A⟦AND⟧B⟦set TIME⟧=0\n"],
    [program("\xf4\x0c"), "   10⟦REM⟧⟦&0C⟧\n"],
    [`${program("")}data`, "   10\n⟦end⟧ FF 64 61 74 61\n"],
    ["\r\xff", "⟦end⟧ FF\n"],
  ])("is plain wherever it can be: case %#", async (bytes, text) => {
    expect(await programAsText(bytesOf(bytes), tokenise)).toBe(text);
    expect(await imported(text)).toEqual(bytesOf(bytes));
  });

  it("imports to the same bytes, whatever the program", async () => {
    const words = fc.constantFrom(
      '"',
      " ",
      "1",
      ":",
      "*",
      "A",
      "TO",
      "EDIT",
      "COLOR",
      "\xf4",
      "\xe5",
      "\x8dTJ@",
      "\xa0",
      "\xa3",
    );
    const piece = fc.oneof(
      words,
      fc.nat(255).map((code) => String.fromCharCode(code)),
    );
    const tokens = fc.array(piece, { maxLength: 6 }).map((pieces) => bytesOf(pieces.join("")));
    const lines = fc.array(fc.record({ number: fc.nat(32767), tokens }), { minLength: 1, maxLength: 3 });
    const end = fc.constantFrom("\xff", "\x80", "\xff\r\0").map(bytesOf);
    const property = fc.asyncProperty(fc.record({ lines, end }).map(joinProgram), async (bytes) => {
      expect(await imported(await programAsText(bytes, tokenise))).toEqual(bytes);
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });
});
