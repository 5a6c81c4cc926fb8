import { PassThrough } from "node:stream";
import { expect, it } from "vitest";
import { printingTo } from "./log.ts";

it("prints no code that a terminal would obey", () => {
  const terminal = new PassThrough();
  printingTo(terminal)("A\x1b[2J\x9b1m\x07\r\u202eB\ncafé");
  expect(String(terminal.read())).toBe("A?[2J?1m???B\ncafé\n");
});
