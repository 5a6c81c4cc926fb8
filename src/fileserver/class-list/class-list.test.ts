import { expect, it } from "vitest";
import { decodeNames } from "./code-pages.ts";
import { checkIsText, pupilsIn, readSheet } from "./sheet.ts";
import { earlierUsersOf, groupNameFor, userNamesFor } from "./user-names.ts";

function pupilsOf(text: string) {
  const sheet = readSheet(text);
  return pupilsIn(sheet, sheet.columns).filter(({ doubtful }) => !doubtful);
}
const namesOf = (text: string, taken = []) => userNamesFor(pupilsOf(text), taken);

it.each([
  ["one to a line", "Anna Smith\nZoë O'Neil\n\nAnna Jones\n"],
  ["a title, and numbers", "Class 5B\n1. Anna Smith\n2. Zoë O'Neil\n3. Anna Jones"],
  ["surnames first", "Smith, Anna\nO'Neil, Zoë\nJones, Anna"],
  ["both ways round", "Smith, Anna\nZoë O'Neil\nJones, Anna"],
  ["one line", "Anna Smith, Zoë O'Neil, Anna Jones"],
  ["a quoted column", 'Name\n"Smith, Anna"\n"O\'Neil, Zoë"\n"Jones, Anna"'],
  ["a pasted column", "Name\nSmith, Anna\nO'Neil, Zoë\nJones, Anna"],
  ["a title and a total", "Pupils,,\n,,\nID,Surname,First name\n1,Smith,Anna\n2,O'Neil,Zoë\n3,Jones,Anna\nTotal: 3,,"],
  ["semicolons", "sep=;\nNom;Prénom;Note\nSmith;Anna;1,5\nO'Neil;Zoë;2,5\nJones;Anna;3,5"],
  ["commas inside cells", "Student;Form\nSmith, Anna;5B\nO'Neil, Zoë;5B\nJones, Anna;5B"],
  [
    "spaces and quotes",
    ' "Legal Forename" , "Legal Surname"\n "Anna" , "Smith"\n Zoe\u0308 ,O\'Neil\u00a0\nAnna,Jones',
  ],
  ["a repeated header", "Vorname|Name\nAnna|Smith\nVorname|Name\nZoë|O'Neil\nAnna|Jones"],
])("reads a list with %s", (_, text) => {
  expect(pupilsOf(text).map(({ first, last }) => `${first}/${last}`)).toEqual([
    "Anna/Smith",
    "Zoë/O'Neil",
    "Anna/Jones",
  ]);
  expect(namesOf(text)).toEqual(["ANNAS", "ZOE", "ANNAJ"]);
});

it.each([
  "First Name [Required],Last Name [Required],Email Address [Required]\nJess,Abbott,j@s.test\nRavi,Patel,r@s.test",
  'Student #,Student Name\n1001,"Abbott, Jess"\n1002,"Patel, Ravi"',
  'Student,Name\n1001,"Abbott, Jess"\n1002,"Patel, Ravi"',
  '"Surname, Forename",Reg\n"Abbott, Jess",7A\n"Patel, Ravi",7A',
  "Surname Forename,Reg\nAbbott Jess,7A\nPatel Ravi,7A",
  "Surname Forename\nAbbott Jess\nPatel Ravi",
  "Known As,Surname\nJess,Abbott\nRavi,Patel",
  "Known As,Forename,Surname\n,Jess,Abbott\nRav,Ravi,Patel",
  'Name,Surname\n"Abbott, Jess",Abbott\n"Patel, Ravi",Patel',
  "Username,First name,Last name\n1001,Jess,Abbott\n1002,Ravi,Patel",
  "Surname,Forename\nAbbott,Jess\nPatel,Ravi\nMales: 1,Females: 1\nPage 1 of 1,",
  "Name,Reg\nJess Abbott,7A\nRavi Patel,7A\nMales: 1,Females: 1\nPrinted by the office,",
  'Student_Number,LastFirst,Grade_Level\n1001,"Abbott, Jess",7\n1002,"Patel, Ravi",7',
  "Arbor Student ID,Legal First Name,Legal Last Name,Sex\nA1,Jess,Abbott,Female\nA2,Ravi,Patel,Male",
])("finds two pupils, and nobody else, in %j", (text) => {
  expect(pupilsOf(text).map(({ first, last }) => `${first} ${last}`)).toEqual(["Jess Abbott", "Ravi Patel"]);
  expect(namesOf(text)).toEqual(["JESS", "RAVI"]);
});

