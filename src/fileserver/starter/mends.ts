// Two of Acorn's commands do not work as they come. These change our copies; no ROM is touched.

import type { FileChange } from "../disc.ts";
import { pathKey } from "../../formats/item.ts";

/** `*DATE` takes every year to be from 2000 to 2099. A server counts from 1981, and so now do its weekdays. */
const ANY_CENTURY = {
  // STA years: CLC: ADC #81: JSR hundreds: ADC #100: PHA
  0xe4d: [0x8d, 0xf8, 0x0f, 0x18, 0x69, 81, 0x20, 0xf7, 0x0e, 0x69, 100, 0x48],
  // The century that is printed, before `hundreds` has counted it up. Then PLA, for the rest of the year.
  0xe75: [18, 0x20, 0xba, 0x0e, 0x68, 0xea, 0xea],
  // LDA #3: LDX #4. 1981 began on a Thursday, and 1984 was the first leap year.
  0xe87: [0xa9, 3, 0xa2, 4],
  // .hundreds SEC: .again INC century: SBC #100: BCS again: RTS
  0xef7: [0x38, 0xee, 0x75, 0x0e, 0xe9, 100, 0xb0, 0xf9, 0x60],
};

/** By path on Acorn's disc. `length` tells the version; `bytes` are by the address that they load at. */
const MENDS: Record<string, { length: number; bytes: Record<number, number[]> }> = {
  // It loads over the place where NFS keeps its execution address, and has zeros there.
  "LIBRARY.DATE": { length: 470, bytes: { ...ANY_CENTURY, 0xf09: [0x23, 0x0e, 0xff, 0xff] } },
  "LIBRARY1.DATE": { length: 470, bytes: ANY_CENTURY },
  // It is older than the Master, which gives its screen mode with bit 6 set and may be showing shadow memory.
  "LIBRARY.VIEW": {
    length: 494,
    bytes: {
      // LDY ownMode: LDA theirMode: AND #7
      0xe85: [0xac, 0x55, 0x03, 0xad, 0x22, 0x0e, 0x29, 0x07],
      // CMP theirMode: ROL address+2. A Master is then asked for &FFFExxxx, which is whichever memory it is showing.
      0xea3: [0xcd, 0x22, 0x0e, 0x2e, 0xe3, 0x0f],
    },
  },
};

export function mended(file: FileChange): FileChange {
  const mend = MENDS[pathKey(file.path)];
  if (mend?.length !== file.bytes.length) return file;
  const bytes = new Uint8Array(file.bytes);
  const start = (file.load ?? 0) & 0xffff;
  for (const [address, code] of Object.entries(mend.bytes)) bytes.set(code, Number(address) - start);
  return { ...file, bytes };
}
