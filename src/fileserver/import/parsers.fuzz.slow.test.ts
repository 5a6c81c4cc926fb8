import { expect, it } from "vitest";
import { tokeniserInNode } from "../../node/installed-roms.ts";
import { fuzz, FUZZ_RUNS } from "../../base/testing/fuzz.ts";
import { memoryDisc } from "../storage/volume.ts";
import { isTokenised } from "../../formats/basic/program.ts";
import { tokeniseListing } from "../../formats/basic/listing.ts";
import { parseInf } from "../../formats/inf.ts";
import { TransferError } from "../../formats/item.ts";
import { formatManifest, MANIFEST_NAME } from "../export/manifest.ts";
import { bytesOf, dsd, level3, ssd } from "../../formats/testing/images.ts";
import { contentsOf, type Files, importInto, zipOf } from "./testing/importing.ts";

async function survives(samples: Uint8Array[], parse: (input: Uint8Array) => unknown) {
  const { accepted, refused } = await fuzz(samples, parse, TransferError);
  expect(Math.min(accepted, refused)).toBeGreaterThan(0);
}

/** Whatever is accepted must also be fit for a disc. That is the slow part, so a long run tries only some. */
function importing(files: (input: Uint8Array) => Files) {
  const every = Math.ceil(FUZZ_RUNS / 20_000);
  let run = 0;
  return (input: Uint8Array) =>
    run++ % every === 0 ? importInto(memoryDisc(), files(input)) : contentsOf(files(input));
}

const INFS = [
  "$.A.MENU FF1900 FF8023 000002 Locked CRC= 1A2B NEXT X\r\n",
  'TAPE "A%22B" FFFF1900 FFFF8023 00000002 13 DC55 DATETIME=20261221000000',
  "0 ffff1900 ffff8023 13 0",
  "GAMES DL",
].map(bytesOf);
const SIDE = ssd(["$.A", "A.B", "$.LONGEST"].map((name) => ({ name, data: name })));
const WATFORD = ssd(Array.from({ length: 33 }, (_, index) => ({ name: `$.F${index}`, data: "" })));
const USER = "SYST\r".padEnd(20) + "\r".padEnd(10) + "\xc3";

it(".inf files", async () => {
  await survives(INFS, parseInf);
  await survives(
    INFS,
    importing((inf) => ({ "D/F": "ab", "D/F.inf": inf, "D.inf": inf })),
  );
});

it(".ssd images", () =>
  survives(
    [SIDE, SIDE, SIDE, WATFORD],
    importing((image) => ({ "a.ssd": image })),
  ));

it(".dsd images", () => survives([dsd(SIDE, SIDE)], (image) => contentsOf({ "a.dsd": image })));

it("Level 3 images", () =>
  survives(
    [level3({ A: { B: "x".repeat(300), C: {} }, Passwords: USER })],
    importing((image) => ({ "a.hdf": image })),
  ));

it("zips", () =>
  survives(
    [zipOf({ "d/a": "ab".repeat(99), "d/a.inf": "A 0 0", "e/": "" }), zipOf({ "in.zip": zipOf({ a: "" }) })],
    importing((zip) => ({ "a.zip": zip })),
  ));

it("an export's manifest", () =>
  survives(
    [formatManifest([{ type: "user", name: "A.B", password: "C", system: true, bootOption: 3, freeBytes: 9 }])],
    importing((manifest) => ({ [MANIFEST_NAME]: manifest })),
  ));

it("BASIC as text", async () => {
  const rom = await tokeniserInNode();
  const known = new Map<string, Uint8Array | null>();
  const tokenise = (line: string) => known.get(line) ?? known.set(line, rom(line)).get(line)!;
  const listings = ['10P."£"\r\n20G.10\n', "REM\n5 A=&F\n*X", '>L.\r1"“\x81'].map((text) => Buffer.from(text));
  await survives([...listings, Buffer.from("\uFEFF1END", "utf16le")], async (listing) => {
    expect(isTokenised((await tokeniseListing(listing, tokenise)).bytes)).toBe(true);
  });
});
