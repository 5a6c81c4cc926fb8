import { expect, it } from "vitest";
import { fuzz } from "../../base/testing/fuzz.ts";
import { decodeNames } from "./code-pages.ts";
import { pupilsIn, readSheet } from "./sheet.ts";
import { userNamesFor } from "./user-names.ts";

const LIST = 'Class 5\r\nSurname;Forename\r\nSmith;Anna\r\n"O\'Neil";Zoë\r\nSmith;Anna\r\n';

it("makes sound and distinct names from any damaged list", async () => {
  const { accepted } = await fuzz(
    [Buffer.from(LIST), Buffer.from(LIST, "utf16le"), Buffer.from("Smith, Anna\nBen")],
    async (bytes) => {
      const sheet = readSheet((await decodeNames(bytes)).text);
      const names = userNamesFor(pupilsIn(sheet, sheet.columns), ["ANNAS"]);
      const isSound = names.every((name) => /^[A-Z][A-Z\d]{0,9}$/.test(name));
      if (!isSound || new Set([...names, "ANNAS"]).size !== names.length + 1) throw new Error(names.join());
    },
  );
  expect(accepted).toBeGreaterThan(0);
});
