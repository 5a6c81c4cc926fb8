import { gzipSync } from "fflate";
import { expect, it } from "vitest";
import { MEGABYTE } from "../../formats/limits.ts";
import { uef } from "../../formats/testing/archives.ts";
import { adfs, joined, mmb, padded, ssd, type Tree } from "../../formats/testing/images.ts";
import { contentsOf, examined, type Files, filesIn, textsOf, zipOf } from "./testing/importing.ts";

const DISC = ssd([{ name: "$.Ay", data: "a" }]);

/** Forty-seven files, all in the same 4 MB of the disc. */
function overlapping(): Uint8Array {
  const image = Buffer.from(
    adfs(Object.fromEntries(Array.from({ length: 47 }, (_, index) => [`File${index}`, ""])), 80_000),
  );
  for (let index = 0; index < 47; index++) image.writeUInt32LE(4 * MEGABYTE, 0x205 + 26 * index + 18);
  return padded(image, 5 * MEGABYTE);
}

it.each<[string, () => Files]>([
  ["files that overlap", () => ({ "a.hdf": overlapping() })],
  ["gzip", () => ({ "a.gz": joined(...Array(130).fill(gzipSync(new Uint8Array(MEGABYTE)))) })],
])("refuses the whole import when %s would unpack to too much", async (_, files) => {
  await expect(examined({ ...files(), Other: "" })).rejects.toThrow("more than the limit of 128 MB");
});

it.each<[Files, string]>([
  [{ "a.ssd": padded(DISC, MEGABYTE + 1) }, "too large to be a DFS disc"],
  [{ "a.hfe": new Uint8Array(8 * MEGABYTE + 1) }, "too large to be an HFE image"],
  [{ "a.uef": uef([new Uint8Array(2 * MEGABYTE)]) }, "too large to be a UEF tape"],
  [{ "a.gz": [1, 2, 3, 4].reduce((bytes) => gzipSync(bytes), DISC) }, "nested more than 3 deep"],
  [{ "a.bas": "COLOR,".repeat(150_000) }, "Line 1 is too long"],
  [{ "a.adf": adfs(Array.from({ length: 70 }).reduce<Tree>((inner) => ({ Deep: inner }), {})) }, "more than 64 levels"],
])("refuses one member past its limit: case %#", async (files, reason) => {
  const found = await examined({ ...files, Other: "" });
  expect(textsOf(found)).toEqual({ Other: "" });
  expect(found.refused).toMatchObject([{ reason: expect.stringContaining(reason) }]);
});

it("opens a zipped hard disc that is larger than the limit on what is unpacked", async () => {
  const zip = zipOf({ "scsi0.dat": padded(adfs({ Ay: "a" }, 600_000), 129 * MEGABYTE) });
  expect(await filesIn({ "a.zip": zip })).toEqual({ Ay: "a" });
});

it("puts the discs of a large MMB collection in groups", async () => {
  const files = textsOf(await contentsOf({ "BEEB.MMB": mmb(Array(256).fill(DISC)) }));
  expect(Object.keys(files)).toHaveLength(256);
  expect(files).toMatchObject({ "0-99.0-GAMES.Ay": "a", "200-299.255-GAMES.Ay": "a" });
});
