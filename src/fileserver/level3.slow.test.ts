// An outside judge: jsbeeb's Level 3 binary gets the same requests as our server, and the answers must agree.
// LEVEL3_SEEDS=100 runs more random requests.

import { describe, expect, it } from "vitest";
import { packDate } from "../formats/date.ts";
import { littleEndian } from "./protocol/reply.ts";
import { latin1, pattern } from "./testing/client.ts";
import { command, Comparison, DISC, type ComparedCall } from "./testing/comparison.ts";
import { randomRequests } from "./testing/random-requests.ts";

const SEEDS = Number(process.env.LEVEL3_SEEDS ?? 3);
const STEPS_PER_SEED = 700;
const [SYST, ALICE, BOB] = [0, 1, 2];
const TOO_MANY_OPEN_FILES = 0xc0;

const lines = (who: number, ...texts: string[]) => texts.map((text) => command(who, text));
const ask = (who: number, code: number, ...fields): ComparedCall => ({ who, code, fields });
const save = (who: number, name: string, size = 10): ComparedCall => ({
  ...ask(who, 1, littleEndian(0x1900, 4), littleEndian(0x8023, 4), littleEndian(size, 3), name, "\r"),
  data: pattern(size),
});
const errorsOf = (both: Comparison) => new Set(both.outcomes.map(({ error }) => error));

describe("scripted requests", () => {
  it("decodes every abbreviation of every command alike", async () => {
    const both = await Comparison.start();
    const names = "DELETE INFO DIR SDISC CDIR ACCESS PASS NEWUSER PRIV LIB REMUSER RENAME BYE CAT EX LOGON".split(" ");
    for (const name of [...names, "I AM"]) {
      for (let length = 1; length < name.length; length++) {
        await both.agree(...lines(SYST, "I AM SYST", `${name.slice(0, length).toLowerCase()}. X`));
      }
      await both.agree(...lines(SYST, "I AM SYST", `${name}X`, `${name} X Y Z`, `  ${name}  X `, `${name} "X`));
    }
    await both.agree(
      ...lines(SYST, "I AM SYST", "", "  ", "INFO$", 'CDIR "Q"', 'INFO"Q"', 'INFO Q"', 'INFO "Q R"', "I AM"),
    );
  });

  it("manages users, passwords, privilege and boot options alike", async () => {
    const both = await Comparison.start();
    await both.agree(
      ...lines(SYST, "NEWUSER alice", "NEWUSER 1A", "NEWUSER A_B", "NEWUSER ELEVEN67890", "NEWUSER A.B.C"),
      ...lines(SYST, "NEWUSER ALICE.KID", "NEWUSER NOHOME", "PRIV BOB X", "PRIV BOB SS", "PRIV NOBODY S"),
      ...lines(ALICE, "NEWUSER X", "REMUSER BOB", "PRIV ALICE S", 'PASS "" SEVEN77', "PASS X Y", 'PASS "" A-B'),
      ...lines(ALICE, 'PASS "" Secret', "I AM ALICE", "INFO $", "I AM ALICE WRONG", "I AM alice sECRET"),
      ask(ALICE, 22, 3),
      ...lines(ALICE, "I AM 254 ALICE SECRET", 'PASS SECRET ""', "I AM ALICE.KID", "INFO $", "I AM NOHOME"),
      ...[ask(ALICE, 21), ask(ALICE, 4, "\r"), save(ALICE, "X"), ask(ALICE, 32)],
      ...lines(SYST, "PRIV BOB L"),
      ...[command(BOB, "I AM BOB"), ask(BOB, 22, 1), command(SYST, "PRIV BOB s"), command(BOB, "I AM BOB")],
      ...[ask(BOB, 15, 0, 0), ask(ALICE, 15, 0, 0), ask(ALICE, 34, "BOB\r"), save(BOB, "$.ALICE.X")],
      ...lines(SYST, "PRIV BOB", "REMUSER NOHOME", "REMUSER NOHOME"),
      command(ALICE, "I AM NOHOME"),
    );
    expect([...errorsOf(both)]).toEqual(expect.arrayContaining([0x8c, 0xac, 0xb1, 0xb9, 0xba, 0xbb, 0xbc, 0xbd, 0xbf]));
  });

  it("answers the same functions without a logon", async () => {
    const both = await Comparison.start();
    await both.agree(ask(ALICE, 23));
    for (let code = 1; code <= 36; code++) await both.agree(ask(ALICE, code, code === 26 ? DISC : [0, 1], "\r"));
    expect(both.outcomes.slice(-36).flatMap(({ code, error }) => (error ? [] : code))).toEqual([
      14, 15, 16, 23, 25, 26, 33,
    ]);
  });

  it("runs out of handles, and treats closed and wrong ones, alike", async () => {
    const both = await Comparison.start();
    await both.agree(save(ALICE, "F"), command(ALICE, "CDIR D"), command(ALICE, "ACCESS D"));
    await both.agree(...Array(6).fill(ask(ALICE, 6, 0x80, 1, "F\r")), ...lines(ALICE, "DIR D", "LIB D", "DIR"));
    await both.agree(ask(ALICE, 7, 0), command(ALICE, "DIR D"), command(SYST, "DELETE $.ALICE.D"));
    await both.agree(ask(ALICE, 7, 8), command(ALICE, "INFO F"), ask(ALICE, 6, 0x80, 1, "&.F\r"));
    await both.agree(ask(ALICE, 6, 0x80, 1, "&.F\r"), command(ALICE, "INFO F"), command(ALICE, `SDISC ${DISC}`));
    expect([...errorsOf(both)]).toEqual(expect.arrayContaining([0xbe, 0xc0, 0xc2, 0xde]));
  });

  it("keeps dates on both sides of 1996 alike, and sets the clock", async () => {
    const both = await Comparison.start();
    await both.agree(save(SYST, "F"));
    for (const year of [1981, 1996, 1997, 2000, 2026]) {
      const date = littleEndian(packDate({ year, month: 12, day: 31 }), 2);
      const { first } = await both.agree(ask(SYST, 19, 5, date, "F\r"), ask(SYST, 18, 1, "F\r"), command(SYST, "I.F"));
      expect(latin1(first)).toContain(`31/12/${`${year}`.slice(2)}`);
    }
    const [good, bad] = [28, 30].map((day) => littleEndian(packDate({ year: 1999, month: 2, day }), 2));
    await both.agree(ask(ALICE, 28, good, 1, 2, 3), ask(SYST, 28, bad, 1, 2, 3), ask(SYST, 28, good, 24, 0, 0));
    await both.agree(ask(SYST, 28, good, 1, 2, 3));
    expect(both.outcomes.slice(-4).map(({ error }) => error)).toEqual([0xba, 0x90, 0x90, 0]);
  });

  it("refuses to save past a user's allowance alike", async () => {
    const both = await Comparison.start();
    await both.agree(ask(SYST, 31, littleEndian(2000, 4), "BOB\r"), ask(BOB, 31, littleEndian(9999, 4), "BOB\r"));
    await both.agree(save(BOB, "A", 1200), save(BOB, "B", 1200), command(BOB, "DELETE A"), save(BOB, "B", 1200));
    expect(both.outcomes.slice(-4).map(({ error }) => error)).toEqual([0, 0x5c, 0, 0]);
  });
});

