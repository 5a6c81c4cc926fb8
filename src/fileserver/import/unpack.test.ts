import { describe, expect, it } from "vitest";
import { readJsbeebFile } from "../../node/installed-jsbeeb.ts";
import { formatAccess } from "../disc.ts";
import { MEGABYTE } from "../../formats/limits.ts";
import { dsd, level3, ssd } from "../../formats/testing/images.ts";
import { contentsOf, type Files, filesIn, textsOf, zipOf } from "./testing/importing.ts";
import { unpack } from "./unpack.ts";

const ONE_FILE = ssd([{ name: "$.ONE", data: "1" }]);
const scsi = await readJsbeebFile("src/econet/scsi.dat");

describe("a DFS image", () => {
  it("gives files with their addresses and locks, and directories", async () => {
    const long = "x".repeat(70_000);
    const { items } = await contentsOf({
      "GAME.SSD": ssd([
        { name: "$.LONG", data: long, load: 0x31900, exec: 0x18023, locked: true },
        { name: "B.LATE", data: "late" },
      ]),
    });
    expect(items).toMatchObject([
      { type: "directory", path: ["B"] },
      { path: ["B", "LATE"], bytes: { length: 4 } },
      { path: ["LONG"], load: 0xffff1900, exec: 0x18023, bytes: { length: long.length } },
    ]);
    expect(items.slice(1).map(({ access }) => formatAccess(access))).toEqual(["WR/R", "LWR/R"]);
  });

  it("may have 62 files, or two sides", async () => {
    const many = Array.from({ length: 62 }, (_, index) => ({ name: `$.F${index}`, data: `${index}`.repeat(99) }));
    const files = await filesIn({ "a.dsd": dsd(ssd(many), ONE_FILE) });
    expect(files).toEqual({
      ...Object.fromEntries(many.map(({ name, data }) => [name.slice(2), data])),
      "Drive2.ONE": "1",
    });
  });

  it("keeps every file whose name a file server would not take, and says so", async () => {
    const names = ["$.A", "A.X", "$.P*Q", "$.P_Q", "$.a.b", "*.Z"];
    const files = { "a.ssd": ssd(names.map((name) => ({ name, data: name }))) };
    expect(await filesIn(files)).toEqual({
      "A.X": "A.X",
      "A~2": "$.A",
      P_Q: "$.P_Q",
      "P_Q~2": "$.P*Q",
      "a/b": "$.a.b",
      "_.Z": "*.Z",
    });
    expect((await contentsOf(files)).notices).toContain("P*Q is called P_Q~2 here");
  });

  it("has a directory of its own when there are several", async () => {
    const files = await filesIn({ "both.zip": zipOf({ "a.ssd": ONE_FILE, "b.ssd": ONE_FILE }) });
    expect(Object.keys(files)).toEqual(["a.ONE", "b.ONE"]);
  });
});

describe("a Level 3 image", () => {
  it("gives the files and users of jsbeeb's disc", async () => {
    const { items, users } = await contentsOf({ "scsi.dat": scsi });
    const files = items.filter((item) => item.type === "file");
    expect([files.length, files.reduce((total, { bytes }) => total + bytes.length, 0)]).toEqual([73, 233_733 - 256]);
    expect(users).toMatchObject([
      { name: "Syst", system: true },
      { name: "Boot" },
      { name: "Welcome", bootOption: 3 },
      { name: "GAMES" },
    ]);
  });

  it("names what is lost from an image that is cut short, and gives the rest", async () => {
    const [whole, part] = [await filesIn({ scsi }), await contentsOf({ "scsi.dat": scsi.subarray(0, 2 * MEGABYTE) })];
    expect(part.notices[0]).toContain("scsi.dat: It is cut short or damaged");
    expect(whole).toMatchObject(textsOf(part));
    expect(Object.keys(textsOf(part)).length).toBeLessThan(Object.keys(whole).length);
  });

  it("says if it leaves out the files of an ADFS partition", async () => {
    const withAdfsRoot = async (firstLetter: number) =>
      (await contentsOf({ "scsi.dat": scsi.with(0x205, firstLetter) })).notices.join();
    expect(await withAdfsRoot(0x46)).toContain("It has ADFS files too");
    expect(await withAdfsRoot(0)).not.toContain("ADFS");
  });

  it("follows a map into its second sector", async () => {
    const long = "0123456789".repeat(1500);
    expect(await filesIn({ disc: level3({ A: { LONG: long }, NONE: "" }) })).toEqual({ "A.LONG": long, NONE: "" });
  });
});

