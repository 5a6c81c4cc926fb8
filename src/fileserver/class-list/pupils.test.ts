import { unzipSync } from "fflate";
import { expect, it } from "vitest";
import { joinBytes } from "../../base/bytes.ts";
import { formatAccess } from "../disc.ts";
import { carryOut, planStaged } from "../edits/carry-out.ts";
import { discWith } from "../edits/testing/discs.ts";
import { Workspace } from "../edits/workspace.ts";
import { type Item, sharedAccess } from "../../formats/item.ts";
import { exportWork, groupOf, pupilsAmong, pupilsWithWork, receiversOf, stageHandOut } from "./pupils.ts";

const TASK: Item[] = [
  { type: "file", path: ["Task"], bytes: Uint8Array.of(1), load: 0x1900, access: sharedAccess(true) },
];

async function handOut(disc, pupils: string[], items = TASK) {
  const workspace = await Workspace.open(disc, 0);
  await stageHandOut(workspace, pupils, items);
  return carryOut(workspace, { plan: () => planStaged(workspace, { into: [] }), choose: async () => "keepBoth" });
}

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
  await handOut(disc, ["OAK.ANNA"]);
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
