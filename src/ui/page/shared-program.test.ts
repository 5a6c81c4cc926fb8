import { createHash } from "node:crypto";
import { expect, it } from "vitest";
import { risksIn } from "../../browser/shared-url/judge.ts";
import { download } from "../../browser/download.ts";
import { tokenised } from "../../machine/program.ts";
import { tokeniserInNode } from "../../node/installed-roms.ts";
import { readSetUp, stationsOf } from "./set-up.ts";
import { sharingLink } from "./shared-program.ts";

const page = "https://example.org/econet/";
const programOf = (lines: number) => tokenised('PRINT "HELLO, WORLD"\n'.repeat(lines), tokeniserInNode);

it.each([1, 900])("carries a program of %i lines whole, in the fragment, to be judged", async (lines) => {
  const program = await programOf(lines);
  const link = new URL(sharingLink({ page, settings: {}, program }));
  expect(link.search).toBe("");
  expect(link.hash.length).toBeLessThan(lines === 1 ? 80 : program.length / 4);
  const [{ program: setting }] = readSetUp(link).machines;
  expect(risksIn([{ program: setting }])).toHaveLength(1);
  expect(await tokenised(await download(new URL(setting)), tokeniserInNode)).toEqual(program);
});

it("carries the machine's set-up, and nothing that is the sender's own", () => {
  const settings = {
    model: "Master",
    station: "7",
    room: "lab",
    join: "secret",
    gateway: "ws://x",
    autotype: "*I AM ME PW",
  };
  expect(sharingLink({ page, settings, program: null })).toBe(`${page}?model=Master`);
});

it("carries the broker only for a meeting, whose visitors need the same one", () => {
  const route = { broker: "b", ice: "none" };
  expect(sharingLink({ page, settings: route, program: null })).toBe(page);
  const settings = { meet: "pong", seats: "2", ...route, snapshot: "saved.zip" };
  expect(sharingLink({ page, settings, program: null })).toBe(`${page}?meet=pong&seats=2&broker=b&ice=none`);
});

it.each([
  { disc: "game.ssd", autoboot: "" },
  { disc: "game.ssd", autotype: "*DISC\\n*RUN GAME\\n" },
  { files: "game.zip", autotype: '*I AM GUEST\\nCHAIN "GAME"\\n' },
  { program: "game.bas" },
])("starts %j for the friend too, unless a program takes its place", async (settings) => {
  const machineOf = (program) => stationsOf(readSetUp(new URL(sharingLink({ page, settings, program }))))[0];
  expect(machineOf(null)).toEqual(settings);
  const { disc, files } = settings;
  expect(machineOf(await programOf(1))).toEqual({ disc, files, program: expect.stringMatching(/^data:/) });
});

it.each(["*I AM GUEST PW\\n", "*i.me pw", "*IAM ME :\\nPW", "*LOGON ME PW", '*I AM GUEST\\n*PASS "" PW', '*PA. "" PW'])(
  "keeps back the password in %s",
  (autotype) => expect(sharingLink({ page, settings: { autotype }, program: null })).toBe(page),
);

it("refuses a program that will not fit", () => {
  const program = createHash("shake256", { outputLength: 25_000 }).digest();
  expect(() => sharingLink({ page, settings: {}, program })).toThrow(/too long for a link.*limit is 32,000/);
});

it("names a link that has been cut short", async () => {
  const link = new URL(sharingLink({ page, settings: {}, program: await programOf(900) }));
  const [{ program }] = readSetUp(link).machines;
  for (const lost of [40, 41, 42, 43]) {
    const reading = download(new URL(program.slice(0, -lost))).then((bytes) => tokenised(bytes, tokeniserInNode));
    await expect(reading).rejects.toThrow("cut short");
  }
});
