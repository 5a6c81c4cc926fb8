const SECTOR = 256;

/** A DFS image that holds one file of under 64 KB. */
export function floppyWith(name: string, bytes: Uint8Array) {
  const image = new Uint8Array(2 * SECTOR + bytes.length);
  image.set(Buffer.from(`${name.padEnd(7)}$`), 8);
  // One entry, on a disc of 800 sectors; then the file's length and its first sector.
  image.set([8, 0x03, 0x20], SECTOR + 5);
  image.set([bytes.length & 0xff, bytes.length >> 8, 0, 2], SECTOR + 12);
  image.set(bytes, 2 * SECTOR);
  return image;
}
