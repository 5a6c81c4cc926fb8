import { expect, it } from "vitest";
import { tokeniserInNode } from "../../node/build-demos.ts";
import { isTokenised } from "./program.ts";
import { looksLikeListing, tokeniseListing } from "./listing.ts";

async function tokenised(listing: string | Uint8Array) {
  const { bytes } = await tokeniseListing(Buffer.from(listing), await tokeniserInNode());
  expect(isTokenised(bytes)).toBe(true);
  return Buffer.from(bytes).toString("latin1");
}

const PROGRAM = '\r\0\x0a\x0a\xf1 "`5"\r\0\x14\x0a\xe5 \x8d\x54\x4a\x40\r\xff';

it.each([
  ["with numbers", '10PRINT "`5"\n20GOTO 10\n'],
  ["without", 'PRINT "£5"\n\nGOTO 10'],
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
  ["10 A=1\n20 B=2\nC=3", "Line 3 has no line number"],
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

it("tells a listing from other numbered text", () => {
  expect(looksLikeListing(Buffer.from("10 MODE 7\n20 X=1\n"))).toBe(true);
  expect(looksLikeListing(Buffer.from("1 egg\n2 cups of flour\n"))).toBe(false);
  expect(looksLikeListing(Buffer.from("Type this:\n10 MODE 7\n"))).toBe(false);
});
