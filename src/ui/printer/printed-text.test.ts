import { expect, it } from "vitest";
import { printedText } from "./printed-text.ts";

it.each([
  ["a Model B's line ends", "A\r\rB\r", "A\n\nB\n"],
  ["a Master's", "A\n\r\n\rB\n\r", "A\n\nB\n"],
  ["a program's", "A\r\n\r\nB\r\n", "A\n\nB\n"],
  ["DELETE, which stops at the start of a line", "LISP\x7fT\r\x7fA", "LIST\nA"],
  ["the pound sign", "`5", "£5"],
  ["teletext and control codes", "A\x81B\x07\0C\x0cD", "A BC\fD"],
  ["styles", "\x1b@\x1bEA\x1b-1B\x1bl5\x1b$12C\x1bC\0ZD\x1bD12\0E", "ABCDE"],
  ["graphics", "A\x1bK\x03\0xyzB\x1b*\x01\x02\0\r\nC\x1b^\0\x01\0xyD", "ABCD"],
  ["a sequence that is cut short", "A\x1bK\xff", "A"],
])("reads %s", (_, printed, text) => {
  expect(printedText(Buffer.from(printed, "latin1"))).toBe(text);
});
