// From the characters of a listing, as one editor or another saved it, to a BBC Micro's.

import { textAt } from "../../base/bytes.ts";
import { decodeTextFile } from "../../base/text-file.ts";
import { TransferError } from "../item.ts";
import { withoutAccents } from "../names.ts";

/** Owlet writes a byte that has no glyph as this much more than its value. */
export const OWLET_OFFSET = 0x100;
/** Spaces at the end of a line are trimmed, as far as one of these. */
export const KEPT_SPACE = "\u00a0";

const TELETEXT_CODE = /[\x80-\x9f]/;
const OWLET_CODE = /[\u017f-\u01ff]/;
const OWLET_CONTROL = /[\u0100-\u010c\u010e-\u011f]/;
const STAND_INS: Record<string, string> = { "‘": "'", "’": "'", "–": "-", "—": "-", "…": "...", "©": "(C)" };

export interface Listing {
  text: string;
  /** Whether characters 128 to 255 are the machine's own, and not accented letters. */
  keepsTopBit: boolean;
}

/** A listing made on a BBC Micro has teletext codes and characters of its own as single bytes. */
function isFromBbcMicro(raw: string): boolean {
  if (TELETEXT_CODE.test(raw)) return true;
  const hasBbcLineEnds = !raw.replace(/\n\r/g, "").includes("\n") && raw.includes("\r");
  const isUserDefined = /[\xe0-\xff]/.test(raw) && (hasBbcLineEnds || /V(DU|\.) *23 *, *2[2-5]\d/.test(raw));
  // An accented letter stands beside plain ones.
  return isUserDefined || /(?<![A-Za-z\xc0-\xff])[\xe0-\xff]{2,}(?![A-Za-z\xc0-\xff])|"[\xe0-\xff]"/.test(raw);
}

/** Owlet and the BBC Micro Bot wrap a listing in JSON. */
function unwrapped(text: string): string {
  if (!text.trimStart().startsWith("{")) return text;
  try {
    const { program } = JSON.parse(text) as { program?: unknown };
    return typeof program === "string" ? program : text;
  } catch {
    return text;
  }
}

export function decodeListing(bytes: Uint8Array): Listing {
  const text = unwrapped(decodeTextFile(bytes));
  const raw = textAt(bytes, 0, bytes.length);
  const isSingleByte = !raw.includes("\0") && new TextDecoder().decode(bytes).includes("\uFFFD");
  if (isSingleByte && /[\x93\x94]/.test(raw) && !raw.includes('"')) {
    return { text: text.replace(/[\x93\x94]/g, '"'), keepsTopBit: false };
  }
  if (isSingleByte && isFromBbcMicro(raw)) {
    return { text: decodeTextFile(new TextEncoder().encode(raw)), keepsTopBit: true };
  }
  return { text, keepsTopBit: TELETEXT_CODE.test(text) || OWLET_CODE.test(text) };
}

/** `replaced` gains each character that had to become the nearest that the machine has. */
export function inBbcCharacters(text: string, row: number, keepsTopBit: boolean, replaced: Set<string>): string {
  return text.replace(/[^ -~]/gu, (character) => {
    const code = character.codePointAt(0) ?? 0;
    if (OWLET_CODE.test(character)) return String.fromCharCode(code - OWLET_OFFSET);
    if (keepsTopBit && OWLET_CONTROL.test(character)) return String.fromCharCode(code - OWLET_OFFSET);
    if (keepsTopBit && code >= 0x7f && code <= 0xff) return character;
    if (character === "£") return "`";
    if (/\s/.test(character)) return " ";
    const quote = text.includes('"') ? "'" : '"';
    const nearest = /[“”]/.test(character) ? quote : (STAND_INS[character] ?? withoutAccents(character));
    if (!/^[ -~]*$/.test(nearest)) {
      const shown = /\p{C}/u.test(character) ? `character ${code}` : `"${character}"`;
      throw new TransferError(`Line ${row} has ${shown}, which a BBC Micro lacks`);
    }
    replaced.add(character);
    return nearest;
  });
}
