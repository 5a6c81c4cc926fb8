import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BROADCAST } from "../../econet/address.ts";
import { History } from "../history.ts";
import { cutShort, handshake, historyOf, record, reply, request, type Said, summaries } from "../testing/traffic.ts";
import { fieldsOf } from "./describe.ts";
import { maskPasswords } from "./passwords.ts";

const META = "00 19 FF FF 23 80 FF FF";
const SHOWN_META = "load &FFFF1900, exec &FFFF8023";

describe("file server calls", () => {
  test.each([
    [
      "00 00 00 00 'I AM GUEST⏎'",
      "05 00 01 02 04 03",
      "I AM GUEST",
      "Logged on: URD &01, CSD &02, library &04, boot option exec",
    ],
    ["00 01 02 04 'DIR $⏎'", "07 00 08", "DIR $", "Directory selected: handle &08"],
    ["00 01 02 04 'INFO T⏎'", "04 00 'T   1900  WR/⏎' 80", "INFO T", "T 1900 WR/"],
    ["02 92 02 04 'NONE⏎' 55 55", "00 D6 'Not found⏎'", "LOAD NONE", "Error &D6 Not found"],
    [
      "03 01 02 04 03 00 0B '⏎'",
      "00 00 02 07 'A          WR/    ' 00 'B          DL/    ' 00 80",
      "Examine the current directory from entry 0",
      "OK: 2 objects: A, B",
    ],
    [
      "03 01 02 04 00 02 01 '$⏎'",
      `00 00 01 07 'PROG      ' ${META} 0C 55 DC 01 02 03 00 01 00 80`,
      "Examine $ from entry 2",
      "OK: 1 object: PROG",
    ],
    ["03 01 02 04 02 09 01 '$⏎'", "00 00 00 07 80", "Examine $ from entry 9", "OK: no more objects"],
    ["06 01 02 04 00 00 'F⏎'", "00 00 08", "OPENOUT F", "OK: handle &08"],
    ["06 01 02 04 80 01 'F⏎'", "00 00 10", "OPENIN F", "OK: handle &10"],
    ["07 01 02 04 00", "00 00", "CLOSE all files", "OK"],
    ["08 10 EE", "00 00 41 80", "BGET from handle &10", "OK: &41, end of file"],
    ["09 08 41", "00 00", "BPUT &41 to handle &08", "OK"],
    ["0C 01 02 04 08 01", "00 00 00 01 01", "Read EXT of handle &08", "OK: 65792"],
    ["0D 01 02 04 08 00 05 00 00", "00 00", "Set PTR of handle &08 to 5", "OK"],
    [
      "0F 01 02 04 00 05",
      "0B 00 02 65 00 'SYST⏎' 40 66 01 'GUEST⏎' 00",
      "Read users from number 0",
      "OK: 2 users: SYST at 101, GUEST at 1.102",
    ],
    ["10 01", "00 00 55 DC 05 1E 09", "Read the time", "OK: 2026-12-21 05:30:09"],
    [
      "12 01 02 04 05 'F⏎'",
      `00 00 01 ${META} 00 01 00 1D 53 93 FF`,
      "Read details of F",
      `OK: file, ${SHOWN_META}, 256 bytes, LWR/R, 2022-03-19, public`,
    ],
    ["12 01 02 04 02 'F⏎'", "00 00 00", "Read addresses of F", "OK: not found"],
    ["13 01 02 04 04 0C 'F⏎'", "00 00", "Set access of F: WR/", "OK"],
    ["17 01 02", "00 00", "Log off", "OK"],
    [
      "1A 01 02 04 'ACORN⏎'",
      "00 00 04 00 00 10 00 00",
      "Read free space on ACORN",
      "OK: 1,024 bytes free of 4,096 bytes",
    ],
    ["40 01 02 04", "00 85 'F.S. Error 85⏎'", "File server function 64", "Error &85 F.S. Error 85"],
  ])("90 %s", (asked, answered, call, result) => {
    const said = summaries(historyOf(request(`90 ${asked}`), reply(answered)));
    expect(said).toEqual([call, `${result} (${call.split(": ")[0]})`]);
  });

  const save: Said[] = [
    request(`90 01 91 02 04 ${META} 02 05 00 'PROG⏎'`),
    reply("03 00 9A 00 05"),
    { from: 101, to: 254, port: 0x9a, data: new Uint8Array(1280) },
    reply("00", 0x91),
    { from: 101, to: 254, port: 0x9a, data: "01 02" },
    reply("00 00 0C 55 DC"),
  ];

  test("a save is followed through its data to its second reply", () => {
    expect(summaries(historyOf(...save))).toEqual([
      `SAVE PROG: ${SHOWN_META}, 1,282 bytes`,
      "OK: send to port &9A in blocks of 1,280 bytes (SAVE PROG)",
      "Data for SAVE PROG: 1,280 bytes at &0000",
      "Ready for more of SAVE PROG",
      "Data for SAVE PROG: 2 bytes at &0500",
      "Done: WR/, 2026-12-21 (SAVE PROG)",
    ]);
  });

  test("a reply or a block that has to be sent again is still the same one", () => {
    const [asked, ready, block] = save.map((said) => handshake(said));
    const lostAck = (events: typeof asked) => cutShort(events, 3, "dropped", true);
    const history = record(
      new History(),
      asked,
      cutShort(ready, 1, "released"),
      lostAck(ready),
      ready,
      lostAck(block),
      block,
    );
    const said = summaries(history);
    expect(said[1]).toBe("Reply to SAVE PROG");
    expect(said[2]).toMatch(/^OK: send to port/);
    expect(said[3]).toBe(said[2]);
    expect(said.slice(4)).toEqual(Array(2).fill("Data for SAVE PROG: 1,280 bytes at &0000"));
  });

  test("frames that reach the monitor out of order read the same", () => {
    const shuffled = save.map((said) => handshake(said)).map(([scout, ack, data, last]) => [ack, last, scout, data]);
    expect(summaries(record(new History(), ...shuffled))).toEqual(summaries(historyOf(...save)));
  });

  test("two clients' calls are kept apart", () => {
    const history = historyOf(
      request("90 10 01"),
      { ...request("90 20 01 02 04"), from: 102 },
      { ...reply("00 00 'SYST⏎'"), to: 102 },
      reply("00 00 55 DC 00 00 00"),
    );
    expect(summaries(history).slice(2)).toEqual(["OK: SYST (Who am I?)", "OK: 2026-12-21 00:00:00 (Read the time)"]);
  });

  test("a broadcast request is answered by any server", () => {
    const history = historyOf(
      { ...request("01 0E 00 00 00 00 04 00"), to: BROADCAST },
      reply("0A 00 01 00 'ACORN           '", 1),
    );
    expect(summaries(history)[1]).toBe("OK: 1 disc: 0 ACORN (Read discs from number 0)");
  });
});

