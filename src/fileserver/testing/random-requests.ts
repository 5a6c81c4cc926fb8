// Seeded requests, good and bad, over a few names so that they often collide.

import { seededRandom } from "../../base/seeded-random.ts";
import { littleEndian } from "../protocol/reply.ts";
import { pattern } from "./client.ts";
import { command, DISC, type ComparedCall, USERS } from "./comparison.ts";

const FILE_NAMES = ["A", "a", "AB", "B1", "Data"];
const DIRECTORY_NAMES = ["D", "E"];
const NAMES = [...FILE_NAMES, ...DIRECTORY_NAMES];
const ODD_NAMES = ["A*", "A#", "*1", "D#t*", "", "Eleven67890", "A$", "A:B", "!x-1"];
const STARTS = ["", "", "", "", "", "D.", "D.", "E.", "D.E.", "&.", "@.", "%.", "$.ALICE.", "$.BOB.", "$.B*.D."];
const DIRECTORIES = [
  "",
  "",
  "D",
  "E",
  "D.E",
  "&",
  "@",
  "%",
  "$.ALICE",
  "$.BOB",
  `:${DISC}.$.BOB`,
  "$.Library",
  "^",
  "D.^",
  "A",
  "D*",
];
const ACCESSES = ["", "WR", "WR/R", "wr/wr", "WR/WR", "LWR/R", "R/R", "L", "W", "/R", "WR/L", "X"];
const SIZES = [0, 1, 2, 255, 256, 257, 1023, 1024, 1280, 1281, 2560, 3000];
const HANDLES = [8, 8, 8, 8, 8, 16, 16, 16, 32, 64, 128, 2, 3];

/** It keeps clear of the deliberate differences. `directoriesOf` gives the handles that a station must not close. */
export function randomRequests(seed: number, directoriesOf: (who: number) => number[]): () => ComparedCall {
  const random = seededRandom(seed);
  const below = (limit: number) => Math.floor(random() * limit);
  const pick = <T>(choices: T[]) => choices[below(choices.length)];
  const path = (names = NAMES, starts = [...STARTS, "^."]) => pick(starts) + pick(random() < 0.85 ? names : ODD_NAMES);
  const directoryPath = () => pick(STARTS) + pick([...DIRECTORY_NAMES, "A*", "Eleven67890"]);
  const word = () => littleEndian(below(2 ** 32), 4);
  const size = () => littleEndian(pick(SIZES), 3);
  const handle = () => pick(HANDLES);
  const line = (...words: string[]) => command(0, words.join(" "));
  const ask = (code: number, ...fields) => ({ code, fields, control: 0x80 | below(2) });
  const named = (code: number, ...fields) => ask(code, ...fields, path(), "\r");
  const withData = (count: number, step) => ({ ...step, data: pattern(count, below(100)) });

  const kinds: [weight: number, make: (who: number) => Omit<ComparedCall, "who">][] = [
    [10, (_, count = pick(SIZES)) => withData(count, named(1, word(), word(), littleEndian(count, 3)))],
    [5, () => named(pick([2, 2, 5]))],
    [4, () => ask(3, below(4), pick([0, 0, 1, 9]), pick([0, 1, 3, 21]), pick(DIRECTORIES), "\r")],
    [0.5, () => ask(3, pick([0, 1, 2, 3, 5]), 0, pick([21, 22, 55, 56, 84, 85, 138, 139]), "\r")],
    [2, () => (random() < 0.5 ? ask(4, pick(DIRECTORIES), "\r") : ask(18, 6, pick(DIRECTORIES), "\r"))],
    [8, () => named(6, pick([0, 0x80, 0x80]), pick([0, 0, 1]))],
    [3, (who) => ask(7, pick([0, 8, 16, 32, 3].filter((number) => !directoriesOf(who).includes(number))))],
    [5, () => ask(8, handle())],
    [5, () => ask(9, handle(), below(256))],
    [5, () => ask(10, handle(), below(2), size(), size())],
    [5, (_, count = pick(SIZES)) => withData(count, ask(11, handle(), below(2), littleEndian(count, 3), size()))],
    [5, () => ask(12, handle(), pick([0, 0, 1, 2, 3]))],
    [3, () => ask(13, handle(), pick([0, 0, 0, 2]), size())],
    // Whole sectors, because Level 3 leaves old bytes in the rest of a last one.
    [1, () => ask(13, handle(), 1, littleEndian(256 * below(8), 3))],
    [2, () => ask(17, handle())],
    [4, () => named(18, pick([0, 1, 2, 3, 4, 5, 5, 7]))],
    [3, () => named(19, ...pick([[1, word(), word(), below(64)], [2, word()], [3, word()], [4, below(64)], [6]]))],
    [1, () => named(19, 5, 1 + below(28) + 32 * below(3), 1 + below(12) + 16 * below(16))],
    [2, () => named(20)],
    [1, () => ask(27, pick([2, 2, 0, 27]), directoryPath(), "\r")],
    [1, () => named(29, word(), word(), littleEndian(0, 3))],
    [2, () => ask(pick([16, 21, 21, 25, 32, 35]))],
    [1, () => ask(22, pick([0, 1, 2, 3, 16]))],
    [1, () => ask(pick([14, 15, 33]), below(2), below(3))],
    [1, () => ask(pick([24, 34, 30]), pick([...USERS, "NOBODY"]), "\r")],
    [4, () => line(pick(["CDIR", "c."]), random() < 0.6 ? pick(["D", "E", "D.E"]) : directoryPath())],
    [5, () => line(pick(["ACCESS", "A."]), path(), pick(ACCESSES))],
    [2, () => line(pick(["DELETE", "del."]), path())],
    [2, () => line(pick(["INFO", "I."]), path())],
    [3, () => line(pick(["RENAME", "REN."]), path(FILE_NAMES), path(NAMES, STARTS))],
    [1, (_, start = pick(STARTS)) => line("RENAME", start + pick(DIRECTORY_NAMES), start + pick(DIRECTORY_NAMES))],
    [2, () => line(pick(["DIR", "DIR", "LIB"]), pick(DIRECTORIES))],
    [1, (who) => line(pick(["I AM", "I AM 1.254", "i ."]), USERS[who])],
    [0.2, () => line(pick(["BYE", `SDISC ${DISC}`, "SDISC X", "I AM NOBODY", "HELLO THERE", 'INFO "A', "DIR A B"]))],
  ];
  const total = kinds.reduce((sum, [weight]) => sum + weight, 0);
  return () => {
    const who = below(USERS.length);
    let left = random() * total;
    return { ...kinds.find(([weight]) => (left -= weight) < 0)[1](who), who };
  };
}
