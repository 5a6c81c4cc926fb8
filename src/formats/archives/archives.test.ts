import { gzipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { packDate } from "../date.ts";
import { formatAccess } from "../catalogue.ts";
import { MANIFEST_NAME } from "../../fileserver/export/manifest.ts";
import { gunzip } from "./gzip.ts";
import { acornZip, tapeBlocks, tar, uef } from "../testing/archives.ts";
import { adfs, bytesOf, joined, level3, padded, ssd } from "../testing/images.ts";
import {
  contentsOf,
  examined,
  type Files,
  filesIn,
  textsOf,
  zipOf,
} from "../../fileserver/import/testing/importing.ts";
import { listZip } from "./zip.ts";

const ADDRESSES = { load: 0xffff0900, exec: 0xffff0903 };
const DISC = ssd([{ name: "$.Ay", data: "dfs" }]);
const TAPE = uef(tapeBlocks("Ay", "tape"));
const SPARK = padded(bytesOf("\x1a\x82!Boot\0"), 64);

describe("addresses", () => {
  it("come from Acorn's field in a zip, with the access and the date", async () => {
    const { items } = await contentsOf({ "a.zip": acornZip({ Ay: "10PRINT", "Be,ffb": "" }) });
    const date = packDate({ year: 1987, month: 6, day: 5 });
    expect(items).toMatchObject([
      { path: ["Ay"], bytes: bytesOf("10PRINT"), ...ADDRESSES, date },
      { path: ["Be"], ...ADDRESSES },
    ]);
    expect(formatAccess(items[0].access!)).toBe("LR/R");
  });

  it("do not stop an image in such a zip from being opened, if it is named as one", async () => {
    const files = await filesIn({ "a.zip": acornZip({ "a.ssd": DISC, Image: DISC }) });
    expect(Object.keys(files)).toEqual(["Ay", "Image"]);
  });

  const xattrs = ["load=FFFF0900", "exec=FFFF0903", "perm=15"].map((pair) => `99 SCHILY.xattr.user.econet_${pair}\n`);
  it.each<[string, Files]>([
    ["ecoclient's names", { "Ay,FFFF0900,FFFF0903": "a" }],
    ["aun-filestore's .inf files", { Ay: "a", "Ay.inf": "TAPE file ffff0900 ffff0903" }],
    ["an .inf file with no name", { Ay: "a", "Ay.inf": "FFFF0900 FFFF0903" }],
    ["PiEconetBridge's padded .inf files", { Ay: "a", "Ay.inf": "0000 FFFF0900 FFFF0903 15\n" }],
    ["the same with a hex owner and a home", { Ay: "a", "Ay:inf": "1F FFFF0900 FFFF0903 01 0000" }],
    [
      "its extended attributes",
      {
        "a.tgz": gzipSync(
          tar([
            { path: "x", type: "x", data: xattrs.join("") },
            { path: "./Ay", data: "a" },
          ]),
        ),
      },
    ],
    [
      "aund's links",
      {
        "a.tar": tar([
          { path: "Ay", data: "a" },
          { path: ".Acorn/Ay", type: "2", link: "FFFF0900 FFFF0903" },
        ]),
      },
    ],
  ])("come from %s", async (_, files) => {
    expect((await contentsOf(files)).items).toMatchObject([{ path: ["Ay"], bytes: bytesOf("a"), ...ADDRESSES }]);
  });

  it("are said to be missing from what looks like machine code", async () => {
    const { notices } = await contentsOf({ "a.zip": zipOf({ Code: "\xa9\0\x60", ReadMe: "Hello" }) });
    expect(notices).toEqual(["No addresses came with Code, so *RUN will not work"]);
  });
});

it("reads a whole PiEconetBridge store as a disc with its users", async () => {
  const user = (name: string, password: string, flags: string) =>
    padded(bytesOf(name.padEnd(10) + password.padEnd(36) + flags), 256);
  const Passwords = joined(user("SYST", "KEY", "\x80\x03"), user("GONE", "", "\0"), user("ANNA", "TOOLONG", "\x01"));
  const contents = await contentsOf({ Passwords, "0ECONET/ANNA/a:b": "a", "1STORAGE/Be": "b" });
  expect(textsOf(contents)).toEqual({ "ANNA.a/b": "a", "1STORAGE.Be": "b" });
  expect(contents.users).toMatchObject([{ name: "SYST", password: "KEY", system: true, bootOption: 3 }]);
  expect(contents.notices[0]).toContain("Left out the user ANNA");
});

it("takes a text file whose line ends were shortened, and says so", async () => {
  const contents = await contentsOf({ Go: "*FX1\n*FX2\n", "Go.inf": "Go 0 0 C 19" });
  expect(textsOf(contents)).toEqual({ Go: "*FX1\n*FX2\n" });
  expect(contents.notices).toEqual([expect.stringContaining("CR LF to LF")]);
});

describe("one bad member", () => {
  const crowd = Object.fromEntries(Array.from({ length: 256 }, (_, index) => [`d/f${index}`, ""]));

  it.each<[Files, string, string]>([
    [{ "Gone.inf": "" }, "a.zip: Gone.inf", "must come with it"],
    [{ Be: "b", "Be.inf": "Be x y" }, "a.zip: Be", "Be.inf: The load address should be in hex"],
    [{ "d/b.bas": "10 A\n10 B" }, "a.zip: d/b.bas", "Line 2"],
    [{ "b.adf": "Not found" }, "a.zip: b.adf", "not an ADFS disc"],
    [{ "b.zip": "Not found" }, "a.zip: b.zip", "not a zip"],
    [{ "b.gz": gzipSync(DISC).subarray(0, 30) }, "a.zip: b.gz", "cut short or damaged"],
    [{ b: SPARK }, "a.zip: b", "It is a Spark archive"],
  ])("is named, and can be kept as it is: case %#", async (bad, source, reason) => {
    const files = { "a.zip": zipOf({ Ay: "a", ...bad }) };
    const found = await examined(files);
    expect(textsOf(found)).toEqual({ Ay: "a" });
    expect(found.refused).toEqual([{ source, reason: expect.stringContaining(reason), canKeep: true }]);
    const kept = await examined(files, { keep: new Set([source]) });
    expect(kept.refused).toEqual([]);
    expect(Object.values(textsOf(kept))).toContain(Buffer.from(joined(Object.values(bad)[0])).toString("latin1"));
  });

  it("may be one that fails its CRC, and then its .inf file makes nothing", async () => {
    const zip = Buffer.from(zipOf({ Be: "", "Be.inf": "Be 0 0 0", Ay: "a" }));
    zip[zip.indexOf("PK\x01\x02") + 16]++;
    const found = await examined({ "a.zip": zip });
    expect(textsOf(found)).toEqual({ Ay: "a" });
    expect(found.refused).toEqual([{ source: "a.zip", reason: "Be is damaged", canKeep: false }]);
  });

  it("may be a directory with too many files, and is a notice where nobody can be asked", async () => {
    const contents = await contentsOf({ "a.zip": zipOf({ Ay: "a", ...crowd }) });
    expect(textsOf(contents)).toEqual({ Ay: "a" });
    expect(contents.notices).toEqual([expect.stringContaining("a.zip: d would hold 256 entries")]);
  });
});

describe("what cannot be opened", () => {
  const newMap = new Uint8Array(0x1000);
  newMap.set([10, 5, 2, 2, 15, 7, 1, 0, 0, 1], 4);
  newMap.set(bytesOf("Nick"), 0x801);

  it.each([
    ["a.adf", newMap, "new-map ADFS"],
    ["a,ddc", SPARK, "Spark"],
    ["a", bytesOf("Archive\0"), "ArcFS"],
    ["a.csw", bytesOf("Compressed Square Wave\x1a"), "CSW"],
    ["a.img", new Uint8Array(819_200).fill(0xe5), "neither DFS nor old-map ADFS"],
    ["a.uef", uef([bytesOf("state")], 0x460), "saved state"],
  ])("is named for what it is: %s", async (name, bytes, words) => {
    const { items, refused } = await examined({ [name]: bytes });
    expect([items, refused]).toEqual([[], [{ source: name, reason: expect.stringContaining(words), canKeep: true }]]);
  });

  it("is kept as a plain file where nobody can be asked", async () => {
    const { items, notices } = await contentsOf({ Games: SPARK });
    expect(items).toMatchObject([{ path: ["Games"], bytes: SPARK }]);
    expect(notices).toEqual(["Games is kept as a plain file. It is a Spark archive, which cannot be opened here"]);
  });
});

describe("where images go", () => {
  const own = async (files: Files) => Object.keys(textsOf(await examined(files, { ownDirectories: true })));

  it("keeps one release for two machines apart", async () => {
    const zip = zipOf({ "t.adf": adfs({ Ay: "adfs" }), "t.ssd": DISC });
    expect(await filesIn({ "t.zip": zip })).toEqual({ "t.Ay": "dfs", "t/adf.Ay": "adfs" });
  });

  it("does not let a tape move the disc beside it", async () => {
    expect(await filesIn({ "t.zip": zipOf({ "t.uef": TAPE, "t.ssd": DISC }) })).toEqual({
      Ay: "dfs",
      "t/uef.Ay": "tape",
    });
  });

  it("gives each a directory on request, and only one", async () => {
    expect(await own({ "game.ssd.gz": gzipSync(DISC) })).toEqual(["game.Ay"]);
    expect(await own({ "game.zip": zipOf({ "game.ssd": DISC }) })).toEqual(["game.Ay"]);
    expect(await own({ "a.zip": zipOf({ "Library/Ay": "" }) })).toEqual(["Library.Ay"]);
    const { images } = await examined({ "a.zip": zipOf({ "d/Long name.ssd": DISC }) }, { ownDirectories: true });
    expect(images).toEqual([
      { source: "a.zip: d/Long name.ssd", format: "a DFS disc", directory: ["d", "Long_name"], files: 1 },
    ]);
  });

  it("never wraps an export in a directory", async () => {
    const zipFor = (name: string) =>
      zipOf({ [MANIFEST_NAME]: '{"format":"jsbeeb-econet disc","version":1}', [`${name}/F`]: "" });
    const files = { "ANNA.zip": zipFor("ANNA"), "BEN.zip": zipFor("BEN") };
    expect([await own(files), Object.keys(await filesIn(files))]).toEqual(Array(2).fill(["ANNA.F", "BEN.F"]));
  });

  it("leaves out the users of a server's disc that is put in a directory", async () => {
    const files = { "a.hdf": level3({ Ay: "", Passwords: "SYST\r".padEnd(20) + "\r".padEnd(10) + "\xc3" }) };
    expect((await examined(files)).users).toHaveLength(1);
    expect((await examined(files, { ownDirectories: true })).users).toEqual([]);
  });
});

it("reads a zip from a Blob, and one with a self-extractor before it", async () => {
  const zip = acornZip({ Ay: "a".repeat(999), Be: "b" });
  for (const source of [new Blob([Buffer.from(zip)]), joined("MZ".repeat(50), zip)]) {
    const [, member] = await listZip(source);
    expect([member.path, await member.read(), await member.details()]).toMatchObject(["Be", bytesOf("b"), ADDRESSES]);
  }
});

it("checks a gzip file's CRC, and stops at the limit", async () => {
  const packed = gzipSync(new Uint8Array(5000));
  await expect(gunzip(packed, 4999)).rejects.toThrow("more than the limit");
  packed[packed.length - 8]++;
  await expect(gunzip(packed, 5000)).rejects.toThrow("cut short or damaged");
});
