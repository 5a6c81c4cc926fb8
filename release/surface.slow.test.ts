// The first promise: whatever was written against a release keeps working. e2e/released-surface.spec.ts has the pages' part.

import { beforeAll, describe, expect, it } from "vitest";
import manifest from "../package.json" with { type: "json" };
import { readSettings } from "../src/browser/settings.ts";
import { parseCommandLine } from "../src/cli/command-line.ts";
import { readSetUp } from "../src/ui/page/set-up.ts";
import { RELEASES } from "./fixtures.ts";
import { PUBLIC_MODULES, typeFacts } from "./type-facts.ts";

const PROJECT = new URL("..", import.meta.url).pathname;

/** A call that gave nothing may now give something, and a value may need fewer members than it did. */
function isOutgrown(fact: string, today: string[]) {
  // The order of an element's attributes means nothing.
  if (fact.includes(".observedAttributes")) {
    return today.includes(fact.replace(/<\d+>/, "<0>").replace(": tuple", ": Array"));
  }
  if (fact.endsWith("(): void")) return today.some((other) => other.startsWith(fact.slice(0, -"void".length)));
  const [, path, needed] = /^(.* needs only )\{(.*)\}$/.exec(fact) ?? [];
  const now = path && today.find((other) => other.startsWith(path))?.slice(path.length);
  return Boolean(now) && (now.match(/\w+/g) ?? []).every((member) => needed.split(", ").includes(member));
}

let today: string[];
beforeAll(() => void (today = typeFacts(PROJECT, PUBLIC_MODULES)));

describe.each(RELEASES)("of $version", (release) => {
  const surface = release.json("surface.json");

  it("keeps every export, and every fact about its type", () => {
    const released = release.bytes("types.txt").toString().trim().split("\n");
    const lost = released.filter((fact) => !today.includes(fact));
    expect(lost.filter((fact) => !isOutgrown(fact, today))).toEqual([]);
  });

  it("keeps the package's command and entry points", () => {
    const { bin, exports } = manifest;
    expect(Object.keys(bin)).toEqual(expect.arrayContaining(surface.package.bin));
    expect(Object.keys(exports)).toEqual(expect.arrayContaining(surface.package.exports));
  });

  it.each(surface.commandLines)("takes the command line $line", ({ line, environment, meaning }) => {
    expect(JSON.parse(JSON.stringify(parseCommandLine(line.split(" "), environment)))).toMatchObject(meaning);
  });

  it.each(surface.settings ?? [])("gives settings their meanings and defaults, %#", ({ attributes, meaning }) => {
    expect(readSettings((name) => attributes[name] ?? null)).toMatchObject(meaning);
  });

  it("reads every parameter of the page's address", () => {
    const { shared, own } = surface.pageParameters;
    const valued = (names, suffix = "") => names.map((name) => [name + suffix, `${name}-value`]);
    const search = new URLSearchParams([...valued(shared), ...valued(own), ...valued(own, "2"), ["beside", "1"]]);
    expect(readSetUp({ search: `?${search}`, hash: "#join=join-value" })).toMatchObject({
      shared: Object.fromEntries(valued([...shared, "join"])),
      machines: [Object.fromEntries(valued(own)), Object.fromEntries(valued(own))],
    });
  });
});
