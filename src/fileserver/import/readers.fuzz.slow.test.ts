import { gzipSync } from "fflate";
import { expect, it } from "vitest";
import { fuzz, FUZZ_RUNS } from "../../base/testing/fuzz.ts";
import { memoryDisc } from "../storage/volume.ts";
import { TransferError } from "../../formats/item.ts";
import { acornZip, hfeOf, tapeBlocks, tar, uef } from "../../formats/testing/archives.ts";
import { adfs, bytesOf, mmb, ssd } from "../../formats/testing/images.ts";
import { contentsOf } from "./testing/importing.ts";

const DISC = ssd([{ name: "$.Ay", data: "a" }]);
const TREE = { Ay: "a".repeat(300), Dir: { Be: "b", Inner: {} } };

/** Its one track is cut short after three sectors. */
function smallHfe(): Uint8Array {
  const hfe = Buffer.from(hfeOf("a.ssd", DISC, 1));
  hfe.writeUInt16LE(9216, 512 * hfe[18] + 2);
  return hfe.subarray(0, 1024 + 9216);
}

/** The last column is the share of the usual number of runs, which is less for the slow readers. */
it.each<[string, Uint8Array[], number]>([
  ["a.adf", [adfs(TREE), adfs(TREE, 2560), adfs(TREE, 3200, true)], 0.5],
  ["a.uef", [uef([...tapeBlocks("Ay", "a".repeat(300)), ...tapeBlocks("Be", "")])], 1],
  ["a.mmb", [mmb([DISC])], 0.5],
  ["a.hfe", [smallHfe()], 0.05],
  ["a.ssd.gz", [gzipSync(DISC, { mtime: 1 })], 0.5],
  [
    "a.tar",
    [
      tar([
        { path: "x", type: "x", data: "9 path=b\n" },
        { path: "d/a", data: "a" },
      ]).subarray(0, 2049),
    ],
    0.5,
  ],
  ["a.zip", [acornZip({ "d/": "", "d/a,ffb": "a" })], 0.5],
  ["a.bbc", [bytesOf('\x09\x0a\0\xf1"HI"\r\x05\x14\0\xe0\r\0\xff\xff')], 0.5],
  ["a.bas", [Buffer.from("10⟦IF⟧A⟦10⟧⟦&0C⟧\n⟦end⟧ FF 01"), Buffer.from('10EDIT=COLOR:P."Ɓ"')], 0.25],
])("%s", async (name, samples, share) => {
  let refusals = 0;
  const { accepted, refused } = await fuzz(
    samples,
    async (input) => {
      const { items, notices } = await contentsOf({ [name]: input });
      refusals += Number(notices.some((notice) => notice.includes("kept as a plain file")));
      // Whatever is accepted must be fit for a disc.
      await memoryDisc().apply(items);
    },
    TransferError,
    FUZZ_RUNS * share,
  );
  expect(Math.min(accepted - refusals, refused + refusals)).toBeGreaterThan(0);
});
