import { describe, expect, it } from "vitest";
import { tokeniserInNode } from "../node/installed-roms.ts";
import { SimulatedEconet } from "../node/simulated-econet.ts";
import { strokeAt } from "./keyboard.ts";
import { readProgram, tokenised } from "./program.ts";

const codesFrom = (first: number) => Array.from({ length: 64 }, (_, index) => first + index);
const owlet = (codes: number[]) => String.fromCharCode(...codes.map((code) => 0x100 + code));

describe.each(["B", "Master"] as const)("a listing that is typed on a %s", (model) => {
  it("gives the same program as when it is loaded", async () => {
    const machine = await new SimulatedEconet().addMachine({ model });
    for (const listing of [
      "10[\r\n20.loop\tINX\r\n30\t]\r\n40PRINT “It’s £5 – café…”\r\n",
      `10PRINT"${owlet(codesFrom(0x80))}"\n20PRINT"${owlet(codesFrom(0xc0))}"\n`,
      "10ãI=1¸3:ñI:í\n",
      `10REM ${"x".repeat(232)}\n`,
    ]) {
      await machine.run("NEW");
      await machine.type(listing);
      await machine.run("REM");
      expect(readProgram(machine)).toEqual(await tokenised(listing, tokeniserInNode));
    }
    expect(await machine.run("A%=221:X%=0:Y%=255:PRINT (USR&FFF4 AND&FF00)/256")).toMatch(/^ *1$/);
  });

  it("is refused whole if the prompt would cut a line, and leaves TAB to a program", async () => {
    const machine = await new SimulatedEconet().addMachine({ model });
    await expect(machine.type(`10CLS\n20REM ${"x".repeat(233)}\n`)).rejects.toThrow("line 2 has 239 characters");
    await expect(machine.type('10PRINT"ƁĄ"\n')).rejects.toThrow('no key for "Ą"');
    await machine.type("A=GET\n");
    await machine.type("\t");
    expect(await machine.run("PRINT A;TOP-PAGE")).toMatch(/^ *92$/);
  });
});

it("finds a Master's keypad by where its keys are", async () => {
  const net = new SimulatedEconet();
  const machine = await net.addMachine({ model: "Master" });
  const keys = { Numpad4: -123, Numpad0: -107, NumpadEnter: -61, NumpadDecimal: -77, NumpadAdd: -59 };
  for (const [code, number] of Object.entries(keys)) {
    machine.poke(0x70, [0]);
    await machine.type(`\x15REPEAT UNTIL INKEY(${number}):?&70=1\n`);
    machine.keyboard.press(code, strokeAt(code, true)!);
    await net.clock.until(() => machine.peek(0x70, 1)[0] === 1);
    machine.keyboard.release(code);
  }
  expect(strokeAt("Numpad4")).toBeNull();
});
