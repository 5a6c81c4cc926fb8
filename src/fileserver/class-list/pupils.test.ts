import { expect, it } from "vitest";
import { formatAccess } from "../disc.ts";
import { collect, handOut } from "../edits/testing/class-work.ts";
import { discWith } from "../edits/testing/discs.ts";
import { type Item, sharedAccess } from "../../formats/item.ts";
import { groupOf, pupilsAmong, pupilsWithWork, receiversOf } from "./pupils.ts";

const TASK: Item[] = [
  { type: "file", path: ["Task"], bytes: Uint8Array.of(1), load: 0x1900, access: sharedAccess(true) },
];

it("counts neither GUEST, system users nor the owners of supplied directories as pupils", () => {
  const users = ["Welcome", "BOOT", "GUEST", "Cal", "Oak.Anna", "Library.Ben"].map(
    (name) => ({ type: "user", name }) as const,
  );
  const pupils = pupilsAmong([...users, { type: "user", name: "HEAD", system: true }]);
  expect(pupils).toEqual(["Cal", "Oak.Anna"]);
  expect(pupils.map(groupOf)).toEqual([null, "OAK"]);
});

it("gives each pupil a private, unlocked copy, and says who cannot take one", async () => {
  const filling = (pupil: string, count: number) => Array.from({ length: count }, (_, at) => [`${pupil}.F${at}`, ""]);
  const disc = await discWith(
    Object.fromEntries([["ELM", ""], ["DAN.TASK", ""], ...filling("DAN", 254), ...filling("EVE", 255)]),
  );
  expect(await receiversOf(disc, ["OAK.ANNA", "DAN", "EVE", "ELM.CAL"], TASK)).toEqual({
    receivers: ["OAK.ANNA", "DAN"],
    leftOut: [
      "Left out EVE: their directory is full",
      "Left out ELM.CAL: there is a file where their directory should be",
    ],
  });
  await handOut(disc, ["OAK.ANNA"], TASK);
  const { load, access } = await disc.find(["OAK", "ANNA", "Task"]);
  expect([load, formatAccess(access)]).toEqual([0x1900, "WR/"]);
});

it("collects the pupils' directories, whole, and nothing beside them", async () => {
  const disc = await discWith({
    "Oak.Anna.Sub.A": "a",
    "Oak.Answers": "!",
    "Oak.Cal.C": "c",
    "BEN.B": "b",
    "SYST.S": "s",
  });
  await disc.apply([{ type: "directory", path: ["DAN"] }]);
  const working = await pupilsWithWork(disc, ["OAK.ANNA", "BEN", "DAN", "EVE"]);
  expect(working).toEqual(["OAK.ANNA", "BEN"]);
  expect(await collect(disc, working)).toEqual({ "BEN/B": "b", "Oak/Anna/Sub/A": "a" });
});

it("takes no untouched hand-out for work, and lists the BASIC that it collects", async () => {
  const [disc, pupils] = [await discWith(), ["ANNA", "BEN"]];
  await handOut(disc, pupils, TASK);
  expect(await pupilsWithWork(disc, pupils)).toEqual([]);
  const bytes = Buffer.from("\r\x00\x0a\x06\xf16\r\xff", "latin1");
  await disc.apply([{ type: "file", path: ["ANNA", "Task"], bytes, replace: true }]);
  await handOut(disc, pupils, TASK);
  const collected = await collect(disc, pupils);
  expect(Object.keys(collected)).toEqual(["ANNA/Task", "ANNA/Task.listing.txt", "ANNA/Task~2"]);
  expect(collected["ANNA/Task.listing.txt"].trim()).toBe("10PRINT6");
});
