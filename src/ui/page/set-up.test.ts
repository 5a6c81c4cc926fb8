import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { isOn, MAX_BESIDE } from "../../browser/settings.ts";
import { addressOfSetUp, readSetUp } from "./set-up.ts";

const PAGE = "https://example.org/econet/";
const read = (tail) => readSetUp(new URL(tail, PAGE));

describe("the address of a set-up", () => {
  it("is plain for one automatic station", () => {
    expect(read("")).toEqual({ shared: {}, machines: [{}], page: { beside: 0, view: "full" }, faults: [] });
    expect(addressOfSetUp(`${PAGE}?station=5#join=x`, read("")).href).toBe(PAGE);
  });

  it("gives each station its own settings and shares the rest", () => {
    const address = `${PAGE}?room=lab&station=5&beside=2&model3=Master&muted3=1#join=abc`;
    expect(read(address)).toEqual({
      shared: { room: "lab", join: "abc" },
      machines: [{ station: "5" }, {}, { model: "Master", muted: "1" }],
      page: { beside: 2, view: "full" },
      faults: [],
    });
    expect(addressOfSetUp(PAGE, read(address)).href).toBe(address);
  });

  it("passes a bad value on unchanged, for the station to name", () => {
    expect(read("?station=300&model=Atom").machines).toEqual([{ station: "300", model: "Atom" }]);
  });

  it.each(["two", "-1", "1.5", `${MAX_BESIDE + 1}`, "99999999999"])(
    "names beside=%s, and keeps one station",
    (value) => {
      const { machines, faults } = read(`?beside=${value}`);
      expect(machines).toHaveLength(1);
      expect(faults).toEqual([expect.stringContaining(`"${value}"`)]);
    },
  );

  it.each([
    [" BARE", "bare"],
    ["other", "full"],
  ])("reads view=%s as %s", (text, view) =>
    expect(read(`?view=${text}`)).toMatchObject({ page: { view }, faults: [] }),
  );

  it("reads a switch with or without a value", () => {
    expect(["", "1", "on", "0", "OFF", undefined].map(isOn)).toEqual([true, true, true, false, false, false]);
  });

  it("reproduces any set-up", () => {
    const text = fc.string({ unit: "grapheme" });
    const some = (...names) => fc.record(Object.fromEntries(names.map((name) => [name, text])), { requiredKeys: [] });
    const setUps = fc.record({
      shared: some("room", "clock", "files", "join"),
      machines: fc.array(some("station", "model", "autotype", "muted"), { minLength: 1, maxLength: MAX_BESIDE + 1 }),
    });
    fc.assert(
      fc.property(setUps, (setUp) => {
        expect(read(addressOfSetUp(PAGE, setUp).href)).toEqual({ ...setUp, page: expect.anything(), faults: [] });
      }),
      { seed: 1 },
    );
  });
});
