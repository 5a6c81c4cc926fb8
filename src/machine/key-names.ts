// jsbeeb's names for the BBC's keys. They are spelt out here so that they can be checked before the emulator is loaded.

import { argument, satisfying } from "../base/check.ts";

const NUMBERED = /^([A-Z]|(K|F|NUMPAD)\d)$/;
const WORDS = [
  "SPACE RETURN DELETE COPY ESCAPE TAB SHIFT CTRL CAPSLOCK SHIFTLOCK LEFT RIGHT UP DOWN COMMA PERIOD SLASH MINUS AT",
  "COLON_STAR SEMICOLON_PLUS HAT_TILDE PIPE_BACKSLASH UNDERSCORE_POUND LEFT_SQUARE_BRACKET RIGHT_SQUARE_BRACKET",
  "NUMPADPLUS NUMPADMINUS NUMPADSLASH NUMPADASTERISK NUMPADHASH NUMPADCOMMA NUMPADENTER NUMPAD_DELETE NUMPAD_DECIMAL_POINT",
].flatMap((row) => row.split(" "));

export const KEY_NAMES = `A to Z, K0 to K9, F0 to F9, NUMPAD0 to NUMPAD9, ${WORDS.join(", ")}`;

export function isKeyName(name: string): boolean {
  return NUMBERED.test(name) || WORDS.includes(name);
}

const checkKeyName = satisfying<string>(
  `one of ${KEY_NAMES}`,
  (name) => typeof name === "string" && isKeyName(name.toUpperCase()),
  RangeError,
);

/** A caller's `key`, in any letter case. */
export function keyNamed(key: string): string {
  return argument("key", key, checkKeyName).toUpperCase();
}
