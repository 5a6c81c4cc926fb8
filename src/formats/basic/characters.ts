// From the characters of today's editors to a BBC Micro's. A listing comes through here however it arrives: imported,
// linked, given to `runProgram`, pasted or typed by a script. Every embed loads this file, so it stays small.

import { withoutAccents } from "../../base/text.ts";

/** Owlet writes a byte that has no glyph as this much more than its value. */
export const OWLET_OFFSET = 0x100;
/** Spaces at the end of a line are trimmed, as far as one of these. */
export const KEPT_SPACE = "\u00a0";

const TELETEXT_CODE = /[\x80-\x9f]/;
const OWLET_CODE = /[\u017f-\u01ff]/;
/** These are accented letters too, so they are codes only among others. */
const OWLET_CONTROL = /[\u0100-\u010c\u010e-\u011f]/;
/** What BASIC does not tokenise: strings, remarks, data and star commands. */
const LITERALS = /"[^"\n]*"?|(?:REM|DATA|\*(?<=(?:^[ \d]*|: *)\*)).*/gm;
/** Owlet's Shrink writes a token as its Latin-1 character. `été=1` and `Élan` are only words with accents. */
const SHRUNK_STATEMENT = /(?:^[ \d]*|: *)[\xc6-\xff](?![a-z\xe0-\xff]{2,}(\w*[%$]? *=|[ ,.]|$))/m;
const STAND_INS: [RegExp, string][] = [
  [/[‘’]/, "'"],
  [/[\u2010-\u2014\u2212]/, "-"],
  [/…/, "..."],
  [/©/, "(C)"],
];

/** Whether a text's characters from 128 to 255 are the machine's own bytes, and not accented letters. */
export function usesBbcCodes(text: string): boolean {
  return TELETEXT_CODE.test(text) || OWLET_CODE.test(text) || SHRUNK_STATEMENT.test(text.replace(LITERALS, '""'));
}

/**
 * One line, with a character for each of the machine's bytes. One that has no likeness there is left as it is, above
 * 255. `replaced` gains each character that had to become the nearest that the machine has.
 */
export function inBbcCharacters(line: string, keepsTopBit: boolean, replaced?: Set<string>): string {
  let inString = false;
  return line.replace(/["\P{ASCII}]/gu, (character, at: number) => {
    if (character === '"') {
      inString = !inString;
      return character;
    }
    const code = character.charCodeAt(0);
    if (OWLET_CODE.test(character) || (keepsTopBit && OWLET_CONTROL.test(character))) {
      return String.fromCharCode(code - OWLET_OFFSET);
    }
    if (keepsTopBit && code <= 0xff && line.slice(at) !== KEPT_SPACE) return character;
    if (character === "£") return "`";
    if (/\s/.test(character)) return " ";
    // Curly quotation marks make a string, unless they are inside one.
    const quote = inString ? "'" : '"';
    const nearest = /[“”]/.test(character) ? quote : standInFor(character);
    if (/\P{ASCII}/u.test(nearest)) return character;
    replaced?.add(character);
    return nearest;
  });
}

/** The first character that `inBbcCharacters` had to leave, fit for a message. */
export function lackedIn(converted: string, keepsTopBit: boolean): string | undefined {
  const [character] = (keepsTopBit ? /[^\0-\xff]/u : /\P{ASCII}/u).exec(converted) ?? [];
  return character && (/\p{C}/u.test(character) ? `character ${character.codePointAt(0)}` : `"${character}"`);
}

function standInFor(character: string): string {
  return STAND_INS.find(([pattern]) => pattern.test(character))?.[1] ?? withoutAccents(character);
}
