// A user's Z80 program: plain machine code, or a Hobeta file, which is how the card's own software is published.

import { argument, fileBytes, number, text } from "../../base/check.ts";
import { numberAt } from "../../base/bytes.ts";
import { hexDigits } from "../../base/hex.ts";

export interface Z80Program {
  /** Where it is loaded, and where it starts. */
  address: number;
  bytes: Uint8Array;
}

export const Z80_MEMORY_BYTES = 0x10000;
export const DEFAULT_LOAD_ADDRESS = 0x8000;

const Hobeta = { type: 8, address: 9, length: 11, checksum: 15, data: 17 } as const;
const HOBETA_CODE = "C";
const WRONG_KINDS: [RegExp, string][] = [
  [/\.(tap|tzx|sna|szx|z80|trd|scl)$/i, "is a Spectrum tape, disc or snapshot, and this is not a Spectrum"],
  [/\.(asm|a80|s|txt)$/i, "is source text, which must be assembled first"],
];

export class BadProgramError extends Error {
  override readonly name = "BadProgramError";
}

export function formatZ80Address(address: number): string {
  return `#${hexDigits(address, 4)}`;
}

/** Reads `#8000`, `$8000`, `&8000`, `0x8000` and `8000h` as hexadecimal, and `32768` as decimal. */
export function parseZ80Address(text: string): number {
  const [, prefixed, suffixed, decimal] = /^(?:(?:[#$&]|0x)([\da-f]+)|([\da-f]+)h|(\d+))$/i.exec(text.trim()) ?? [];
  const address = decimal ? Number(decimal) : parseInt(prefixed ?? suffixed, 16);
  if (address < Z80_MEMORY_BYTES) return address;
  throw new BadProgramError(`An address is from #0000 to #FFFF, or 0 to 65535, not "${text.slice(0, 20)}"`);
}

/** A Hobeta file names its own address. Anything else is taken as machine code for `address`. */
export function readZ80Program(name: string, bytes: Uint8Array, address: number = DEFAULT_LOAD_ADDRESS): Z80Program {
  argument("name", name, text());
  argument("address", address, number);
  const file = argument("file", bytes, fileBytes);
  const wrongKind = WRONG_KINDS.find(([extension]) => extension.test(name));
  if (wrongKind) throw new BadProgramError(`${name} ${wrongKind[1]}`);
  const hobeta = hasHobetaHeader(file);
  if (!hobeta && /\.\$.$/.test(name)) throw new BadProgramError(`${name} has a damaged Hobeta header`);
  return checkProgram(hobeta ? readHobeta(name, file) : { address, bytes: file }, name);
}

export function checkProgram(program: Z80Program, name: string = "The program"): Z80Program {
  const { address, bytes } = program;
  if (!Number.isInteger(address) || address < 0) throw new BadProgramError(`${address} is not an address`);
  if (bytes.length === 0) throw new BadProgramError(`${name} is empty`);
  const room = Math.max(0, Z80_MEMORY_BYTES - address);
  if (bytes.length <= room) return program;
  throw new BadProgramError(`${name} is too long: only ${room} bytes fit from ${formatZ80Address(address)}`);
}

function hasHobetaHeader(file: Uint8Array): boolean {
  const sum = file.subarray(0, Hobeta.checksum).reduce((total, byte, index) => total + byte * 257 + index, 0);
  return file.length >= Hobeta.data && (sum & 0xffff) === numberAt(file, Hobeta.checksum, 2);
}

function readHobeta(name: string, file: Uint8Array): Z80Program {
  if (String.fromCharCode(file[Hobeta.type]) !== HOBETA_CODE) {
    throw new BadProgramError(`${name} is a Hobeta file, but not of machine code (type C)`);
  }
  const end = Hobeta.data + numberAt(file, Hobeta.length, 2);
  if (end > file.length) throw new BadProgramError(`${name} is cut short: ${end - file.length} bytes are missing`);
  return { address: numberAt(file, Hobeta.address, 2), bytes: file.subarray(Hobeta.data, end) };
}
