import { expect, it } from "vitest";
import type { SimulatedMachine } from "../../node/simulated-econet.ts";
import { padRemark } from "../../machine/program.ts";
import { classroom } from "./testing/classroom.ts";

/** All at the same moment, which is the hardest case. */
function chain(name: string, ...machines: SimulatedMachine[]) {
  for (const machine of machines) void machine.typist.type(`CHAIN "$.Demos.${name}"\n`);
}

it("Who lists the machines, the servers and the users", async () => {
  const { machines, shows } = await classroom("B", "Master");
  const [b, master] = machines;
  await master.run("*I AM SYST");
  chain("Who", b, master);
  await shows(b, "101 You");
  expect(b.screenText()).not.toMatch(/Calling station (\d\d?|2\d\d)\b/);
  for (const machine of machines) await shows(machine, "4 on the network");
  expect(b.screenText()).toMatch(/254 File server.*\n 235 Print server.*\n 101 You +GUEST\n 102 Master 128 +4\.25/);
  expect(master.screenText()).toMatch(/101 BBC Micro +3\.60 +GUEST\n 102 You +SYST\n/);
  await b.type("\x1b");
  await shows(b, /^>\s*$/);
});

it("Chat gives everybody each line once, and notices who leaves", async () => {
  const { net, machines, shows } = await classroom("B", "Master", "B");
  const [first, second, third] = machines;
  chain("Chat", ...machines);
  for (const machine of machines) await shows(machine, "3 in the room");
  for (const machine of machines) void machine.typist.type(`one\nx\x7ftwo\n`);
  for (const machine of machines) {
    for (const { station } of machines) await shows(machine, new RegExp(`${station}: one\n[^]*${station}: two\n`));
    expect(machine.screenText().match(/\d: /g)).toHaveLength(6);
  }
  await first.type("A line that is too long for one row is broken at a space\n");
  await shows(second, "101: A line that is too long for one\n row is broken at a space");

  await second.type("\x1b");
  await shows(first, "102 has left");
  await shows(second, /^>\s*$/);
  expect(await second.run("*INFO $.Demos.Chat")).toMatch(/^Chat /);
  third.switchOff();
  await net.settle();
  await first.type("Anybody?\n");
  await shows(first, /103 has left[^]*1 in the room/);
});

it("Game pairs two stations, plays to a win, and finds a new partner", async () => {
  const { machines, shows } = await classroom("B", "Master", "B");
  const [first, second, third] = machines;
  chain("Game", first, second);
  await shows(first, "Your move");
  chain("Game", third);
  for (const [turn, column] of [..."1223343474"].concat("4").entries()) {
    const player = machines[turn % 2];
    await shows(player, "Your move");
    await player.type(column);
    await shows(player, /Their move|win/);
  }
  await shows(first, "You win");
  await shows(second, "They win");
  expect(third.screenText()).toContain("Waiting");

  expect(padRemark(second)).toBe("left=Z,right=X,Drop=RETURN");
  await first.type("zzzz");
  await shows(first, /6 +\]7\[/);
  await first.type("\n");
  await shows(second, /Your move\n.*You 0 +Station 101: 1/);
  await second.type("\x1b");
  await shows(first, "The other player has left");
  await shows(second, /^>\s*$/);
  await shows(third, /Their move\n.*Station 101: 0/);
  first.pressBreak();
  await shows(third, "The other player has left");
  await shows(third, /Waiting.*\n +CHAIN "\$\.Demos\.Game"\n/);
});
