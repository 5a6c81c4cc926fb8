// Reads the screen through the variables that both operating systems keep in page 3.

import { numberAt, textAt } from "../base/bytes.ts";
import type { Core } from "../jsbeeb/core.ts";

const CURSOR_COLUMN = 0x318;
const CURSOR_ROW = 0x319;
const SCREEN_START = 0x350;
const SCREEN_MODE = 0x355;
const SCREEN_END = 0x8000;
/** The slots of BASIC and of the language that is running, as the operating system has them. */
const [BASIC_SLOT, LANGUAGE_SLOT] = [0x24b, 0x28c];

interface Mode {
  base: number;
  columns: number;
  rows: number;
  /** 0 for teletext. */
  bitsPerPixel: number;
}

const MODES: Mode[] = [
  [0x3000, 80, 32, 1],
  [0x3000, 40, 32, 2],
  [0x3000, 20, 32, 4],
  [0x4000, 80, 25, 1],
  [0x5800, 40, 32, 1],
  [0x5800, 20, 32, 2],
  [0x6000, 40, 25, 1],
  [0x7c00, 40, 25, 0],
].map(([base, columns, rows, bitsPerPixel]) => ({ base, columns, rows, bitsPerPixel }));

/** The operating system swaps these three about to suit the teletext character set. */
const SWAPPED: Record<number, string> = { 0x23: "£", 0x5f: "#", 0x60: "_" };
const GRAPHICS_COLOUR = 0x10;
const MOSAIC = 0x20;

const GLYPH_BYTES = 8;
const [SPACE, POUND, DELETE] = [0x20, 0x60, 0x7f];
/** A Model B's font opens its operating system. A Master works from a copy in its private RAM. */
const MASTER_FONT = 0x8900;
/** The bits of a byte's leftmost pixel, by bits per pixel. */
const LEFT_PIXEL: Record<number, number> = { 1: 0x80, 2: 0x88, 4: 0xaa };

/** The screen's 25 or 32 rows, without trailing spaces. Whatever is not a character is a space. */
export function screenRows(cpu: Core): string[] {
  const readRow = rowReader(cpu);
  return Array.from({ length: modeOf(cpu).rows }, (_, row) => readRow(row));
}

export function screenColumns(cpu: Core): number {
  return modeOf(cpu).columns;
}

export function cursorRow(cpu: Core): number {
  return cpu.ramRomOs[CURSOR_ROW];
}

export function screenStart(cpu: Core): number {
  return numberAt(cpu.ramRomOs, SCREEN_START, 2);
}

/** How far the whole screen has scrolled up since `screenStart` gave `start`. */
export function rowsScrolled(cpu: Core, start: number): number {
  const { base, columns, bitsPerPixel } = modeOf(cpu);
  const size = SCREEN_END - base;
  const rows = ((screenStart(cpu) - start + size) % size) / (columns * (bitsPerPixel * GLYPH_BYTES || 1));
  return Math.max(0, Math.ceil(rows));
}

export function showsPrompt(cpu: Core, prompt: string = ">"): boolean {
  return cpu.ramRomOs[CURSOR_COLUMN] === 1 && rowReader(cpu)(cursorRow(cpu)).startsWith(prompt);
}

function modeOf(cpu: Core): Mode {
  return MODES[cpu.ramRomOs[SCREEN_MODE] % MODES.length];
}

function rowReader(cpu: Core): (row: number) => string {
  const { base, columns, bitsPerPixel } = modeOf(cpu);
  const start = screenStart(cpu) - base;
  const cellBytes = bitsPerPixel * GLYPH_BYTES || 1;
  const font = bitsPerPixel ? fontOf(cpu) : null;
  return (row) => {
    const cells = Array.from({ length: columns }, (_, column) => {
      // Scrolling moves the start, and the screen wraps round.
      return base + ((start + (row * columns + column) * cellBytes) % (SCREEN_END - base));
    });
    const characters = font
      ? cells.map((address) => font.get(shapeAt(cpu, address, bitsPerPixel)) ?? " ")
      : teletextCharacters(cells.map((address) => cpu.videoRead(address) & 0x7f));
    return characters.join("").trimEnd();
  };
}

function teletextCharacters(codes: number[]): string[] {
  let graphics = false;
  return codes.map((code) => {
    const isColour = code < SPACE && !(code & 8) && (code & 7) !== 0;
    if (isColour) graphics = (code & GRAPHICS_COLOUR) !== 0;
    const blank = code < SPACE || code === DELETE || (graphics && code & MOSAIC);
    return blank ? " " : (SWAPPED[code] ?? String.fromCharCode(code));
  });
}

/** Characters by their shapes. */
function fontOf(cpu: Core): Map<string, string> {
  const font = new Map<string, string>();
  const start = cpu.model.isMaster ? MASTER_FONT : cpu.osOffset;
  for (let code = DELETE - 1; code >= SPACE; code--) {
    const shape = textAt(cpu.ramRomOs, start + (code - SPACE) * GLYPH_BYTES, GLYPH_BYTES);
    font.set(shape, code === POUND ? "£" : String.fromCharCode(code));
  }
  return font;
}

/** A cell's pixels as a font has them. No character covers its top left pixel, so that gives the background. */
function shapeAt(cpu: Core, address: number, bitsPerPixel: number): string {
  const mask = LEFT_PIXEL[bitsPerPixel];
  const background = cpu.videoRead(address) & mask;
  let shape = "";
  for (let line = 0; line < GLYPH_BYTES; line++) {
    let bits = 0;
    for (let strip = 0; strip < bitsPerPixel; strip++) {
      const byte = cpu.videoRead(address + strip * GLYPH_BYTES + line);
      for (let pixel = 0; pixel < 8 / bitsPerPixel; pixel++) {
        bits = (bits << 1) | Number(((byte << pixel) & mask) !== background);
      }
    }
    shape += String.fromCharCode(bits);
  }
  return shape;
}

export function inBasic({ ramRomOs }: Core): boolean {
  return ramRomOs[LANGUAGE_SLOT] === ramRomOs[BASIC_SLOT];
}
