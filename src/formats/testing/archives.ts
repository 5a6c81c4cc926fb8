// Small tapes and archives, laid out byte by byte.

import { zipSync } from "fflate";
import { toHfe } from "jsbeeb/src/disc-hfe.js";
import { discFor } from "jsbeeb/src/fdc.js";
import { bytesOf, joined, padded, word } from "./images.ts";

function withCrc(bytes: Uint8Array): Uint8Array {
  let crc = 0;
  for (const byte of bytes) {
    for (let bit = 7; bit >= 0; bit--) crc = ((crc << 1) & 0xffff) ^ (((crc >> 15) ^ (byte >> bit)) & 1 ? 0x1021 : 0);
  }
  return joined(bytes, Uint8Array.of(crc >> 8, crc));
}

/** The file loads at &FFFF0900 and runs at &FFFF0903. */
export function tapeBlocks(name: string, data: string): Uint8Array[] {
  const parts = data.match(/[^]{1,256}/g) ?? [""];
  return parts.map((part, number) => {
    const flags = number === parts.length - 1 ? "\x80" : "\0";
    const fields = [word(0xffff0900, 4), word(0xffff0903, 4), word(number, 2), word(part.length, 2), flags, word(0, 4)];
    return joined("*", withCrc(joined(name, "\0", ...fields)), part && withCrc(bytesOf(part)));
  });
}

export function uef(chunks: Uint8Array[], id = 0x100): Uint8Array {
  return joined("UEF File!\0\x0a\0", ...chunks.map((chunk) => joined(word(id, 2), word(chunk.length, 4), chunk)));
}

/** As RISC OS makes it. Every member loads at &FFFF0900, runs at &FFFF0903 and is `LR/R`. */
export function acornZip(files: Record<string, string | Uint8Array>): Uint8Array {
  const field = joined("ARC0", word(0xffff0900, 4), word(0xffff0903, 4), word(0x12345619, 4), word(0, 4));
  const members = Object.entries(files).map(([path, data]) => [path, joined(data)]);
  return zipSync(Object.fromEntries(members), { mtime: "1987-06-05T12:00", extra: { 0x4341: field } });
}

export function tar(members: { path: string; data?: string; type?: string; link?: string }[]): Uint8Array {
  const blocks = members.flatMap(({ path, data = "", type = "0", link = "" }) => {
    const header = Buffer.alloc(512);
    header.write(path);
    header.write(data.length.toString(8).padStart(11, "0"), 124);
    header.write(" ".repeat(8) + type + link, 148);
    header.write("ustar\x0000", 257);
    header.write(`${header.reduce((sum, byte) => sum + byte, 0).toString(8)}\0`, 148);
    return [header, padded(bytesOf(data), Math.ceil(data.length / 512) * 512)];
  });
  return joined(...blocks, new Uint8Array(1024));
}

/** Cut down to the tracks that are used, as finding sectors is slow. */
export function hfeOf(name: string, image: Uint8Array, tracks: number): Uint8Array {
  const hfe = toHfe(discFor(null, name, image));
  hfe[9] = tracks;
  return hfe;
}
