import { expect, it } from "vitest";
import { packDate } from "../../formats/date.ts";
import { classroom } from "./testing/classroom.ts";

const DATES = [
  [1981, 1, 1, "Thursday the 1st of January"],
  [1984, 3, 1, "Thursday the 1st of March"],
  [1986, 12, 24, "Wednesday the 24th of December"],
  [1999, 12, 31, "Friday the 31st of December"],
  [2000, 2, 29, "Tuesday the 29th of February"],
  [2026, 12, 30, "Wednesday the 30th of December"],
  [2100, 1, 2, "Saturday the 2nd of January"],
] as const;
const SET_DATE = 28;

it.each(["B", "Master"] as const)("*DATE on a %s gives the day and the century", async (model) => {
  const [machine] = (await classroom(model)).machines;
  await machine.run("*I AM SYST");
  for (const [year, month, day, words] of DATES) {
    const date = packDate({ year, month, day });
    machine.poke(0x900, [0, 12, 0, SET_DATE, 0, 0, 0, date & 0xff, date >> 8, 12, 0, 0]);
    await machine.run("A%=20:X%=0:Y%=9:CALL&FFF1");
    const said = (await machine.run("*DATE")).replace(/\s/g, "").replace("the0", "the");
    expect(said).toBe(`Today is ${words} ${year}`.replace(/\s/g, ""));
  }
});