describe("loose files", () => {
  it("take their names from .inf files however those are named", async () => {
    const files = await filesIn({
      a: "a",
      "a.INF": "$.First 0 0",
      B: "b",
      "b.inf": ":0.X.Second 0 0",
      "c.bin": "c",
      "c.inf": "Third 0 0",
      d: "d",
      "d:inf": "0 1900 8023 13 0",
      "Games/e": "e",
      "Games/e.inf": "$.Games.Fifth 0 0",
      "$/$.f": "f",
      "g.ssd": "g",
      "g.ssd.inf": "Seventh 0 0",
      "lost.inf": "Empty 0 0 0",
      "__MACOSX/._a": "",
      "../../h": "h",
    });
    expect(files).toEqual({
      First: "a",
      "X.Second": "b",
      Third: "c",
      d: "d",
      "Games.Fifth": "e",
      f: "f",
      Seventh: "g",
      Empty: "",
      h: "h",
    });
  });

  it("are tokenised only if they are BASIC with no .inf file", async () => {
    const [text, program] = ["10PRINT\n", "\r\0\x0a\x05\xf1\r\xff"];
    const files = { "a.bas": text, "b.txt": text, c: text, "d.bas": program, "!BOOT": text, e: text, "e.inf": "e 0 0" };
    const found = await filesIn({ ...files, "read me.txt": "Hello\n" });
    expect(found).toEqual({
      a: program,
      b: program,
      c: program,
      d: program,
      "!BOOT": text,
      e: text,
      read_me: "Hello\n",
    });
  });

  it("may have RISC OS's suffixes", async () => {
    const { items } = await contentsOf({ "a,ffb": "", "b,1900-8023": "" });
    expect(items).toMatchObject([
      { path: ["a"], load: 0xfffffb00 },
      { path: ["b"], load: 0x1900, exec: 0x8023 },
    ]);
  });

  it("do not load the tokeniser unless it is needed", async () => {
    const loadTokeniser = () => Promise.reject(new Error("loaded"));
    expect((await unpack([{ path: "a.ssd", bytes: ONE_FILE }], { loadTokeniser })).items).toHaveLength(1);
  });
});

describe("refuses by name", () => {
  const changed = (zip: Uint8Array, change: (bytes: Buffer, directory: number) => unknown) => {
    const bytes = Buffer.from(zip);
    change(bytes, bytes.indexOf("PK\x01\x02"));
    return bytes;
  };
  const zip = zipOf({ f: "x".repeat(100_000) });
  const crowd = Object.fromEntries(Array.from({ length: 256 }, (_, index) => [`d/f${index}`, ""]));
  const nested = [1, 2, 3].reduce((inner) => zipOf({ "in.zip": inner }), zip);

  it.each<[Files, string]>([
    [{ "a.ssd": "" }, "a.ssd: It is too short"],
    [{ "a.ssd": "Not found. ".repeat(99) }, "a.ssd: It is not a DFS disc image"],
    [{ "a.ssd": ONE_FILE.subarray(0, 512) }, "a.ssd: It is cut short or damaged: $.ONE runs past the end"],
    [{ "a.adl": new Uint8Array(8192) }, "a.adl: It is not an ADFS disc image"],
    [{ "a.zip": zip.subarray(0, 100) }, "a.zip: It is not a zip, or is cut short"],
    [{ "a.zip": changed(zip, (bytes, at) => bytes[at + 16]++) }, "a.zip: f is damaged"],
    [{ "a.zip": changed(zip, (bytes, at) => bytes[at + 8]++) }, "a.zip: f needs a password"],
    [{ "a.zip": changed(zip, (bytes, at) => bytes.writeUInt32LE(9, at + 24)) }, "a.zip: f is damaged"],
    [{ "a.zip": changed(zip, (bytes, at) => bytes.writeUInt32LE(1e9, at + 24)) }, "a.zip: It unpacks to more than"],
    [{ "a.zip": nested }, "Zips are nested more than 3 deep"],
    [{ "a.zip": zipOf({ "d/b.bas": "10 A\n10 B" }) }, "a.zip: d/b.bas: Line 2"],
    [{ "a.zip": zipOf(crowd) }, "a.zip: d would hold 256 entries"],
    [{ big: new Uint8Array(16 * MEGABYTE) }, "big: A file on a file server must be under 16 MB"],
    [{ a: "", "a.inf": "A x y" }, "a.inf: The load address should be in hex"],
    [{ a: "ab", "a.inf": "A 0 0 3" }, "a: It is cut short"],
    [{ "a.inf": "A 0 0 3" }, "a.inf: The file that it describes, a, must come with it"],
    [{ "econet-disc.json": '{"format":"jsbeeb-econet disc","version":2}' }, "needs a later release"],
  ])("case %#", async (files, message) => {
    await expect(contentsOf(files)).rejects.toThrow(message);
  });
});
