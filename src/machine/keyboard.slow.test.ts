import { BBC } from "jsbeeb/src/utils.js";
import { expect, it } from "vitest";
import { MODELS } from "../board/address-decode.ts";
import { SimulatedEconet } from "../node/simulated-econet.ts";
import { isKeyName, KEY_NAMES } from "./key-names.ts";
import { padRemark } from "./program.ts";

it("knows each of jsbeeb's names for a key, and no other", () => {
  expect(Object.keys(BBC).filter((name) => !isKeyName(name))).toEqual([]);
  expect(KEY_NAMES.split(/, | to /).filter((name) => !BBC[name])).toEqual([]);
});

it.each(MODELS)("a %s holds keys by name, and shows a tap to a game that looks every other field", async (model) => {
  const network = new SimulatedEconet();
  const machine = await network.addMachine({ model });
  const seen = async () => (await network.clock.advance(200), [...machine.peek(0x70, 3)]);
  await machine.type("10 REM pad=left=Z\n20 !&70=0:REPEAT:*FX19\n30 *FX19\n");
  await machine.type("40 ?&70=-INKEY(-98):?&71=-INKEY(-73):?&72=?&72-INKEY(-99):UNTIL FALSE\nRU");
  expect(padRemark(machine)).toBeUndefined();
  await machine.type("N\n");
  await seen();
  expect(padRemark(machine)).toBe("left=Z");

  for (const key of ["z", "Z", "COLON_STAR"]) machine.keyDown(key);
  expect(await seen()).toEqual([1, 1, 0]);
  machine.keyboard.hold("finger", "Z", true);
  machine.keyboard.releaseAll();
  machine.keyUp("Z");
  expect(await seen()).toEqual([1, 1, 0]);
  machine.keyboard.releaseAll(true);
  expect(await seen()).toEqual([0, 0, 0]);

  for (let tap = 1; tap <= 20; tap++) {
    await network.clock.advance(tap * 5);
    machine.poke(0x72, [0]);
    machine.keyDown("SPACE");
    machine.keyUp("SPACE");
    expect((await seen())[2]).toBeGreaterThan(0);
  }
  expect(() => machine.keyDown("ENTER")).toThrow(/^key must be one of A to Z, .*RETURN.*, not the text "ENTER"$/);
});
