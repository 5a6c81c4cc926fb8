import { expect, it } from "vitest";
import { encodeFrame, Step } from "../../econet/frame.ts";
import { Logons } from "./logons.ts";

const [ACCEPTED, REFUSED] = ["\x05\x00\x01\x02\x04\x00", "\x00\xbcUser not known\r"];

function userAfter(command: string, reply: string, station = 101) {
  const logons = new Logons();
  const send = (from, to, text) => {
    const bytes = encodeFrame({ from, to, payload: Buffer.from(text, "latin1") });
    logons.hear({ step: Step.data, from, to, bytes }, (own) => own === 101);
  };
  send(station, 254, `\x90\x00\x00\x00\x00${command}\r`);
  send(254, station, reply);
  return logons.userAt(station);
}

it.each(["I AM ANNA", "i am anna secret", "I AM 0.254 ANNA", "I.ANNA", 'I AM "Anna" ""'])("hears %s", (command) =>
  expect(userAfter(command, ACCEPTED)).toBe("ANNA"),
);

it("ignores a refusal, another command, and a station that is not the page's", () => {
  expect(userAfter("I AM ANNA", REFUSED)).toBeUndefined();
  expect(userAfter("INFO ANNA", ACCEPTED)).toBeUndefined();
  expect(userAfter("I AM ANNA", ACCEPTED, 102)).toBeUndefined();
});
