import { expect, it } from "vitest";
import { Immediate } from "../../econet/frame.ts";
import { romNetwork } from "../../fileserver/testing/rom-network.ts";
import { BUFFER, immediate } from "../../jsbeeb/testing/basic-lines.ts";
import { History } from "../../monitor/history.ts";
import { Star } from "./testing/star.ts";

/** The ROMs call it "net error" when no reply comes, and "not listening" when no ack does. */
const REFUSED = ["41", "42", "41", "0"];
const BROADCAST_PEEK = "!&900=&FFFF0081:!&904=&3000:!&908=&3001:A%=&10:X%=0:Y%=9:CALL&FFF1";

it.each([
  ["B", "Master"],
  ["Master", "B"],
] as const)("a pupil's %s meets a protected network as it does *PROT at a %s", async (model, other) => {
  const { net, servers, machine: teacher } = await romNetwork(other);
  await servers.disc.apply([
    { type: "editUser", name: "SYST", password: "KEY" },
    { type: "user", name: "ANNA", password: "OTTER" },
  ]);
  const star = new Star(net);
  const pupil = await net.addMachine({ model, room: (await star.addGuest({ delayMs: 1 })).addRoom() });
  const history = new History();
  history.watch(net.addRoom());
  const showing = (machine, text: RegExp) => net.clock.until(() => text.test(machine.screenText().trimEnd()), 3000);

  // As a slip gives it.
  await pupil.type("*I AM ANNA :\nOTTER\n");
  await showing(pupil, /ANNA :\n[^]*>$/);
  expect(pupil.screenText()).not.toContain("OTTER");
  expect(await servers.supervisor.logons()).toContainEqual(expect.objectContaining({ user: "ANNA" }));

  const outcomes = async () => {
    const results = [];
    for (const name of ["peek", "jsr", "halt", "machineType"])
      results.push(await pupil.run(immediate(101, Immediate[name], BUFFER, 4)));
    return results;
  };
  await teacher.run("*PROT");
  expect(await outcomes()).toEqual(REFUSED);
  await teacher.run("*UNPROT");
  star.relay.protecting = true;
  history.clear();
  expect(await outcomes()).toEqual(REFUSED);
  await pupil.run(BROADCAST_PEEK);
  await net.clock.advance(20);
  const verdicts = history.transactions().map(({ verdict }) => verdict.text);
  expect(verdicts).toEqual(["Protected", "Protected", "Protected", "OK", "Protected"]);

  expect(await teacher.run("*I AM SYST KEY")).toBe("");
  await teacher.type("CLS\n*REMOTE 102\n");
  await showing(teacher, /REMOTE 102\n[^]*\n>/);
  await teacher.type("P.6*7\n");
  await showing(teacher, /\n +42\n>/);
});
