// Two of the Model B's commands do not work as they come. These change our copies; no ROM is touched.

import type { FileChange } from "../disc.ts";
import { pathKey } from "../../formats/item.ts";

/** By path on Acorn's disc. `length` tells the version; `bytes` are by the address that they load at. */
const MENDS: Record<string, { length: number; bytes: Record<number, number[]> }> = {
  // It loads over the place where NFS keeps its execution address, and has zeros there.
  "LIBRARY.DATE": { length: 470, bytes: { 0xf09: [0x23, 0x0e, 0xff, 0xff] } },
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
