import fc from "fast-check";
import { gzipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { formatAccess } from "../catalogue.ts";
import { tapeBlocks, uef } from "../testing/archives.ts";
import { adfs, bytesOf, dsd, joined, mmb, padded, ssd, woven } from "../testing/images.ts";
import { contentsOf, examined, filesIn, textsOf } from "../../fileserver/import/testing/importing.ts";

/** No two sectors are alike, so that a wrong order shows. */
const counting = (length: number) => Array.from({ length: length / 8 }, (_, at) => `${at}`.padStart(8)).join("");
const LONG = counting(6000);
const BASIC = `${`\r\0\x0a\x64\xf4${"x".repeat(95)}`.repeat(60)}\r\xff`;
const FRONT = ssd([{ name: "$.Ay", data: LONG }]);
const BACK = ssd([{ name: "$.Be", data: "back" }]);
const BOTH = { Ay: LONG, "Drive2.Be": "back" };

function changed(image: Uint8Array, changes: Record<number, number>): Uint8Array {
  return Object.assign(image.slice(), changes);
}

describe("DFS", () => {
  it.each(["t.img", "t.dsk", "t.sdd", "T.SSD", "t", "t.bin", "t.adf"])(
    "is known by its contents as %s",
    async (name) => {
      expect(await filesIn({ [name]: FRONT })).toEqual({ Ay: LONG });
    },
  );

  it.each(["t.ssd.gz", "t.ssd", "t.gz"])("may be gzipped as %s", async (name) => {
    expect(await filesIn({ [name]: gzipSync(FRONT) })).toEqual({ Ay: LONG });
  });

  const sides = (sectors: number) => [
    ssd([{ name: "$.Ay", data: LONG }], sectors),
    ssd([{ name: "$.Be", data: "back" }], sectors),
  ];
  describe.each([
    [400, 10],
    [800, 10],
    [1280, 16],
    [1440, 18],
  ])("with two sides of %i sectors", (sectors, trackSectors) => {
    const [front, back] = sides(sectors);
    it.each(["t.ssd", "t.dsd", "t.ddd", "t.img"])("is read in either layout as %s", async (name) => {
      const full = padded(front, sectors * 256);
      expect(await filesIn({ [name]: woven(trackSectors, full, back) })).toEqual(BOTH);
      expect(await filesIn({ [name]: joined(full, back) })).toEqual(BOTH);
    });
  });

  it("says when the name is wrong", async () => {
    const { notices } = await contentsOf({ "t.ssd": dsd(padded(FRONT, 204_800), BACK) });
    expect(notices).toEqual([expect.stringContaining("Despite its name")]);
  });

  it("is told from its programs or its gaps when only one side has a catalogue", async () => {
    const side = ssd([{ name: "$.P", data: BASIC }]);
    expect(await filesIn({ "t.dsd": padded(side, 204_800) })).toEqual({ P: BASIC });
    expect(await filesIn({ "t.ssd": dsd(padded(side, 204_800)) })).toEqual({ P: BASIC });
    expect(await filesIn({ "t.ssd": dsd(padded(FRONT, 204_800)) })).toEqual({ Ay: LONG });
    expect(await filesIn({ "t.dsd": FRONT })).toEqual({ Ay: LONG });
  });

  it("reads a short two-sided image under either name", async () => {
    for (const name of ["t.dsd", "t.ssd"]) expect(await filesIn({ [name]: dsd(FRONT, BACK) })).toEqual(BOTH);
  });

  it("does not take a file that holds a catalogue for a second side", async () => {
    const data = Buffer.from(BACK).toString("latin1");
    expect(await filesIn({ "t.ssd": ssd([{ name: "$.Image", data, sector: 10 }]) })).toEqual({ Image: data });
  });

  it("gives the first side when the second has no catalogue", async () => {
    const contents = await contentsOf({ "t.dsd": dsd(FRONT, bytesOf("Not DFS. ".repeat(999))) });
    expect(textsOf(contents)).toEqual({ Ay: LONG });
    expect(contents.notices[0]).toContain("second side has no DFS catalogue");
  });

  const TWO = ssd(["Ay", "Be"].map((name) => ({ name: `$.${name}`, data: name })));

  it("rounds up a count that is no multiple of 8, as the ROMs do", async () => {
    expect(await filesIn({ "t.ssd": changed(TWO, { 0x105: 13 }) })).toEqual({ Ay: "Ay", Be: "Be" });
  });

  it("gives the sound files beside a damaged one", async () => {
    const found = await examined({ "t.ssd": changed(TWO, { 0x10f: 99 }) });
    expect(textsOf(found)).toEqual({ Be: "Be" });
    expect(found.refused).toMatchObject([
      { source: "t.ssd", reason: expect.stringContaining("$.Ay runs past the end") },
    ]);
  });

  it("follows Solidisk's chain of catalogues, once", async () => {
    const later = ssd([
      { name: "$.Be", data: "later", sector: 6 },
      { name: "?.???????", data: "", locked: true },
    ]);
    const first = changed(padded(ssd([{ name: "$.Ay", data: "first" }]), 1024), { 0x102: 0xc0, 0x103: 4 });
    const image = joined(first, changed(later.subarray(0, 512), { 0x102: 0xc0, 0x103: 4 }), "later");
    expect(await filesIn({ "t.ssd": image })).toEqual({ Ay: "first", Be: "later" });
  });

  it("reads Disc Doctor's second catalogue", async () => {
    const first = ssd([{ name: "!.!!!!!!!", data: "", locked: true }]);
    const image = joined(first, ssd([{ name: "$.Be", data: "later", sector: 4 }]).subarray(0, 512), "later");
    expect(await filesIn({ "t.ssd": image })).toEqual({ Be: "later" });
  });

  it("finds the eleventh bit of a sector's number where Solidisk and Watford put it", async () => {
    const far = { name: "$.Far", data: "far", sector: 1030 };
    expect(await filesIn({ "t.sdd": ssd([{ ...far, load: 0x10000 }], 1280) })).toEqual({ Far: "far" });
    expect(await filesIn({ "t.sdd": changed(ssd([far], 1440), { 14: 0xa0 }) })).toEqual({ Far: "far" });
  });

  it("reads the volumes of an Opus disc", async () => {
    const image = new Uint8Array(37 * 256);
    ["Ay", "Be"].forEach((name, volume) => {
      image.set(ssd([{ name: `$.${name}`, data: name }]).subarray(0, 512), 512 * volume);
      image[512 * volume + 0x10f] = 0;
      image.set(bytesOf(name), 18 * 256 * (volume + 1));
    });
    image.set([0x20, 0x05, 0xa0, 18, 80, 0, 0, 0, 1, 0, 2], 16 * 256);
    expect(await filesIn({ "t.sdd": image })).toEqual({ Ay: "Ay", "VolumeB.Be": "Be" });
  });

  it("says when most of a disc is in no file", async () => {
    const { notices } = await contentsOf({ "t.ssd": joined(padded(BACK, 768), counting(100_000)) });
    expect(notices).toEqual([expect.stringContaining("copy-protected")]);
  });
});

describe("ADFS", () => {
  const TREE = { Ay: LONG, Dir: { Inner: { TenLetters: BASIC }, None: "" } };
  const FILES = { Ay: LONG, "Dir.Inner.TenLetters": BASIC, "Dir.None": "" };
  const interleave = (image: Uint8Array) => woven(16, padded(image, 327_680), padded(image.subarray(327_680), 327_680));

  it.each([
    ["S", adfs(TREE, 640)],
    ["M", adfs(TREE, 1280)],
    ["L, one side after the other", padded(adfs(TREE, 2560), 655_360)],
    ["L, interleaved", interleave(adfs(TREE, 2560))],
    ["D", adfs(TREE, 3200, true)],
    ["on a hard disc", adfs(TREE, 80_000)],
    ["on an 8-bit IDE drive", Uint8Array.from([...adfs(TREE, 80_000)].flatMap((byte) => [byte, 0]))],
  ])("reads format %s under any name", async (_, image) => {
    for (const name of ["t.adf", "t.adl", "scsi0.dat"]) expect(await filesIn({ [name]: image })).toEqual(FILES);
  });

  it("gives addresses and locks, and lets everybody read", async () => {
    const [file] = (await contentsOf({ "t.adf": adfs({ Ay: "a" }) })).items;
    expect(file).toMatchObject({ load: 0xffff0900, exec: 0xffff0900 });
    expect(formatAccess(file.access!)).toBe("LR/R");
  });

  it("tells the order of sides from the free space when nothing else shows it", async () => {
    const image = adfs({ Ay: counting(400_000) }, 2560);
    for (const order of [padded(image, 655_360), interleave(image)]) {
      const contents = await contentsOf({ "t.adl": order });
      expect(textsOf(contents).Ay === counting(400_000)).toBe(true);
      expect(contents.notices).toEqual([]);
    }
  });

  it("tells it from how files run on from track to track when the free space is not blank", async () => {
    // Each sector shares most of its bytes with the one before.
    const data = Array.from({ length: 600 * 256 }, (_, at) => String.fromCharCode(((at >> 8) + (at % 32)) % 251)).join(
      "",
    );
    const image = Buffer.alloc(655_360, "deleted");
    image.set(adfs({ Ay: data }, 2560));
    for (const order of [image, interleave(image)]) {
      const contents = await contentsOf({ "t.adf": order });
      expect([textsOf(contents).Ay === data, contents.notices]).toEqual([true, []]);
    }
  });

  it("leaves out a directory that leads back to the root", async () => {
    const found = await examined({ "t.adf": changed(adfs({ Loop: {}, Ay: "a" }), { [0x205 + 22]: 2 }) });
    expect(textsOf(found)).toEqual({ Ay: "a" });
    expect(found.refused[0].reason).toContain("$.Loop leads back");
  });
});

describe("an MMB collection", () => {
  it("gives a directory for each formatted disc, by any name", async () => {
    for (const name of ["BEEB.MMB", "card"]) {
      expect(await filesIn({ [name]: mmb([FRONT, null, BACK]) })).toEqual({ "0-GAMES.Ay": LONG, "2-GAMES.Be": "back" });
    }
  });

  it("names a disc that is damaged", async () => {
    const found = await examined({ "BEEB.MMB": mmb([bytesOf("Not DFS. ".repeat(99)), BACK]) });
    expect(textsOf(found)).toEqual({ "1-GAMES.Be": "back" });
    expect(found.refused[0].reason).toContain("Disc 0");
  });
});

describe("a UEF tape", () => {
  const blocks = tapeBlocks("Ay", LONG);

  it("gives back any file with its addresses, gzipped or not", async () => {
    const data = fc.uint8Array({ maxLength: 700, size: "max" }).map((bytes) => Buffer.from(bytes).toString("latin1"));
    const property = fc.asyncProperty(data, fc.boolean(), async (text, isPacked) => {
      const tape = uef(tapeBlocks("Ay", text));
      const { items } = await contentsOf({ "t.uef": isPacked ? gzipSync(tape) : tape });
      expect(items).toMatchObject([{ path: ["Ay"], load: 0xffff0900, exec: 0xffff0903 }]);
      expect(textsOf({ items })).toEqual({ Ay: text });
    });
    await fc.assert(property, { seed: 1, numRuns: 30 });
  });

  it("may hold its bytes framed, or bit by bit", async () => {
    const [block] = tapeBlocks("Ay", "a");
    const bits = [...block].map((byte) => `1${byte.toString(2).padStart(8, "0")}0`).reverse();
    const packed = Buffer.from(
      BigInt(`0b${"1".repeat(16)}${bits.join("")}`)
        .toString(16)
        .padStart(2 * Math.ceil((16 + 10 * bits.length) / 8), "0"),
      "hex",
    );
    expect(await filesIn({ t: uef([joined("\x08N\x01", block)], 0x104) })).toEqual({ Ay: "a" });
    expect(await filesIn({ t: uef([joined("\0", packed.reverse())], 0x102) })).toEqual({ Ay: "a" });
  });

  it("drops a second copy, but not another file of the same name", async () => {
    const tape = uef([...blocks, ...blocks, ...tapeBlocks("Ay", "other")]);
    expect(await filesIn({ "t.uef": tape })).toEqual({ Ay: LONG, "Ay~2": "other" });
  });

  it.each([
    ["is missing", blocks.filter((_, number) => number !== 3)],
    ["is damaged", blocks.map((block, number) => (number === 3 ? changed(block, { 99: 0 }) : block))],
    ["is the last there is", blocks.slice(0, 3)],
  ])("leaves out a file when a block %s", async (_, damaged) => {
    const found = await examined({ "t.uef": uef([...damaged, ...tapeBlocks("Be", "b")]) });
    expect(textsOf(found)).toEqual({ Be: "b" });
    expect(found.refused).toMatchObject([{ reason: expect.stringContaining("Ay lacks block 3") }]);
  });
});

it("does not take text for a DFS disc", async () => {
  const text = "3 ".repeat(500);
  expect(await filesIn({ Numbers: text })).toEqual({ Numbers: text });
});

it("offers once to keep an image of which no file can be read", async () => {
  const { refused } = await examined({
    "a.ssd": ssd([
      { name: "$.A", data: "first" },
      { name: "$.B", data: "second" },
    ]).subarray(0, 515),
  });
  expect(refused.map(({ canKeep }) => canKeep)).toEqual([true, false]);
});
