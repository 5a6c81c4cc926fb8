import { expect, it } from "vitest";
import { meetingRoom } from "../rooms.ts";
import { ATTRIBUTES } from "../settings.ts";
import { judge, reachOf, rerouting, risksIn } from "./judge.ts";

const settingsIn = (query) => Object.fromEntries(new URLSearchParams(query));
const NEW_VISITOR = { siteHasGateway: false, hasPass: false, hasBelongings: false };
const [hasBelongings, hasPass, siteHasGateway] = [true, true, true];

it.each([
  ["", { hasBelongings }, "trusted"],
  ["model=Master&room=lab&station=7&join=x", { hasBelongings }, "trusted"],
  ["broker=b&ice=none", { hasBelongings }, "trusted"],
  ["autoboot", { hasBelongings, doubted: [] }, "trusted"],
  ["autoboot", { beforeReload: "lent", doubted: [] }, "trusted"],
  ["autoboot", {}, "lent"],
  ["autoboot", { hasBelongings }, "apart"],
  ["disc=//far/x.ssd", { hasBelongings }, "apart"],
  ["autoboot", { hasBelongings, hasPass }, "lent"],
  ["autoboot", { hasBelongings, beforeReload: "lent" }, "lent"],
  ["files=//far/users.zip", { hasPass, beforeReload: "apart-for-users" }, "apart-for-users"],
  ["autoboot&scratch", { hasBelongings, siteHasGateway }, "lent"],
  ["gateway=far&scratch", { hasBelongings }, "apart"],
  ["gateway=far&scratch", {}, "lent"],
  ["autoboot&scratch&join=x", { hasBelongings }, "apart"],
  ["meet=pong&autotype=*I AM SYST", { hasBelongings, siteHasGateway }, "lent"],
  ["room=guest:0123", {}, "apart"],
  ["room= hosted:0123", { hasPass, beforeReload: "lent" }, "apart"],
  ["autotype=*I AM syst", {}, "apart-for-users"],
  ["autotype=*I AM SYST", { hasBelongings }, "apart"],
  ["autotype=*I AM SYST", { siteHasGateway }, "lent"],
  ["autotype=*I AM SYST&join=x", {}, "lent"],
  ["autotype=*I AM SYST&scratch", {}, "lent"],
  ["autotype=REM SYSTEM", {}, "lent"],
])("?%s with %j is %s", (query, known, placement) => {
  const settings = settingsIn(query);
  expect(judge({ ...NEW_VISITOR, settings, doubted: risksIn([settings]), ...known })).toBe(placement);
});

it.each([
  ["", false, "its room"],
  ["", true, "every room"],
  ["gateway= ", true, "every room"],
  ["gateway=OFF", true, "its room"],
  ["gateway=far", false, "every room"],
  ["gateway=far&join=x", true, "its room"],
  ["scratch", true, "none"],
  ["meet=pong&room=lab", true, "none"],
  ["meet= &room=lab", false, "its room"],
  ["room=~scratch/1/lab", true, "none"],
  ["scratch&gateway=far", false, "every room"],
])("?%s, where the site has a gateway: %s, reaches %s", (query, siteHasGateway, reach) =>
  expect(reachOf(settingsIn(query), siteHasGateway)).toBe(reach),
);

it("doubts every setting that brings code, files or other computers, once for all stations", () => {
  const all = Object.fromEntries(ATTRIBUTES.map((name) => [name, "x"]));
  const names = risksIn([all, all]).map(([name]) => name);
  expect(names.sort().join(" ")).toBe(
    "autoboot autotype broker disc extra-roms files gateway ice program rom second-disc snapshot",
  );
});

it.each([
  ["autoboot", "", true],
  ["autoboot", "off", false],
  ["autotype", "\n", true],
  ["autotype", "", false],
  ["disc", " ", false],
  ["gateway", " OFF", false],
  ["room", "lab", false],
])("%s=%j is a risk: %s", (name, text, isRisk) => expect(risksIn([{ [name]: text }])).toHaveLength(isRisk ? 1 : 0));

it.each([
  ["lab", [], []],
  ["lab", [{ broker: "b", ice: "none" }], []],
  ["lab", [{ broker: "b" }], ["ice"]],
  ["lab", [{ broker: "b", ice: "none" }, {}], ["broker", "ice"]],
  ["guest:0123", [{}], []],
  [meetingRoom("pong"), [{}], []],
])("in %s, with the invitations %j, withholds %j", (room, invitations, withheld) => {
  const doubted = risksIn([settingsIn("broker= b&ice=none&autoboot")]);
  expect(rerouting(doubted, room, invitations).map(([name]) => name)).toEqual(withheld);
});
