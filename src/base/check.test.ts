import { expect, test } from "vitest";
import { argument, copiedBytes, oneOf, someOf, whole } from "./check.ts";

const options = someOf({ station: whole(254, 1), model: oneOf("B", "Master"), data: copiedBytes(2) });

test.each([
  [{ station: "105" }, new RangeError('station must be a whole number from 1 to 254, not the text "105"')],
  [{ model: "master" }, new RangeError('model must be one of B, Master, not the text "master"')],
  [{ data: "HI" }, new TypeError('data must be bytes, in a Uint8Array or an array, not the text "HI"')],
  [{ data: ["H"] }, new TypeError("data must be bytes, in a Uint8Array or an array, not a list of 1")],
  [{ data: [1, 2, 3] }, new RangeError("data must be at most 2 bytes, not 3 bytes")],
  [null, new TypeError("options must be an object, not null")],
])("a caller who gives %j is told which argument is wrong", (given, error) => {
  expect(() => argument("options", given, options)).toThrow(error);
});

test("a peer's value is never quoted", () => {
  expect(() => options({ model: "secret" })).toThrow(/^A message's model must be one of B, Master$/);
});

test.each([[[1, 2]], [Buffer.of(1, 2)], [Uint16Array.of(1, 2)]])("a caller's bytes are copied from %o", (data) => {
  const copy = argument("data", data, copiedBytes());
  data.fill(0);
  expect(copy).toEqual(Uint8Array.of(1, 2));
});
