import { afterEach, describe, expect, it, vi } from "vitest";
import { forgetMachine, type KeptMachine, keptMachines, keptThrough, storeMachine } from "./kept-machines.ts";

const KEPT: KeptMachine = {
  node: "a",
  address: "",
  element: "0",
  hardware: "",
  savedMs: 0,
  occasion: "navigated",
  used: true,
  dealings: "finished",
  ownRoms: [],
  machine: "AAAA",
};

it.each([
  ["a reload", "navigated", "reload", false, "files"],
  ["a reload with no pageswap event", "closed", "reload", false, "files"],
  ["Back", "navigated", "back_forward", false, "files"],
  ["a discard", "hid", "back_forward", true, "files"],
  ["reopening a closed tab", "closed", "back_forward", false, "nothing"],
  ["a browser's restoring its tabs", "closed", "reload", true, "nothing"],
  ["duplicating a tab", "hid", "back_forward", false, null],
  ["a new visit", "navigated", "navigate", false, null],
  ["a restart and a reload", "aside", "reload", false, null],
] as const)("what a machine keeps through %s", (_, occasion, type, wasDiscarded, kept) => {
  expect(keptThrough({ ...KEPT, occasion }, { type, wasDiscarded })).toBe(kept);
  const unsure = keptThrough({ ...KEPT, occasion, dealings: "unsure" }, { type, wasDiscarded });
  expect(unsure).toBe(kept === "files" ? "logon" : kept);
});

describe("the tab's storage", () => {
  function storageFor(longestText: number) {
    const entries = Object.create({
      setItem(key: string, text: string) {
        if (text.length > longestText) throw new Error("full");
        entries[key] = text;
      },
      removeItem: (key: string) => delete entries[key],
    });
    vi.stubGlobal("sessionStorage", entries);
    return entries;
  }
  afterEach(() => keptMachines().forEach(forgetMachine));

  it("holds the latest twelve, and gives up unused machines first", () => {
    storageFor(Infinity)["jsbeeb-econet/machines/1/damaged"] = "{";
    for (let at = 0; at < 14; at++) storeMachine({ ...KEPT, node: `${at}`, savedMs: at, used: at !== 5 });
    expect(keptMachines().map(({ savedMs }) => savedMs)).toEqual([13, 12, 11, 10, 9, 8, 7, 6, 4, 3, 2, 1]);
  });

  it("leaves the page one that it has no room for, and the next page a note of that", () => {
    const entries = storageFor(300);
    storeMachine(KEPT);
    const large = { ...KEPT, machine: "A".repeat(300) };
    storeMachine(large);
    expect(keptMachines()).toEqual([large]);
    expect(JSON.parse(entries["jsbeeb-econet/machines/1/a"]).machine).toBe("");
  });
});
