import { ZipPassThrough } from "fflate";

/** fflate offers its CRC-32 only as part of a zip entry. */
export function crc32(bytes: Uint8Array): number {
  const entry = new ZipPassThrough("");
  entry.ondata = () => {};
  entry.push(bytes, true);
  return entry.crc >>> 0;
}
