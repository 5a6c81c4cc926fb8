// jsbeeb's tokeniser is the Master's, which has two keywords that a Model B lacks: EDIT and COLOR. Where either
// starts a variable's name, it is put in lower case while the tokeniser sees it.

import { textAt } from "../../base/bytes.ts";
import { MAX_LINE_CHARACTERS, type TokeniseLine } from "./program.ts";
import { KEYWORDS } from "./tokens.ts";

const ASSIGNED = /^COLOR\w*[%$]?(\([^=:]*\))?\s*=/;
const BEFORE_STATEMENT = ["THEN", "ELSE", "REPEAT", "ERROR"];
/** Functions that take no argument, and so may end the condition of an IF. */
const WHOLE_VALUES = /^(TRUE|FALSE|PI|GET\$?|POS|VPOS|TIME|COUNT|ERR|ERL|PAGE|[LH][OI]MEM|RND)$/;
const BEFORE_NAME = KEYWORDS.filter((word) => !BEFORE_STATEMENT.includes(word) && !WHOLE_VALUES.test(word));

function isColourName(before: string, from: string): boolean {
  const lead = before.trimEnd();
  if (lead.split('"').length % 2 === 0) return false;
  const followsKeyword =
    BEFORE_NAME.some((word) => lead.endsWith(word)) && !BEFORE_STATEMENT.some((word) => lead.endsWith(word));
  return ASSIGNED.test(from) || /[-+*/^=<>(,;?!#~.]$/.test(lead) || followsKeyword;
}

/** The word with a first letter that appears before the rest of it nowhere in the text. */
function disguiseOf(word: string, text: string): string {
  const disguises = [..."abcdefghijklmnopqrstuvwxyz_"].map((letter) => letter + word.slice(1));
  return disguises.find((disguise) => !text.includes(disguise)) ?? word;
}

export function asBasic2(tokenise: TokeniseLine): TokeniseLine {
  return (text) => {
    if (text.length > MAX_LINE_CHARACTERS || !/EDIT|COLOR/.test(text)) return tokenise(text);
    const [edit, color] = ["EDIT", "COLOR"].map((word) => disguiseOf(word, text));
    // In TRUEDIT the E belongs to another keyword, which the tokeniser must still see whole.
    const startsWord = (at: number): boolean =>
      !/[A-Za-z]/.test(text[at - 1] ?? "") || KEYWORDS.some((word) => text.endsWith(word, at));
    const disguised = text.replace(/EDIT|COLOR/g, (word, at: number) => {
      if (word === "EDIT") return startsWord(at) ? edit : word;
      return isColourName(text.slice(0, at), text.slice(at)) ? color : word;
    });
    const tokens = tokenise(disguised);
    if (!tokens) return null;
    const restored = textAt(tokens, 0, tokens.length).replaceAll(edit, "EDIT").replaceAll(color, "COLOR");
    return Uint8Array.from(restored, (character) => character.charCodeAt(0));
  };
}
