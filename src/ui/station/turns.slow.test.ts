import { expect, it } from "vitest";
import { loadProgram, runProgram, tokenised } from "../../machine/program.ts";
import { tokeniserInNode } from "../../node/installed-roms.ts";
import { SimulatedEconet } from "../../node/simulated-econet.ts";
import { Turns } from "./turns.ts";

it("does what is asked in order, and is not held up for ever by a program", async () => {
  const net = new SimulatedEconet();
  const machine = await net.addMachine();
  const turns = new Turns(machine);
  const give = (how, text) => turns.take("prompt", async () => how(machine, await tokenised(text, tokeniserInNode)));
  const asked = [
    give(loadProgram, "10 END\n20 DEF PROChi:PRINT 6*7:ENDPROC"),
    turns.type("PROChi\n"),
    give(runProgram, 'INPUT "Name",N$'),
    give(runProgram, "REPEAT UNTIL FALSE"),
    turns.type("never taken"),
    give(runProgram, "PRINT 8*8"),
    turns.take("prompt", () => machine.screenText()),
  ];
  const outcomes = await net.clock.finish(Promise.allSettled(asked));
  expect(outcomes.flatMap(({ reason }) => reason?.message ?? [])).toEqual(["Typing was stopped: ESCAPE was pressed"]);
  expect(outcomes.at(-1).value).toMatch(/42\n>RUN\nName\?\s+Escape at line 10\n>RUN\s+Escape at line 10\n.*RUN\n +64/);
});