describe("random requests", () => {
  it.each(Array.from({ length: SEEDS }, (_, index) => index + 1))("agree with seed %i", async (seed) => {
    const both = await Comparison.start();
    const directoriesOf = (who: number) => both.ours.clients[who].handles;
    const next = randomRequests(seed, directoriesOf);
    for (let count = 0; count < STEPS_PER_SEED; count++) {
      const step = next();
      const { who, code, fields } = step;
      const { first } = await both.agree(step);
      // Two steps that bring the servers back together after a deliberate difference.
      if (code === 13 && fields[1] === 1) await both.agree(ask(who, 13, fields[0], 0, [0, 0, 0]));
      if (code === 6 && first[1] === TOO_MANY_OPEN_FILES) {
        const spare = [8, 16, 32, 64].find((number) => !directoriesOf(who).includes(number));
        await both.agree(ask(who, 7, spare), step);
      }
    }
    const succeeded = new Set(both.outcomes.flatMap(({ code, error }) => (error ? [] : code)));
    expect(succeeded.size).toBeGreaterThan(22);
    expect(errorsOf(both).size).toBeGreaterThan(12);
  });
});

// Besides these and the table in docs/file-server.md:
// - `^` works in every directory but `$`, and `.` is no command. Level 3 takes it for DELETE.
// - A directory holds 255 entries, not 254, and its length is always 512.
// - Space that a file gains is zeros, where Level 3 may show old bytes.
// - Examine with argument 4 gives error &4F, and a locked password's *PASS "Insufficient privilege". Level 3 gives junk.
// - A few requests that are wrong in two ways at once get the other of the two errors.
describe("deliberate differences", () => {
  /** The error numbers that the last step gets from our server and from Level 3. */
  async function errorsAfter(...steps: ComparedCall[]) {
    const both = await Comparison.start();
    let answers;
    for (const step of steps) answers = await both.ask(step);
    return [answers.ours.error ?? 0, answers.level3.error ?? 0];
  }

  it("does not let a user climb out of their directory as its owner", async () => {
    expect(await errorsAfter(save(ALICE, "&.^.BOB.X"))).toEqual([0xbd, 0]);
  });

  it("does not give a group's directory to a member who has none", async () => {
    const steps = [command(SYST, "NEWUSER ALICE.KID"), ...lines(BOB, "I AM ALICE.KID", "CDIR MINE")];
    expect(await errorsAfter(...steps)).toEqual([0xbd, 0]);
  });

  it("leaves a file alone when OPENOUT has no handle for it", async () => {
    const openings = Array(5).fill(ask(ALICE, 6, 0x80, 1, "F\r"));
    const steps = [save(ALICE, "F"), ...openings, ask(ALICE, 6, 0, 0, "G\r"), command(ALICE, "INFO G")];
    expect(await errorsAfter(...steps)).toEqual([0xd6, 0]);
  });

  it("judges the renaming of a directory by where the paths lead", async () => {
    expect(await errorsAfter(...lines(SYST, "CDIR D", "ACCESS D", "RENAME D $.BOB.D"))).toEqual([0, 0xb0]);
    expect(await errorsAfter(...lines(SYST, "CDIR D", "ACCESS D", "RENAME D D.E"))).toEqual([0xb0, 0xb0]);
  });

  it("takes a disc's name alone to mean its root", async () => {
    expect(await errorsAfter(command(SYST, `DIR :${DISC}`))).toEqual([0, 0xcc]);
  });

  it("writes a byte however far a shortened file has left the pointer", async () => {
    const move = (argument: number, to: number) => ask(ALICE, 13, 8, argument, littleEndian(to, 3));
    const steps = [ask(ALICE, 6, 0, 0, "F\r"), move(0, 3000), move(1, 1), ask(ALICE, 9, 8, 65)];
    expect(await errorsAfter(...steps)).toEqual([0, 0x73]);
  });
});
