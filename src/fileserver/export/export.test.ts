import fc from "fast-check";
import { unzipSync } from "fflate";
import { expect, it } from "vitest";
import { type Change, DiscError, isValidName } from "../disc.ts";
import { memoryDisc } from "../storage/volume.ts";
import { restoreBackup } from "../edits/restore.ts";
import { backupOf, blobOf, bytesIn, discWith, filesOn } from "../edits/testing/discs.ts";
import { exportDisc, exportForRiscOs, exportSelection } from "./export.ts";
import { openExportedZip } from "./exported-zip.ts";
import { bytesOf } from "../../formats/testing/images.ts";
import { importInto, snapshot, zipOf } from "../import/testing/importing.ts";

const AWKWARD = [
  "a/inf",
  "a",
  "x/ssd",
  "x/zip",
  "x/bas",
  "CON",
  "/",
  "//",
  "/git",
  "__MACOSX",
  "a<",
  "a>",
  "TAPE",
  "a,ffb",
];
const names = fc.oneof(fc.constantFrom(...AWKWARD), fc.string({ minLength: 1, maxLength: 10 }).filter(isValidName));
const COLLISION = /: (Already exists|Not a directory|Is a dir.*|Types don.t match)$/;
const word = fc.integer({ min: 0, max: 0xffffffff });
const changes = fc.record({
  type: fc.constantFrom("file", "file", "directory"),
  path: fc.array(names, { minLength: 1, maxLength: 3 }),
  bytes: fc.oneof(fc.uint8Array({ maxLength: 400 }), fc.constantFrom("10PRINT\n", "PK\x03\x04").map(bytesOf)),
  load: word,
  exec: word,
  access: fc.nat(0x1f),
  date: fc.nat(0xffff),
});

it("imports back to the same disc, whatever it holds", async () => {
  const counts = { made: 0, collided: 0 };
  const roundTrip = async (wanted: Change[]) => {
    const [disc, imported, restored] = [await discWith(), memoryDisc(), await discWith({ Old: "gone" })];
    for (const change of wanted) {
      const error = await disc.apply([change]).catch((error) => error);
      // Some of the random paths collide, and nothing else may go wrong.
      if (error) expect([error.constructor, error.message]).toEqual([DiscError, expect.stringMatching(COLLISION)]);
      counts[error ? "collided" : "made"]++;
    }
    const zip = await bytesIn(exportDisc(disc));
    const { notices } = await importInto(imported, { "disc.zip": zip });
    await restoreBackup(restored, new Blob([zip]), { mode: "whole" });
    const original = await snapshot(disc);
    expect([await snapshot(imported), await snapshot(restored), notices]).toEqual([original, original, []]);
  };
  await fc.assert(fc.asyncProperty(fc.array(changes, { maxLength: 25 }), roundTrip), { seed: 1, numRuns: 100 });
  expect(counts.made).toBeGreaterThan(Math.max(300, 10 * counts.collided));
});

it("restores users and directories over those of a new disc", async () => {
  const [disc, copy] = [memoryDisc(), memoryDisc()];
  await disc.apply([
    { type: "user", name: "GUEST", password: "SECRET", limited: true, bootOption: 3, freeBytes: 99 },
    { type: "user", name: "CLASS.ANN", system: true },
    { type: "directory", path: ["GUEST"], access: 0, date: 0x1101 },
  ]);
  await copy.apply([
    { type: "user", name: "GUEST" },
    { type: "directory", path: ["GUEST"] },
  ]);
  await importInto(copy, { "disc.zip": await bytesIn(exportDisc(disc)) }, "replace");
  expect([await copy.users(), await snapshot(copy)]).toEqual([await disc.users(), await snapshot(disc)]);
  expect((await copy.users())[0]).toMatchObject({ password: "SECRET", limited: true, bootOption: 3, freeBytes: 99 });
});

const VERSION_1 = {
  "econet-disc.json": '{\n  "format": "jsbeeb-econet disc",\n  "version": 1,\n  "users": []\n}\n',
  "Games/": "",
  "Games.inf": "Games 00000000 00000000 00000000 08 DC55\n",
  "Games/a.b": "hello",
  "Games/a.b.inf": "a/b FFFF1900 FFFF8023 00000005 13 9353\n",
};

it("reads and writes version 1 of the format", async () => {
  const disc = memoryDisc();
  await importInto(disc, { "disc.zip": zipOf(VERSION_1) });
  const written = Object.entries(unzipSync(await bytesIn(exportSelection(disc, { parent: [], names: ["games"] }))));
  expect(Object.fromEntries(written.map(([name, bytes]) => [name, Buffer.from(bytes).toString()]))).toEqual({
    ...VERSION_1,
    "econet-disc.json": VERSION_1["econet-disc.json"].replace("[]", '[],\n  "from": []'),
  });
  const restored = memoryDisc();
  await restoreBackup(restored, new Blob([zipOf(VERSION_1)]), { mode: "merge" });
  expect(await snapshot(restored)).toEqual(await snapshot(disc));
});

it("leaves a zip that has been rearranged, or is not ours, to the general reader", async () => {
  const { "Games.inf": inf, ...rest } = VERSION_1;
  const others = [
    zipOf({ ...rest, "Games.inf": inf }),
    zipOf({ ...VERSION_1, Extra: "x" }),
    zipOf({ A: "x" }),
    bytesOf("x"),
  ];
  for (const other of others) expect(await openExportedZip(new Blob([other]))).toBeNull();
});

it("names what a station takes away while it is being written", async () => {
  const disc = await discWith({ A: "1", "B.C": "2", D: "3" });
  const notices = [];
  const progress = async () => void ((await disc.find(["B"])) && (await disc.apply([{ type: "remove", path: ["B"] }])));
  const copy = memoryDisc();
  await restoreBackup(copy, await blobOf(exportDisc(disc, { progress, notify: (text) => notices.push(text) })), {
    mode: "whole",
  });
  expect([await filesOn(copy), notices]).toEqual([
    { A: "1", D: "3" },
    ["$.B is left out: it was deleted or renamed meanwhile"],
  ]);
});

it("fails, and leaves nothing out, when the disc cannot be read", async () => {
  const disc = Object.assign(await discWith({ A: "1" }), { read: () => Promise.reject(new DiscError("Disc fault")) });
  await expect(backupOf(disc)).rejects.toThrow("Disc fault");
});

it("writes Acorn's extra field for RISC OS", async () => {
  const disc = memoryDisc();
  const details = { load: 0xffff1900, exec: 0xffff8023, access: 0x1d };
  await disc.apply([{ type: "file", path: ["Games", "a/b"], bytes: bytesOf("hello"), ...details }]);
  const zip = await bytesIn(exportForRiscOs(disc, { parent: [], names: ["Games"] }));
  expect(Object.keys(unzipSync(zip))).toEqual(["Games/", "Games/a.b"]);
  // "AC", 20 bytes, "ARC0", load, exec, LWR/r and a zero: once before the data, and once in the directory.
  const field = "4143 1400 41524330 0019ffff 2380ffff 1b000000 00000000".replaceAll(" ", "");
  expect(Buffer.from(zip).toString("hex").split(field)).toHaveLength(3);
  const copy = memoryDisc();
  await importInto(copy, { "games.zip": zip });
  expect(await copy.find(["Games", "a/b"])).toMatchObject({ ...details, length: 5 });
});
