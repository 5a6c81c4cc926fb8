// A spreadsheet that does not save Unicode uses its computer's code page, and does not say which.

import { decodeTextFile, unicodeOr } from "../../base/text-file.ts";

/** Labels, by the names that `decodeTextFile` gives. */
export const CODE_PAGES = {
  "windows-1252": "Western (Windows)",
  macroman: "Western (Mac)",
  cp850: "Western (MS-DOS)",
  "windows-1250": "Central European",
  "windows-1254": "Turkish",
  "windows-1257": "Baltic",
  "windows-1251": "Cyrillic",
  "windows-1253": "Greek",
  "windows-1255": "Hebrew",
  "windows-1256": "Arabic",
  shift_jis: "Japanese",
  gb18030: "Chinese (simplified)",
  big5: "Chinese (traditional)",
  cp949: "Korean",
  "utf-8": "Unicode, with damage",
} as const;
export type CodePage = keyof typeof CODE_PAGES;

/** `codePage` is null if the file is whole Unicode, and so no guess was needed. */
export async function decodeNames(
  bytes: Uint8Array,
  chosen?: CodePage,
): Promise<{ text: string; codePage: CodePage | null }> {
  const { text, encoding } = await decodeTextFile(bytes, chosen ? [chosen] : unicodeOr(...Object.keys(CODE_PAGES)));
  const isGuess = encoding === "utf-8" ? text.includes("\ufffd") : encoding in CODE_PAGES;
  return { text, codePage: isGuess ? (encoding as CodePage) : null };
}
