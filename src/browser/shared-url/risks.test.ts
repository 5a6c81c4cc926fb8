import { expect, it } from "vitest";
import { ATTRIBUTES } from "../settings.ts";
import { isRisky } from "./risks.ts";

it("doubts every setting that brings code, files or other computers", () => {
  expect(
    ATTRIBUTES.filter((name) => isRisky([name, "x"]))
      .sort()
      .join(" "),
  ).toBe("autoboot autotype broker disc extra-roms files gateway ice program rom second-disc");
});

it.each([
  ["autoboot", "", true],
  ["autoboot", "off", false],
  ["autotype", "\n", true],
  ["autotype", "", false],
  ["disc", " ", false],
  ["gateway", " OFF", false],
  ["room", "guest:0123456789abcdef", true],
  ["room", "lab", false],
])("%s=%j is risky: %s", (name, value, risky) => expect(isRisky([name, value])).toBe(risky));
