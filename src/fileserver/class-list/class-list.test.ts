import { expect, it } from "vitest";
import { decodeNames } from "./code-pages.ts";
import { checkIsText, pupilsIn, readSheet } from "./sheet.ts";
import { userNamesFor } from "./user-names.ts";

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
  ["pasted cells", "1\tAnna\tSmith\tF\n2\tZoë\tO'Neil\tF\n3\tAnna\tJones\tF"],
  ["no header", "Anna,Smith\nZoë,O'Neil\nAnna,Jones"],
  ["a title but no header", "Oak\nAnna,Smith\nZoë,O'Neil\nAnna,Jones"],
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
  expect(() => readSheet("Anna\n".repeat(2001))).toThrow("at most 2000 lines");
});
