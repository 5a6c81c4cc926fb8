import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { decodeTextFile } from "./text-file.ts";

const textOf = async (bytes) => (await decodeTextFile(bytes)).text;
const utf16be = (text) => Buffer.from(text, "utf16le").swap16();
const encodings = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-8 with a mark": (text) => Buffer.from(`\uFEFF${text}`),
  "UTF-16LE": (text) => Buffer.from(text, "utf16le"),
  "UTF-16LE with a mark": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  "UTF-16BE": utf16be,
  "UTF-16BE with a mark": (text) => utf16be(`\uFEFF${text}`),
  "Windows-1252": (text) => Buffer.from(text, "latin1"),
};

describe("decodeTextFile", () => {
  for (const [name, encode] of Object.entries(encodings)) {
    it.each(["\n", "\r\n", "\r", "\n\r"])(`reads ${name} with lines ended by %j`, async (end) => {
      expect(await textOf(encode(["10 PRINT", "", "£5", ""].join(end)))).toBe("10 PRINT\n\n£5\n");
    });
  }

  it("reads the punctuation that Windows-1252 has and Latin-1 lacks", async () => {
    expect(await textOf(Buffer.from("\x93It\x92s me\x94 \x96 \x80", "latin1"))).toBe("“It’s me” – €");
  });

  it("drops a closing Ctrl-Z", async () => {
    expect(await textOf(Buffer.from("A\r\n\x1a"))).toBe("A\n");
  });

  it("takes any bytes, and leaves no carriage return", async () => {
    await fc.assert(
      fc.asyncProperty(fc.uint8Array(), async (bytes) => !(await textOf(bytes)).includes("\r")),
      { seed: 1 },
    );
  });
});
