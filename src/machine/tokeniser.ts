// jsbeeb's tokeniser, which runs the Master's own BASIC ROM.

import { Cpu6502 } from "jsbeeb/src/6502.js";
import { create } from "jsbeeb/src/basic-tokenise.js";
import { MAX_LINE_CHARACTERS, type TokeniseLine } from "../formats/basic/program.ts";
import { ROM_BYTES, type RomSource } from "./roms.ts";

const IMAGE_NAME = "master/mos3.20";
const IMAGE_BYTES = 8 * ROM_BYTES;
/** The image holds the MOS and then banks 9 to 15. */
const BASIC = { bank: 12, at: 4 * ROM_BYTES } as const;
/** jsbeeb gives a whole program: four bytes come before a line's tokens, and two after. */
const TOKENS = [4, -2] as const;

interface RomHolder {
  ramRomOs: Uint8Array;
  romOffset: number;
  loadOs(): Promise<void>;
}

/**
 * jsbeeb would fetch the ROM from a base address that all its users on the page share, and `create` takes no options.
 * It asks before its first `await`, so the method is swapped for that call alone and no other machine can notice.
 */
function createWith(image: Uint8Array): ReturnType<typeof create> {
  const prototype = Cpu6502.prototype as unknown as RomHolder;
  const { loadOs } = prototype;
  prototype.loadOs = async function (this: RomHolder) {
    this.ramRomOs.set(image.subarray(BASIC.at, BASIC.at + ROM_BYTES), this.romOffset + BASIC.bank * ROM_BYTES);
  };
  try {
    return create();
  } finally {
    prototype.loadOs = loadOs;
  }
}

export async function createTokeniser(source: RomSource): Promise<TokeniseLine> {
  const image = await source(IMAGE_NAME);
  if (image.length !== IMAGE_BYTES) throw new Error(`${IMAGE_NAME} is not the Master's ROM`);
  const { tokenise } = await createWith(image);
  return (text) => {
    if (text.length > MAX_LINE_CHARACTERS) return null;
    try {
      return Uint8Array.from(tokenise(`0${text}`).slice(...TOKENS), (character) => character.charCodeAt(0));
    } catch {
      return null;
    }
  };
}
