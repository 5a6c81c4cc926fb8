// The ways of looking inside a file.

import { hexDump, isPrintable } from "../../base/hex.ts";
import { decodeTextFile } from "../../base/text-file.ts";
import { messageOf } from "../../base/text.ts";
import { loadTokeniser } from "../../browser/servers/importing.ts";
import type { Entry } from "../../fileserver/disc.ts";
import { listProgram, programAsText } from "../../formats/basic/list.ts";
import { isTokenised } from "../../formats/basic/program.ts";
import { TELETEXT_BYTES, TELETEXT_SIZE, teletextPicture } from "../../machine/teletext-picture.ts";
import { h } from "../dom.ts";
import { printedText } from "../printer/printed-text.ts";

export interface View {
  label: string;
  pageBytes: number;
  draw(page: Uint8Array, offset: number): HTMLElement;
  /** The whole file, for a computer of today. */
  asText?: { ending: string; convert(): Promise<string> };
}

const PAGE_BYTES = 64 * 1024;
const HEX_PAGE_BYTES = 16 * 1024;
const SCREEN_ADDRESS = 0x7c00;
const SCREEN_MEMORY_BYTES = 1024;
const TEXT_SAMPLE_BYTES = 1024;
const WIDE_ENOUGH_FOR_16_BYTES = "(min-width: 44em)";

/** Text that came from another computer may be in Unicode. Any other is in the BBC Micro's characters. */
async function textIn(bytes: Uint8Array): Promise<string> {
  const { text, encoding } = await decodeTextFile(bytes);
  const isUnicode = encoding.startsWith("utf-16") || (encoding === "utf-8" && /[^\0-\x7f\ufffd]/.test(text));
  return isUnicode ? text : printedText(bytes);
}

/** The same share of the text as the page is of the file, since a page of bytes may end within a character. */
function drawText(bytes: Uint8Array, whole: Promise<string>, offset: number): HTMLElement {
  const shown = h("pre");
  const pageOf = (text: string): string =>
    text.slice((offset * text.length) / bytes.length, ((offset + PAGE_BYTES) * text.length) / bytes.length);
  void whole.then(pageOf, messageOf).then((text) => shown.append(text));
  return shown;
}

function looksLikeText(bytes: Uint8Array): boolean {
  const sample = bytes.subarray(0, TEXT_SAMPLE_BYTES);
  const plain = sample.filter((byte) => isPrintable(byte) || "\t\n\r".includes(String.fromCharCode(byte)));
  return plain.length >= 0.9 * sample.length;
}

function looksLikeScreen({ load, length }: Entry, bytes: Uint8Array): boolean {
  const isScreenful = length >= TELETEXT_BYTES && length <= SCREEN_MEMORY_BYTES;
  if ((load & 0xffff) === SCREEN_ADDRESS && length <= SCREEN_MEMORY_BYTES) return true;
  // Machine code of this length has zeros and other low bytes; text has line ends.
  return isScreenful && bytes.subarray(0, TELETEXT_BYTES).every((byte) => byte >= 0x20);
}

function drawScreen(page: Uint8Array): HTMLElement {
  const { width, height } = TELETEXT_SIZE;
  const canvas = h("canvas", { width, height, role: "img", "aria-label": "The file as a MODE 7 screen" });
  canvas.getContext("2d")!.putImageData(new ImageData(teletextPicture(page), width, height), 0, 0);
  return canvas;
}

/** The ways that suit the file, and which of them to start with. */
export function viewsOf(entry: Entry, bytes: Uint8Array): { views: View[]; best: View } {
  const basic: View = {
    label: "BASIC",
    pageBytes: Infinity,
    draw: () => h("pre", {}, listProgram(bytes)),
    asText: { ending: ".bas", convert: async () => programAsText(bytes, await loadTokeniser()) },
  };
  let whole: Promise<string> | undefined;
  const text: View = {
    label: "Text",
    pageBytes: PAGE_BYTES,
    draw: (_, offset) => drawText(bytes, (whole ??= textIn(bytes)), offset),
    asText: { ending: ".txt", convert: () => textIn(bytes) },
  };
  const screenBytes = bytes.length % TELETEXT_BYTES === 0 ? TELETEXT_BYTES : SCREEN_MEMORY_BYTES;
  const screen: View = { label: "MODE 7", pageBytes: screenBytes, draw: drawScreen };
  const hex: View = {
    label: "Hex",
    pageBytes: HEX_PAGE_BYTES,
    draw: (page, offset) =>
      h("pre", { class: "hex" }, hexDump(page, matchMedia(WIDE_ENOUGH_FOR_16_BYTES).matches ? 16 : 8, offset)),
  };
  if (isTokenised(bytes)) return { views: [basic, text, screen, hex], best: basic };
  return {
    views: [text, screen, hex],
    best: looksLikeScreen(entry, bytes) ? screen : looksLikeText(bytes) ? text : hex,
  };
}