describe("passwords", () => {
  test.each([
    ["I AM SYST SECRET", "I AM SYST ******"],
    ["i am 1.254 syst secret", "i am 1.254 syst ******"],
    ["I . SYST SECRET", "I . SYST ******"],
    ["I A.SYST SECRET", "I A.SYST ******"],
    ["  IAM SYST SECRET", "  IAM SYST ******"],
    ['I AM "SYST" "SE CRET"', 'I AM "SYST" ******'],
    ['I AM SYST"SECRET"', "I AM SYST ******"],
    ["I AM SYST:SECRET", "I AM SYST ******"],
    ["I AM GROUP.USER 1234", "I AM GROUP.USER ******"],
    ["I AM 1234 SECRET", "I AM 1234 ******"],
    ["LOGON :DISC SYST SECRET", "LOGON :DISC SYST ******"],
    ['PASS "" SECRET', "PASS ******"],
    ["p.OLD SECRET", "p. ******"],
    ["I MA SYST SECRET", "I MA SYST ******"],
    ["I AM GUEST", "I AM GUEST"],
    ["I AM 254 GUEST", "I AM 254 GUEST"],
    ["I. FILE", "I. FILE"],
    ["PASSAGE TWO", "PASSAGE TWO"],
  ])("%s shows as %s", (line, shown) => expect(maskPasswords(line)).toBe(shown));

  test("a password stays out of every summary and field, even when the server echoes it", () => {
    const history = historyOf(
      request("90 00 00 00 00 'IAM SYST SECRET⏎'"),
      reply("08 00 'IAM SYST SECRET⏎'"),
      request("90 05 92 00 00 'IAM SYST SECRET⏎'"),
      reply("00 FE 'Bad Command⏎'"),
      request("90 00 00 00 00 'I AM SYST⏎SECRET⏎'"),
      { from: 101, to: 102, port: 0x55, data: "'I AM SYST SECRET⏎'" },
    );
    const fields = history.transactions().flatMap((each) => each.events.flatMap((event) => fieldsOf(each, event)));
    const shown = JSON.stringify([summaries(history), fields]);
    expect(shown).toContain("IAM SYST ******");
    expect(shown).not.toContain("SECRET");
  });
});

