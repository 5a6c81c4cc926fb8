import { afterEach, expect, it, vi } from "vitest";
import { allow, givePass, hasPass, isAllowed, placementBeforeReload } from "./memory.ts";

const RISK = ["autotype", "*CAT"] as const;
/** That risk's digests, as 0.2.0 stored them. */
const [IN_LAB, IN_SCRATCH] = ["770d327c73cf2d523bc32f124a59b6d9", "31cccdaf09cd2e30501be9f114c00b61"];

function browserWith(stored) {
  vi.stubGlobal("localStorage", {
    getItem: (key) => stored[key] ?? null,
    setItem: (key, text) => (stored[key] = text),
  });
}

afterEach(() => void vi.unstubAllGlobals().useRealTimers());

it("counts what the visitor allowed in 0.2.0, for that room and text alone", () => {
  browserWith({ "jsbeeb-econet/links/1/allowed": JSON.stringify({ digests: [IN_LAB, IN_SCRATCH], timeMs: 1 }) });
  allow("lab", [["autoboot", ""]]);
  expect(["lab", "~scratch/1/any", "default"].map((room) => isAllowed(room, RISK))).toEqual([true, true, false]);
  expect([isAllowed("lab", ["autoboot", ""]), isAllowed("lab", ["autotype", "*EX"])]).toEqual([true, false]);
});

it("lets a pass run out, and does not count it as allowing", () => {
  browserWith({});
  vi.useFakeTimers();
  givePass("lab", [RISK]);
  expect([hasPass("lab", [RISK]), hasPass("lab", [RISK, ["autoboot", ""]])]).toEqual([true, false]);
  vi.advanceTimersByTime(30_000);
  expect([hasPass("lab", [RISK]), isAllowed("lab", RISK)]).toEqual([false, false]);
});

it.each([
  ["reload", "lent", "lab", "lent"],
  ["reload", "lent", "default", undefined],
  ["reload", "trusted", "lab", undefined],
  ["back_forward", "lent", "lab", undefined],
])("after a %s of a 0.2.0 tab that was %s in lab, recalls for %s: %s", (type, verdict, room, recalled) => {
  vi.stubGlobal("history", { state: { link: { verdict, digests: [IN_LAB] } } });
  vi.stubGlobal("performance", { getEntriesByType: () => [{ type }] });
  expect(placementBeforeReload(room, [RISK])).toBe(recalled);
});
