import fc from "fast-check";
import { expect, it } from "vitest";
import { kindOfRoom } from "./rooms.ts";
import { readSettings, SETTING_NAMES, SettingError } from "./settings.ts";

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
])("refuses %s=%s by name", (name, value) => {
  expect(() => read({ [name]: value })).toThrow(`${name}="${value}" cannot be used`);
});

it("either reads any text or refuses it briefly", () => {
  const property = fc.property(fc.constantFrom(...SETTING_NAMES), fc.string({ size: "large" }), (name, value) => {
    try {
      return read({ [name]: value }).room.length > 0;
    } catch (error) {
      return error instanceof SettingError && error.message.length < 200;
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
