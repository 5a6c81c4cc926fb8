import { unzipSync } from "fflate";
import { expect, it } from "vitest";
import { joinBytes } from "../../base/bytes.ts";
import { formatAccess } from "../disc.ts";
import { discWith } from "../edits/testing/discs.ts";
import { type Item, sharedAccess } from "../../formats/item.ts";
import { copiesFor, exportWork, groupOf, obstacleTo, pupilsAmong, pupilsWithWork } from "./pupils.ts";

const TASK: Item[] = [
  { type: "file", path: ["Task"], bytes: Uint8Array.of(1), load: 0x1900, access: sharedAccess(true) },
];

it("counts neither system users nor the owners of supplied directories as pupils", () => {
  const users = ["Welcome", "BOOT", "GUEST", "Oak.Anna", "Library.Ben"].map(
    (name) => ({ type: "user", name }) as const,
  );
  const pupils = pupilsAmong([...users, { type: "user", name: "HEAD", system: true }]);
  expect(pupils).toEqual(["GUEST", "Oak.Anna"]);
  expect(pupils.map(groupOf)).toEqual([null, "OAK"]);
});

it("gives each pupil a private, unlocked copy, and says who cannot take one", async () => {
  const filling = (pupil: string, count: number) => Array.from({ length: count }, (_, at) => [`${pupil}.F${at}`, ""]);
  const disc = await discWith(
    Object.fromEntries([["ELM", ""], ["DAN.TASK", ""], ...filling("DAN", 254), ...filling("EVE", 255)]),
  );
  const obstacles = await Promise.all(
    ["OAK.ANNA", "DAN", "EVE", "ELM.CAL"].map((name) => obstacleTo(disc, name, TASK)),
  );
  expect(obstacles).toEqual([null, null, "their directory is full", "there is a file where their directory should be"]);
  await disc.apply([...copiesFor(["OAK.ANNA"], TASK)]);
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
  const parts = [];
  for await (const part of exportWork(disc, working)) parts.push(part);
  const names = Object.keys(unzipSync(joinBytes(parts))).filter((name) => !/(\/|\.inf|\.json)$/.test(name));
  expect(names).toEqual(["BEN/B", "Oak/Anna/Sub/A"]);
});
