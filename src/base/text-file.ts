const UNICODE = ["utf-8", "utf-16", "utf-16-le", "utf-16-be"];
const WESTERN = "windows-1252";

export interface TextFile {
  text: string;
  /** jschardet's name for it, in lower case. */
  encoding: string;
}

/** Every line end (CR LF, CR, or the BBC Micro's LF CR) becomes `\n`. A byte-order mark and a closing Ctrl-Z go. */
export function withPlainLineEnds(text: string): string {
  const body = text.endsWith("\x1a") ? text.slice(0, -1) : text;
  return body.replace(/^\uFEFF+/, "").replace(/\r\r\n|\r\n|\n\r|\r/g, "\n");
}

/** Those to choose among for a file that may be in Unicode, or else in one of these code pages. */
export function unicodeOr(...codePages: string[]): string[] {
  return [...codePages, ...UNICODE];
}

/** A text file as people really save it, in the likeliest of `encodings`, or in the first if it looks like none. */
export async function decodeTextFile(bytes: Uint8Array, encodings: string[] = unicodeOr(WESTERN)): Promise<TextFile> {
  // The libraries are four times the size of a whole embed, so plain UTF-8 does not fetch them.
  const plain = new TextDecoder().decode(bytes);
  if (!/[\0\uFFFD]/.test(plain)) return { text: withPlainLineEnds(plain), encoding: "utf-8" };
  const [{ detect }, { default: iconv }] = await Promise.all([import("jschardet"), import("@vscode/iconv-lite-umd")]);
  const encoding = (detect(bytes, { detectEncodings: encodings }).encoding ?? encodings[0]).toLowerCase();
  return { text: withPlainLineEnds(iconv.decode(bytes, encoding)), encoding };
}