const immediate = (control: number, extra: string, data: string): Said => ({
  from: 101,
  to: 102,
  port: 0,
  control,
  extra,
  data,
});
const broadcast = (port: number, control: number, data: string): Said => ({
  from: 101,
  to: BROADCAST,
  port,
  control,
  data,
});

test.each<[Said, string]>([
  [immediate(0x81, "00 7C 00 00 03 7C 00 00", "01 02 03"), "PEEK &00007C00 to &00007C03: 3 bytes"],
  [immediate(0x82, "00 09 00 00 01 09 00 00", "01"), "POKE &00000900 to &00000901: 1 byte"],
  [immediate(0x83, "00 09 FF FF", ""), "JSR &FFFF0900"],
  [immediate(0x84, "07 00 00 00", "01 02"), "User procedure &0007: 2 bytes"],
  [immediate(0x85, "00 00 48 0F", "0D"), 'Notify "|M"'],
  [immediate(0x85, "04 00 00 00", "'S'"), "Key from REMOTE"],
  [immediate(0x86, "00 00 00 00", ""), "HALT"],
  [immediate(0x88, "00 00 00 00", "05 00 25 04"), "Machine type: Master 128, version 4.25"],
  [broadcast(0x9c, 0x82, "'BRIDGE' 9C 00"), "Bridge query: which net is this?"],
  [broadcast(0x9c, 0x83, "'BRIDGE' 9C 07"), "Bridge query: is there a net 7?"],
  [broadcast(0x9c, 0x81, "02 03"), "Bridge reaches nets 2, 3"],
  [{ from: 0x0200, to: 101, port: 0x57, data: "01 02" }, "Bridge answer: this is net 1, and net 2 can be reached"],
  [broadcast(0x9f, 0x80, "'PRINT ' 01 00"), "Printer status enquiry for PRINT"],
  [reply("01 66 00", 0x9e), "Printer is busy with station 102"],
  [reply("'LASER '", 0x9e), "Printer is called LASER"],
  [broadcast(0xb0, 0x80, "'FILE    '"), "Find FILE servers"],
  [reply("'<b>Hi</b>⏎'", 0x55), '10 bytes: "<b>Hi</b>"'],
  [reply("00 0A FF", 0x90), "3 bytes (file server reply): 00 0A FF"],
])("%#: packets that explain themselves", (said, summary) => expect(summaries(historyOf(said))).toEqual([summary]));

test("a print job is told from the printer's acknowledgements", () => {
  const packet = (control: number, data: string) => ({ from: 101, to: 235, port: 0xd1, control, data });
  const job = [packet(0x82, "00"), packet(0x81, "'HELLO⏎'"), packet(0x86, "'BYE' 03")];
  const history = historyOf(...job.flatMap((sent) => [sent, { ...sent, from: 235, to: 101, data: "00" }]));
  expect(summaries(history)).toEqual(
    ["Start of print job", "Print 6 bytes: HELLO|M", "End of print job, 3 bytes: BYE"].flatMap((text) => [
      text,
      "Printer is ready for more",
    ]),
  );
});

test("whatever a packet holds, its summary is one printable line and its fields cover each byte once", () => {
  const packet = fc.record({
    port: fc.constantFrom(0, 0x90, 0x92, 0x9c, 0x9e, 0x9f, 0xb0, 0xb1, 0xd1),
    control: fc.integer({ min: 0x80, max: 0x89 }),
    data: fc.uint8Array({ maxLength: 60, size: "max" }),
  });
  fc.assert(
    fc.property(fc.nat(36), fc.uint8Array({ maxLength: 30, max: 14 }), packet, (code, rest, { data, ...sent }) => {
      const asked = { ...request(""), data: Uint8Array.of(0x90, code, ...rest) };
      const history = historyOf(asked, { ...reply(data.map((byte, at) => (at === 1 ? 0 : byte))), ...sent });
      for (const summary of summaries(history)) expect(summary).toMatch(/^[ -~…]+$/);
      for (const transaction of history.transactions()) {
        for (const event of transaction.events) {
          const covered = fieldsOf(transaction, event).flatMap(({ offset, length }) =>
            Array.from({ length }, (_, at) => offset + at),
          );
          expect(covered).toEqual([...event.bytes.keys()]);
        }
      }
    }),
    { seed: 1, numRuns: 400 },
  );
});