it.each([
  ["Abbott,Jess\nPatel,Ravi", { first: 1, last: 0 }],
  ["Pupils\nAbbott,Jess\nPatel,Ravi", { first: 1, last: 0 }],
  ["Oak\nJess,Abbott\nRavi,Patel", { first: 0, last: 1 }],
  ["1\tJess\tAbbott\tF\n2\tRavi\tPatel\tM", { first: 1, last: 2 }],
  ["Tutor,Called,Surname\nLee,Jess,Abbott\nLee,Ravi,Patel", { first: 1 }],
])("offers nobody from %j until it is told the columns", (text, chosen) => {
  const sheet = readSheet(text);
  expect(pupilsIn(sheet, sheet.columns)).toEqual([]);
  const pupils = pupilsIn(sheet, { ...sheet.columns, ...chosen }).filter(({ doubtful }) => !doubtful);
  expect(pupils.map(({ first, last }) => `${first} ${last}`)).toEqual(["Jess Abbott", "Ravi Patel"]);
});

it("offers nobody from an export that has only its headings", () => {
  expect(pupilsOf("Surname,Forename,Reg,DOB\n")).toEqual([]);
});

it("knows the users that the same list made before", () => {
  const pupils = pupilsOf("Anna Smith\nAnna Jones\nBen Lee\nBen Ng\nLibrary Ray\nCal Day");
  const users = ["OAK.ANNAS", "ANNAJ", "BEN", "LIBRARYR"];
  expect(earlierUsersOf(pupils, users, ["Library", "ANNAJ", "BEN", "LIBRARYR"])).toEqual([
    "OAK.ANNAS",
    "ANNAJ",
    "BEN",
    "BEN",
    "LIBRARYR",
    undefined,
  ]);
});

it("suggests a name that a group can have", () => {
  expect(["7B", "Year 7", "Écureuils roux", "?"].map(groupNameFor)).toEqual([
    "CLASS7B",
    "YEAR7",
    "ECUREUILSR",
    "CLASS",
  ]);
});

it("gives everybody a name of their own that can be typed", () => {
  const list =
    'Anna Smith\nAnna Smith\nAnnas Ali\nChristopher Lee\nChristophe Lam\nŁukasz\nИван\nMary-Jane\nGuest\n"Bo\nEve';
  expect(namesOf(list, ["guest"]).join(" ")).toBe(
    "ANNAS2 ANNAS3 ANNAS CHRISTOPHL CHRISTOPH2 LUKASZ IVAN MARYJANE GUEST2 BO EVE",
  );
  expect(namesOf("Pupil 1\nPupil 12")).toEqual(["PUPIL1", "PUPIL12"]);
});

it("uses the list's own user names and passwords", () => {
  const text = "Name,User name,Password\nAnna Smith,asmith@school.test,Otter1";
  expect([namesOf(text), pupilsOf(text)[0].password]).toEqual([["ASMITH"], "Otter1"]);
});

it.each([
  ["windows-1252", "Zo\xeb,Ren\xe9e,\xc9mile,S\xf8ren", "Zoë,Renée,Émile,Søren"],
  ["macroman", "Zo\x91,Ren\x8ee,\x83mile,S\xbfren", "Zoë,Renée,Émile,Søren"],
  ["cp850", "Zo\x89,Ren\x82e,\x90mile,S\x9bren", "Zoë,Renée,Émile,Søren"],
  ["windows-1250", "\xa3ukasz,Ma\xb3gorzata,Wi\x9cniewska", "Łukasz,Małgorzata,Wiśniewska"],
  ["utf-8", "Zo\xc3\xab,Ren\xc3\xa9e,Se\xe1n", "Zoë,Renée,Se\ufffdn"],
  ["windows-1251", "\xc8\xe2\xe0\xed,\xcc\xe0\xf0\xe8\xff", "Иван,Мария"],
])("finds that a file is in %s", async (codePage, bytes, text) => {
  expect(await decodeNames(Buffer.from(bytes, "latin1"))).toEqual({ codePage, text });
});

it("takes Unicode as it is, and the user's word for a code page", async () => {
  for (const bytes of [
    Buffer.from("\ufeffZoë B\r\n"),
    Buffer.from("\ufeffZoë B\r", "utf16le"),
    Buffer.from("Zoë B\n", "utf16le"),
  ]) {
    expect(await decodeNames(bytes)).toEqual({ codePage: null, text: "Zoë B\n" });
  }
  expect((await decodeNames(Buffer.from("Zo\xeb", "latin1"), "windows-1251")).text).toBe("Zoл");
});

it("refuses a workbook, and a list that is too long", () => {
  expect(() => checkIsText(Buffer.from("PK\x03\x04"))).toThrow("Save it as CSV");
  for (const text of ["Anna\n".repeat(2001), `Ben\n\n${"Anna\n".repeat(2499)}`, "Anna, ".repeat(2001)]) {
    expect(() => readSheet(text)).toThrow("at most 2000 lines");
  }
});

it.each(["Anna\n\n", "Anna, "])("reads all of 1,200 names written as %j", (name) => {
  expect(pupilsOf(name.repeat(1200))).toHaveLength(1200);
});
