import { truncateSync, writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { MAX_CAPTURE_CHARACTERS } from "../monitor/capture/parse-capture.ts";
import { scratchFolder } from "../node/testing/scratch-folder.ts";
import { decode } from "./decode.ts";

async function decoded(file: string) {
  const printed = { rows: "", remarks: "" };
  await decode(
    { name: "decode", file },
    (text) => (printed.rows += text),
    (text) => (printed.remarks += text),
  );
  return printed;
}

it("prints a capture's rows, and apart from them where its damage is", async () => {
  const file = scratchFolder()("log.txt");
  writeFileSync(file, "\uFEFFFE 00 01 00 88 00 00 00 00 00 AC CA\r\n\r\nFE 00 02 00 80 99 00 00\r\n", "utf16le");
  expect(await decoded(file)).toEqual({
    rows: "1  line 1  1 → 254  &00  Unfinished  Machine type?\n2  line 3  2 → 254  &99  CRC error   Scout for port &99 (file server command)",
    remarks: "Read 2 frames: 1 with a good CRC, 1 damaged.\nCRC error: the scout of transaction 2, on line 3.",
  });
});

it("refuses a file that is missing, an analyser's own or too long", async () => {
  const file = scratchFolder()("line.sr");
  await expect(decoded(file)).rejects.toThrow(`Cannot decode ${file}: there is no such file`);
  writeFileSync(file, "PK\x03\x04");
  await expect(decoded(file)).rejects.toThrow("Export the samples as CSV");
  truncateSync(file, MAX_CAPTURE_CHARACTERS + 1);
  await expect(decoded(file)).rejects.toThrow("the limit is 80,000,000 bytes");
});
