const SCREEN = 0x4000;
const [COLUMNS, ROWS, GLYPH_BYTES] = [80, 25, 8];
/** In a Model B's operating system, from the space on. */
const FONT = 0xc000;
const FONT_BYTES = 95 * GLYPH_BYTES;

/** The text of a Model B's MODE 3 screen that has not scrolled, recognised from its pixels. */
export function mode3Text(read: (address: number) => number) {
  const glyphAt = (address: number) => Array.from({ length: GLYPH_BYTES }, (_, line) => read(address + line)).join();
  const characters = new Map<string, string>();
  for (let at = 0; at < FONT_BYTES; at += GLYPH_BYTES)
    characters.set(glyphAt(FONT + at), String.fromCharCode(32 + at / GLYPH_BYTES));
  const rowText = (row: number) =>
    Array.from(
      { length: COLUMNS },
      (_, column) => characters.get(glyphAt(SCREEN + (row * COLUMNS + column) * GLYPH_BYTES)) ?? "?",
    ).join("");
  return Array.from({ length: ROWS }, (_, row) => rowText(row).trim())
    .join("\n")
    .trim();
}
