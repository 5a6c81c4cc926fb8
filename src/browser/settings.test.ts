import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { KEY_NAMES } from "../machine/key-names.ts";
import { isMeeting, kindOfRoom } from "./rooms.ts";
import { ATTRIBUTES, readSetting, readSettings, SettingError, SETTINGS } from "./settings.ts";

const read = (given: Record<string, string>) => readSettings((name) => given[name] ?? null);

it("has defaults for settings that are missing or empty", () => {
  const defaults = { station: undefined, model: "B", room: "default", clock: 200, server: true };
  expect(read({})).toMatchObject(defaults);
  expect(read({ station: "", model: " ", clock: "" })).toMatchObject(defaults);
});

it("does not mind letter case or spacing", () => {
  expect(read({ station: " 007 ", model: "MASTER", clock: "62.5 khz", server: "Off", autotype: " a " })).toMatchObject({
    station: 7,
    model: "Master",
    clock: 62.5,
    server: false,
    autotype: " a ",
  });
  expect(read({ clock: "MAX" }).clock).toBe("max");
});

it.each([
  ["station", "0"],
  ["station", "255"],
  ["station", "1e2"],
  ["model", "A"],
  ["keys", "dvorak"],
  ["speed", "0"],
  ["speed", "101"],
  ["start", "soon"],
  ["clock", "-1"],
  ["clock", "5"],
  ["server", "maybe"],
  ["seats", "1"],
  ["seats", "65"],
])("refuses %s=%s by name", (name, value) => {
  expect(() => read({ [name]: value })).toThrow(`${name}="${value}" cannot be used`);
});

it("gives a meeting a scratch room that nothing else leads to or from", () => {
  const { room, ...rest } = read({ meet: " PONG ", room: "lab", join: "1.a.b", gateway: "ws://far" });
  expect(rest).toMatchObject({ meet: "pong", seats: 64, join: undefined, gateway: undefined });
  expect([kindOfRoom(room), isMeeting(room), read({ meet: "pong" }).room]).toEqual(["scratch", true, room]);
  expect(isMeeting(read({ room: "pong", scratch: "" }).room)).toBe(false);
  expect(read({ meet: "pong", snapshot: "saved.zip" }).meet).toBeUndefined();
});

it("either reads any text or refuses it briefly", () => {
  const property = fc.property(fc.constantFrom(...ATTRIBUTES), fc.string({ size: "large" }), (name, value) => {
    try {
      return read({ [name]: value }).room.length > 0;
    } catch (error) {
      return error instanceof SettingError && error.message.replace(KEY_NAMES, "").length < 200;
    }
  });
  fc.assert(property, { seed: 1 });
});

it("reads the machine's settings", () => {
  const plain = {
    autoboot: false,
    tube: false,
    controls: false,
    extraRoms: [],
    keys: "natural",
    speed: 1,
    start: "load",
  };
  expect(read({})).toMatchObject(plain);
  expect(read({ autoboot: "off", tube: "0" })).toMatchObject(plain);
  expect(
    read({
      autoboot: "",
      tube: "tube",
      keys: "Physical",
      speed: " 2.5x",
      start: "CLICK",
      "second-disc": "b.ssd",
      "extra-roms": "a.rom, data:;base64,AAAA ,,b.rom",
    }),
  ).toMatchObject({
    autoboot: true,
    tube: true,
    keys: "physical",
    speed: 2.5,
    start: "click",
    secondDisc: "b.ssd",
    extraRoms: ["a.rom", "data:;base64,AAAA", "b.rom"],
  });
});

it("gives scratch a temporary room for each name, and leaves one that is temporary already", () => {
  const [first, second] = [read({ scratch: "" }).room, read({ scratch: "", room: "lab" }).room];
  expect([first, second, "lab"].map(kindOfRoom)).toEqual(["scratch", "scratch", "kept"]);
  expect(second).not.toBe(first);
  expect(read({ scratch: "" }).room).toBe(first);
  expect(read({ scratch: "", room: second }).room).toBe(second);
});

it("keeps a saved network in a scratch room of its own, whatever else is asked for", () => {
  const theirs = read({ scratch: "" }).room;
  const asked = { snapshot: "a.zip", room: theirs, join: "ticket", gateway: "ws://127.0.0.1/" };
  const { room, join, gateway } = read(asked);
  expect([kindOfRoom(room), join, gateway]).toEqual(["scratch", undefined, undefined]);
  expect(read(asked).room).toBe(room);
  expect(new Set([theirs, room, read({ ...asked, snapshot: "b.zip" }).room]).size).toBe(3);
});

const SECTIONS = { station: "One station", network: "The network" };
const IN_A_LINK = {
  none: "harmless",
  acts: "checked",
  file: "checked if it is foreign",
  route: "checked",
  intrudes: "checked if it is a guest's",
};
const ON_THEIR_OWN = { snapshot: "always on its own network", meet: "always on its own network, after a click" };
const manual = readFileSync("docs/settings.md", "utf8")
  .split(/^## /m)
  .flatMap((section) =>
    Array.from(section.matchAll(/^\| `([a-z-]+)` +\|(.*)\|$/gm), ([, name, rest]) => {
      const [, usual, change, inLink, shared] = rest.split("|").map((cell) => cell.trim());
      return { name, section: section.split("\n")[0], usual, change, inLink, shared };
    }),
  );

it("has the same settings as the manual", () => expect(manual.map(({ name }) => name)).toEqual(Object.keys(SETTINGS)));

it.each(manual)("agrees with the manual about $name", ({ name, section, usual, change, inLink, shared }) => {
  const row = SETTINGS[name];
  expect(section).toBe(row.addressOnly ? "Only in the address" : SECTIONS[row.scope]);
  // A default that is not a value, such as "the stock one", is in plain words.
  expect(readSetting(name, /^`(\w+)`$/.exec(usual)?.[1])).toEqual(row.default);
  expect(/^`\w+`$/.test(usual)).toBe(row.default !== undefined && !Array.isArray(row.default));
  if (row.addressOnly) return expect(row.risk).toBe("none");
  const rule = ON_THEIR_OWN[name] ?? IN_A_LINK[row.risk];
  expect([change !== "restarts", inLink, shared === "yes"]).toEqual([!!row.live, rule, !!row.shared]);
});
